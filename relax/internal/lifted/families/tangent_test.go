package families

import (
	"testing"

	"github.com/parabolic/parabolic/internal/technique"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
)

func TestTangentOfASquare(t *testing.T) {
	f := newFixture(t, technique.Tangent, "Minimize; [ 2 x^2 ] / 2; Bounds; x <= 4")
	f.wantCuts(values{"x": 3, "x·x": 8}, "+1 x·x -6 x ≥ -9")
	f.wantCuts(values{"x": 3, "x·x": 9})
	f.family.(cut.Seeder).Seed(&f.host)
	f.wantProposed("+1 x·x -4 x ≥ -4", "+1 x·x -8 x ≥ -16")
}

func TestChordCutsOffAFractionalPointOfTheParabola(t *testing.T) {
	f := newFixture(t, technique.Tangent, "Minimize; [ 2 k^2 ] / 2; Bounds; k <= 4; General; k")
	f.wantCuts(values{"k": 2.5, "k·k": 6.25}, "+1 k·k -5 k ≥ -6")
	f.wantCuts(values{"k": 4, "k·k": 15}, "+1 k·k -7 k ≥ -12")
}

func TestPerspectiveCutsOffAPointOfTheParabola(t *testing.T) {
	f := newFixture(t, technique.Tangent, "Minimize; [ 2 x^2 ] / 2; Subject To; x - 9 b <= 0; Binary; b")
	f.wantCuts(values{"x": 1, "x·x": 1, "b": 0.5}, "+1 x·x -4 x +4 b ≥ 0")
}

func TestTangentOfACone(t *testing.T) {
	f := newFixture(t, technique.Tangent, "Minimize; s + t; Subject To; [ z^2 - s * t ] <= 0")
	f.wantCuts(values{"z": 2, "s": 1, "t": 1}, "+1 t -4 z +4 s ≥ 0")
	f.wantCuts(values{"z": 2, "s": 1, "t": 4})
}

func TestTangentCutsARay(t *testing.T) {
	f := newFixture(t, technique.Tangent, "Minimize; [ 2 x^2 ] / 2; Bounds; x free")
	f.family.(cut.RayCutter).CutRay(&f.host, f.point(nil), f.point(values{"x": -1, "x·x": 5}))
	f.wantProposed("+1 x·x +20 x ≥ -100")
}
