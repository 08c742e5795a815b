package induced

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/relax/internal/sdp"
	"github.com/parabolic/parabolic/relax/internal/sweep"
)

// A visitor takes the points of a sweep to the search.
type visitor struct{ b *Bounder }

// Target returns the scaled cutoff.
func (v visitor) Target() float64 { return v.b.target(&v.b.program) }

// Visit evaluates the objective, which the Lagrangian only underestimates.
func (v visitor) Visit(z []float64) {
	if v.b.program.Value(z) < v.Target() {
		v.b.offer(z)
	}
}

// An outcome says how work on a node ended.
type outcome int

const (
	open   outcome = iota // the node is as its bound leaves it
	swept                 // the subtree is done
	shared                // a sweep is worth while, and idle workers are to take part in it
)

// maySweep reports whether the options and the node's variables allow a sweep.
func (b *Bounder) maySweep() bool {
	return !b.model.options.NoSweeps && !b.model.options.AlwaysNew && sweep.Applies(&b.program)
}

// sweep closes the node in the factored form of a Lagrangian, whose least value is about bound,
// if that is estimated to take no more than the allowance of ticks. It also returns the estimate,
// which is +Inf if it is above enough.
func (b *Bounder) sweep(ctx context.Context, l *sdp.Lagrangian, bound, allowance, enough float64) (end outcome, cost float64) {
	p := &b.program
	target := b.target(p)
	if !b.maySweep() || !b.sweeper.Plan(p, l, target-bound) {
		return open, math.Inf(1)
	}
	cost = b.sweeper.Estimate(target, allowance, enough)
	switch {
	case !(cost <= allowance):
		return open, cost
	case cost > leastSharedWork && b.request.Search.Starving():
		b.warm.sweepCost = overrun * cost
		return shared, cost
	}
	if b.sweeper.Run(ctx, visitor{b}, int64(overrun*allowance)) {
		return swept, cost
	}
	return open, overrun * overrun * allowance
}

// sweepBlended sweeps a mixture of the Lagrangians with and without cuts. A little of the plain one
// costs some of the bound, but curves the directions that the cuts have left flat.
func (b *Bounder) sweepBlended(ctx context.Context, allowance, enough float64) (end outcome, cost float64) {
	target := b.target(&b.program)
	share := min(mostPlainShare, plainShare*(target-b.lagrangian.Bound)/(target-b.plain.Bound))
	b.candidate.Mix(&b.lagrangian, &b.plain, share)
	end, cost = b.sweep(ctx, &b.candidate, b.candidate.Bound, allowance, enough)
	if end == shared {
		b.lagrangian, b.candidate = b.candidate, b.lagrangian
	}
	return end, cost
}
