package bnb_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// auditor defers to the default rule, after checking what the view promises.
type auditor struct {
	t       *testing.T
	problem *instances.Problem
	calls   *atomic.Int64
}

func (a auditor) Branch(n bnb.NodeView) bnb.Split {
	a.calls.Add(1)
	for _, c := range n.Candidates() {
		lower, upper := n.Domain(c.Var)
		v := a.problem.Variables[c.Var]
		if lower != c.Lower || upper != c.Upper || lower >= upper || lower < v.Lower || upper > v.Upper ||
			c.Value < lower || c.Value > upper || !(c.Violation > 0) || c.Integer != v.Integer {
			a.t.Errorf("candidate %+v does not fit the domain [%g, %g] of %+v", c, lower, upper, v)
		}
	}
	sense := senseOf(a.problem)
	down, up := n.Probe(n.Candidates()[0].Split())
	if least := min(sense*n.Bound(), sense*n.Cutoff()); sense*down < least || sense*up < least {
		a.t.Errorf("children got the bounds %g and %g, weaker than the node's %g", down, up, n.Bound())
	}
	return n.Default()
}

// products splits on a product whenever one is offered.
func products(n bnb.NodeView) bnb.Split {
	if k := slices.IndexFunc(n.Candidates(), func(c bnb.Candidate) bool { return c.Product }); k >= 0 {
		return n.Candidates()[k].Split()
	}
	return n.Default()
}

func widestAtValue(n bnb.NodeView) bnb.Split {
	c := slices.MaxFunc(n.Candidates(), func(a, b bnb.Candidate) int { return cmp.Compare(a.Upper-a.Lower, b.Upper-b.Lower) })
	return bnb.Split{Var: c.Var, At: c.Value}
}

// hardShapes need branching more often than the others.
var hardShapes = []shape{
	{name: "binary", binaries: 14, linearRows: 2, quadraticRows: 2},
	{name: "integer", integers: 6, quadraticRows: 3},
	{name: "mixed", binaries: 2, integers: 1, continuous: 3, quadraticRows: 3},
}

func TestEveryRuleReachesTheOptimum(t *testing.T) {
	t.Parallel()
	var calls atomic.Int64
	for _, s := range hardShapes {
		for seed := range 2 * *models {
			p := randomModel(s, seed)
			known := bruteForce(p)
			rules := map[string]bnb.Brancher{
				"auditor": auditor{t, p, &calls}, "products": bnb.BranchFunc(products), "widest": bnb.BranchFunc(widestAtValue),
			}
			for _, name := range bnb.BrancherNames() {
				rules[name], _ = bnb.BrancherNamed(name)
			}
			for name, rule := range rules {
				t.Run(fmt.Sprint(name, "-", s.name, "-", seed), func(t *testing.T) {
					checkSolves(t, p, bnb.Options{Threads: 1, Brancher: rule, Bounds: bnb.StandardBounds}, known)
					checkSolves(t, p, bnb.Options{Threads: 4, Brancher: rule, Bounds: bnb.CompactBounds}, known)
				})
			}
		}
	}
	if calls.Load() < 20 {
		t.Errorf("the rule was asked only %d times", calls.Load())
	}
}

