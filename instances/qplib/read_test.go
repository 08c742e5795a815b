package qplib

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/filetest"
)

const current = `tiny
QGQ
maximize
3 # variables
2 # rows
2 # products in the objective
1 1 4
2 1 6
1 # default linear coefficient
1
3 0
-2.5 # constant
1 # products in rows
2 3 2 8
2 # linear terms in rows
1 1 1
1 2 -1
1.79769313486232E+308 # infinity
-1.79769313486232E+308 # lower sides
1
1 -1
5 # upper sides
0
0 # lower bounds
0
1 # upper bounds
2
1 1.79769313486232E+308
2 9
1 # types
1
1 0
0 # starting values
0
0 # multipliers of rows
0
0 # multipliers of bounds
0
1 # names of variables
2 count
1 # names of rows
1 range
`

// older is the same model with bare comments, the upper triangle and a type for binaries.
var older = strings.NewReplacer(
	"# ", "", "tiny", "! a comment\n\ntiny  three variables", "maximize", "Maximize", "2 1 6", "1 2 0.6D+1",
	"1.79769313486232E+308", "1.0E19", "1 # upper bounds", "7", "1 # types\n1\n", "2 types\n2\n2 1\n",
).Replace(current)

const box = "box\nQBN\nminimize\n2\n1\n2 1 -2\n0\n0\n0\n1e20\n0\n0\n0\n0\n0\n"

func TestReadDialects(t *testing.T) {
	const tiny = "max -2.5 +1·x1 +1·count +2·x1·x1 +3·x1·count; range: +1·x1 -1·count in [-1,5]; c2: +4·count·x3 in [-∞,5]; " +
		"x1[0,+∞]; count int[0,9]; x3 int[0,1]"
	const binaries = "min -1·x1·x2; x1 int[0,1]; x2 int[0,1]"
	for text, want := range map[string]string{
		current: tiny,
		older:   tiny,
		"\ufeff" + strings.ReplaceAll(current, "\n", "\r\n"): tiny,
		strings.ReplaceAll(current, "\n", "\r"):              tiny,
		box:                                                  binaries,
		box + "0\n":                                          binaries,
		box + "# end\n":                                      binaries,
	} {
		filetest.Reader(Read).CheckReads(t, text, want)
	}
}

func TestReadNamesLineAndCause(t *testing.T) {
	for _, c := range []struct {
		line        int
		text, cause string
		reported    int
	}{
		{2, "QXQ", "not a problem type", 2},
		{3, "best", "expected minimize or maximize", 3},
		{4, "99999999999", "a whole number from 0 to 10000000", 4},
		{6, "-1", "the number of products in the objective", 6},
		{6, "1", "found more", 8},
		{7, "1 1", "expected 3 fields", 7},
		{7, "4 1 1", "from 1 to 3", 7},
		{7, "1 1 1,5", "expected a number", 7},
		{7, "1 1 NaN", "expected a number", 7},
		{7, "1 1 1e999", "not a finite number", 7},
		{14, "3 1 1 1", "from 1 to 2", 14},
		{18, "0", "must be positive", 18},
		{29, "1 9", "entry 1 of the upper bounds is given twice", 29},
		{30, "3", "from 0 to 2", 30},
		{40, "2 x1", `both named "x1"`, 42},
		{41, "2", "may be cut off", 42},
		{43, "more", "more text after the names", 43},
	} {
		lines := strings.Split(current, "\n")
		lines[c.line-1] = c.text
		p, err := Read(strings.NewReader(strings.Join(lines, "\n")))
		place, ok := errors.AsType[*instances.FileError](err)
		if p != nil || !ok || place.Line != c.reported || !strings.Contains(place.Cause, c.cause) {
			t.Errorf("%q on line %d: got %v, want line %d: %s", c.text, c.line, err, c.reported, c.cause)
		}
	}
}

func TestReadRefusesEveryCut(t *testing.T) {
	for length := range strings.LastIndex(current, "range") {
		if _, err := Read(strings.NewReader(current[:length])); err == nil {
			t.Errorf("the first %d bytes were read as a model", length)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{current, older, box} {
		f.Add(text)
	}
	largeSize := regexp.MustCompile(`(^|\s)\+?\d{5,}`)
	f.Fuzz(func(t *testing.T, text string) {
		if largeSize.MatchString(text) {
			t.Skip("millions of variables are valid, and slow")
		}
		p, err := Read(strings.NewReader(text))
		if err == nil {
			if err := p.Validate(); err != nil {
				t.Fatal(err)
			}
		} else if place, ok := errors.AsType[*instances.FileError](err); !ok || place.Line < 1 || p != nil {
			t.Fatalf("got %v, %v", p, err)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	const n = 300
	var text strings.Builder
	fmt.Fprintf(&text, "dense\nQBN\nminimize\n%d\n%d\n", n, n*(n+1)/2)
	for i := 1; i <= n; i++ {
		for j := 1; j <= i; j++ {
			fmt.Fprintln(&text, i, j, float64(i)/float64(j))
		}
	}
	text.WriteString("0\n0\n0\n1e20\n0\n0\n0\n0\n0\n")
	b.SetBytes(int64(text.Len()))
	for b.Loop() {
		if _, err := Read(strings.NewReader(text.String())); err != nil {
			b.Fatal(err)
		}
	}
}
