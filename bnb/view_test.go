package bnb_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

// watch solves with a rule that looks at each node and then defers. It fails if the rule is never asked.
func watch(t *testing.T, p *instances.Problem, options bnb.Options, look func(bnb.FullView)) bnb.Result {
	t.Helper()
	var lock sync.Mutex
	options.Threads = max(options.Threads, 1)
	options.Brancher = bnb.BranchFunc(func(n bnb.NodeView) bnb.Split {
		lock.Lock()
		defer lock.Unlock()
		look(n.(bnb.FullView))
		return n.Default()
	})
	r := solved(t, p, options)
	if r.Statistics.Branching.Calls == 0 {
		t.Fatalf("the rule was never asked: %s", r.Statistics.Branching.NeverAsked)
	}
	return r
}

func example(t *testing.T, name string) *instances.Problem {
	t.Helper()
	return openModel(t, "../instances/examples/"+name+".lp")
}

// Equal priorities change nothing but presolve, which then keeps all variables as it does for a user's rule.
func TestDeferringRuleSearchesAsAuto(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	compare := func(t *testing.T, p *instances.Problem, options bnb.Options) int64 {
		options.NodeLimit = 200
		options.Threads = max(options.Threads, 1)
		deferring := options
		deferring.Brancher = bnb.BranchFunc(bnb.NodeView.Default)
		options.Priorities = make([]float64, len(p.Variables))
		want, got := solved(t, p, options), solved(t, p, deferring)
		if got.Nodes != want.Nodes || got.Bound != want.Bound || !slices.Equal(got.X, want.X) ||
			!slices.Equal(got.Statistics.Techniques, want.Statistics.Techniques) {
			t.Errorf("the rule took %d nodes to the bound %v, and auto %d to %v", got.Nodes, got.Bound, want.Nodes, want.Bound)
		}
		return got.Statistics.Branching.Calls
	}
	forEachModel(t, func(t *testing.T, p *instances.Problem, _ *rand.Rand) { compare(t, p, bnb.Options{}) })
	for name, c := range map[string]struct {
		problem *instances.Problem
		options bnb.Options
	}{
		"integers":      {example(t, "depots"), bnb.Options{}},
		"epochs":        {example(t, "depots"), bnb.Options{Threads: 3, Deterministic: true}},
		"space":         {example(t, "trees"), bnb.Options{}},
		"far origins":   {farBox(), bnb.Options{Bounds: bnb.StandardBounds}},
		"induced basis": {maxCut(70, 3), bnb.Options{NoSweeps: true}},
	} {
		if calls := compare(t, c.problem, c.options); calls == 0 {
			t.Errorf("%s: the rule was never asked", name)
		}
	}
}

// farBox returns a nonconvex model whose variables are far from zero and of unlike scales,
// so that the frame moves and scales them.
func farBox() *instances.Problem {
	random := rand.New(rand.NewPCG(1, 0))
	p := &instances.Problem{Maximize: true}
	for j := range 16 {
		width := math.Pow(10, float64(j%4-1))
		v := instances.Variable{Name: fmt.Sprint("x", j), Lower: 2000.3 * width, Upper: 2001.3 * width}
		for i, u := range p.Variables {
			// coef·(x[i] − its middle)·(x[j] − its middle)
			coef := random.NormFloat64() / width / (u.Upper - u.Lower)
			p.Objective.Products = append(p.Objective.Products, instances.Product{I: i, J: j, Coef: coef})
			p.Objective.Linear = append(p.Objective.Linear,
				instances.Term{Var: i, Coef: -coef * (v.Lower + v.Upper) / 2},
				instances.Term{Var: j, Coef: -coef * (u.Lower + u.Upper) / 2})
			p.Objective.Constant += coef * (v.Lower + v.Upper) * (u.Lower + u.Upper) / 4
		}
		p.Variables = append(p.Variables, v)
	}
	return p
}

