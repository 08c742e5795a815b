package bnb

import (
	"github.com/parabolic/parabolic/node"
)

// A branching is a node that has been split. Its two children share it.
type branching struct {
	node.Node
	split     Split
	candidate Candidate
}

// A subproblem is an open node: one side of a branching, or the root.
type subproblem struct {
	parent *branching
	bound  float64
	order  int64 // when it was queued
	side   side
}

type side uint8

const (
	whole side = iota // the parent's domain, unsplit
	down
	up
)

// A queue is a heap of subproblems with the lowest bound first, and among equals the newest.
// It holds them by value: an open node is 32 bytes.
type queue []subproblem

func (q queue) before(i, j int) bool {
	return q[i].bound < q[j].bound || q[i].bound == q[j].bound && q[i].order > q[j].order
}

func (q *queue) push(n subproblem) {
	*q = append(*q, n)
	heap := *q
	for i := len(heap) - 1; i > 0 && heap.before(i, (i-1)/2); i = (i - 1) / 2 {
		heap[i], heap[(i-1)/2] = heap[(i-1)/2], heap[i]
	}
}

func (q *queue) pop() subproblem {
	heap, last := *q, len(*q)-1
	first := heap[0]
	heap[0], heap[last] = heap[last], subproblem{}
	heap = heap[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && heap.before(child+1, child) {
			child++
		}
		if !heap.before(child, i) {
			break
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
	*q = heap
	return first
}
