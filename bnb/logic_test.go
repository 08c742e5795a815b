package bnb_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

// withLogic makes rows of a random model conditional, and adds a semi-continuous variable, an ordered
// set and a cubic term.
func withLogic(p *instances.Problem, random *rand.Rand) *instances.Problem {
	n := len(p.Variables)
	for i := range p.Rows {
		if random.IntN(3) > 0 {
			p.Rows[i].If = &instances.Indicator{Var: random.IntN(2), Value: random.IntN(2)}
		}
	}
	p.Variables[2+random.IntN(n-2)].Semi = true
	p.Sets = []instances.OrderedSet{{Order: 1 + random.IntN(2), Vars: random.Perm(n)[:random.IntN(5)]}}
	product := &instances.Quadratic{Products: []instances.Product{{I: n - 1, J: random.IntN(n), Coef: 1}}}
	p.Variables = append(p.Variables, instances.Variable{Lower: math.Inf(-1), Upper: math.Inf(1), Definition: product})
	p.Objective.Products = append(p.Objective.Products, instances.Product{I: n, J: random.IntN(n), Coef: 2})
	return p
}

// withBoundsAsRows hides the bounds that would give constants for switching rows off.
func withBoundsAsRows(p *instances.Problem) *instances.Problem {
	for j := range p.Variables {
		if v := &p.Variables[j]; !v.IsBinary() && !v.Semi && v.Definition == nil {
			body := instances.Quadratic{Linear: []instances.Term{{Var: j, Coef: 1}}}
			p.Rows = append(p.Rows, instances.Row{Body: body, Lower: v.Lower, Upper: v.Upper})
			v.Lower, v.Upper = math.Inf(-1), math.Inf(1)
		}
	}
	return p
}

func TestLogicAgreesWithBruteForce(t *testing.T) {
	s := shape{binaries: 2, integers: 2, continuous: 2, linearRows: 3, quadraticRows: 1}
	// In the first two, a point whose helper is far off becomes feasible once that is computed anew.
	seeds := []uint64{928, 955}
	for seed := range 4 * *models {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := withLogic(randomModel(s, seed), rand.New(rand.NewPCG(seed, 2)))
			known := bruteForce(p)
			checkSolves(t, p, bnb.Options{Threads: 1}, known)
			checkSolves(t, withBoundsAsRows(p), bnb.Options{Threads: 2}, known)
		})
	}
}

func TestLogicWithoutBounds(t *testing.T) {
	var b instances.Builder
	x := b.Continuous("x", 5, math.Inf(1))
	y := b.Free("y")
	on := b.Binary("on")
	b.AllowZero(x)
	b.OrderedSet("one", 1, x, y)
	b.RequireIf("far", on, 0, y.AtLeast(1e7))
	b.Minimize(x.Minus(instances.Const(3)).Squared().Plus(y.Minus(instances.Const(2)).Squared(), on))
	if r := checkSolves(t, testmodels.Built(&b), bnb.Options{}, 9); len(r.X) != 3 || math.Abs(r.X[0]-5) > 1e-3 {
		t.Errorf("got %v", r.X)
	}
}

func TestSolutionsAreDistinctAndInOrder(t *testing.T) {
	const several = 3
	p := testmodels.Pooling(100)
	r, err := bnb.Solve(t.Context(), p, bnb.Options{Threads: 1, NodeLimit: 20, Solutions: several, Start: startOfZeroFlows(p)})
	if err != nil || len(r.Solutions) < 2 || len(r.Solutions) > several || r.Solutions[0].Objective != r.Objective {
		t.Fatalf("%d solutions, %v", len(r.Solutions), err)
	}
	for k, s := range r.Solutions[1:] {
		before := r.Solutions[k]
		if !isWorth(p, s.X, s.Objective) || s.Objective > before.Objective || floats.Distance(s.X, before.X, 2) < 1e-3 {
			t.Errorf("solution %d has the value %g, after %g", k+1, s.Objective, before.Objective)
		}
	}
}

// startOfZeroFlows leaves the proportions of a pooling problem open.
func startOfZeroFlows(p *instances.Problem) []float64 {
	start := make([]float64, len(p.Variables))
	for j, v := range p.Variables {
		if v.Upper == 1 {
			start[j] = math.NaN()
		}
	}
	return start
}
