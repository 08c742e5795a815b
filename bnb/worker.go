package bnb

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/heuristics"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

// A worker processes one node at a time, with workspaces of its own.
type worker struct {
	*search
	id             int
	rule, fallback Brancher // rule is nil if the default is all there is

	narrower *node.Propagator
	bounder  *relax.Bounder
	finder   *heuristics.Finder
	effort   effort
	clock    stopwatch

	// The current node.
	node       node.Node
	domain     *node.Domain
	relaxation relax.Result
	candidates []Candidate
	probes     []probe
	// lowestCutoff is the lowest cutoff used to narrow or bound it. What is known of the node
	// holds only for points below that.
	lowestCutoff float64
	// trial marks the root of a review, and diving a node that is no part of the tree.
	trial, diving bool
	// unpropagated says that its trail may not come from propagation, and heirs is for [relax.Request].
	unpropagated bool
	heirs        int

	inherited, scratch *node.Domain
	point, offered     []float64
	changed            []int
	children           [2]subproblem
	counted            int64 // the work reported to the tree
	replayed           int64 // the work of replaying trails
	closedBy           map[string]int64
}

// closedByPropagation is the key in the statistics for nodes that need no relaxation.
const closedByPropagation = "propagation"

// ticksPerLevel is the work of replaying one level of a trail, which dominates in a very deep dive.
const ticksPerLevel = 10

// maxRebounds limits how often a node is bounded again after narrowing or a new incumbent.
const maxRebounds = 8

// start builds the workspaces, which a worker that never gets a node does without.
func (w *worker) start() {
	if w.bounder != nil {
		return
	}
	seed := w.options.Seed + uint64(w.id)<<32
	w.narrower = w.propagator.Clone()
	w.bounder = w.relaxations.NewBounder(w.propagator, seed)
	w.finder = heuristics.NewFinder(w.problem, seed, sink{w})
	w.effort = newEffort(seed)
	w.domain, w.inherited, w.scratch = w.root.Clone(), w.root.Clone(), w.root.Clone()
	w.closedBy = map[string]int64{}
}

// costs returns the pseudocosts that steer the worker's splits.
func (w *worker) costs() *pseudocosts {
	if rule, builtIn := w.rule.(*pseudocostRule); builtIn {
		return rule.costs
	}
	return w.fallback.(*pseudocostRule).costs
}

func (w *worker) run(ctx context.Context) error {
	n, found := w.tree.next(w.id)
	for found {
		r, err := w.account(ctx, n)
		if err != nil {
			return err
		}
		n, found = w.tree.finish(w.id, r, true)
		if !found {
			n, found = w.tree.next(w.id)
		}
	}
	return nil
}

// runOne processes one node, while all other workers wait.
func (w *worker) runOne(ctx context.Context) error {
	n, found := w.tree.next(w.id)
	if !found {
		return nil
	}
	w.tree.waiting.Add(1)
	defer w.tree.waiting.Add(-1)
	r, err := w.account(ctx, n)
	if err == nil {
		w.tree.finish(w.id, r, false)
	}
	return err
}

// account processes a node, and reports the work that it took.
func (w *worker) account(ctx context.Context, n subproblem) (report, error) {
	w.start()
	r, err := w.process(ctx, n)
	if ended(ctx) || w.unbounded.Load() {
		w.tree.halt()
	}
	total := w.work()
	r.work, w.counted = total-w.counted, total
	return r, err
}

// process takes one node through the search loop: propagate, bound, round, prune or branch.
func (w *worker) process(ctx context.Context, n subproblem) (report, error) {
	w.load(n)
	if !w.propagate() {
		return w.close(closedByPropagation, math.Inf(1)), w.observe(n, math.Inf(1))
	}
	for round := 0; ; round++ {
		w.bound(ctx)
		if round == 0 {
			if err := w.observe(n, w.node.Bound); err != nil {
				return report{}, err
			}
		}
		cutoff := w.cutoff.Load()
		w.round(ctx)
		switch {
		case w.node.Bound >= w.cutoff.Load():
			return w.close(w.relaxation.Kind.String(), w.node.Bound), nil
		case ended(ctx):
			return w.putBack(n), nil
		case !w.propagateNarrowed():
			return w.close(closedByPropagation, math.Inf(1)), nil
		}
		outdated := w.collectCandidates() || w.node.Depth == 0 && round == 0 && w.cutoff.Load() < cutoff
		if !outdated || round == maxRebounds {
			return w.branch(ctx)
		}
	}
}

