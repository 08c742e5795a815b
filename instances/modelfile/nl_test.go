package modelfile

import (
	"slices"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances/internal/filetest"
)

func TestReadWithPriorities(t *testing.T) {
	const withSuffix = nlText + "S0 1 priority\n1 5\n"
	for _, c := range []struct {
		name, content string
		want          []float64
	}{
		{"a.nl", withSuffix, []float64{0, 5}},
		{"a.nl.gz", filetest.Gzip(t, withSuffix), []float64{0, 5}},
		{"a.zip", filetest.Zip(t, "a.nl", withSuffix, "a.col", "x\ny\n"), []float64{0, 5}},
		{"standard input", withSuffix, []float64{0, 5}},
		{"without.nl", nlText, nil},
		{"a.lp", lpText, nil},
	} {
		_, got, err := ReadWithPriorities(strings.NewReader(c.content), c.name, "", -1)
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v, want %v", c.name, got, err, c.want)
		}
	}
}

func TestBadPriorityNamesFileAndLine(t *testing.T) {
	const want = `a.nl:20: suffix "priority": there is no variable 2`
	_, _, err := ReadWithPriorities(strings.NewReader(nlText+"S0 1 priority\n2 5\n"), "a.nl", "", -1)
	if err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}