func TestProductsAreOfferedInTheInducedBasis(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	p := maxCut(70, 3)
	for bounds, want := range map[bnb.Bounds]bool{bnb.SDPBounds: true, bnb.StandardBounds: false} {
		offered := false
		watch(t, p, bnb.Options{Bounds: bounds, NodeLimit: 5}, func(n bnb.FullView) {
			for _, c := range n.Candidates() {
				if !c.Product {
					continue
				}
				offered = true
				product, ok := n.Product(c.Var, c.With)
				if differ := n.Value(c.Var) + n.Value(c.With) - 2*product; !ok || math.Abs(differ-c.Value) > 1e-3 {
					t.Errorf("candidate %+v, but the relaxation's product has them differ by %g, %v", c, differ, ok)
				}
			}
		})
		if offered != want {
			t.Errorf("with %s bounds, products are offered: %v", bounds, offered)
		}
	}
}

// semiContinuous returns a linear model whose only integers are those that switch its variables off.
func semiContinuous() *instances.Problem {
	random := rand.New(rand.NewPCG(1, 0))
	p := &instances.Problem{Maximize: true, Rows: slices.Repeat([]instances.Row{{Lower: math.Inf(-1), Upper: 70}}, 3)}
	for j := range 12 {
		p.Variables = append(p.Variables, instances.Variable{Name: string(rune('a' + j)), Lower: 9, Upper: 10, Semi: true})
		p.Objective.Linear = append(p.Objective.Linear, instances.Term{Var: j, Coef: 1 + 0.1*random.Float64()})
		for i := range p.Rows {
			body := &p.Rows[i].Body
			body.Linear = append(body.Linear, instances.Term{Var: j, Coef: 1 + 2*random.Float64()})
		}
	}
	return p
}

// withoutCuts keeps a small linear model from being closed at its root.
var withoutCuts = bnb.Options{Off: []string{"integer-cuts"}}

func TestViewHasTheVariablesThatTheSolverAdds(t *testing.T) {
	p := semiContinuous()
	watch(t, p, withoutCuts, func(n bnb.FullView) {
		if !slices.Equal(n.Problem().Variables[:len(p.Variables)], p.Variables) {
			t.Errorf("the view's problem starts with %v", n.Problem().Variables)
		}
		for _, c := range n.Candidates() {
			v := n.Problem().Variables[c.Var]
			served := p.Variables[c.Var-len(p.Variables)].Name
			if want := fmt.Sprintf("switch %d of %s", c.Var, served); !v.IsBinary() || v.Name != want || n.Name(c.Var) != want {
				t.Errorf("candidate %d is %+v, want the binary %q", c.Var, v, want)
			}
		}
	})

	options := withoutCuts
	options.Brancher = bnb.BranchFunc(func(n bnb.NodeView) bnb.Split {
		return bnb.Split{At: p.Variables[n.Candidates()[0].Var].Upper}
	})
	if _, err := bnb.Solve(t.Context(), p, options); err == nil || !strings.Contains(err.Error(), "FullView") {
		t.Errorf("a rule that looks past its own problem gets the error %v", err)
	}
}

func TestProductsAddUpToTheBound(t *testing.T) {
	for _, p := range []*instances.Problem{farBox(), testmodels.Box(12)} {
		inexact := false
		watch(t, p, bnb.Options{Bounds: bnb.StandardBounds, NodeLimit: 1, Off: []string{"parabolic"}}, func(n bnb.FullView) {
			sum := p.Objective.Constant
			for _, term := range p.Objective.Linear {
				sum += term.Coef * n.Value(term.Var)
			}
			for _, term := range p.Objective.Products {
				product, _ := n.Product(term.I, term.J)
				sum += term.Coef * product
				inexact = inexact || math.Abs(product-n.Value(term.I)*n.Value(term.J)) > 0.01
			}
			if math.Abs(sum-n.Bound()) > 1e-3 {
				t.Errorf("the relaxation's objective is %v, and its bound %v", sum, n.Bound())
			}
		})
		if !inexact {
			t.Error("no product differs from that of the values")
		}
	}
}

