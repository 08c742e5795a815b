package induced

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/relax/internal/lowrank"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// A course follows an SDP with cuts through its stages, in scaled units.
type course struct {
	// fresh says that the cuts are not inherited, so that all the subtree gains by work on them.
	fresh  bool
	stages int
	// value estimates the bound that the multipliers are worth. It lies gap below the target, and
	// the certified bound lies loss below it. The multipliers' last change, if kept up for a
	// stage, would bring gain.
	value, gap, loss, gain float64
	// rate is the rise of value in the last stage, and jump its rise in the first, which is mostly
	// that of the split.
	rate, jump float64
}

// hurried reports whether the multipliers move steadily, with far to go and little lost on the way.
func (c *course) hurried() bool {
	return c.loss < hurryLoss*c.gap && c.rate > steadyShare*c.gain && c.loss < hurryRatio*c.gain
}

// exhausted reports whether branching promises more than further stages.
func (c *course) exhausted() bool {
	if c.stages < 2 || c.hurried() && c.stages < hurryStages {
		return false
	}
	horizon := shortHorizon
	if c.fresh || c.jump < splitStages*c.rate {
		horizon = longHorizon
	}
	return horizon*c.rate < c.gap && c.loss < lossRatio*c.gap || c.stages >= mostStages
}

// reachable returns the value that the SDP is heading for.
func (c *course) reachable() float64 { return c.value + reachStages*c.rate }

// penaltyFactor balances the two errors of the augmented Lagrangian. A higher penalty moves the
// multipliers faster, and leaves V further from their minimiser, which the certificate pays for.
func (c *course) penaltyFactor() float64 {
	switch {
	case c.hurried():
		return hurryStep
	case c.loss < raiseRatio*c.gain:
		return penaltyStep
	case c.loss > lowerRatio*c.gain, c.gap < -polishMargin*c.gain && c.loss > polishRatio*c.gain:
		return 1 / penaltyStep
	}
	return 1
}

// solveWithCuts works in stages until the node closes, branching promises more, or the budget of
// ticks is spent. If the node may be swept, it estimates the ticks of searching the subtree so.
func (b *Bounder) solveWithCuts(ctx context.Context, fresh bool, budget float64) (end outcome, cost float64) {
	c := course{fresh: fresh || b.request.Depth == 0, value: b.program.Scaled(b.warm.value)}
	for nextSweep := 0.0; !b.finished(ctx); {
		b.runStage(ctx, &c)
		switch {
		case b.finished(ctx):
		case c.loss > c.gap && b.spent() > float64(b.pool.InteriorCost()):
			b.solveInterior(ctx)
			return b.finishCuts(ctx, &c)
		case c.exhausted() || b.request.Quick || b.impatient(budget) && c.reachable() < b.target(&b.program):
			return b.finishCuts(ctx, &c)
		case b.maySweep() && b.spent() >= nextSweep:
			allowance := earlySweepShare * b.spent()
			end, _ = b.sweepBlended(ctx, allowance, allowance)
			if end != open {
				return end, 0
			}
			nextSweep = sweepSpacing * b.spent()
		}
		b.solver.Penalty = min(max(b.solver.Penalty*c.penaltyFactor(), leastPenalty), mostPenalty)
		b.shake()
	}
	return open, 0
}

// impatient reports whether the node has spent its budget, or has kept other workers waiting for long.
func (b *Bounder) impatient(budget float64) bool {
	return b.spent() > budget || b.spent() > patience && b.request.Search.Starving()
}

// finishCuts sweeps a node that would otherwise be split, or estimates the ticks of its subtree.
func (b *Bounder) finishCuts(ctx context.Context, c *course) (end outcome, cost float64) {
	if !b.maySweep() || b.finished(ctx) {
		return open, 0
	}
	allowance := lastSweepShare * b.spent()
	end, cost = b.sweepBlended(ctx, allowance, math.Inf(1))
	return end, min(b.treeCost(cost, allowance), b.cutTreeCost(c.reachable()))
}

// runStage renews the cuts, runs some rounds, and certifies the result.
func (b *Bounder) runStage(ctx context.Context, c *course) {
	b.pool.Age()
	b.pool.Separate(ctx, b.solver.Moments(), leastViolation/b.solver.Penalty)
	var progress lowrank.Progress
	for range stageRounds {
		progress = b.solver.Round(ctx, roundSteps)
	}
	rise := progress.Value - c.value
	c.value, c.gain = progress.Value, progress.Gain*float64(stageRounds)
	c.loss = c.value - b.certify(ctx, c.value)
	c.stages++
	if c.stages == 1 {
		c.jump = rise
	} else {
		c.rate = max(rise, gainShare*c.gain)
	}
	if doubled := c.stages&(c.stages-1) == 0; c.fresh && doubled && c.stages >= 4 || c.stages == 1 && b.solved%suggestEvery == 0 {
		b.suggest()
	}
	c.gap = b.target(&b.program) - c.value
	b.warm.value = b.program.Unscaled(c.value)
}

// shake disturbs V in proportion to the negative curvature that the last certificate met.
func (b *Bounder) shake() {
	b.solver.Shake(min(shakeShare*b.certifier.Shift()/math.Sqrt(float64(b.program.Order())), mostShake))
}

// solveInterior finishes an SDP on which the low-rank solver has spent as much as the
// interior-point solver would, and is short of accuracy.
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
		b.certify(ctx, b.target(&b.program))
		if y.Rows == 0 || !b.solver.Adopt(y) || b.finished(ctx) {
			return
		}
		b.pool.Age()
	}
}
