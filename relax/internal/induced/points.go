package induced

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/relax/internal/sdp"
	"github.com/parabolic/parabolic/relax/internal/sweep"
)

// offer hands the search the point at z, with its integers rounded.
func (b *Bounder) offer(z []float64) {
	b.point = b.program.Point(b.point[:0], z)
	for j, x := range b.point {
		if b.model.problem.Variables[j].Integer {
			x = math.Round(x)
		}
		b.point[j] = b.request.Domain.Clamp(j, x)
	}
	b.request.Search.Offer(b.point)
	b.program.Work += 2 * b.model.size
}

// suggest starts the heuristics from the best of some random roundings of the SDP's factor.
// A rounding draws z from the normal distribution with the relaxation's mean and covariance.
func (b *Bounder) suggest(samples int) {
	p, v := &b.program, b.solver.Factor()
	b.sample = sdp.Resized(b.sample, v.Rows+v.Cols)
	z, direction := b.sample[:v.Rows], b.sample[v.Rows:]
	best := math.Inf(1)
	for range samples {
		for k := range direction {
			direction[k] = b.random.NormFloat64()
		}
		kernel.Axpy(1-kernel.Dot(direction, v.Row(0)), v.Row(0), direction)
		kernel.MulVec(1, v, direction, 0, z)
		for slot, value := range z {
			if z[slot] = min(max(value, -1), 1); p.Unit(slot) && len(p.Linear)+len(p.Quadratic) == 0 {
				z[slot] = math.Copysign(1, value)
			}
		}
		if value := p.Value(z); value < best {
			best, b.point = value, p.Point(b.point[:0], z)
		}
		if len(p.Linear)+len(p.Quadratic) > 0 {
			break // the objective would favour the most infeasible
		}
	}
	if best < math.Inf(1) {
		b.request.Search.Suggest(b.point)
	}
}

// A visitor takes the points of a sweep to the search.
type visitor struct{ *Bounder }

func (v visitor) Target() float64 { return v.target(&v.program) }

// Visit evaluates the objective, which the Lagrangian only underestimates.
func (v visitor) Visit(z []float64) {
	if v.program.Value(z) < v.Target() {
		v.offer(z)
	}
}

// An outcome says how work on a node ended.
type outcome int

const (
	open   outcome = iota
	swept          // the subtree is done
	shared         // a sweep is worth while, and idle workers are to take part in it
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
	if end, cost = b.sweep(ctx, &b.candidate, b.candidate.Bound, allowance, enough); end == shared {
		b.lagrangian, b.candidate = b.candidate, b.lagrangian
	}
	return end, cost
}
