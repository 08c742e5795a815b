package bnb

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/parabolic/parabolic/node"
)

// diveReach is how far into the gap, from the global bound, a worker follows a child instead of
// returning to the best node. Children are cheap to bound, and lead to points.
const diveReach = 0.5

// A tree hands open nodes to workers, and accounts for the bound of everything else:
// at any moment each point of the root is in a queued node, in a worker's, or in a dropped one.
type tree struct {
	cutoff    *atomicFloat
	nodeLimit int64
	waiting   atomic.Int32

	sync.Mutex
	changed sync.Cond
	queue   queue
	active  []float64 // the bound of each worker's node, +Inf if it has none
	busy    int
	dropped float64 // the least bound of the nodes that were closed or given up
	floor   float64 // a bound on everything
	lattice lattice
	reason  string // why the node with the least bound was given up

	nodes, queued   int64
	work, workLimit int64
	halted          bool
}

func newTree(workers int, nodeLimit int64, cutoff *atomicFloat) *tree {
	t := &tree{cutoff: cutoff, nodeLimit: nodeLimit, floor: math.Inf(-1)}
	t.changed.L = t
	t.active = slices.Repeat([]float64{math.Inf(1)}, workers)
	t.restart(nil, nil)
	return t
}

// restart replaces all nodes by a root, whose trail keeps every point below the cutoff.
// No worker may be running.
func (t *tree) restart(trail *node.Trail, warm any) {
	t.Lock()
	defer t.Unlock()
	if len(t.queue) > 0 {
		t.floor = t.boundLocked()
	}
	root := &branching{Node: node.Node{Trail: trail, Depth: -1, Bound: t.floor, Warm: warm}}
	t.queue, t.dropped, t.reason = queue{{parent: root, bound: t.floor}}, t.cutoff.Load(), ""
}

// clear drops the root of an infeasible problem.
func (t *tree) clear() {
	t.Lock()
	defer t.Unlock()
	t.queue = nil
}

func (t *tree) setLattice(l lattice) {
	t.Lock()
	defer t.Unlock()
	t.lattice = l
}

// A report is what a worker hands back for a node.
type report struct {
	// open has the nodes that take its place, the one to dive into first.
	open []subproblem
	// dropped is the least bound of the parts that do not, or +Inf.
	dropped float64
	// stall says why a part was dropped below the cutoff, if one was.
	stall string
	work  int64
}

// next waits for the open node with the best bound. It returns false when it is time to stop.
func (t *tree) next(worker int) (subproblem, bool) {
	t.Lock()
	defer t.Unlock()
	for {
		t.prune()
		switch {
		case t.stopping() || len(t.queue) == 0 && t.busy == 0:
			return subproblem{}, false
		case len(t.queue) > 0:
			return t.assign(worker, t.queue.pop()), true
		}
		t.waiting.Add(1)
		t.changed.Wait()
		t.waiting.Add(-1)
	}
}

func (t *tree) assign(worker int, n subproblem) subproblem {
	t.active[worker] = n.bound
	t.busy++
	t.nodes++
	return n
}

// prune empties the queue once its best node has reached the cutoff.
func (t *tree) prune() {
	if len(t.queue) > 0 && max(t.queue[0].bound, t.floor) >= t.cutoff.Load() {
		t.dropped = min(t.dropped, max(t.queue[0].bound, t.floor))
		t.queue = nil
	}
}

func (t *tree) stopping() bool {
	return t.halted || t.work >= t.workLimit || t.nodeLimit > 0 && t.nodes >= t.nodeLimit
}

// finish takes a worker's report on its node, and returns the child to dive into, if any.
func (t *tree) finish(worker int, r report) (subproblem, bool) {
	t.Lock()
	defer t.Unlock()
	if r.stall != "" && r.dropped <= t.dropped {
		t.reason = r.stall
	}
	t.dropped = min(t.dropped, r.dropped)
	t.work += r.work
	t.active[worker] = math.Inf(1)
	t.busy--
	dive := len(r.open) > 0 && !t.stopping() && t.nearBest(r.open[0].bound)
	for k, n := range slices.Backward(r.open) {
		if k > 0 || !dive {
			t.queued++
			n.order = t.queued
			t.queue.push(n)
			t.changed.Signal()
		}
	}
	if dive {
		return t.assign(worker, r.open[0]), true
	}
	return subproblem{}, false
}

func (t *tree) nearBest(bound float64) bool {
	cutoff := t.cutoff.Load()
	if len(t.queue) == 0 || math.IsInf(cutoff, 1) {
		return true
	}
	best := t.queue[0].bound
	return bound <= best || bound <= best+diveReach*(cutoff-best)
}

// raise records a better bound for a worker's node.
func (t *tree) raise(worker int, bound float64) {
	t.Lock()
	defer t.Unlock()
	t.active[worker] = max(t.active[worker], bound)
}

// raiseAll records a bound for the whole problem.
func (t *tree) raiseAll(bound float64) {
	t.Lock()
	defer t.Unlock()
	t.floor = max(t.floor, bound)
}

// halt makes all workers stop after their current node.
func (t *tree) halt() {
	t.Lock()
	defer t.Unlock()
	t.halted = true
	t.changed.Broadcast()
}

// resume lets workers run until the work done in all reaches workLimit.
func (t *tree) resume(workLimit int64) {
	t.Lock()
	defer t.Unlock()
	t.halted, t.workLimit = false, workLimit
}

// unfinished reports whether there are nodes left, and the node limit allows for more.
func (t *tree) unfinished() bool {
	t.Lock()
	defer t.Unlock()
	t.prune()
	return len(t.queue) > 0 && (t.nodeLimit == 0 || t.nodes < t.nodeLimit)
}

// bound returns a value that no feasible point lies below, unless the incumbent does.
func (t *tree) bound() float64 {
	t.Lock()
	defer t.Unlock()
	return t.boundLocked()
}

func (t *tree) boundLocked() float64 {
	bound := min(t.dropped, slices.Min(t.active))
	if len(t.queue) > 0 {
		bound = min(bound, t.queue[0].bound)
	}
	return t.lattice.roundUp(max(bound, t.floor))
}

func (t *tree) workDone() int64 {
	t.Lock()
	defer t.Unlock()
	return t.work
}

func (t *tree) counts() (nodes, open int64) {
	t.Lock()
	defer t.Unlock()
	return t.nodes, int64(len(t.queue) + t.busy)
}

func (t *tree) stall() string {
	t.Lock()
	defer t.Unlock()
	return cmp.Or(t.reason, "the gap is below the accuracy of the relaxations")
}
