package command

import (
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances"
)

func TestDualsInJSON(t *testing.T) {
	model := written(t, t.TempDir(), "a.lp", "max\n 3 x + 5 y\nst\n x <= 4\n paint: 2 y <= 12\n wood: 3 x + 2 y <= 18\nend")
	want := map[string]float64{"#1": 0, "paint": 1.5, "wood": 1}
	if got := runJSON(t.Context(), t, model).Duals; !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEveryDualHasAKeyOfItsOwn(t *testing.T) {
	p := &instances.Problem{Rows: []instances.Row{{}, {Name: "a"}, {Name: "a"}, {Name: "#1"}}}
	want := map[string]float64{"##1": 1, "a": 2, "#3": 3, "#1": 4}
	if got := namedDuals(p, []float64{1, 2, 3, 4}); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// With the row x ≤ −1.25 the maximum of x³ − 3x is at that side, where the slope is 3x² − 3 = 1.6875.
func TestDualsInTheAnswerToAMPL(t *testing.T) {
	dir := t.TempDir()
	checkPrints(t, []string{written(t, dir, "a.nl", strings.Replace(cubic, "1 1.2", "1 -1.25", 1)), "-AMPL"}, 0, "optimal")
	if answer := contentOf(t, filepath.Join(dir, "a.sol")); !strings.Contains(answer, "\n1\n1\n1\n1\n1.6875\n-1.25\nobjno") {
		t.Errorf("got %s", answer)
	}
}
