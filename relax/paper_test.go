package relax_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

// The paper prints four decimals, some of them cut off and not rounded.
const printedError = 1e-4

func solved(t *testing.T, p *instances.Problem, r relax.Relaxation, settings relax.Settings) *relax.Solution {
	t.Helper()
	s, err := relax.Solve(t.Context(), p, r, settings)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func sdp(t *testing.T, p *instances.Problem, settings relax.Settings) *relax.Solution {
	t.Helper()
	return solved(t, p, relax.SDP, settings)
}

func parabolic(t *testing.T, p *instances.Problem, settings relax.Settings) *relax.Solution {
	t.Helper()
	return solved(t, p, relax.Parabolic, settings)
}

func checkPrinted(t *testing.T, name string, s *relax.Solution, want float64) {
	t.Helper()
	if s.Status != conic.Optimal || math.Abs(s.Value-want) > printedError || !(math.Abs(s.Bound-s.Value) < 1e-6) {
		t.Errorf("%s: %v with value %.7f and bound %.7f, want %.4f", name, s.Status, s.Value, s.Bound, want)
	}
}

func TestPaperBounds(t *testing.T) {
	p := testmodels.Example2()
	semidefinite := sdp(t, p, relax.Settings{})
	checkPrinted(t, "SDP", semidefinite, -6.4387)
	checkPrinted(t, "standard basis", parabolic(t, p, relax.Settings{}), -6.5823)
	checkPrinted(t, "induced basis", parabolic(t, p, relax.Settings{Basis: semidefinite.InducedBasis}), -6.4387)
}

func TestPaperLeavesAreExact(t *testing.T) {
	p := testmodels.Example2()
	for _, leaf := range []struct{ x4, x5, want float64 }{{0, 0, -5.3832}, {0, 1, -3.5175}, {1, 0, -6.3832}, {1, 1, -5.5175}} {
		box := node.NewDomain(p)
		box.Lower[3], box.Upper[3] = leaf.x4, leaf.x4
		box.Lower[4], box.Upper[4] = leaf.x5, leaf.x5
		s := parabolic(t, p, relax.Settings{Box: box})
		checkPrinted(t, "leaf", s, leaf.want)
		if s.Trace > 1e-6 || !p.Feasible(s.Point) {
			t.Errorf("leaf %v: trace %g at %v", leaf, s.Trace, s.Point)
		}
	}
}

func TestPaperInducedBasis(t *testing.T) {
	vectors := sdp(t, testmodels.Example2(), relax.Settings{}).InducedBasis[0].Vectors
	for _, printed := range [][]float64{
		{0, -0.2036, -0.0217, -0.0002, 0.9788},
		{0, 0, 0, -1, 0.0002},
		{0, -0.3170, -0.9444, 0, -0.0869},
		{-1, 0, 0, 0, 0},
		{0, -0.9263, 0.3280, 0, -0.1855},
	} {
		nearest := math.Inf(1)
		for k := range printed {
			w := mat.Col(nil, k, vectors)
			floats.Scale(math.Copysign(1, floats.Dot(w, printed)), w)
			nearest = min(nearest, floats.Distance(w, printed, math.Inf(1)))
		}
		if nearest > 1e-3 {
			t.Errorf("%v is not among\n%.4f", printed, mat.Formatted(vectors))
		}
	}
}

func TestPaperPenalties(t *testing.T) {
	p := testmodels.Example2()
	for name, test := range map[string]struct {
		basis                 relax.Basis
		threshold, eta, value float64
	}{
		"standard": {nil, 2.57, 3, -5.8466},
		"induced":  {sdp(t, p, relax.Settings{}).InducedBasis, 1.84, 2, -6.1146},
	} {
		at := func(eta float64) *relax.Solution {
			penalty := &relax.Penalty{Eta: eta, Center: []float64{0, 0, 0, 0.5, 0.5}}
			return parabolic(t, p, relax.Settings{Basis: test.basis, Penalty: penalty})
		}
		if s := at(test.eta); math.Abs(s.Value-test.value) > printedError || s.Trace > 1e-6 {
			t.Errorf("%s: value %.5f and trace %g, want %.4f and 0", name, s.Value, s.Trace, test.value)
		}
		if below, above := at(test.threshold-0.01).Trace, at(test.threshold+0.01).Trace; below < 1e-5 || above > 1e-6 {
			t.Errorf("%s: traces %g and %g around η = %g", name, below, above, test.threshold)
		}
	}
}
