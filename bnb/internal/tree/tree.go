// Package tree holds the open nodes of a search, selects the next for each worker, and accounts for the bound.
// All its values are minimised.
package tree

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/parabolic/parabolic/bnb/internal/model"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

// plungeReach is how far into the gap, from the global bound, a worker follows a child instead of
// returning to the best node. Children are cheap to bound, and lead to points.
const plungeReach = 0.5

// A Tree hands open nodes to workers, and accounts for the bound of everything else:
// at any moment each point of the root is in a queued node, in a worker's, or in a dropped one.
type Tree struct {
	cutoff func() float64
	// waiting counts the workers that have no node.
	waiting atomic.Int32

	lock    sync.Mutex
	changed sync.Cond
	queue   queue
	// held has the nodes of each worker: the one that it works on, or during an epoch all that it was lent.
	held [][]Subproblem
	// busy counts the held nodes.
	busy       int
	warmStarts warmStarts

	account Account
	// outside is the part of the account's Dropped that lies outside the root, after a checkpoint.
	outside float64
	lattice model.Lattice

	nodeLimit int64
	plan      Plan
	halted    bool
}

// An Account is what a tree knows besides its open nodes.
type Account struct {
	// Floor is a bound on everything.
	Floor float64
	// Dropped is the least bound of the nodes that were closed or given up.
	Dropped float64
	// Stall says why the node behind Dropped was given up, if it was.
	Stall Stall
	// Nodes counts those that workers have taken.
	Nodes int64
	// Work is the ticks of those that they have finished.
	Work int64
}

// A Stall says why a node was given up. The zero value says that none was.
type Stall struct {
	Reason string
	// Point lies in the node, and is in the user's variables. It is nil unless the node is tiny.
	Point []float64
}

// A Plan says when the workers pause, and what earlier pauses have decided.
type Plan struct {
	// WorkLimit is the work, of all workers together, at which they pause.
	WorkLimit int64
	// RestartAfter is the work after which the next restart is considered.
	RestartAfter int64
	// Choice is the basis that the search has settled on.
	Choice relax.Choice
}

// A Report is what a worker hands back for a node.
type Report struct {
	// Open has the nodes that take its place, the one to plunge into first.
	Open []Subproblem
	// Dropped is the least bound of the parts that do not, or +Inf.
	Dropped float64
	// Stall says why a part was dropped below the cutoff, if one was.
	Stall Stall
	// ClosedBy names the kind of bound that has closed the node, or is empty.
	ClosedBy string
	Work     int64
}

// New returns a tree with one open node, the root. A limit of 0 is none.
func New(workers int, nodeLimit, memoryLimit int64, cutoff func() float64) *Tree {
	t := &Tree{
		cutoff:     cutoff,
		held:       make([][]Subproblem, workers),
		warmStarts: warmStarts{budget: warmBudget, kept: make([]any, workers)},
		account:    Account{Floor: math.Inf(-1)},
		outside:    math.Inf(1),
		nodeLimit:  nodeLimit,
	}
	if memoryLimit > 0 {
		t.warmStarts.budget = max(1, min(warmBudget, memoryLimit/8))
	}
	t.changed.L = &t.lock
	t.Restart(nil, nil)
	return t
}

// Restart replaces all nodes by a root, whose trail keeps every point below the cutoff.
// No worker may be running.
func (t *Tree) Restart(trail *node.Trail, warm any) {
	t.lock.Lock()
	defer t.lock.Unlock()
	a := &t.account
	if t.queue.len() > 0 {
		a.Floor = t.bound()
	}
	t.queue.reset(Whole(node.Node{Trail: trail, Warm: warm}, a.Floor))
	a.Dropped = min(t.cutoff(), t.outside)
	if a.Dropped < t.outside {
		a.Stall = Stall{}
	}
}

// Replace replaces all nodes, and the account of the dropped ones. No worker may be running.
func (t *Tree) Replace(open []Subproblem, dropped float64, stall string) {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.queue.reset(open...)
	t.outside = dropped
	t.account.Dropped = dropped
	t.account.Stall = Stall{Reason: stall}
}

// Continue starts the bound and the counts from those of an earlier search.
func (t *Tree) Continue(bound float64, nodes, work int64) {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.account.Floor = bound
	t.account.Nodes = nodes
	t.account.Work = work
}

