package search

import (
	"fmt"
	"math"
	"sync"

	"github.com/parabolic/parabolic/bnb/internal/branching"
	"github.com/parabolic/parabolic/bnb/internal/model"
	"github.com/parabolic/parabolic/bnb/internal/tree"
)

// topDepth is the depth down to which the tree is recorded. Its 16 leaves still fit on a page.
const topDepth = 4

// A TopNode is a node near the root. The TreeNode of package bnb explains its fields.
type TopNode struct {
	Branch   string
	Bound    float64
	State    string
	ClosedBy string
	Children []TopNode

	// split is the one that made the children.
	split branching.Split
}

// The states of a node.
const (
	stateOpen    = "open"
	stateSplit   = "split"
	stateClosed  = "closed"
	stateStalled = "stalled"
)

// A top records the first levels of the tree below its latest root. Its bounds are minimised.
type top struct {
	lock sync.Mutex
	root *TopNode
	// childrenOf has the children of each split node, by its ID.
	childrenOf map[int64][]TopNode
}

// note records the report on a node. The bound holds for all its points, those beyond the cutoff too.
func (t *top) note(n tree.Subproblem, bound float64, report tree.Report) {
	depth := n.Parent.Depth + 1
	if depth > topDepth {
		return
	}
	t.lock.Lock()
	defer t.lock.Unlock()
	var noted *TopNode
	if depth == 0 {
		noted = &TopNode{State: stateOpen}
		t.root = noted
		t.childrenOf = map[int64][]TopNode{}
	} else if siblings := t.childrenOf[n.Parent.ID]; siblings != nil {
		noted = &siblings[n.Side]
	} else {
		return // it descends from a node of a checkpoint
	}
	noted.Bound = max(n.Bound, bound)
	switch {
	case report.ClosedBy != "":
		noted.close(report.ClosedBy, report.Dropped)
	case report.Open == nil:
		noted.State = stateStalled
	case report.Open[0].Parent != n.Parent: // otherwise it was interrupted, and is open again
		noted.State = stateSplit
		if depth < topDepth {
			t.addChildren(noted, report)
		}
	}
}

func (n *TopNode) close(by string, bound float64) {
	n.State = stateClosed
	n.ClosedBy = by
	n.Bound = max(n.Bound, bound)
}

func (t *top) addChildren(n *TopNode, report tree.Report) {
	probed := TopNode{State: stateClosed, ClosedBy: "probing", Bound: report.Dropped}
	n.Children = []TopNode{probed, probed}
	for _, child := range report.Open {
		n.Children[child.Side] = TopNode{State: stateOpen, Bound: child.Bound}
	}
	parent := report.Open[0].Parent
	n.split = parent.Decision.Split()
	t.childrenOf[parent.ID] = n.Children
}

// finish puts a recorded node and those below it in the user's terms. An open node counts as closed if the cutoff
// has reached its bound, or the floor that holds for all nodes.
func (n *TopNode) finish(p *model.Presolved, floor, cutoff float64) {
	if n.State == stateOpen && max(n.Bound, floor) >= cutoff {
		n.close("incumbent", floor)
	}
	if n.State == stateClosed {
		n.Bound = p.Lattice.Ceil(n.Bound) // it may lie almost a step below the incumbent
	}
	n.Bound = p.Model.InOwnSense(n.Bound)
	for side := range n.Children {
		n.Children[side].Branch = condition(p, n.split, branching.Side(side))
		n.Children[side].finish(p, floor, cutoff)
	}
}

// condition writes one side of a split with the user's names and units.
func condition(p *model.Presolved, s branching.Split, side branching.Side) string {
	name := p.Name(p.UserIndex(s.Var))
	if s.Product {
		return fmt.Sprintf("%s %s %s", name, [2]string{"=", "≠"}[side], p.Name(p.UserIndex(s.With)))
	}
	relation := [2]string{"≤", "≥"}[side]
	if p.Problem.Variables[s.Var].IsBinary() {
		relation = "="
	}
	value := p.UserValue(s.Var, s.Children(p.Problem)[side].Value)
	_, scale := p.Frame.Image(p.Images()[s.Var].Variable)
	return fmt.Sprintf("%s %s %.*g", name, relation, digitsFor(value, scale), value)
}

// digitsFor returns the digits with which a value is written: eight, or more if it lies so far from zero
// that those would not show a thousandth of its variable's scale.
func digitsFor(value, scale float64) int {
	return int(min(max(8, 4+math.Log10(math.Abs(value)/scale)), 17))
}
