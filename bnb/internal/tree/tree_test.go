package tree

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/node"
)

var inf = math.Inf(1)

// open returns nodes with the given bounds. Each one's parent has its place in the list as its ID.
func open(bounds ...float64) (nodes []Subproblem) {
	for k, bound := range bounds {
		n := Whole(node.Node{}, bound)
		n.Parent.ID = int64(k)
		nodes = append(nodes, n)
	}
	return nodes
}

// treeOf returns a tree for two workers that has open nodes with the given bounds, and no limit on work.
func treeOf(nodeLimit int64, cutoff float64, bounds ...float64) *Tree {
	t := New(2, nodeLimit, 0, func() float64 { return cutoff })
	t.Replace(open(bounds...), inf, "")
	t.Follow(Plan{WorkLimit: math.MaxInt64})
	return t
}

// closeAll lets one worker close nodes until it gets none, and returns their IDs.
func closeAll(t *Tree) (ids []int64) {
	for n, found := t.Select(0); found; n, found = t.Select(0) {
		ids = append(ids, n.Parent.ID)
		t.Finish(0, Report{Dropped: inf}, true)
	}
	return ids
}

func checkBound(t *testing.T, tree *Tree, when string, want float64) {
	t.Helper()
	if got := tree.Bound(); got != want {
		t.Errorf("%s, the bound is %g, want %g", when, got, want)
	}
}

func TestLowestBoundComesFirstAndThenTheNewest(t *testing.T) {
	tree := treeOf(0, 8, 5, 3, 9, 3, 7, 8)
	if got, want := closeAll(tree), []int64{3, 1, 0, 4}; !slices.Equal(got, want) {
		t.Errorf("got the nodes %v, want %v", got, want)
	}
	checkBound(t, tree, "with the rest cut off", 8)
}

func TestWorkerPlungesIntoAChildNearTheBestBound(t *testing.T) {
	for _, test := range []struct {
		name                  string
		child, next           float64
		mayPlunge, depthFirst bool
	}{
		{name: "near", child: 6, next: 6, mayPlunge: true},
		{name: "far", child: 7, next: 2, mayPlunge: true},
		{name: "forbidden", child: 6, next: 2},
		{name: "depth first", child: 9, next: 9, depthFirst: true},
	} {
		tree := treeOf(0, 10, 1, 2)
		if test.depthFirst {
			tree.GoDepthFirst()
		}
		tree.Select(0)
		tree.Finish(0, Report{Open: open(test.child), Dropped: inf}, test.mayPlunge)
		checkBound(t, tree, test.name, 2)
		if n, _ := tree.Select(0); n.Bound != test.next {
			t.Errorf("%s: the next node has the bound %g, want %g", test.name, n.Bound, test.next)
		}
	}
}

func TestBoundCoversQueuedHeldAndDroppedNodes(t *testing.T) {
	tree := treeOf(0, 10, 1, 6)
	tree.Select(0)
	checkBound(t, tree, "while the best node is held", 1)
	tree.Raise(0, 3)
	checkBound(t, tree, "once that is raised", 3)
	tree.Finish(0, Report{Dropped: 4, Stall: Stall{Reason: "tiny"}}, true)
	closeAll(tree)
	checkBound(t, tree, "once it is given up", 4)
	if state := tree.State(); state.Stall.Reason != "tiny" || state.Nodes != 2 || state.OpenNodes != 0 {
		t.Errorf("the state is %+v", state)
	}
}

func TestRestartKeepsWhatLiesOutsideTheRoot(t *testing.T) {
	tree := treeOf(0, 10)
	tree.Replace(open(2, 3), 5, "")
	tree.Restart(nil, nil)
	checkBound(t, tree, "after the restart", 2)
	tree.RaiseAll(7)
	closeAll(tree)
	checkBound(t, tree, "at the end", 5)
}

func TestWaitingWorkerWakesForANodeOrAHalt(t *testing.T) {
	for want, wake := range map[bool]func(*Tree){
		true:  func(tree *Tree) { tree.Finish(0, Report{Open: open(2, 3), Dropped: inf}, true) },
		false: (*Tree).Halt,
	} {
		tree := treeOf(0, 10, 1)
		tree.Select(0)
		selected := make(chan bool)
		go func() {
			_, found := tree.Select(1)
			selected <- found
		}()
		for !tree.Starving() {
			runtime.Gosched()
		}
		wake(tree)
		if found := <-selected; found != want {
			t.Errorf("the worker has got a node: %v, want %v", found, want)
		}
	}
}

func TestLentNodesCountUntilTheyAreTakenBack(t *testing.T) {
	tree := treeOf(2, 10, 1, 2, 3, 4, 5)
	subtrees := []*Tree{treeOf(0, 10), treeOf(0, 10)}
	if used := tree.Lend(subtrees, 2, 1000); used != 2 {
		t.Fatalf("%d trees were lent nodes", used)
	}
	for id, sub := range subtrees {
		if got := closeAll(sub); !slices.Equal(got, []int64{int64(id)}) {
			t.Errorf("with its half of the node limit, tree %d has closed the nodes %v", id, got)
		}
	}
	checkBound(t, tree, "while nodes are lent", 1)
	if _, nodes := tree.Snapshot(); len(nodes) != 5 {
		t.Errorf("a snapshot has %d of 5 nodes", len(nodes))
	}
	tree.TakeBack(subtrees)
	checkBound(t, tree, "once they are back", 3)
	if state := tree.State(); state.Nodes != 2 || state.OpenNodes != 3 || tree.Unfinished() {
		t.Errorf("at the node limit, the state is %+v", state)
	}
}
