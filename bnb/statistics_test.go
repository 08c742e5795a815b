package bnb_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

func TestStatisticsNameAndCountTheRule(t *testing.T) {
	p := example(t, "portfolio")
	var calls int64
	r := watch(t, p, bnb.Options{}, func(bnb.FullView) { calls++ })
	if s := r.Statistics.Branching; s.Calls != calls || s.NeverAsked != "" {
		t.Errorf("the rule was called %d times, and the statistics have %+v", calls, s)
	}
	pseudocost, _ := bnb.BrancherNamed("pseudocost")
	for want, rule := range map[string]bnb.Brancher{
		"auto":              nil,
		"pseudocost":        pseudocost,
		"bnb_test.products": bnb.BranchFunc(products),
		"bnb_test.lastGain": lastGain{},
	} {
		if s := solved(t, p, bnb.Options{Brancher: rule}).Statistics.Branching; s.Rule != want || s.Calls == 0 {
			t.Errorf("got %+v, want calls of %s", s, want)
		}
	}
}

func TestRuleThatWasNeverAskedIsToldWhy(t *testing.T) {
	for want, p := range map[string]*instances.Problem{
		"presolve proved":    parse(t, "Minimize; obj: x; st; c: x + y <= -1"),
		"a ray was found":    parse(t, "Maximize; obj: x + y; st; c: x - y <= 1"),
		"a sweep":            maxCut(50, 3),
		"the root's bound":   example(t, "pooling"),
		"stopped before its": example(t, "trees"),
		"left nothing": parse(t, "Minimize; obj: x; st; x + y + z >= 2; x + y - z <= 0; x - y + z <= 0; y + z - x <= 0; "+
			"Bounds; x free; y free; z free"),
	} {
		options := bnb.Options{Threads: 1, Brancher: bnb.BranchFunc(products)}
		if strings.HasPrefix(want, "stopped") {
			options.TimeLimit = 1
		}
		if s := solved(t, p, options).Statistics.Branching; s.Calls != 0 || !strings.Contains(s.NeverAsked, want) {
			t.Errorf("got %+v, want a reason with %q", s, want)
		}
	}
}

func TestRuleIsToldOfPartsThatWereSolvedApart(t *testing.T) {
	p := parse(t, "Maximize; obj: 5 a + 4 b + 5 c + 4 d; st; 3 a + 2 b <= 10; [ c * d ] <= 7; "+
		"Bounds; c <= 5; d <= 5; General; a b c d")
	if s := solved(t, p, bnb.Options{Threads: 1}).Statistics.Branching; !strings.Contains(s.NeverAsked, "independent parts") {
		t.Errorf("got %+v", s)
	}
}

// checkTop fails unless a node and those below it fit a minimisation's result, and counts their states.
func checkTop(t *testing.T, n bnb.TreeNode, depth int, r bnb.Result, states map[string]int) {
	states[n.State]++
	wantChildren := 0
	if n.State == "split" && depth < 4 {
		wantChildren = 2
	}
	isClosed := n.State == "closed"
	if len(n.Children) != wantChildren || isClosed != (n.ClosedBy != "") || isClosed && n.Bound < r.Objective-1 {
		t.Errorf("at depth %d is %+v", depth, n)
	}
	for _, child := range n.Children {
		if child.Bound < n.Bound {
			t.Errorf("%s has the bound %g, below its parent's %g", child.Branch, child.Bound, n.Bound)
		}
		checkTop(t, child, depth+1, r, states)
	}
}

func TestTreeShowsTheFirstSplits(t *testing.T) {
	t.Parallel()
	p := example(t, "depots")
	for _, options := range []bnb.Options{{Threads: 1}, {Threads: 4}, {Threads: 1, NodeLimit: 3}} {
		var want string
		r := watch(t, p, options, func(n bnb.FullView) {
			if n.Depth() == 0 {
				want = fmt.Sprintf("%[1]s = 0, %[1]s = 1, %v", n.Name(n.Default().Var), n.Bound())
			}
		})
		root := *r.Statistics.Tree
		if got := fmt.Sprintf("%s, %s, %v", root.Children[0].Branch, root.Children[1].Branch, root.Bound); got != want {
			t.Errorf("the root has %s, want %s", got, want)
		}
		states := map[string]int{}
		checkTop(t, root, 0, r, states)
		if isOver := r.Status == bnb.Optimal; isOver != (states["open"] == 0) || isOver && states["closed"] == 0 {
			t.Errorf("the status is %s, and the tree has %v", r.Status, states)
		}
	}
}

func TestTreeIsInTheUsersUnits(t *testing.T) {
	p := farBox()
	r := solved(t, p, bnb.Options{Threads: 1, Bounds: bnb.StandardBounds, NodeLimit: 1})
	var name, relation string
	var at float64
	if _, err := fmt.Sscanf(r.Statistics.Tree.Children[1].Branch, "%s %s %g", &name, &relation, &at); err != nil {
		t.Fatal(err)
	}
	for _, v := range p.Variables {
		if v.Name == name && at > v.Lower && at <= v.Upper && r.Statistics.Tree.Bound >= r.Bound {
			return
		}
	}
	t.Errorf("the tree is %+v, and the bound %g", r.Statistics.Tree, r.Bound)
}

// A root that holds no better point than the incumbent still holds the incumbent.
func TestClosedRootIsBoundedByTheOptimum(t *testing.T) {
	for _, p := range []*instances.Problem{openModel(t, "testdata/beam.nl"), example(t, "maxcut"), maxCut(20, 3)} {
		r := solved(t, p, bnb.Options{Threads: 1})
		root := r.Statistics.Tree
		if gap := senseOf(p) * (r.Objective - root.Bound); root.State != "closed" || gap < 0 || gap > 1e-3*r.Objective {
			t.Errorf("the optimum is %g, and the root is %+v", r.Objective, root)
		}
	}
}

func TestTreeTellsFarValuesApart(t *testing.T) {
	p := parse(t, "Maximize; obj: 10 x + 11 y + 8 z + 0.1 w - 46400000000; "+
		"st; 7 x + 11 y + 5 z + 0.3 w <= 36800000100.3; 3 x + y + 4 z - 0.1 w <= 12800000033.7; "+
		"Bounds; x >= 1600000000; y >= 1600000000; z >= 1600000000; w <= 0.9; General; x y z")
	options := withoutCuts
	options.NodeLimit = 1
	r := watch(t, p, options, func(bnb.FullView) {})
	for _, child := range r.Statistics.Tree.Children {
		if !strings.Contains(child.Branch, " 160000000") {
			t.Errorf("a branch is written %q", child.Branch)
		}
	}
}