// In a linear relaxation, the cost of a variable between its bounds is what the rows charge for it.
func TestMultipliersAreInTheUsersRowsAndUnits(t *testing.T) {
	const rows = `st; single: x <= 30; loose: x + y + z <= 1000; twin: - 7000 x - 11000 y - 5000 z - 300 w >= -200000
 grams: 7000 x + 11000 y + 5000 z + 300 w <= 100300; tonnes: - 0.003 x - 0.001 y - 0.004 z + 0.0001 w >= -0.0337
 Bounds; y <= 20; z <= 20; w <= 0.9; General; x y z`
	for _, objective := range []string{"Maximize; obj: 10 x + 11 y + 8 z + 0.1 w", "Minimize; obj: - 10 x - 11 y - 8 z - 0.1 w"} {
		p := parse(t, objective+"; "+rows)
		checked := 0
		watch(t, p, withoutCuts, func(n bnb.FullView) {
			if twin := n.Multipliers()[2]; twin != 0 {
				t.Errorf("a row that is parallel to a tighter one has the multiplier %g", twin)
			}
			charged := make([]float64, len(p.Variables))
			for i, rate := range n.Multipliers() {
				for _, term := range p.Rows[i].Body.Linear {
					charged[term.Var] += rate * term.Coef
				}
			}
			for _, c := range n.Candidates() {
				checked++
				if cost := p.Objective.Linear[c.Var].Coef; math.Abs(charged[c.Var]-cost) > 1e-6 {
					t.Errorf("the multipliers %v charge %g for %s, which costs %g",
						n.Multipliers(), charged[c.Var], n.Name(c.Var), cost)
				}
			}
		})
		if checked < 2 {
			t.Errorf("only %d candidates were seen", checked)
		}
	}
}

func TestNodesKnowTheirParents(t *testing.T) {
	t.Parallel()
	for _, options := range []bnb.Options{{Threads: 1}, {Threads: 4}, {Threads: 4, Deterministic: true}} {
		depthOf := map[int64]int{0: -1}
		watch(t, example(t, "depots"), options, func(n bnb.FullView) {
			_, seen := depthOf[n.ID()]
			if parentDepth, known := depthOf[n.ParentID()]; seen || !known || n.Depth() != parentDepth+1 {
				t.Errorf("node %d at depth %d has the parent %d", n.ID(), n.Depth(), n.ParentID())
			}
			depthOf[n.ID()] = n.Depth()
		})
	}
}

func TestIDsGoOnFromACheckpoint(t *testing.T) {
	t.Parallel()
	p := semiContinuous()
	seen := map[int64]bool{}
	options := withoutCuts
	options.NodeLimit = 3
	options.OnCheckpoint = func(c *bnb.Checkpoint) { options.Resume = c }
	for range 2 {
		watch(t, p, options, func(n bnb.FullView) {
			if seen[n.ID()] {
				t.Errorf("two nodes have the ID %d", n.ID())
			}
			seen[n.ID()] = true
		})
	}
}

// outcomeCounter counts the upper children of each variable, to compare with the pseudocosts.
type outcomeCounter struct {
	t        *testing.T
	outcomes map[int]int
	compared *int
}

func (a outcomeCounter) Observe(o bnb.Outcome) {
	if o.Up {
		a.outcomes[o.Candidate.Var]++
	}
}

func (a outcomeCounter) Branch(n bnb.NodeView) bnb.Split {
	c := n.Candidates()[0]
	gain, outcomes := n.(bnb.FullView).Pseudocost(c, true)
	if c.Integer && (outcomes != a.outcomes[c.Var] || !(gain > 0)) {
		a.t.Errorf("the gain %g rests on %d outcomes, and the rule has seen %d", gain, outcomes, a.outcomes[c.Var])
	}
	*a.compared += outcomes
	return c.Split()
}

func TestPseudocostsRestOnTheOutcomes(t *testing.T) {
	compared := 0
	solved(t, example(t, "depots"), bnb.Options{Threads: 1, Brancher: outcomeCounter{t, map[int]int{}, &compared}})
	if compared == 0 {
		t.Error("no candidate had an outcome")
	}
}
