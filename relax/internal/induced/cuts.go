package induced

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/relax/internal/lowrank"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// A trend follows an SDP through its rounds of cuts, in scaled units.
type trend struct {
	// fresh says that the cuts are not inherited, so that all the subtree gains by work on them.
	fresh bool
	// cutRounds counts the rounds so far.
	cutRounds int
	// value estimates the bound that the multipliers are worth.
	value float64
	// gap is how far value lies below the target.
	gap float64
	// loss is how far the certified bound lies below value.
	loss float64
	// gain is what the multipliers' last change would bring, if it were kept up for a round.
	gain float64
	// rate is the rise of value in the last round.
	rate float64
	// jump is its rise in the first round, which is mostly that of the split.
	jump float64
}

// steady reports whether the multipliers move steadily, with far to go and little lost on the way.
func (t *trend) steady() bool {
	return t.loss < steadyLoss*t.gap && t.rate > steadyShare*t.gain && t.loss < steadyRatio*t.gain
}

// tailingOff reports whether branching promises more than further rounds.
func (t *trend) tailingOff() bool {
	if t.cutRounds < 2 || t.steady() && t.cutRounds < steadyCutRounds {
		return false
	}
	horizon := shortHorizon
	if t.fresh || t.jump < splitCutRounds*t.rate {
		horizon = longHorizon
	}
	return horizon*t.rate < t.gap && t.loss < lossRatio*t.gap || t.cutRounds >= mostCutRounds
}

// reachable returns the value that the SDP is heading for.
func (t *trend) reachable() float64 { return t.value + ratesToCome*t.rate }

// penaltyFactor balances the two errors of the augmented Lagrangian. A higher penalty moves the
// multipliers faster, and leaves V further from their minimiser, which the certificate pays for.
func (t *trend) penaltyFactor() float64 {
	switch {
	case t.steady():
		return steadyStep
	case t.loss < raiseRatio*t.gain:
		return penaltyStep
	case t.loss > lowerRatio*t.gain, t.gap < -closingMargin*t.gain && t.loss > closingRatio*t.gain:
		return 1 / penaltyStep
	}
	return 1
}

// solveWithCuts works in rounds of cuts until the node closes, branching promises more, or the budget of
// ticks is spent. If the node may be swept, it estimates the ticks of searching the subtree so.
func (b *Bounder) solveWithCuts(ctx context.Context, fresh bool, budget float64) (end outcome, cost float64) {
	t := trend{fresh: fresh || b.request.Depth == 0, value: b.program.Scaled(b.warm.value)}
	nextSweep := 0.0 // the node's ticks from which a sweep is considered again
	for !b.finished(ctx) {
		b.cutRound(ctx, &t)
		switch {
		case b.finished(ctx):
		case t.loss > t.gap && b.spent() > float64(b.pool.InteriorCost()):
			b.solveInterior(ctx)
			return b.finishCuts(ctx, &t)
		case t.tailingOff() || b.request.Quick || b.overdue(budget) && t.reachable() < b.target(&b.program):
			return b.finishCuts(ctx, &t)
		case b.maySweep() && b.spent() >= nextSweep:
			allowance := earlySweepShare * b.spent()
			end, _ = b.sweepBlended(ctx, allowance, allowance)
			if end != open {
				return end, 0
			}
			nextSweep = sweepSpacing * b.spent()
		}
		b.solver.Penalty = min(max(b.solver.Penalty*t.penaltyFactor(), leastPenalty), mostPenalty)
		b.perturb()
	}
	return open, 0
}

// overdue reports whether the node has spent its budget, or has kept other workers waiting for long.
func (b *Bounder) overdue(budget float64) bool {
	return b.spent() > budget || b.spent() > patience && b.request.Search.Starving()
}

// finishCuts sweeps a node that would otherwise be split, or estimates the ticks of its subtree.
func (b *Bounder) finishCuts(ctx context.Context, t *trend) (end outcome, cost float64) {
	if !b.maySweep() || b.finished(ctx) {
		return open, 0
	}
	allowance := lastSweepShare * b.spent()
	end, cost = b.sweepBlended(ctx, allowance, math.Inf(1))
	return end, min(b.treeCost(cost, allowance), b.cutTreeCost(t.reachable()))
}

// cutRound renews the cuts, runs some iterations, and certifies the result.
func (b *Bounder) cutRound(ctx context.Context, t *trend) {
	b.pool.DropSlack()
	b.pool.Separate(ctx, b.solver.Moments(), leastViolation/b.solver.Penalty)
	var progress lowrank.Progress
	for range cutRoundIterations {
		progress = b.solver.Iterate(ctx, iterationSteps)
	}
	rise := progress.Value - t.value
	t.value = progress.Value
	t.gain = progress.Gain * float64(cutRoundIterations)
	t.loss = t.value - b.certify(ctx, t.value)
	t.cutRounds++
	if t.cutRounds == 1 {
		t.jump = rise
	} else {
		t.rate = max(rise, gainShare*t.gain)
	}
	// Fresh cuts start the heuristics after 4, 8, 16, … rounds, and one SDP in many does after the first.
	powerOfTwo := t.cutRounds&(t.cutRounds-1) == 0
	if t.fresh && powerOfTwo && t.cutRounds >= 4 || t.cutRounds == 1 && b.solved%suggestEvery == 0 {
		b.suggest()
	}
	t.gap = b.target(&b.program) - t.value
	b.warm.value = b.program.Unscaled(t.value)
}

// perturb moves V in proportion to the negative curvature that the last certificate met.
func (b *Bounder) perturb() {
	b.solver.Perturb(min(shiftNoise*b.certifier.Shift()/math.Sqrt(float64(b.program.Order())), mostNoise))
}

// solveInterior finishes an SDP on which the low-rank solver has spent as much as the
// interior-point solver would, and is short of accuracy.
func (b *Bounder) solveInterior(ctx context.Context) {
	for cutRound := range interiorCutRounds {
		if cutRound > 0 && b.pool.Separate(ctx, b.solver.Moments(), sdp.InteriorViolation) == 0 {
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
		b.pool.DropSlack()
	}
}
