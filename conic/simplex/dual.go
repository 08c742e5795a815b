package simplex

import (
	"context"
	"math"
)

// solveDual runs the dual simplex method. Optimal means that the values are feasible and that the
// basis is optimal for a cost that may be shifted.
func (s *Solver) solveDual(ctx context.Context) Status {
	s.shiftWrongSigns()
	s.run.objective = s.scaledObjective()
	s.run.stalled = 0
	for {
		k := s.chooseViolated()
		if k == none {
			return Optimal
		}
		if s.run.objective > s.run.cutoff && s.provesCutoff() {
			return Cutoff
		}
		if status := s.checkLimits(ctx); status != proceed {
			return status
		}
		if status := s.dualPivot(k); status != proceed {
			return status
		}
		if s.run.stalled > stallLimit {
			s.perturbDuals()
		}
		if s.factors.Wear() >= 1 {
			if status := s.renewDual(); status != proceed {
				return status
			}
		}
	}
}

// renewDual factorises and recomputes the values. The duals stay, since they carry the shifts.
func (s *Solver) renewDual() Status {
	status := s.renewFactors()
	if status == proceed {
		s.refineValues()
		s.run.objective = s.scaledObjective()
	}
	return status
}

// flip moves the active constraint k to its other side and returns the move, for moveActive.
func (s *Solver) flip(k int32) entry {
	old := s.value[k]
	s.hold(k, AtLower+AtUpper-s.state[k])
	return entry{Index: s.slot[k], Value: s.value[k] - old}
}

// shiftWrongSigns gives every dual the right sign. The cost that the method then works with is
// Σ dualₖ·aₖ; it is never formed.
func (s *Solver) shiftWrongSigns() {
	if !s.run.wrongSigns {
		return
	}
	for _, k := range s.active {
		if k != none && s.hasWrongSign(k, s.run.dualTolerance) {
			s.dual[k] = direction[s.state[k]] * perturbation * s.jitter()
		}
	}
	s.work += int64(constraintTicks * s.n / 2)
}

// perturbDuals moves the duals that are nearly zero to their right side by random amounts.
func (s *Solver) perturbDuals() {
	for _, k := range s.active {
		if k != none && math.Abs(s.dual[k]) < perturbation && s.lower[k] != s.upper[k] {
			s.dual[k] += direction[s.state[k]] * perturbation * s.jitter()
		}
	}
	s.run.stalled = 0
	s.work += int64(2 * constraintTicks * s.n)
}

// dualPivot tries to make the violated constraint k active. It may return without a pivot, having
// corrected what misled it.
func (s *Solver) dualPivot(k int32) Status {
	s.pivotRow = s.factors.SolveEntering(s.normal(k), s.pivotRow)
	hasAlternative := len(s.violated) > 1
	underestimated := s.correctWeight(k, s.dualEdgeWeight(k))
	if underestimated && hasAlternative && s.mayReject() {
		return proceed
	}

	state := sideAhead(s.value[k] - s.lower[k])
	sign := direction[state]
	chosen, flips, found := s.dualRatioTest(sign, s.violation(k))
	if !found {
		return s.confirmInfeasible(k, sign)
	}
	if chosen.size < smallPivot && hasAlternative && s.mayReject() {
		return s.rejectPivot(k)
	}
	return s.takeDualStep(k, state, chosen, flips)
}

// takeDualStep flips what the ratio test has passed, and exchanges k for the chosen constraint.
func (s *Solver) takeDualStep(k int32, state State, chosen candidate, flips []candidate) Status {
	q := chosen.constraint
	pivot := s.pivotRow[chosen.place].Value
	s.edge = s.factors.SolveLeaving(s.slot[q], s.edge)
	s.overlap = s.factors.SolveTransposed(s.overlap, s.overlap)
	moves := s.sparse[:0]
	for _, c := range flips {
		moves = append(moves, s.flip(c.constraint))
		s.run.objective += s.dual[c.constraint] * moves[len(moves)-1].Value
	}
	s.moveActive(moves)
	if !s.factors.Update(pivot) {
		return s.recoverFromPivot(k, state, q)
	}

	s.expandStep(s.edge)
	s.updateDualWeights(k, q, pivot)
	length := -direction[state] * s.room(k, -direction[state]) / pivot
	s.step = append(s.step, entry{Index: q, Value: 1})
	s.advance(length)
	s.run.objective += s.dual[q] * length
	if chosen.slack > 0 {
		s.updateDuals(k, s.dual[q]/pivot)
	}
	s.exchange(k, state, q)
	s.run.notePivot(chosen.slack > s.run.dualTolerance)
	return proceed
}

// recoverFromPivot follows an update that the factors rejected. Worn factors are renewed, for the
// pivot to be chosen again. With fresh ones the exchange is made without an update.
func (s *Solver) recoverFromPivot(k int32, state State, q int32) Status {
	s.run.failures++
	if s.factors.Updates() == 0 {
		s.exchange(k, state, q)
	}
	s.invalidate()
	return needsPrepare
}

// updateDuals gives k the dual y, and takes y·aₖ from the active constraints in return.
func (s *Solver) updateDuals(k int32, y float64) {
	dual := s.dual
	active := s.active
	for _, e := range s.pivotRow {
		dual[active[e.Index]] -= y * e.Value
	}
	dual[k] = y
	s.work += int64(entryTicks * len(s.pivotRow))
}
