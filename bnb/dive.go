package bnb

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/heuristics"
	"github.com/parabolic/parabolic/node"
)

// A dive may take the other side of an earlier split leastBacktracks times, and without an
// incumbent more often with each run.
const leastBacktracks = 10

// A detour is the side of a split that a dive did not take.
type detour struct {
	trail *node.Trail // from where the dive began
	warm  any
	split Split
	side  side
}

// dive rounds one fractional integer after another, depth first and bounding quickly in between,
// and polishes the point that it reaches. It overwrites the current node.
func (w *worker) dive(ctx context.Context) {
	e := &w.effort
	spent := w.narrower.Work() + w.bounder.Work()
	e.diveRuns++
	w.diving = true
	defer func() { w.diving = false }()
	if w.reachIntegers(ctx) && !(sink{w}).Offer(w.relaxation.Point, "dive") {
		w.finder.AtNode(ctx, heuristics.Visit{Domain: w.domain, Point: w.relaxation.Point, Exact: true})
	}
	e.dives.spent += w.narrower.Work() + w.bounder.Work() - spent
}

// reachIntegers reports whether it has led from a fractional point to an integral one.
func (w *worker) reachIntegers(ctx context.Context) bool {
	backtracks := leastBacktracks
	if math.IsInf(w.cutoff.Load(), 1) {
		backtracks *= w.effort.diveRuns
	}
	var detours []detour
	var trail *node.Trail
	w.inherited.Set(w.domain)
	for steps := 0; ctx.Err() == nil && len(detours) <= 2*len(w.point); steps++ {
		split, to, found := w.nextRounding(w.effort.diveRuns)
		if !found {
			return steps > 0
		}
		detours = append(detours, detour{trail, w.node.Warm, split, down + up - to})
		for w.scratch.Set(w.domain); !w.descend(ctx, split, to); w.scratch.Set(w.domain) {
			backtracks--
			if backtracks < 0 || len(detours) == 0 {
				return false
			}
			last := detours[len(detours)-1]
			detours, trail, w.node.Warm, split, to = detours[:len(detours)-1], last.trail, last.warm, last.split, last.side
			w.domain.Set(w.inherited)
			trail.Narrow(w.domain)
		}
		trail = trail.Extend(w.scratch, w.domain)
	}
	return false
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
// Every fourth takes the farthest from an integer first.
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
		if run%4 == 0 {
			distance = math.Abs(f - 0.5)
		}
		distance += 0.1 * w.effort.random.Float64()
		if distance < nearest {
			nearest, split, to, found = distance, Split{Var: c.Var, At: math.Floor(c.Value)}, s, true
		}
	}
	return split, to, found
}
