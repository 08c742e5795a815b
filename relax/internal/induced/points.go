package induced

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/storage"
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
func (b *Bounder) suggest() {
	p := &b.program
	v := b.solver.Factor()
	b.sample = storage.Resized(b.sample, v.Rows+v.Cols)
	z := b.sample[:v.Rows]
	direction := b.sample[v.Rows:]
	unconstrained := len(p.Linear)+len(p.Quadratic) == 0
	best := math.Inf(1)
	for range roundings {
		for k := range direction {
			direction[k] = b.random.NormFloat64()
		}
		kernel.Axpy(1-kernel.Dot(direction, v.Row(0)), v.Row(0), direction)
		kernel.MulVec(1, v, direction, 0, z)
		for slot, value := range z {
			z[slot] = min(max(value, -1), 1)
			if p.Unit(slot) && unconstrained {
				z[slot] = math.Copysign(1, value)
			}
		}
		if value := p.Value(z); value < best {
			best = value
			b.point = p.Point(b.point[:0], z)
		}
		if !unconstrained {
			break // the objective would favour the most infeasible
		}
	}
	if best < math.Inf(1) {
		b.request.Search.Suggest(b.point)
	}
}
