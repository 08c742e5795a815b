package induced

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/relax/internal/bounding"
	"github.com/parabolic/parabolic/relax/internal/lowrank"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// renew bounds the node by an SDP of its own, and caches the basis if the node stays open.
func (b *Bounder) renew(ctx context.Context, parent *basis) bounding.Result {
	p, start := &b.program, b.program.Work
	b.basis, b.lagrangian.Bound = nil, math.Inf(-1)
	b.pool.Reset(p)
	if parent == nil {
		b.solver.Start(p, &b.pool)
	} else {
		b.pool.Restore(parent.multipliers, b.images)
		b.solver.Resume(p, &b.pool, parent.state, b.images)
	}
	b.solved++
	end := b.improve(ctx, parent == nil)
	b.typicalWork += (float64(p.Work-start) - b.typicalWork) / float64(min(b.solved, typicalWindow))
	switch {
	case end == swept:
		return empty(bounding.Factored)
	case math.IsInf(b.lagrangian.Bound, -1):
		return failure()
	}
	return b.conclude()
}

// conclude turns the state of the SDP into the node's result.
func (b *Bounder) conclude() bounding.Result {
	p, bound := &b.program, b.lagrangian.Bound
	y := b.solver.Moments()
	b.z = append(b.z[:0], y.Row(0)[:p.Order()]...)
	if bound >= b.target(p) {
		return b.result(bounding.Semidefinite, bound)
	}
	before := p.Scaled(b.request.Bound)
	if b.warm.idle++; math.IsInf(before, 0) || bound-before > idleShare*min(b.target(p)-before, 1+math.Abs(before)) {
		b.warm.idle = 0
	}
	b.store()
	result := b.result(bounding.Semidefinite, bound)
	b.multipliers = sdp.Resized(b.multipliers, len(b.model.problem.Rows))
	b.pool.RowMultipliers(b.z, b.multipliers)
	if p.Equalities.Rows == 0 {
		result.Multipliers = b.multipliers
	}
	result.Stalled = b.warm.idle >= mostIdle
	if !b.narrow() {
		return empty(bounding.Semidefinite)
	}
	result.Candidates = b.momentCandidates(y)
	return result
}

// certify turns the present multipliers into a Lagrangian, and keeps the best so far. It returns their bound.
func (b *Bounder) certify(ctx context.Context) float64 {
	b.certifier.Certify(ctx, &b.pool, b.solver.Diagonal, &b.candidate)
	bound := b.candidate.Bound
	if bound > b.lagrangian.Bound {
		b.lagrangian, b.candidate = b.candidate, b.lagrangian
		b.request.Search.Raise(unscaled(&b.program, bound))
	}
	return bound
}

// separate renews the pool's inequalities, and returns the number of new ones.
func (b *Bounder) separate(ctx context.Context, tolerance float64) int {
	b.pool.Age()
	return b.pool.Separate(ctx, b.solver.Moments(), tolerance)
}

// improve works on the SDP in stages, until the node closes or branching promises more.
func (b *Bounder) improve(ctx context.Context, cold bool) outcome {
	p, start := &b.program, b.program.Work
	horizon := nodeHorizon
	if cold {
		horizon = rootHorizon
		b.solver.Round(ctx, coldSteps)
	}
	steps, previous, rate, nextSweep := roundSteps, math.Inf(-1), 0.0, 0.0
	for stage := 0; ; stage++ {
		var progress lowrank.Progress
		added := 0
		for round := range stageRounds {
			if round%separateEvery == 0 && (stage > 0 || !cold) {
				added += b.separate(ctx, leastViolation/b.solver.Penalty)
			}
			progress = b.solver.Round(ctx, steps)
		}
		bound := b.certify(ctx)
		if cold && stage&(stage-1) == 0 || stage == 0 && b.solved%suggestEvery == 0 {
			b.suggest(roundings)
		}
		target, spent := b.target(p), float64(p.Work-start)
		if b.lagrangian.Bound >= target || ctx.Err() != nil {
			return open
		}

		if stage > 0 {
			rate = max(progress.Value-previous, 0)*(1-rateMemory) + rate*rateMemory
		}
		previous = progress.Value
		loss, gap := progress.Value-bound, target-progress.Value
		done := stage >= leastStages && gap > horizon*rate && loss < lossShare*gap || stage >= mostStages || b.request.Quick
		if done || spent >= nextSweep {
			allowance := sweepShare * spent
			if done {
				allowance = lastSweepShare * max(spent, b.typicalWork)
			}
			if end := b.sweep(ctx, b.lagrangian.Bound, allowance); end != open {
				return end
			}
			nextSweep = sweepSpacing * spent
		}
		if done {
			return open
		}
		switch gain := progress.Gain * float64(stageRounds); {
		case loss < raiseRatio*gain:
			b.solver.Penalty *= penaltyStep
		case loss > lowerRatio*gain:
			b.solver.Penalty /= penaltyStep
		}
	}
}
