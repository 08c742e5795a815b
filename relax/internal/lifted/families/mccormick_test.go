package families

import (
	"testing"

	"github.com/parabolic/parabolic/internal/technique"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
)

const bilinear = "Minimize; 0 x + 0 y; Subject To; [ x * y ] = 1; Bounds; -1 <= x <= 2; 1 <= y <= 3"

func TestMcCormickTakesTheNearestCorner(t *testing.T) {
	f := newFixture(t, technique.McCormick, bilinear)
	f.wantCuts(values{"x": -1, "y": 1.5, "x·y": -3}, "+1 x·y -1 x +1 y ≥ 1")
	f.wantCuts(values{"x": 2, "y": 2.5, "x·y": 4}, "+1 x·y -3 x -2 y ≥ -6")
	f.wantCuts(values{"x": 2, "y": 1.5, "x·y": 4}, "+1 x·y -1 x -2 y ≤ -2")
	f.wantCuts(values{"x": -1, "y": 2.5, "x·y": 0}, "+1 x·y -3 x +1 y ≤ 3")
	f.wantCuts(values{"x": 0.5, "y": 2, "x·y": 1.5}) // wrong, but within the envelope
}

func TestMcCormickGivesASquareItsSecant(t *testing.T) {
	f := newFixture(t, technique.McCormick, "Minimize; [ - 2 x^2 ] / 2; Bounds; 1 <= x <= 3")
	f.wantCuts(values{"x": 2, "x·x": 6}, "+1 x·x -4 x ≤ -3")
}

func TestMcCormickLeavesAnErrorThatGainsNothing(t *testing.T) {
	f := newFixture(t, technique.McCormick, "Minimize; [ 2 x * y ] / 2; Bounds; x <= 1; y <= 1")
	f.wantCuts(values{"x·y": 1})
}

func TestMcCormickIsNotBuiltOnAMissingBound(t *testing.T) {
	f := newFixture(t, technique.McCormick, "Minimize; [ - 2 x * y ] / 2")
	f.wantCuts(values{"x·y": 1})
	if got := f.format(cut.Cut{Variant: uint8(firstUpper)}); got != "+1 x·y" {
		t.Errorf("got %q, want a row without sides", got)
	}
}
