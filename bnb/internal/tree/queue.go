package tree

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/bnb/internal/branching"
	"github.com/parabolic/parabolic/node"
)

// A Parent is a node that has been split. Its two children share it.
type Parent struct {
	node.Node
	// ID tells it from all other nodes of the search. It is 0 for the parent of a whole subproblem.
	ID       int64
	Decision branching.Decision
}

// A Subproblem is an open node: one side of its parent, or all of it.
type Subproblem struct {
	Parent *Parent
	Bound  float64
	// order tells when it was queued.
	order uint32
	Side  branching.Side
	// Whole says that it is all of its parent, as a root or a node of a checkpoint is.
	Whole bool
}

// Whole returns the subproblem that a node is without any split. Its Depth is that of the subproblem.
func Whole(n node.Node, bound float64) Subproblem {
	n.Depth--
	return Subproblem{Parent: &Parent{Node: n}, Bound: bound, Whole: true}
}

func leastBound(nodes []Subproblem) float64 {
	bound := math.Inf(1)
	for _, n := range nodes {
		bound = min(bound, n.Bound)
	}
	return bound
}

// A queue holds subproblems by value, in 24 bytes each. It hands out the lowest bound first, and among
// equals the newest. Once it is depthFirst, new nodes go on a stack and are handed out before the others.
type queue struct {
	heap, stack []Subproblem
	depthFirst  bool
	pushed      uint32
}

func (q *queue) len() int { return len(q.heap) + len(q.stack) }

func (q *queue) parts() [][]Subproblem { return [][]Subproblem{q.heap, q.stack} }

// reset replaces all nodes.
func (q *queue) reset(nodes ...Subproblem) {
	q.heap, q.stack = nil, nil
	for _, n := range nodes {
		q.push(n)
	}
}

// bound returns the lowest bound, or +Inf.
func (q *queue) bound() float64 {
	return min(leastBound(q.heap[:min(1, len(q.heap))]), leastBound(q.stack))
}

// prune makes sure that the next node is below the cutoff, and returns the lowest bound that it has dropped.
func (q *queue) prune(cutoff float64) float64 {
	dropped := math.Inf(1)
	for len(q.stack) > 0 && q.stack[len(q.stack)-1].Bound >= cutoff {
		dropped = min(dropped, q.pop().Bound)
	}
	if len(q.heap) > 0 && q.heap[0].Bound >= cutoff {
		dropped = min(dropped, q.heap[0].Bound)
		q.heap = nil
	}
	return dropped
}

func (q *queue) before(i, j int) bool {
	a, b := &q.heap[i], &q.heap[j]
	return a.Bound < b.Bound || a.Bound == b.Bound && a.order > b.order
}

func (q *queue) swap(i, j int) { q.heap[i], q.heap[j] = q.heap[j], q.heap[i] }

func (q *queue) push(n Subproblem) {
	if q.depthFirst {
		q.stack = append(q.stack, n)
		return
	}
	q.pushed++
	n.order = q.pushed
	q.heap = append(q.heap, n)
	for i := len(q.heap) - 1; i > 0 && q.before(i, (i-1)/2); i = (i - 1) / 2 {
		q.swap(i, (i-1)/2)
	}
}

func (q *queue) pop() Subproblem {
	if len(q.stack) > 0 {
		return takeLast(&q.stack)
	}
	q.swap(0, len(q.heap)-1)
	first := takeLast(&q.heap)
	for i, child := 0, 1; child < len(q.heap); i, child = child, 2*child+1 {
		if child+1 < len(q.heap) && q.before(child+1, child) {
			child++
		}
		if !q.before(child, i) {
			break
		}
		q.swap(i, child)
	}
	return first
}

// takeLast removes the last node of a list, and leaves no pointer to its parent behind.
func takeLast(nodes *[]Subproblem) Subproblem {
	last := len(*nodes) - 1
	n := (*nodes)[last]
	*nodes = slices.Delete(*nodes, last, last+1)
	return n
}
