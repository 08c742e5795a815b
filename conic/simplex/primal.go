package simplex

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/internal/roundoff"
)

// solvePrimal runs the primal simplex method from feasible values. Optimal means that the duals
// are feasible and that the basis is optimal for bounds that may be shifted.
//
// A shift of a bound is carried out as the opposite shift of the value, so the values agree with
// each other again only after refineValues.
func (s *Solver) solvePrimal(ctx context.Context) Status {
	s.run.stalled = 0
	s.run.rejections = 0
	for {
		q := s.chooseWrongSign()
		if q == none {
			return Optimal
		}
		status := s.checkLimits(ctx)
		if status == proceed {
			status = s.primalPivot(q)
		}
		if status == proceed && s.factors.Wear() >= 1 {
			status = s.renewPrimal()
		}
		if status == IterationLimit || status == Interrupted {
			s.refineValues()
		}
		if status != proceed {
			return status
		}
	}
}

// renewPrimal factorises and recomputes the duals. The values stay, since they carry the shifts.
func (s *Solver) renewPrimal() Status {
	status := s.renewFactors()
	if status == proceed {
		s.refineDuals()
	}
	return status
}

// cleanUp takes a few primal pivots at a tighter tolerance, once in a solve.
func (s *Solver) cleanUp(ctx context.Context) Status {
	before := s.run
	s.run.cleanedUp = true
	s.run.dualTolerance = cleanupTolerance
	s.run.lastIteration = min(before.lastIteration, s.iterations+cleanupPivots)
	status := s.solvePrimal(ctx)
	s.run.dualTolerance = before.dualTolerance
	s.run.lastIteration = before.lastIteration
	if status == IterationLimit {
		return Optimal
	}
	return status
}

// primalPivot releases the active constraint q and moves until another stops it.
func (s *Solver) primalPivot(q int32) Status {
	s.edge = s.factors.SolveLeaving(s.slot[q], s.edge)
	underestimated := s.correctWeight(q, squaredLength(s.edge))
	if underestimated && s.mayReject() {
		return proceed
	}
	s.expandStep(s.edge)
	sign := -math.Copysign(1, s.dual[q])
	if s.run.stalled > stallLimit {
		s.perturbValues(sign)
	}
	blocking, length := s.primalRatioTest(sign)
	if own := s.room(q, sign); own <= length {
		if math.IsInf(own, 1) {
			return s.confirmUnbounded(q, sign)
		}
		s.advance(sign * own)
		s.hold(q, sideAhead(sign))
		s.iterations++
		return proceed
	}
	if math.Abs(blocking.Value) < smallPivot && s.mayReject() {
		return s.rejectPivot(q)
	}

	k, pivot := blocking.Index, blocking.Value
	state := sideAhead(sign * pivot)
	s.pivotRow = s.factors.SolveEntering(s.normal(k), s.pivotRow)
	s.overlap = s.factors.Solve(s.edge, s.overlap)
	if !s.factors.Update(pivot) {
		return s.recoverFromPivot(k, state, q)
	}
	s.advance(sign * length)
	s.value[q] += sign * length
	s.updateDuals(k, s.dual[q]/pivot)
	s.updatePrimalWeights(k, q, pivot)
	s.exchange(k, state, q)
	s.run.notePivot(length*math.Abs(pivot) > s.run.primalTolerance)
	return proceed
}

// primalRatioTest returns the entry of s.step that stops a move along sign·s.step, and the length
// of the move, which is infinite if none does. It is Harris's test: the largest entry among those
// that block before any constraint is violated by more than the tolerance.
func (s *Solver) primalRatioTest(sign float64) (blocking entry, length float64) {
	tolerance := harrisShare * s.run.primalTolerance
	reach := math.Inf(1)
	value := s.value
	lower, upper := s.lower, s.upper
	near := s.candidates[:0]
	for place, e := range s.step {
		k := e.Index
		rate := sign * e.Value
		// This is s.room(k, rate), without a branch on a sign that is hard to predict.
		room := [2]float64{value[k] - lower[k], upper[k] - value[k]}[bit(rate > 0)&1]
		size := math.Abs(rate)
		if room > reach*size || size <= zeroPivot || math.IsInf(room, 1) {
			continue
		}
		room = max(room, -tolerance)
		reach = min(reach, (room+tolerance+roundoff.ShortSum)/size)
		near = append(near, candidate{constraint: k, place: int32(place), size: size, slack: room})
	}
	s.candidates = near
	length = math.Inf(1)
	for _, c := range near {
		if c.size > math.Abs(blocking.Value) && c.slack <= reach*c.size*(1+roundoff.ShortSum) {
			blocking = s.step[c.place]
			length = max(c.slack, 0) / c.size
		}
	}
	s.work += int64(constraintTicks * (len(s.step) + len(near)))
	return blocking, length
}

// perturbValues gives a random amount of room to the constraints that block sign·s.step at once.
func (s *Solver) perturbValues(sign float64) {
	for _, e := range s.step {
		if k := e.Index; s.room(k, sign*e.Value) < perturbation {
			amount := min(perturbation, (s.upper[k]-s.lower[k])/4) * s.jitter()
			s.value[k] -= math.Copysign(amount, sign*e.Value)
		}
	}
	s.run.refined = false
	s.work += int64(constraintTicks * len(s.step))
}
