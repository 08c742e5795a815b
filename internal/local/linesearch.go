package local

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
)

const (
	// A step goes at most this share of the way to the boundary, or 1 − μ if that is more.
	boundaryShare = 0.99
	// maxHalvings is how often a step is halved before the elastic variables are reset.
	maxHalvings = 12
	// dualSpread is the factor by which a multiplier may differ from μ/gap.
	dualSpread = 1e8
)

// resetFilter empties the filter, as a change of the barrier function demands.
func (s *Solver) resetFilter() { s.filter.reset(s.merit()) }

// merit rates the iterate.
func (s *Solver) merit() merit {
	m := merit{barrier: s.values[len(s.y)] - s.mu*sumOfLogs(s.gaps)}
	for k := range s.y {
		costOver, costUnder := s.costs(k)
		m.residual += math.Abs(s.elasticResidual(k))
		m.barrier += costOver*s.gaps[2*k] + costUnder*s.gaps[2*k+1]
	}
	s.work += int64(50 + 5*len(s.gaps))
	return m
}

// sumOfLogs multiplies the values up, and takes a logarithm only before the product leaves the
// floating-point range.
func sumOfLogs(values []float64) float64 {
	sum := 0.0
	product := 1.0
	for _, value := range values {
		product *= value
		if product < 1e-200 || product > 1e200 {
			sum += math.Log(product)
			product = 1
		}
	}
	return sum + math.Log(product)
}

// searchLine moves along the Newton step as far as the filter allows.
func (s *Solver) searchLine() {
	copy(s.previousX, s.x)
	copy(s.previousGaps, s.gaps)
	share := max(boundaryShare, 1-s.mu)
	length := longestStep(s.gaps, s.newton.gapStep, share)
	slope := s.barrierSlope()
	for range maxHalvings {
		s.moveBy(length)
		if s.filter.accept(s.merit(), length*slope, s.penalty.nu) {
			s.moveDuals(length, longestStep(s.duals, s.newton.dualStep, share))
			return
		}
		length /= 2
	}
	s.moveBy(0)
	s.resetElastics()
	s.resetFilter()
	s.newton.shift = max(firstShift, s.newton.shift*shiftGrowth*shiftDecay)
}

// longestStep returns the longest step, at most 1, that uses no more than share of any value.
func longestStep(values, steps []float64, share float64) float64 {
	length := 1.0
	for p, step := range steps {
		if length*step < -share*values[p] {
			length = -share * values[p] / step
		}
	}
	return length
}

// barrierSlope returns the derivative of the barrier function along the step.
func (s *Solver) barrierSlope() float64 {
	objective := &s.functions[len(s.y)]
	slope := 0.0
	for e := objective.first; e < objective.last; e++ {
		slope += s.jacobian[e] * s.newton.step[s.columns[e]]
	}
	for k := range s.y {
		costOver, costUnder := s.costs(k)
		slope += costOver*s.newton.gapStep[2*k] + costUnder*s.newton.gapStep[2*k+1]
	}
	for p, step := range s.newton.gapStep {
		slope -= s.mu * step / s.gaps[p]
	}
	return slope
}

// moveBy places the primal point at the given length along the step. Where an inequality has more
// slack than the step predicted, it takes it: that lowers both parts of the merit.
func (s *Solver) moveBy(length float64) {
	copy(s.x, s.previousX)
	copy(s.gaps, s.previousGaps)
	if length > 0 {
		kernel.Axpy(length, s.newton.step[:len(s.x)], s.x)
		kernel.Axpy(length, s.newton.gapStep, s.gaps)
	}
	s.refresh()
	for k := range s.y {
		residual := s.elasticResidual(k)
		if residual < 0 && !s.functions[k].noNegative {
			s.gaps[2*k+1] -= residual
		} else if residual > 0 && !s.functions[k].noPositive {
			s.gaps[2*k] += residual
		}
	}
}

// moveDuals moves y as far as the primal point went, and the multipliers of the gaps by length.
func (s *Solver) moveDuals(primalLength, length float64) {
	kernel.Axpy(primalLength, s.newton.step[len(s.x):], s.y)
	kernel.Axpy(length, s.newton.dualStep, s.duals)
	for p, gap := range s.gaps {
		if product := gap * s.duals[p]; product > s.mu*dualSpread {
			s.duals[p] = s.mu * dualSpread / gap
		} else if product*dualSpread < s.mu {
			s.duals[p] = s.mu / dualSpread / gap
		}
	}
}
