package induced

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/relax/internal/lowrank"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// solve works on the node's SDP for as long as that is the best thing to do.
//
// Cuts raise the bound, but they cost time and flatten the Lagrangian, which makes sweeps longer.
// So a discrete subtree is searched in one of two ways: by many cheap plain SDPs, or by few with
// cuts. A node that has measured both chooses for its children.
func (b *Bounder) solve(ctx context.Context, parent *basis) outcome {
	if !b.maySweep() {
		b.warm.plain = false
		b.start(parent, true)
		end, _ := b.solveWithCuts(ctx, parent == nil, math.Inf(1))
		return end
	}
	review := parent == nil || !b.warm.plain || b.request.Depth%reviewEvery == 0
	b.start(parent, false)
	end, plainCost := b.solvePlain(ctx, parent == nil, review)
	if end != open || !review || b.finished(ctx) || math.IsInf(b.lagrangian.Bound, -1) {
		return end
	}
	if b.warm.plain = trialShare*plainCost < leastTrial*b.spent(); b.warm.plain {
		return open
	}
	return b.tryCuts(ctx, parent, plainCost)
}

// tryCuts goes on from a plain SDP to one with cuts, and back if plain SDPs would search the
// subtree in fewer ticks.
func (b *Bounder) tryCuts(ctx context.Context, parent *basis, plainCost float64) outcome {
	b.plain.Mix(&b.lagrangian, &b.lagrangian, 0)
	b.saved.plain = b.save()
	same, _ := b.program.Within(&b.program.Frame, nil)
	fresh := parent == nil || parent.cuts.state == nil
	if fresh {
		b.resume(b.saved.plain, same, true)
		b.solver.Shake(cutShake)
	} else {
		b.start(parent, true)
	}
	end, cutCost := b.solveWithCuts(ctx, fresh, trialShare*plainCost)
	if b.warm.plain = end == open && plainCost < cutCost && !b.finished(ctx); b.warm.plain {
		b.resume(b.saved.plain, same, false)
	}
	return end
}

// finished reports whether the node is closed, or there is no time for more.
func (b *Bounder) finished(ctx context.Context) bool {
	return b.lagrangian.Bound >= b.target(&b.program) || ctx.Err() != nil
}

// spent returns the ticks that the node has taken so far.
func (b *Bounder) spent() float64 { return float64(b.program.Work - b.started) }

// treeCost estimates the ticks of a subtree whose sweep would take the given ticks, if it is split
// until the sweeps take no more than the allowance. Splits shrink the sum of the sweeps, the more so
// the fewer the variables.
func (b *Bounder) treeCost(sweep, allowance float64) float64 {
	return treeFactor * allowance * math.Pow(sweep/allowance, max(0.5, 1-treeOrder/float64(b.program.Order())))
}

// cutTreeCost estimates the ticks of a subtree that is searched with cuts alone, from the share of
// the plain SDP's gap that they leave.
func (b *Bounder) cutTreeCost(reachable float64) float64 {
	target := b.target(&b.program)
	left := (target - max(b.lagrangian.Bound, reachable)) / (target - b.plain.Bound)
	return b.spent() * math.Exp2(1+levelsPerGap*left)
}

// solvePlain solves the SDP without cuts, and sweeps if that beats branching. If asked to, it
// estimates the ticks of searching the whole subtree so.
func (b *Bounder) solvePlain(ctx context.Context, cold, estimate bool) (end outcome, cost float64) {
	p := &b.program
	if cold {
		b.solver.Round(ctx, coldSteps)
		b.suggest(roundings)
	}
	for round := 1; ; round++ {
		if len(p.Linear) > p.Equalities.Rows {
			b.pool.SeparateRows(b.solver.Moments(), leastViolation)
		}
		progress := b.solver.Round(ctx, plainSteps)
		if round < mostPlainRounds && progress.Gain > plainAccuracy*math.Abs(b.target(p)-progress.Value) {
			continue
		}
		bound := b.certify(ctx, progress)
		if round >= mostPlainRounds || b.finished(ctx) || progress.Value-bound < plainAccuracy*(b.target(p)-bound) {
			break
		}
		b.shake()
	}
	if b.solved%plainSuggestEvery == 0 {
		b.suggest(roundings)
	}
	if b.finished(ctx) || b.request.Quick {
		return open, math.Inf(1)
	}
	allowance := plainSweepShare * b.spent()
	enough := allowance
	if estimate {
		enough = math.Inf(1)
	}
	end, cost = b.sweep(ctx, &b.lagrangian, b.lagrangian.Bound, allowance, enough)
	return end, b.treeCost(cost, allowance)
}

