package families

import (
	"testing"

	"github.com/parabolic/parabolic/internal/technique"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
)

// wantRootCuts checks the rows that the family proposes at the optimum of the root's LP.
func (f *fixture) wantRootCuts(want ...string) {
	f.t.Helper()
	separateOptimum(f.t.Context(), f.family.(cut.RootSeparator), &f.host, f.model, f.model.Cost)
	f.wantProposed(want...)
}

func TestMIRCutReturnsFromThePool(t *testing.T) {
	f := newFixture(t, technique.IntegerCuts, "Maximize; j + k; Subject To; 2 j + 2 k <= 7; General; j k")
	f.wantCuts(values{"j": 3.5})
	f.wantRootCuts("+1 j +1 k ≤ 3")
	f.wantCuts(values{"k": 3.5}, "+1 j +1 k ≤ 3")
	f.wantCuts(values{"k": 3})
}

func TestMIRCutWithAContinuousVariable(t *testing.T) {
	f := newFixture(t, technique.IntegerCuts, "Maximize; k - 3 s; Subject To; k - s <= 2.5; General; k")
	f.wantRootCuts("+1 k -2 s ≤ 2")
}

// Neither row gives a cut by itself, since y is free. The tableau has their sum.
func TestGomoryCut(t *testing.T) {
	f := newFixture(t, technique.IntegerCuts, "Maximize; k; Subject To; k + y <= 1; k - y <= 2; Bounds; y free; General; k")
	f.wantRootCuts("+1 k ≤ 1")
}

func TestImpliedBoundCut(t *testing.T) {
	const model = "Maximize; x - b; Subject To; x - 100 b <= 0; Bounds; x <= 4; Binary; b"
	newFixture(t, technique.IntegerCuts, model).wantRootCuts("+1 x -4 b ≤ 0")
}

func TestIntegerCutsNeedAnInteger(t *testing.T) {
	newFixture(t, technique.IntegerCuts, "Maximize; x; Subject To; 2 x <= 7").wantNotToApply()
}
