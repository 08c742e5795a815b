package bnb

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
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
	held    [][]subproblem // by each worker
	busy    int
	dropped float64 // the least bound of the nodes that were closed or given up
	floor   float64 // a bound on everything
	// outside is the part of dropped that lies outside the root, after a checkpoint.
	outside float64
	lattice lattice
	stalled stall // of the node with the least bound, if that was given up
	warmth

	nodes, work int64
	plan        plan
	halted      bool
}

// A plan says when the workers pause, and what earlier pauses have decided.
type plan struct {
	workLimit, restartAfter int64
	choice                  relax.Choice
}

func newTree(workers int, nodeLimit int64, cutoff *atomicFloat) *tree {
	t := &tree{cutoff: cutoff, nodeLimit: nodeLimit, floor: math.Inf(-1), outside: math.Inf(1), held: make([][]subproblem, workers)}
	t.changed.L, t.warmth = t, warmth{budget: warmBudget, shared: make([]any, workers)}
	t.restart(nil, nil)
	return t
}

// restart replaces all nodes by a root, whose trail keeps every point below the cutoff.
// No worker may be running.
func (t *tree) restart(trail *node.Trail, warm any) {
	t.Lock()
	defer t.Unlock()
	if t.queue.len() > 0 {
		t.floor = t.boundLocked()
	}
	root := &branching{Node: node.Node{Trail: trail, Depth: -1, Bound: t.floor, Warm: warm}}
	t.queue.clear()
	t.queue.push(subproblem{parent: root, bound: t.floor})
	t.dropped = min(t.cutoff.Load(), t.outside)
	if t.dropped < t.outside {
		t.stalled = stall{}
	}
}

// replace replaces all nodes, and the account of the dropped ones. No worker may be running.
func (t *tree) replace(open []subproblem, dropped float64, reason string) {
	t.Lock()
	defer t.Unlock()
	t.queue.clear()
	for _, n := range open {
		t.queue.push(n)
	}
	t.dropped, t.outside = dropped, dropped
	t.stalled = stall{reason: reason}
}

// carryOn starts the counts from those of an earlier search.
func (t *tree) carryOn(bound float64, nodes, work int64) {
	t.Lock()
	defer t.Unlock()
	t.floor, t.nodes, t.work = bound, nodes, work
	if t.nodeLimit > 0 {
		t.nodeLimit += min(nodes, math.MaxInt64-t.nodeLimit)
	}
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
	stall stall
	work  int64
}

// A stall says why a node was given up. The zero value says that none was.
type stall struct {
	reason string
	// point lies in the node, and is in the user's variables. It is nil unless the node is tiny.
	point []float64
}

// next waits for the open node with the best bound. It returns false when it is time to stop.
func (t *tree) next(worker int) (subproblem, bool) {
	t.Lock()
	defer t.Unlock()
	for {
		t.prune()
		switch {
		case t.stopping() || t.queue.len() == 0 && t.busy == 0:
			return subproblem{}, false
		case t.queue.len() > 0:
			n := t.queue.pop()
			t.shared[worker] = n.parent.Warm
			return t.assign(worker, n), true
		}
		t.waiting.Add(1)
		t.changed.Wait()
		t.waiting.Add(-1)
	}
}

func (t *tree) assign(worker int, n subproblem) subproblem {
	t.held[worker] = append(t.held[worker][:0], n)
	t.busy++
	t.nodes++
	return n
}

// prune drops the nodes that would come next and have reached the cutoff.
func (t *tree) prune() {
	cutoff := t.cutoff.Load()
	if t.floor >= cutoff {
		cutoff = math.Inf(-1)
	}
	t.dropped = min(t.dropped, max(t.queue.prune(cutoff), t.floor))
}

func (t *tree) stopping() bool {
	return t.halted || t.work >= t.plan.workLimit || t.nodeLimit > 0 && t.nodes >= t.nodeLimit
}

// finish takes a worker's report on its node, and returns the child to dive into, if any.
func (t *tree) finish(worker int, r report, mayDive bool) (subproblem, bool) {
	t.Lock()
	defer t.Unlock()
	t.drop(r.dropped, r.stall)
	t.work += r.work
	t.held[worker] = t.held[worker][:0]
	t.busy--
	queued := r.open
	dive := mayDive && len(r.open) > 0 && !t.stopping() && t.nearBest(r.open[0].bound)
	if dive {
		queued = r.open[1:]
	}
	t.thin(worker, queued, t.queue.len())
	for _, n := range slices.Backward(queued) {
		t.queue.push(n)
		t.changed.Signal()
	}
	if dive {
		return t.assign(worker, r.open[0]), true
	}
	return subproblem{}, false
}

func (t *tree) drop(bound float64, why stall) {
	if why.reason != "" && bound <= t.dropped {
		t.stalled = why
	}
	t.dropped = min(t.dropped, bound)
}

func (t *tree) nearBest(bound float64) bool {
	cutoff := t.cutoff.Load()
	if t.queue.len() == 0 || math.IsInf(cutoff, 1) || t.queue.depthFirst {
		return true
	}
	best := t.queue.bound()
	return bound <= best || bound <= best+diveReach*(cutoff-best)
}

