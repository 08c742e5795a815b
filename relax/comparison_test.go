package relax_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
	"github.com/parabolic/parabolic/relax"
)

func TestPaperValuesOfAllRelaxations(t *testing.T) {
	for r, want := range map[relax.Relaxation]float64{
		relax.SDP: -6.43867, relax.Induced: -6.43867, relax.Principals: -6.43867, relax.Parabolic: -6.58235,
		relax.SOCP: -8.95904, relax.DualDD: -11.5, relax.SDD: -2.76982, relax.DD: -2,
	} {
		s := solved(t, testmodels.Example2(), r, relax.Settings{})
		if !r.Bounds() {
			if !math.IsInf(s.Bound, -1) {
				t.Errorf("%s claims the bound %g", r, s.Bound)
			}
			s.Bound = s.Value
		}
		checkPrinted(t, string(r), s, want)
	}
}

// chains lists relaxations whose sets grow from left to right.
var chains = [][]relax.Relaxation{
	{relax.DD, relax.SDD, relax.SDP, relax.Principals, relax.Parabolic, relax.DualDD},
	{relax.Principals, relax.SOCP, relax.DualDD},
}

// minimum returns a relaxation's value, which is infinite if it is infeasible or unbounded.
func minimum(t *testing.T, s *relax.Solution) float64 {
	t.Helper()
	switch s.Status {
	case conic.Infeasible:
		return math.Inf(1)
	case conic.Unbounded:
		return math.Inf(-1)
	case conic.Optimal:
		return s.Value
	}
	t.Fatalf("the solver ended as %v", s.Status)
	return 0
}

// checkChains fails unless the values fall along each chain, and counts the steps at which they fall clearly.
func checkChains(t *testing.T, strict map[relax.Relaxation]int, solve func(relax.Relaxation) *relax.Solution) {
	t.Helper()
	for _, chain := range chains {
		inner := math.Inf(1)
		for _, r := range chain {
			value := minimum(t, solve(r))
			if value > inner+1e-5*max(1, math.Abs(inner)) {
				t.Errorf("%s has the value %g, above %g", r, value, inner)
			}
			if value < inner-1e-3 {
				strict[r]++
			}
			inner = value
		}
	}
}

// One convex set holds another if its minimum is lower for every objective.
func TestRelaxationsIncludeEachOther(t *testing.T) {
	strict := map[relax.Relaxation]int{}
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 4))
		p, x := plantedModel(rng, 3+rng.IntN(6))
		checkChains(t, strict, func(r relax.Relaxation) *relax.Solution {
			s := solved(t, p, r, relax.Settings{})
			if s.Bound > p.Objective.Value(x) || r.Bounds() && !(s.Bound > s.Value-1e-5*max(1, math.Abs(s.Value))) {
				t.Errorf("seed %d: %s has the bound %g and the value %g; a point has %g",
					seed, r, s.Bound, s.Value, p.Objective.Value(x))
			}
			return s
		})
	}
	for _, r := range chains[0][1:] {
		if strict[r] == 0 {
			t.Errorf("%s was never weaker than the set inside it", r)
		}
	}
}

// holds reports whether a relaxation's projection has the point. Rows pin it, as bounds would be substituted.
func holds(t *testing.T, p *instances.Problem, r relax.Relaxation, x ...float64) bool {
	t.Helper()
	pinned := *p
	pinned.Rows = slices.Clone(p.Rows)
	for j, value := range x {
		body := instances.Quadratic{Linear: []instances.Term{{Var: j, Coef: 1}}}
		pinned.Rows = append(pinned.Rows, instances.Row{Body: body, Lower: value, Upper: value})
	}
	return minimum(t, solved(t, &pinned, r, relax.Settings{})) < math.Inf(1)
}

// The curve x₂ + (x₁ − x₂)² = 0 is relaxed to its inside by the parabolic relaxation, and to x₂ ≤ 0 by the SOCP.
func TestPaperProjectionsOfExample1(t *testing.T) {
	var b instances.Builder
	x1, x2 := b.Free("x1"), b.Free("x2")
	b.Require("", x2.Plus(x1.Minus(x2).Squared()).Equals(0))
	p := testmodels.Built(&b)
	for u := -2.9; u < 2; u += 0.43 {
		for v := -2.95; v < 1; v += 0.37 {
			if got, want := holds(t, p, relax.Parabolic, u, v), v+(u-v)*(u-v) <= 0; got != want {
				t.Errorf("parabolic at (%.2f, %.2f): %v", u, v, got)
			}
			if got, want := holds(t, p, relax.SOCP, u, v), v <= 0; got != want {
				t.Errorf("SOCP at (%.2f, %.2f): %v", u, v, got)
			}
		}
	}
}