func TestFaultyRulesAreErrors(t *testing.T) {
	t.Parallel()
	p := maxCut(30, 1)
	p.Variables = append(p.Variables, instances.Variable{Name: "fixed", Lower: 1, Upper: 1, Integer: true},
		instances.Variable{Name: "linear", Upper: 1}, instances.Variable{Name: "wide", Upper: 9, Integer: true})
	sum := instances.Quadratic{Linear: []instances.Term{{Var: 0, Coef: 1}, {Var: 31, Coef: 1}, {Var: 32, Coef: 1}}}
	p.Rows = []instances.Row{{Body: sum, Lower: 1, Upper: 5}}
	always := func(s bnb.Split) bnb.BranchFunc { return func(bnb.NodeView) bnb.Split { return s } }
	tests := []struct {
		want string
		rule bnb.Brancher
	}{
		{"no variable 99", always(bnb.Split{Var: 99})},
		{"no variable -1", always(bnb.Split{Var: -1})},
		{`"fixed" cannot be split`, always(bnb.Split{Var: 30, At: 1})},
		{`"x1" cannot be split`, always(bnb.Split{Var: 1})},
		{"in no product", always(bnb.Split{Var: 31, At: 0.5})},
		{"outside the domain", always(bnb.Split{Var: 1, At: 2})},
		{"NaN is outside", always(bnb.Split{Var: 1, At: math.NaN()})},
		{"not both binary", always(bnb.Split{Var: 1, Product: true, With: 32})},
		{"determine each other", always(bnb.Split{Var: 1, Product: true, With: 1})},
		{"determine each other", always(bnb.Split{Var: 1, Product: true, With: 2})},
		{"panicked: oops", bnb.BranchFunc(func(bnb.NodeView) bnb.Split { panic("oops") })},
		{"panicked: runtime error", bnb.BranchFunc(nil)},
		{"probed a bad split", bnb.BranchFunc(func(n bnb.NodeView) bnb.Split {
			n.Probe(bnb.Split{Var: 99})
			return n.Default()
		})},
		{"one rule for each worker", shortFork{}},
	}
	for _, test := range tests {
		for _, threads := range []int{1, 8} {
			_, err := bnb.Solve(t.Context(), p, bnb.Options{Threads: threads, Brancher: test.rule, Bounds: bnb.StandardBounds})
			if err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("%d threads: got error %v, want one with %q", threads, err, test.want)
			}
		}
	}
}

type shortFork struct{ bnb.Brancher }

func (shortFork) Fork(int) []bnb.Brancher { return nil }

// counter has state that the race detector would see two workers share.
type counter struct {
	instances        *[]*counter
	splits, outcomes int
}

func (c *counter) Fork(workers int) (rules []bnb.Brancher) {
	for range workers {
		*c.instances = append(*c.instances, &counter{})
		rules = append(rules, (*c.instances)[len(rules)])
	}
	return rules
}

func (c *counter) Observe(bnb.Outcome) { c.outcomes++ }

func (c *counter) Branch(n bnb.NodeView) bnb.Split {
	c.splits++
	return n.Candidates()[0].Split()
}

func TestEachWorkerGetsItsOwnRule(t *testing.T) {
	var forks []*counter
	prototype := &counter{instances: &forks}
	r, err := bnb.Solve(t.Context(), maxCut(20, 2), bnb.Options{Threads: 4, Brancher: prototype, Bounds: bnb.StandardBounds})
	if err != nil || r.Status != bnb.Optimal {
		t.Fatal(r.Status, err)
	}
	var splits, outcomes int
	for _, c := range forks {
		splits += c.splits
		outcomes += c.outcomes
	}
	if len(forks) != 4 || prototype.splits > 0 || splits == 0 || int64(outcomes) != r.Nodes-1 {
		t.Errorf("%d instances made %d splits and saw %d outcomes in %d nodes; the prototype made %d",
			len(forks), splits, outcomes, r.Nodes, prototype.splits)
	}
}

func TestNoSweepsLeavesAllSplitsToTheRule(t *testing.T) {
	for _, noSweeps := range []bool{false, true} {
		options := bnb.Options{Threads: 1, Brancher: bnb.BranchFunc(products), NoSweeps: noSweeps}
		r, err := bnb.Solve(t.Context(), maxCut(50, 3), options)
		if swept := r.Statistics.ClosedBy["sweep"] > 0; err != nil || r.Status != bnb.Optimal || swept == noSweeps {
			t.Errorf("NoSweeps %v: status %s, error %v, nodes closed by %v", noSweeps, r.Status, err, r.Statistics.ClosedBy)
		}
	}
}

func TestRegistry(t *testing.T) {
	if err := bnb.RegisterBrancher("reliability", bnb.BranchFunc(products)); err == nil {
		t.Error("a built-in rule was replaced")
	}
	if _, err := bnb.BrancherNamed("nonesuch"); err == nil || !strings.Contains(err.Error(), "most-violated") {
		t.Errorf("got error %v, want one that lists the rules", err)
	}
}