// goDepthFirst makes the search finish each subtree before it starts another, so that the tree stops
// growing. It reports whether it did so already.
func (t *tree) goDepthFirst() (already bool) {
	t.Lock()
	defer t.Unlock()
	already, t.queue.depthFirst = t.queue.depthFirst, true
	return already
}

// raise records a better bound for a worker's node.
func (t *tree) raise(worker int, bound float64) {
	t.Lock()
	defer t.Unlock()
	n := &t.held[worker][0]
	n.bound = max(n.bound, bound)
}

// raiseAll records a bound for the whole root.
func (t *tree) raiseAll(bound float64) {
	t.Lock()
	defer t.Unlock()
	t.floor = max(t.floor, min(bound, t.outside))
}

// halt makes all workers stop after their current node.
func (t *tree) halt() {
	t.Lock()
	defer t.Unlock()
	t.halted = true
	t.changed.Broadcast()
}

// follow lets workers run until the work done in all reaches the plan's limit.
func (t *tree) follow(p plan) {
	t.Lock()
	defer t.Unlock()
	t.halted, t.plan = false, p
}

// due reports whether the plan's work is done.
func (t *tree) due() bool {
	t.Lock()
	defer t.Unlock()
	return t.work >= t.plan.workLimit
}

// unfinished reports whether there are nodes left, and the node limit allows for more.
func (t *tree) unfinished() bool {
	t.Lock()
	defer t.Unlock()
	t.prune()
	return t.queue.len() > 0 && (t.nodeLimit == 0 || t.nodes < t.nodeLimit)
}

// bound returns a value that no feasible point lies below, unless the incumbent does.
func (t *tree) bound() float64 {
	t.Lock()
	defer t.Unlock()
	return t.boundLocked()
}

func (t *tree) boundLocked() float64 {
	bound := min(t.dropped, t.queue.bound())
	for _, held := range t.held {
		bound = min(bound, leastBound(held))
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
	return t.nodes, int64(t.queue.len() + t.busy)
}

func (t *tree) stall() stall {
	t.Lock()
	defer t.Unlock()
	return stall{cmp.Or(t.stalled.reason, "the gap is below the accuracy that the digits of float64 allow"), t.stalled.point}
}

// A treeState is a copy of a tree at one moment.
type treeState struct {
	open           []subproblem
	floor, dropped float64
	reason         string
	nodes, work    int64
	plan           plan
}

// snapshot returns the tree's state, without the nodes that the cutoff has made needless.
func (t *tree) snapshot() treeState {
	t.Lock()
	state := treeState{slices.Concat(append(t.queue.parts(), t.held...)...), t.floor, t.dropped, t.stalled.reason, t.nodes, t.work, t.plan}
	cutoff, steps := t.cutoff.Load(), t.lattice
	t.Unlock()
	state.open = slices.DeleteFunc(state.open, func(n subproblem) bool {
		if n.bound >= cutoff {
			state.dropped = min(state.dropped, n.bound)
		}
		return n.bound >= cutoff
	})
	state.floor, state.dropped = steps.roundUp(state.floor), steps.roundUp(state.dropped)
	return state
}

// lend deals up to loan nodes, best first, to each of the trees of a round, and keeps them as held.
// It returns the number of trees that got any.
func (t *tree) lend(lanes []*tree, loan int, work int64) int {
	t.Lock()
	defer t.Unlock()
	used := min(len(lanes), t.queue.len())
	if t.nodeLimit > 0 {
		used = int(min(int64(used), t.nodeLimit-t.nodes))
	}
	for id, lane := range lanes[:used] {
		lane.queue, lane.dropped, lane.floor, lane.plan.workLimit = queue{depthFirst: t.queue.depthFirst}, math.Inf(1), t.floor, work
		lane.budget, lane.elsewhere, lane.turn = t.budget, t.queue.len(), t.nodes+int64(id)
		lane.waiting.Store(int32(len(lanes) - used))
		if t.nodeLimit > 0 {
			lane.nodeLimit = (t.nodeLimit - t.nodes) / int64(used)
		}
	}
	for ; t.busy < used*loan && t.queue.len() > 0; t.busy++ {
		id, n := t.busy%used, t.queue.pop()
		t.held[id] = append(t.held[id], n)
	}
	for id, lane := range lanes[:used] {
		for _, n := range slices.Backward(t.held[id]) {
			lane.queue.push(n)
		}
	}
	return used
}

// takeBack puts what the trees of a round have left in the place of what they were lent.
func (t *tree) takeBack(lanes []*tree) {
	t.Lock()
	defer t.Unlock()
	for id, lane := range lanes {
		for _, n := range slices.Concat(lane.queue.parts()...) {
			t.queue.push(n)
		}
		t.drop(lane.dropped, lane.stalled)
		t.nodes, t.work, t.held[id] = t.nodes+lane.nodes, t.work+lane.work, nil
	}
	t.busy = 0
}