func TestPaperInnerApproximationsCutFeasiblePointsOff(t *testing.T) {
	p := testmodels.Regions()
	feasible := 0
	lost := map[relax.Relaxation]int{}
	for u := -2.0; u < 2; u += 0.0713 {
		for v := -2.0; v < 2; v += 0.1371 {
			if !p.Feasible([]float64{u, v}) {
				continue
			}
			feasible++
			for _, r := range relax.Relaxations() {
				if r != relax.Induced && !holds(t, p, r, u, v) {
					lost[r]++
				}
			}
		}
	}
	if len(lost) != 2 || lost[relax.SDD] == 0 || lost[relax.DD] < lost[relax.SDD] || lost[relax.DD] == feasible {
		t.Errorf("of %d feasible points, these are lost: %v", feasible, lost)
	}
}

// Theorem 2: any multipliers that make the Lagrangian convex give a basis that is as strong as their bound.
func TestAnyDualFeasiblePointInducesItsBound(t *testing.T) {
	stronger := 0
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 5))
		n := 4 + rng.IntN(4)
		p := &instances.Problem{
			Objective: sparseQuadratic(rng, n, 1),
			Variables: slices.Repeat([]instances.Variable{{Lower: -1, Upper: 1}}, n),
		}
		hessian := mat.NewSymDense(n, nil)
		slope := mat.NewVecDense(n, nil)
		for _, term := range p.Objective.Linear {
			slope.SetVec(term.Var, term.Coef/2)
		}
		for _, term := range p.Objective.Products {
			hessian.SetSym(term.I, term.J, term.Coef/float64(2-count(term.I == term.J)))
		}
		// The multipliers of x² ≤ 1 are random, and large enough for convexity.
		var eigen mat.EigenSym
		eigen.Factorize(hessian, true)
		dual := 0.0
		for j := range n {
			multiplier := max(0, -eigen.Values(nil)[0]) + 0.3 + 0.2*rng.Float64()
			hessian.SetSym(j, j, hessian.At(j, j)+multiplier)
			dual -= multiplier
		}
		var minimiser mat.VecDense
		if err := minimiser.SolveVec(hessian, slope); err != nil || !eigen.Factorize(hessian, true) {
			t.Fatal(err)
		}
		dual -= mat.Dot(slope, &minimiser)

		block := relax.BasisBlock{Vectors: &mat.Dense{}}
		for j := range n {
			block.Variables = append(block.Variables, j)
		}
		eigen.VectorsTo(block.Vectors)
		induced := parabolic(t, p, relax.Settings{Basis: relax.Basis{block}})
		best := sdp(t, p, relax.Settings{})
		if induced.Bound < dual || dual > best.Value-0.01 {
			t.Errorf("seed %d: the basis gives %g, the multipliers %g, and the SDP %g", seed, induced.Bound, dual, best.Value)
		}
		stronger += count(induced.Bound > parabolic(t, p, relax.Settings{}).Bound+0.01)
	}
	if stronger < 5 {
		t.Errorf("the basis mattered in only %d models", stronger)
	}
}

func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func TestLargeInducedBasisIsCompactAndAsStrong(t *testing.T) {
	p, _ := plantedModel(rand.New(rand.NewPCG(1, 6)), 36)
	semidefinite := sdp(t, p, relax.Settings{})
	standard := parabolic(t, p, relax.Settings{})
	for _, s := range []*relax.Solution{
		solved(t, p, relax.Induced, relax.Settings{}),
		parabolic(t, p, relax.Settings{Basis: semidefinite.InducedBasis}),
	} {
		differs := math.Abs(s.Bound-semidefinite.Value) > 1e-5*math.Abs(s.Bound)
		if differs || s.Bound < standard.Bound+1 || s.Variables > standard.Variables+1 {
			t.Errorf("induced %g with %d variables, standard %g with %d, SDP %g",
				s.Bound, s.Variables, standard.Bound, standard.Variables, semidefinite.Value)
		}
	}
}
