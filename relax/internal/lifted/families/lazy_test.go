package families

import (
	"testing"

	"github.com/parabolic/parabolic/internal/technique"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
)

const fiveSides = "Minimize; x; Subject To; x + y <= 3; x - y <= 1; y - x <= 1; x + 2 y <= 5; 2 x + y <= 5; x + y = 2"

func TestLazyRowsLeaveTheModelAndReturnWhenViolated(t *testing.T) {
	f := newFixture(t, technique.LazyRows, fiveSides+"; Bounds; x <= 9; y <= 9")
	if len(f.model.Rows) != 1 || f.model.Rows[0].Origin != 5 {
		t.Errorf("the model keeps %v, want just the equality", f.model.Rows)
	}
	f.family.Separate(&f.host, f.point(values{"x": 2}))
	if origin := f.family.(cut.Restater).Origin(f.host.Proposals[0].Cut); origin != 1 {
		t.Errorf("the cut restates row %d, want 1", origin)
	}
	f.wantProposed("+1 x -1 y ≤ 1")
}

func TestRowsAreNotLazyIfAVariableIsUnbounded(t *testing.T) {
	f := newFixture(t, technique.LazyRows, fiveSides)
	f.wantNotToApply()
	if len(f.model.Rows) != 6 {
		t.Errorf("the model keeps %d rows, want all six", len(f.model.Rows))
	}
}
