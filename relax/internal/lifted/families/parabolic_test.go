package families

import (
	"testing"

	"github.com/parabolic/parabolic/internal/technique"
)

func TestParabolicRowOfAPair(t *testing.T) {
	f := newFixture(t, technique.Parabolic, "Minimize; [ 2 x^2 + 6 x * y + 2 y^2 ] / 2; Bounds; x <= 1; y <= 1")
	// Each square is right and the product within its envelope, but (x + y)² is 1 and its lifted form ½.
	f.wantCuts(values{"x": 0.5, "y": 0.5, "x·x": 0.25, "y·y": 0.25}, "+1 x·x +2 x·y +1 y·y -2 x -2 y ≥ -1")
	f.wantCuts(values{"x": 0.5, "y": 0.5, "x·x": 0.25, "y·y": 0.25, "x·y": 0.5}, "+1 x·x -2 x·y +1 y·y ≥ 0")
	f.wantCuts(values{"x": 0.5, "y": 0.5, "x·x": 0.5, "y·y": 0.5})
}

func TestParabolicRowsNeedBothSquaresAndNotTwoBinaries(t *testing.T) {
	newFixture(t, technique.Parabolic, "Minimize; [ 2 x^2 + 6 x * y ] / 2").wantNotToApply()
	newFixture(t, technique.Parabolic, "Minimize; [ 2 a * b ] / 2; Binary; a b").wantNotToApply()
}
