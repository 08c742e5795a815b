package lifted

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

// The optimum of min c·x + d with a·x ≥ s is c·s/a + d, which float64 rounds up as often as down.
func TestTheBoundIsBelowTheExactOptimum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func() float64 { return math.Exp(3 * random.NormFloat64()) }
	exact := func(value float64) *big.Rat { return new(big.Rat).SetFloat64(value) }
	for range 200 {
		var b instances.Builder
		x := b.Continuous("x", 0, 1e12)
		b.Require("", x.Scale(draw()).AtLeast(draw()))
		b.Minimize(x.Scale(draw()).Plus(instances.Const(draw())))
		p := testmodels.Built(&b).Normalized()
		optimum := new(big.Rat).Quo(exact(p.Rows[0].Lower), exact(p.Rows[0].Body.Linear[0].Coef))
		optimum.Mul(optimum, exact(p.Objective.Linear[0].Coef))
		optimum.Add(optimum, exact(p.Objective.Constant))
		request := atRoot(p)
		request.Domain.Upper[0] = 2 * p.Rows[0].Lower / p.Rows[0].Body.Linear[0].Coef
		bound := newBounder(NewModel(p, nil, 0)).Bound(t.Context(), request).Bound
		if nearest, _ := optimum.Float64(); exact(bound).Cmp(optimum) > 0 || bound < nearest*(1-1e-12) {
			t.Fatalf("bound %.17g, want just below %s", bound, optimum.FloatString(20))
		}
	}
}

func TestMultipliersProveAValidBoundBeforeTheOptimum(t *testing.T) {
	m := NewModel(testmodels.Knapsacks(20).Normalized(), nil, 0)
	b := newBounder(m)
	var bounds []float64
	for status := simplex.IterationLimit; status != simplex.Optimal; {
		status = b.lp.solver.Solve(t.Context(), simplex.Limits{Iterations: 1})
		bounds = append(bounds, b.boundAfter(status))
	}
	optimum := b.lp.solver.Objective() + m.Offset
	for k, bound := range bounds {
		if bound > optimum || math.IsInf(bound, 0) {
			t.Errorf("bound %g after %d pivots, want a finite one up to %g", bound, k+1, optimum)
		}
	}
	if len(bounds) < 3 {
		t.Errorf("only %d pivots", len(bounds))
	}
}

func TestInfeasibilityNeedsMoreThanRoundingErrorInAnEquality(t *testing.T) {
	for side, want := range map[string]bool{"2.001": true, "2.0000000001": false} {
		p := parse(t, "Minimize; x; Subject To; x + y = "+side+"; Bounds; x <= 1; y <= 1")
		if got := newBounder(NewModel(p, nil, 0)).Bound(t.Context(), atRoot(p)).Bound; math.IsInf(got, 1) != want {
			t.Errorf("x + y = %s has the bound %g", side, got)
		}
	}
}
