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
