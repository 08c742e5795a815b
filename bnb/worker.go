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

	inherited, scratch *node.Domain
	point, offered     []float64
	changed            []int
	children           [2]subproblem
	counted            int64 // the work reported to the tree
	closedBy           map[string]int64
}

// closedByPropagation is the key in the statistics for nodes that need no relaxation.
const closedByPropagation = "propagation"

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

func (w *worker) run(ctx context.Context) error {
	n, found := w.tree.next(w.id)
	for found {
		w.start()
		r, err := w.process(ctx, n)
		if err != nil {
			return err
		}
		if ended(ctx) || w.unbounded.Load() {
			w.tree.halt()
		}
		total := w.work()
		r.work, w.counted = total-w.counted, total
		if n, found = w.tree.finish(w.id, r); !found {
			n, found = w.tree.next(w.id)
		}
	}
	return nil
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
	w.domain.Set(w.inherited)
	w.changed = w.changed[:0]
	if n.side != whole {
		w.applySplit(w.domain, n.parent.split, n.side)
		w.changed = append(w.changed, n.parent.split.Var)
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
	if w.node.Depth == 0 && !w.narrower.Propagate(w.domain, cutoff) {
		return false
	}
	return w.narrower.PropagateFrom(w.domain, cutoff, w.changed...) && w.narrower.DropDominated(w.domain, cutoff)
}

// bound relaxes the current node.
func (w *worker) bound(ctx context.Context) {
	defer w.clock.turnTo(w.clock.turnTo(bounding))
	w.scratch.Set(w.domain)
	w.relaxation = w.bounder.Bound(ctx, w.request(ctx, w.node.Depth, w.node.Bound, w.node.Warm))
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
	return w.narrower.Work() + w.bounder.Work() + w.finder.Work() + w.effort.neighbourhoods.spent
}

func (w *worker) request(ctx context.Context, depth int, bound float64, warm any) relax.Request {
	return relax.Request{Domain: w.domain, Depth: depth, Bound: bound, Warm: warm, Search: service{w, ctx}, Effort: w.rootEffort}
}

// A service is the search as a worker's bounder sees it, for the length of one request.
type service struct {
	w   *worker
	ctx context.Context
}

func (s service) Cutoff() float64 { return s.w.useCutoff() }

func (s service) Offer(x []float64) {
	sink{s.w}.Offer(x, "relaxation")
	s.w.useCutoff() // the bounder may now leave x out of its bound
}

func (s service) Starving() bool { return s.w.tree.waiting.Load() > 0 }

func (s service) Suggest(x []float64) {
	defer s.w.clock.turnTo(s.w.clock.turnTo(findingPoints))
	s.w.point = append(s.w.point[:0], x...)
	s.w.finder.Improve(s.ctx, x)
}

func (s service) Raise(bound float64) {
	if s.w.diving {
		return
	}
	if bound = min(bound, s.w.lowestCutoff); s.w.trial {
		s.w.tree.raiseAll(bound)
	} else {
		s.w.tree.raise(s.w.id, bound)
	}
	s.w.searchMeanwhile(s.ctx)
}

// A sink is the search as a worker's heuristics see it.
type sink struct{ w *worker }

func (s sink) Offer(x []float64, source string) bool {
	s.w.offered = append(s.w.offered[:0], x...)
	return s.w.offer(s.w.offered, source)
}

func (s sink) Incumbent() (x []float64, objective float64) {
	if best := s.w.incumbent.Load(); best != nil {
		return best.reduced, best.objective
	}
	return nil, math.Inf(1)
}