// solveWithCuts works in stages until the node closes, branching promises more, or the budget of
// ticks is spent. It estimates the ticks of searching the whole subtree so, if that may be swept.
func (b *Bounder) solveWithCuts(ctx context.Context, cold bool, budget float64) (end outcome, cost float64) {
	p := &b.program
	course := course{horizon: nodeHorizon}
	if cold || b.request.Depth == 0 {
		course.horizon = rootHorizon
	}
	if cold && !b.maySweep() {
		b.certify(ctx, b.solver.Round(ctx, coldSteps))
		b.suggest(roundings)
		b.solver.Shake(cutShake)
	}
	nextSweep := 0.0
	for stage := 1; !b.finished(ctx); stage++ {
		b.runStage(ctx, &course)
		if cold && stage >= 4 && stage&(stage-1) == 0 || stage == 1 && b.solved%suggestEvery == 0 {
			b.suggest(roundings)
		}
		gap := b.target(p) - course.value
		reachable := course.value + course.rate*reachStages
		if b.finished(ctx) {
			break
		}
		if course.loss > gap && b.spent() > interiorShare*float64(b.pool.InteriorCost()) {
			b.solveInterior(ctx)
			break
		}
		done := course.exhausted(gap) || b.spent() > budget && reachable < b.target(p) || b.request.Quick ||
			b.spent() > patience && b.request.Search.Starving() && reachable < b.target(p)
		switch {
		case !b.maySweep():
		case done:
			allowance := lastSweepShare * b.spent()
			end, cost = b.sweepBlended(ctx, allowance, math.Inf(1))
			return end, min(cutFactor*b.treeCost(cost, allowance), b.cutTreeCost(reachable))
		case b.spent() >= nextSweep:
			allowance := sweepShare * b.spent()
			if end, _ = b.sweepBlended(ctx, allowance, allowance); end != open {
				return end, 0
			}
			nextSweep = sweepSpacing * b.spent()
		}
		if done {
			break
		}
		b.adapt(&course, gap)
	}
	return open, 0
}

// A course follows the progress of an SDP with cuts.
type course struct {
	// horizon is the number of stages within which the gap should close at the present rate.
	horizon float64
	stages  int
	// value estimates the bound that the multipliers are worth, and the certified one is less by
	// loss. The multipliers' last change brought gain.
	value, loss, gain float64
	// rate is the rise of value in a stage, and rise its rise in all.
	rate, rise float64
}

// hurried reports whether the multipliers are moving steadily, with far to go and little lost on the way.
func (c *course) hurried(gap float64) bool {
	return c.loss < hurryLoss*gap && c.rate > steadyShare*c.gain && c.loss < hurryRatio*c.gain
}

// exhausted reports whether branching promises more than further stages.
func (c *course) exhausted(gap float64) bool {
	slow := c.horizon*c.rate < min(gap, riseShare*max(c.rise, 0)+gapShare*gap)
	if c.hurried(gap) && c.stages < hurryStages && c.horizon > nodeHorizon {
		return false
	}
	return c.stages > leastStages && slow && c.loss < lossShare*gap || c.stages >= mostStages
}

// runStage runs some rounds with separation between them, and certifies the result.
func (b *Bounder) runStage(ctx context.Context, c *course) {
	previous := c.value
	var progress lowrank.Progress
	for round := range stageRounds {
		if round%separateEvery == 0 {
			b.pool.Age()
			b.pool.Separate(ctx, b.solver.Moments(), leastViolation/b.solver.Penalty)
		}
		progress = b.solver.Round(ctx, roundSteps)
	}
	c.value, c.gain = progress.Value, progress.Gain*float64(stageRounds)
	c.loss = c.value - b.certify(ctx, progress)
	if c.stages++; c.stages > 1 {
		c.rate = max(c.value-previous, gainShare*c.gain)
		c.rise += c.value - previous
	}
}

// adapt balances the two errors of the augmented Lagrangian. A higher penalty moves the multipliers
// faster, and leaves V further from their minimiser.
func (b *Bounder) adapt(c *course, gap float64) {
	switch {
	case c.hurried(gap):
		b.solver.Penalty = min(b.solver.Penalty*hurryStep, mostPenalty)
	case c.loss < raiseRatio*c.gain:
		b.solver.Penalty = min(b.solver.Penalty*penaltyStep, mostPenalty)
	case c.loss > lowerRatio*c.gain || gap < polishReach*c.rate && c.loss > polishRatio*c.gain:
		b.solver.Penalty = max(b.solver.Penalty/penaltyStep, leastPenalty)
	}
	b.shake()
}

// shake disturbs V in proportion to the negative curvature that the last certificate met.
func (b *Bounder) shake() {
	b.solver.Shake(min(shakeShare*b.certifier.Shift()/math.Sqrt(float64(b.program.Order())), mostShake))
}

// solveInterior finishes an SDP on which the low-rank solver has run out of accuracy.
func (b *Bounder) solveInterior(ctx context.Context) {
	for round := range interiorRounds {
		if round > 0 && b.pool.Separate(ctx, b.solver.Moments(), sdp.InteriorViolation) == 0 {
			return
		}
		diagonal, y := b.pool.SolveInterior(ctx)
		if diagonal == nil {
			return
		}
		copy(b.solver.Diagonal, diagonal)
		b.certify(ctx, lowrank.Progress{Value: b.target(&b.program)})
		if y.Rows == 0 || !b.solver.Adopt(y) || b.finished(ctx) {
			return
		}
		b.pool.Age()
	}
}