// SetLattice lets the tree raise its bound to the next value that the objective can take.
func (t *Tree) SetLattice(l model.Lattice) {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.lattice = l
}

// Select returns a worker's next node: the child that it is to plunge into, or else the open node
// with the best bound, which it may have to wait for. It returns false when it is time to stop.
func (t *Tree) Select(worker int) (Subproblem, bool) {
	t.lock.Lock()
	defer t.lock.Unlock()
	for len(t.held[worker]) == 0 {
		t.prune()
		switch {
		case t.stopping() || t.queue.len() == 0 && t.busy == 0:
			return Subproblem{}, false
		case t.queue.len() > 0:
			n := t.queue.pop()
			t.warmStarts.kept[worker] = n.Parent.Warm
			t.assign(worker, n)
		default:
			t.waiting.Add(1)
			t.changed.Wait()
			t.waiting.Add(-1)
		}
	}
	return t.held[worker][0], true
}

func (t *Tree) assign(worker int, n Subproblem) {
	t.held[worker] = append(t.held[worker], n)
	t.busy++
	t.account.Nodes++
}

// prune drops the nodes that would come next and have reached the cutoff.
func (t *Tree) prune() {
	a := &t.account
	cutoff := t.cutoff()
	if a.Floor >= cutoff {
		cutoff = math.Inf(-1)
	}
	a.Dropped = min(a.Dropped, max(t.queue.prune(cutoff), a.Floor))
}

func (t *Tree) stopping() bool {
	return t.halted || t.account.Work >= t.plan.WorkLimit || t.atNodeLimit()
}

func (t *Tree) atNodeLimit() bool { return t.nodeLimit > 0 && t.account.Nodes >= t.nodeLimit }

// Finish takes a worker's report on its node. If the worker may plunge, the first child can be its next node.
func (t *Tree) Finish(worker int, r Report, mayPlunge bool) {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.drop(r.Dropped, r.Stall)
	t.account.Work += r.Work
	t.held[worker] = t.held[worker][:0]
	t.busy--
	queued := r.Open
	if mayPlunge && len(r.Open) > 0 && !t.stopping() && t.nearBest(r.Open[0].Bound) {
		t.assign(worker, r.Open[0])
		queued = r.Open[1:]
	}
	t.warmStarts.limit(worker, queued, t.queue.len())
	for _, n := range slices.Backward(queued) {
		t.queue.push(n)
		t.changed.Signal()
	}
}

// drop accounts for a part of the tree that is searched no further.
func (t *Tree) drop(bound float64, why Stall) {
	if why.Reason != "" && bound <= t.account.Dropped {
		t.account.Stall = why
	}
	t.account.Dropped = min(t.account.Dropped, bound)
}

// nearBest reports whether a child with that bound is worth plunging into.
func (t *Tree) nearBest(bound float64) bool {
	cutoff := t.cutoff()
	if t.queue.len() == 0 || math.IsInf(cutoff, 1) || t.queue.depthFirst {
		return true
	}
	best := t.queue.bound()
	return bound <= best || bound <= best+plungeReach*(cutoff-best)
}

// Starving reports whether a worker is waiting for a node.
func (t *Tree) Starving() bool { return t.waiting.Load() > 0 }

// GoDepthFirst makes the search finish each subtree before it starts another, so that the tree stops
// growing. It reports whether it did so already.
func (t *Tree) GoDepthFirst() (already bool) {
	t.lock.Lock()
	defer t.lock.Unlock()
	already = t.queue.depthFirst
	t.queue.depthFirst = true
	return already
}

// Raise records a better bound for a worker's node.
func (t *Tree) Raise(worker int, bound float64) {
	t.lock.Lock()
	defer t.lock.Unlock()
	n := &t.held[worker][0]
	n.Bound = max(n.Bound, bound)
}

// RaiseAll records a bound for the whole root.
func (t *Tree) RaiseAll(bound float64) {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.account.Floor = max(t.account.Floor, min(bound, t.outside))
}

// Halt makes all workers stop after their current node.
func (t *Tree) Halt() {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.halted = true
	t.changed.Broadcast()
}

// Follow lets workers run until the work done in all reaches the plan's limit.
func (t *Tree) Follow(p Plan) {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.halted = false
	t.plan = p
}

// Unfinished reports whether there are nodes left, and the node limit allows for more.
func (t *Tree) Unfinished() bool {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.prune()
	return t.queue.len() > 0 && !t.atNodeLimit()
}
