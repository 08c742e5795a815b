package bnb

import (
	"math"

	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

// A branching is a node that has been split. Its two children share it.
type branching struct {
	node.Node
	split packedSplit
	// value and violation are those of the candidate that was split.
	value, violation float64
}

// A packedSplit is a [Split] in half the space. With is −1 unless it is of a product.
type packedSplit struct {
	at             float64
	variable, with int32
}

func (s Split) packed() packedSplit {
	if !s.Product {
		s.With = -1
	}
	return packedSplit{s.At, int32(s.Var), int32(s.With)}
}

func (s packedSplit) unpacked() Split {
	return Split{Var: int(s.variable), At: s.at, Product: s.with >= 0, With: int(max(s.with, 0))}
}

// A subproblem is an open node: one side of a branching, or all of it.
type subproblem struct {
	parent *branching
	bound  float64
	order  uint32 // when it was queued
	side   side
}

type side uint8

const (
	whole side = iota // the parent's domain, unsplit
	down
	up
)

func leastBound(nodes []subproblem) float64 {
	bound := math.Inf(1)
	for _, n := range nodes {
		bound = min(bound, n.bound)
	}
	return bound
}

// A queue holds subproblems by value, in 24 bytes each. It hands out the lowest bound first, and among
// equals the newest. Once it is depthFirst, new nodes go on a stack and are handed out before the others.
type queue struct {
	heap, stack []subproblem
	depthFirst  bool
	pushed      uint32
}

func (q *queue) len() int { return len(q.heap) + len(q.stack) }

func (q *queue) parts() [][]subproblem { return [][]subproblem{q.heap, q.stack} }

func (q *queue) clear() { q.heap, q.stack = nil, nil }

// bound returns the lowest bound, or +Inf.
func (q *queue) bound() float64 {
	return min(leastBound(q.heap[:min(1, len(q.heap))]), leastBound(q.stack))
}

// prune makes sure that the next node is below the cutoff, and returns the lowest bound that it has dropped.
func (q *queue) prune(cutoff float64) float64 {
	dropped := math.Inf(1)
	for len(q.stack) > 0 && q.stack[len(q.stack)-1].bound >= cutoff {
		dropped = min(dropped, q.pop().bound)
	}
	if len(q.heap) > 0 && q.heap[0].bound >= cutoff {
		dropped, q.heap = min(dropped, q.heap[0].bound), nil
	}
	return dropped
}

func (q *queue) before(i, j int) bool {
	a, b := &q.heap[i], &q.heap[j]
	return a.bound < b.bound || a.bound == b.bound && a.order > b.order
}

func (q *queue) push(n subproblem) {
	if q.depthFirst {
		q.stack = append(q.stack, n)
		return
	}
	q.pushed++
	n.order = q.pushed
	q.heap = append(q.heap, n)
	for i := len(q.heap) - 1; i > 0 && q.before(i, (i-1)/2); i = (i - 1) / 2 {
		q.heap[i], q.heap[(i-1)/2] = q.heap[(i-1)/2], q.heap[i]
	}
}

func (q *queue) pop() (first subproblem) {
	if last := len(q.stack) - 1; last >= 0 {
		first, q.stack[last] = q.stack[last], subproblem{}
		q.stack = q.stack[:last]
		return first
	}
	last := len(q.heap) - 1
	first = q.heap[0]
	q.heap[0], q.heap[last] = q.heap[last], subproblem{}
	q.heap = q.heap[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && q.before(child+1, child) {
			child++
		}
		if !q.before(child, i) {
			break
		}
		q.heap[i], q.heap[child] = q.heap[child], q.heap[i]
	}
	return first
}

// warmBudget is the memory from which queued nodes share warm starts, which are far larger than they are.
const warmBudget = 256 << 20

// warmth decides which queued nodes keep their parent's warm start. The others get that of an ancestor.
type warmth struct {
	budget int64
	// shared has, for each worker, the last warm start on its way down that is kept anyway.
	shared []any
	// elsewhere counts the open nodes outside this tree, and turn the calls of thin.
	elsewhere int
	turn      int64
}

// thin lets one in k² pairs of siblings keep its warm start, where all would take k budgets. So they
// never take more than twice the budget.
func (w *warmth) thin(worker int, siblings []subproblem, queued int) {
	if len(siblings) == 0 {
		return
	}
	parent := siblings[0].parent
	k := int64(queued+w.elsewhere) * relax.WarmBytes(parent.Warm) / w.budget
	w.turn++
	if k == 0 || w.turn%((k+1)*(k+1)) == 0 || relax.WarmBytes(w.shared[worker]) == 0 {
		w.shared[worker] = parent.Warm
		return
	}
	lean := *parent
	lean.Warm = w.shared[worker]
	for i := range siblings {
		siblings[i].parent = &lean
	}
}
