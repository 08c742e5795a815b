package induced

import (
	"context"
	"math"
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
		if parent == nil {
			b.certify(ctx, b.solver.Iterate(ctx, coldSteps).Value)
			b.suggest()
			b.solver.Perturb(cutNoise)
		}
		end, _ := b.solveWithCuts(ctx, parent == nil, math.Inf(1))
		return end
	}
	// compare says that the node measures both ways, and does not just follow its parent.
	compare := parent == nil || !b.warm.plain || b.request.Depth%compareEvery == 0
	b.start(parent, false)
	end, plainCost := b.solvePlain(ctx, parent == nil, compare)
	if end != open || !compare || b.finished(ctx) || math.IsInf(b.lagrangian.Bound, -1) {
		return end
	}
	b.warm.plain = trialShare*plainCost < leastTrial*b.spent()
	if b.warm.plain {
		return open
	}
	return b.tryCuts(ctx, parent, plainCost)
}

// tryCuts goes on from a plain SDP to one with cuts, and back if plain SDPs would search the
// subtree in fewer ticks.
func (b *Bounder) tryCuts(ctx context.Context, parent *basis, plainCost float64) outcome {
	b.plain.CopyFrom(&b.lagrangian)
	b.saved.plain = b.save()
	same, _ := b.program.Within(&b.program.Frame, nil)
	fresh := parent == nil || parent.saved.cuts.state == nil
	if fresh {
		b.resume(b.saved.plain, same, true)
		b.solver.Perturb(cutNoise)
	} else {
		b.start(parent, true)
	}
	end, cutCost := b.solveWithCuts(ctx, fresh, trialShare*plainCost)
	b.warm.plain = end == open && plainCost < cutCost && !b.finished(ctx)
	if b.warm.plain {
		b.resume(b.saved.plain, same, false)
	}
	return end
}

// finished reports whether the node is closed, or there is no time for more.
func (b *Bounder) finished(ctx context.Context) bool {
	return b.lagrangian.Bound >= b.target(&b.program) || ctx.Err() != nil
}

// spent returns the ticks that the node has taken so far.
func (b *Bounder) spent() float64 { return float64(b.program.Work - b.workBefore) }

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
		b.solver.Iterate(ctx, coldSteps)
		b.suggest()
	}
	for iteration := 1; ; iteration++ {
		if len(p.Linear) > p.Equalities.Rows {
			b.pool.SeparateRows(b.solver.Moments(), leastViolation)
		}
		progress := b.solver.Iterate(ctx, plainSteps)
		if iteration < mostPlainIterations && progress.Gain > plainAccuracy*math.Abs(b.target(p)-progress.Value) {
			continue
		}
		bound := b.certify(ctx, progress.Value)
		accurate := progress.Value-bound < plainAccuracy*(b.target(p)-bound)
		if accurate || iteration >= mostPlainIterations || b.finished(ctx) {
			break
		}
		b.perturb()
	}
	if b.solved%plainSuggestEvery == 0 {
		b.suggest()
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
