package bnb_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// favouring gives the priority 1 to the variables whose names have a prefix.
func favouring(p *instances.Problem, prefix string) []float64 {
	priorities := make([]float64, len(p.Variables))
	for j, v := range p.Variables {
		if strings.HasPrefix(v.Name, prefix) {
			priorities[j] = 1
		}
	}
	return priorities
}

func TestRuleSeesOnlyTheHighestPriority(t *testing.T) {
	p := example(t, "depots")
	priorities := favouring(p, "open")
	watch(t, p, bnb.Options{Priorities: priorities}, func(n bnb.FullView) {
		highest := 0.0
		for j, priority := range priorities {
			if x := n.Value(j); p.Variables[j].Integer && math.Abs(x-math.Round(x)) > 1e-4 {
				highest = max(highest, priority)
			}
		}
		for _, c := range n.Candidates() {
			if priorities[c.Var] < highest {
				t.Errorf("%s is offered while a depot is undecided", n.Name(c.Var))
			}
		}
	})
}

func TestPrioritiesChooseTheFirstSplit(t *testing.T) {
	p := example(t, "trees")
	for _, name := range []string{"x4", "y2", "y6"} {
		r := solved(t, p, bnb.Options{Threads: 1, NodeLimit: 1, Priorities: favouring(p, name)})
		if branch := r.Statistics.Tree.Children[0].Branch; !strings.HasPrefix(branch, name+" ≤ ") {
			t.Errorf("with a priority for %s, the root is split by %s", name, branch)
		}
	}
}

// Without a limit to its lead, this variable would be split on and on, and the others never.
func TestContinuousPrioritiesStarveNoVariable(t *testing.T) {
	p := example(t, "trees")
	priorities := favouring(p, "y1")
	r := solved(t, p, bnb.Options{Threads: 1, NodeLimit: 15, Priorities: priorities})
	others := 0
	var count func(n bnb.TreeNode)
	count = func(n bnb.TreeNode) {
		for _, child := range n.Children {
			if !strings.HasPrefix(child.Branch, "y1") {
				others++
			}
			count(child)
		}
	}
	count(*r.Statistics.Tree)
	if others == 0 || !strings.HasPrefix(r.Statistics.Tree.Children[0].Branch, "y1") {
		t.Errorf("the top of the tree is %+v", r.Statistics.Tree)
	}
}

func TestRuleMattersOnTheDepots(t *testing.T) {
	skipIfShort(t)
	p := example(t, "depots")
	rule, _ := bnb.BrancherNamed("most-violated")
	without := solved(t, p, bnb.Options{Threads: 1, Brancher: rule})
	with := solved(t, p, bnb.Options{Threads: 1, Priorities: favouring(p, "open")})
	if with.Objective != without.Objective || 4*with.Nodes > without.Nodes {
		t.Errorf("%g in %d nodes with priorities, and %g in %d without",
			with.Objective, with.Nodes, without.Objective, without.Nodes)
	}
}

func TestSwitchHasThePriorityOfItsVariable(t *testing.T) {
	p := semiContinuous()
	var undecided []string
	options := withoutCuts
	options.NodeLimit = 1
	watch(t, p, options, func(n bnb.FullView) {
		for _, c := range n.Candidates() {
			undecided = append(undecided, n.Name(c.Var))
		}
	})
	if len(undecided) < 2 {
		t.Fatalf("the root has only the candidates %q", undecided)
	}
	for _, name := range undecided {
		_, served, _ := strings.Cut(name, " of ")
		options.Priorities = favouring(p, served)
		watch(t, p, options, func(n bnb.FullView) {
			if c := n.Candidates(); len(c) != 1 || n.Name(c[0].Var) != name {
				t.Errorf("with a priority for %s, the candidates are %+v", served, c)
			}
		})
	}
}

func TestAnyPrioritiesReachTheOptimum(t *testing.T) {
	t.Parallel()
	forEachModel(t, func(t *testing.T, p *instances.Problem, random *rand.Rand) {
		priorities := make([]float64, len(p.Variables))
		for j := range priorities {
			priorities[j] = float64(random.IntN(5) - 2)
		}
		checkSolves(t, p, bnb.Options{Threads: 1, Priorities: priorities, NoSweeps: true}, bruteForce(p))
	})
}

func TestBadPrioritiesAreErrors(t *testing.T) {
	p := parse(t, "Minimize; obj: x + y")
	for want, priorities := range map[string][]float64{
		"1 values for 2 variables": {1},
		`NaN for variable 1, "y"`:  {1, math.NaN()},
	} {
		_, err := bnb.Solve(t.Context(), p, bnb.Options{Priorities: priorities})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}