func ended(ctx context.Context) bool { return ctx.Err() != nil }

// load makes n the current node.
func (w *worker) load(n subproblem) {
	w.node = n.parent.Node
	w.node.Depth++
	w.node.Bound = n.bound
	w.lowestCutoff = math.Inf(1)
	w.inherited.Set(w.root)
	w.node.Trail.Narrow(w.inherited)
	w.replayed += ticksPerLevel * int64(w.node.Depth)
	w.domain.Set(w.inherited)
	w.changed = w.changed[:0]
	w.unpropagated = n.side == whole
	if !w.unpropagated {
		split := n.parent.split.unpacked()
		w.applySplit(w.domain, split, n.side)
		w.changed = append(w.changed, split.Var)
	}
}

// useCutoff returns the cutoff, and notes that the current node now depends on it.
func (w *worker) useCutoff() float64 {
	w.lowestCutoff = w.cutoff.Load()
	return w.lowestCutoff
}

func (w *worker) propagate() bool {
	defer w.clock.turnTo(w.clock.turnTo(propagating))
	cutoff := w.useCutoff()
	return w.narrowWatched("propagation", false, func() bool {
		return (!w.unpropagated || w.narrower.Propagate(w.domain, cutoff)) && w.narrower.PropagateFrom(w.domain, cutoff, w.changed...)
	}) && w.narrowWatched("dropping dominated values", true, func() bool { return w.narrower.DropDominated(w.domain, cutoff) })
}

// bound relaxes the current node.
func (w *worker) bound(ctx context.Context) {
	defer w.clock.turnTo(w.clock.turnTo(bounding))
	w.scratch.Set(w.domain)
	request := w.request(ctx, w.node.Depth, w.node.Bound, w.node.Warm)
	w.relaxation = w.bounder.Bound(ctx, request)
	if request.Watchdog != nil {
		mayUseSymmetry := w.node.Depth == 0 && len(w.problem.Rows) == 0
		w.watch("the "+w.relaxation.Kind.String()+" bound, or what it narrowed", w.domain, w.relaxation.Bound, mayUseSymmetry)
	}
	w.node.Bound = max(w.node.Bound, w.relaxation.Bound)
	w.node.Warm = w.relaxation.Warm
	w.changed = w.changed[:0]
	for j := range w.domain.Lower {
		if w.domain.Lower[j] != w.scratch.Lower[j] || w.domain.Upper[j] != w.scratch.Upper[j] {
			w.changed = append(w.changed, j)
		}
	}
	w.point = append(w.point[:0], w.relaxation.Point...)
	w.ensurePoint()
}

// ensurePoint stands in for a relaxation that has given no point.
func (w *worker) ensurePoint() {
	for j := len(w.point); j < len(w.domain.Lower); j++ {
		w.point = append(w.point, w.domain.Clamp(j, 0))
	}
}

// propagateNarrowed follows up what the bounder narrowed.
func (w *worker) propagateNarrowed() bool {
	if len(w.changed) == 0 && len(w.domain.Links) == len(w.scratch.Links) && w.node.Depth > 0 {
		return true
	}
	return w.propagate()
}

// close drops the current node, whose points below the cutoff have the given bound.
func (w *worker) close(reason string, bound float64) report {
	w.closedBy[reason]++
	return report{dropped: min(bound, w.lowestCutoff)}
}

// putBack returns an interrupted node to the tree, with the bound it has reached.
func (w *worker) putBack(n subproblem) report {
	n.bound = min(w.node.Bound, w.lowestCutoff)
	w.children[0] = n
	return report{open: w.children[:1], dropped: math.Inf(1)}
}

// work returns all that the worker has spent, in ticks.
func (w *worker) work() int64 {
	return w.replayed + w.narrower.Work() + w.bounder.Work() + w.finder.Work() + w.effort.neighbourhoods.spent
}

func (w *worker) request(ctx context.Context, depth int, bound float64, warm any) relax.Request {
	request := relax.Request{Domain: w.domain, Depth: depth, Bound: bound, Warm: warm, Search: service{w, ctx}, Effort: w.rootEffort, Heirs: w.heirs}
	if w.watching(w.domain) {
		request.Watchdog = w.watchdog
	}
	return request
}
