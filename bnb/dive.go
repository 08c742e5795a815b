package bnb

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/heuristics"
	"github.com/parabolic/parabolic/relax"
)

// maxBacktracks is how often a dive may take the other side of a split that failed.
const maxBacktracks = 10

// dive rounds one fractional integer after another, bounding quickly in between, and polishes the
// point that it reaches. It overwrites the current node.
func (w *worker) dive(ctx context.Context) {
	if w.relaxation.Kind != relax.Standard {
		return
	}
	e := &w.effort
	spent, objective := w.narrower.Work()+w.bounder.Work(), w.objective()
	defer func() {
		e.diveWork += w.narrower.Work() + w.bounder.Work() - spent
		if w.objective() < objective {
			e.diveWins++
		}
	}()
	e.diveRuns++
	for steps, backtracks := 0, 0; ctx.Err() == nil && steps <= 2*len(w.point); steps++ {
		split, to, found := w.nextRounding(e.diveRuns)
		if !found {
			if steps > 0 && !(sink{w}).Offer(w.relaxation.Point, "dive") {
				w.finder.AtNode(ctx, heuristics.Visit{Domain: w.domain, Point: w.relaxation.Point, Exact: true})
			}
			return
		}
		w.scratch.Set(w.domain)
		if w.descend(ctx, split, to) {
			continue
		}
		w.domain.Set(w.scratch)
		if backtracks++; backtracks > maxBacktracks || !w.descend(ctx, split, down+up-to) {
			return
		}
	}
}

// descend moves to one side of a split, and reports whether it can hold a better point.
func (w *worker) descend(ctx context.Context, split Split, to side) bool {
	w.applySplit(w.domain, split, to)
	if !w.narrower.PropagateFrom(w.domain, w.cutoff.Load(), split.Var) {
		return false
	}
	request := w.request(ctx, w.node.Depth+1, w.node.Bound, w.node.Warm)
	request.Quick = true
	w.relaxation = w.bounder.Bound(ctx, request)
	if w.relaxation.Point == nil || w.relaxation.Bound >= w.cutoff.Load() {
		return false
	}
	w.node.Warm = w.relaxation.Warm
	return true
}

// nextRounding picks the fractional integer that is nearest to its target. Runs take turns
// at aiming for the nearest integer, the next one up, and the incumbent's value.
func (w *worker) nextRounding(run int) (split Split, to side, found bool) {
	best, nearest := w.incumbent.Load(), math.Inf(1)
	for _, c := range w.relaxation.Candidates {
		f := c.Value - math.Floor(c.Value)
		if !w.problem.Variables[c.Var].Integer || f < 1e-6 || f > 1-1e-6 || w.leftBehind(c.Var, c.Value) {
			continue
		}
		roundUp := f > 0.5
		if run%3 == 1 {
			roundUp = true
		} else if run%3 == 2 && best != nil {
			roundUp = best.reduced[c.Var] > c.Value
		}
		distance, s := f, down
		if roundUp {
			distance, s = 1-f, up
		}
		if distance += 0.1 * w.effort.random.Float64(); distance < nearest {
			nearest, split, to, found = distance, Split{Var: c.Var, At: math.Floor(c.Value)}, s, true
		}
	}
	return split, to, found
}
