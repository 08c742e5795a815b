package families

import (
	"testing"

	"github.com/parabolic/parabolic/internal/technique"
)

func TestRLTOfAnEquality(t *testing.T) {
	f := newFixture(t, technique.RLT, "Minimize; [ 2 p * y + 2 q * y ] / 2; Subject To; p + q = 1")
	f.wantCuts(values{"p": 0.5, "q": 0.5, "y": 2}, "+1 p·y +1 y·q -1 y ≥ 0 ≤ 0")
	f.wantCuts(values{"p": 0.5, "q": 0.5, "y": 2, "p·y": 2})
}

func TestRLTOfAnInequality(t *testing.T) {
	f := newFixture(t, technique.RLT, "Minimize; [ 2 p * y + 2 q * y ] / 2; Subject To; p + q <= 1; Bounds; 1 <= y <= 3")
	f.wantCuts(values{"p": 1, "y": 2, "p·y": 3}, "+1 p·y -1 p +1 y·q -1 q -1 y ≤ -1")
	f.wantCuts(values{"p": 1, "y": 2, "p·y": 1}, "+1 p·y -3 p +1 y·q -3 q -1 y ≥ -3")
}

func TestRLTLiftsAMissingProductIfItIsBounded(t *testing.T) {
	const model = "Minimize; [ 2 p * y + 2 q * y ] / 2; Subject To; p + q + r = 1; Bounds; p <= 1; q <= 1; y <= 1"
	newFixture(t, technique.RLT, model).wantNotToApply()
	f := newFixture(t, technique.RLT, model+"; r <= 1")
	f.wantCuts(values{"r": 1, "y": 1}, "+1 p·y +1 y·q +1 y·r -1 y ≥ 0 ≤ 0")
}
