package local

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/roundoff"
)

const (
	// A step goes at most this share of the way to the boundary, or 1 − μ if that is more.
	boundaryShare = 0.99
	// maxHalvings is how often a step is halved before the elastic variables are reset.
	maxHalvings = 12
	// leastProgress is the share of the residual, or of the predicted descent, that a step must gain.
	leastProgress = 1e-5
	// Below smallResidual a descent step must lower the barrier function. No step may raise the
	// residual beyond residualCap times what it was when the filter was last emptied, or times 1.
	smallResidual, residualCap = 1e-4, 10
	// dualSpread is the factor by which a multiplier may differ from μ/gap.
	dualSpread = 1e8
)

// A merit rates a point by the 1-norm of c(x) − over + under and by the barrier function.
type merit struct{ residual, barrier float64 }

// A filter remembers merits that later points must beat in one of their two parts.
type filter struct {
	current                 merit
	entries                 []merit
	maxResidual             float64
	previousX, previousGaps []float64
}

func (s *Solver) resetFilter() {
	s.current = s.merit()
	s.entries, s.maxResidual = s.entries[:0], residualCap*max(1, s.current.residual)
}

func (s *Solver) merit() merit {
	m := merit{barrier: s.values[len(s.y)] - s.mu*sumOfLogs(s.gaps)}
	for k := range s.y {
		costOver, costUnder := s.costs(k)
		m.residual += math.Abs(s.values[k] - s.gaps[2*k] + s.gaps[2*k+1])
		m.barrier += costOver*s.gaps[2*k] + costUnder*s.gaps[2*k+1]
	}
	s.work += int64(50 + 5*len(s.gaps))
	return m
}

// sumOfLogs multiplies the values up, and takes a logarithm only before the product leaves the
// floating-point range.
func sumOfLogs(values []float64) float64 {
	sum, product := 0.0, 1.0
	for _, value := range values {
		product *= value
		if product < 1e-200 || product > 1e200 {
			sum, product = sum+math.Log(product), 1
		}
	}
	return sum + math.Log(product)
}

// searchLine moves along the Newton step as far as the filter allows.
func (s *Solver) searchLine() {
	copy(s.previousX, s.x)
	copy(s.previousGaps, s.gaps)
	share := max(boundaryShare, 1-s.mu)
	length, slope := longestStep(s.gaps, s.gapStep, share), s.barrierSlope()
	for range maxHalvings {
		s.moveBy(length)
		if s.accept(s.merit(), length*slope) {
			s.moveDuals(length, longestStep(s.duals, s.dualStep, share))
			return
		}
		length /= 2
	}
	s.moveBy(0)
	s.resetElastics()
	s.resetFilter()
	s.shift = max(firstShift, s.shift*shiftGrowth*shiftDecay)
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
	objective, slope := &s.functions[len(s.y)], 0.0
	for e := objective.first; e < objective.last; e++ {
		slope += s.jacobian[e] * s.step[s.columns[e]]
	}
	for k := range s.y {
		costOver, costUnder := s.costs(k)
		slope += costOver*s.gapStep[2*k] + costUnder*s.gapStep[2*k+1]
	}
	for p, step := range s.gapStep {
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
		kernel.Axpy(length, s.step[:len(s.x)], s.x)
		kernel.Axpy(length, s.gapStep, s.gaps)
	}
	s.refresh()
	for k := range s.y {
		residual := s.values[k] - s.gaps[2*k] + s.gaps[2*k+1]
		if f := &s.functions[k]; residual < 0 && !f.noNegative {
			s.gaps[2*k+1] -= residual
		} else if residual > 0 && !f.noPositive {
			s.gaps[2*k] += residual
		}
	}
}

// accept judges a trial point, for which the barrier function was predicted to change by descent.
func (s *Solver) accept(trial merit, descent float64) bool {
	now := s.current
	trialBarrier := trial.barrier - roundoff.LineSearch*(1+math.Abs(now.barrier))
	if !(trial.residual <= s.maxResidual) || math.IsNaN(trialBarrier) {
		return false
	}
	for _, entry := range s.entries {
		if trial.residual >= entry.residual && trialBarrier >= entry.barrier {
			return false
		}
	}
	if now.residual < smallResidual && -descent > now.residual*s.penalty {
		if trialBarrier > now.barrier+leastProgress*descent {
			return false
		}
	} else {
		entry := merit{(1 - leastProgress) * now.residual, now.barrier - leastProgress*now.residual}
		if trial.residual >= entry.residual && trialBarrier >= entry.barrier {
			return false
		}
		s.entries = append(s.entries, entry)
	}
	s.current = trial
	return true
}

// moveDuals moves y as far as the primal point went, and the multipliers of the gaps by length.
func (s *Solver) moveDuals(primalLength, length float64) {
	kernel.Axpy(primalLength, s.step[len(s.x):], s.y)
	kernel.Axpy(length, s.dualStep, s.duals)
	for p, gap := range s.gaps {
		if product := gap * s.duals[p]; product > s.mu*dualSpread {
			s.duals[p] = s.mu * dualSpread / gap
		} else if product*dualSpread < s.mu {
			s.duals[p] = s.mu / dualSpread / gap
		}
	}
}
