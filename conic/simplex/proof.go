package simplex

import (
	"math"

	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/internal/storage"
)

const (
	// proofMargin is how many times its own rounding error a proof of infeasibility must exceed.
	proofMargin = 8
	// proofInterval is the number of pivots between two attempts to prove the cutoff.
	proofInterval = 8
)

// clearCertificate returns the certificate with a zero for each constraint.
func (s *Solver) clearCertificate() []float64 {
	s.results.certificate = storage.Zeros(s.results.certificate, len(s.state))
	return s.results.certificate
}

// dualBound returns Σ min yₖ·v over lₖ ≤ v ≤ uₖ, which bounds Σ yₖ·aₖ·x from below. A multiplier of
// the wrong sign for an infinite side is tolerated if it is within the tolerance.
func (s *Solver) dualBound(y []float64) (bound float64, tolerated bool) {
	for k, multiplier := range y {
		if multiplier == 0 {
			continue
		}
		side := s.lower[k]
		if multiplier < 0 {
			side = s.upper[k]
		}
		if math.Abs(side) > hugeBound && math.Abs(multiplier) <= s.run.dualTolerance {
			side = s.value[k]
			tolerated = true
		}
		bound += multiplier * side
	}
	s.work += int64(constraintTicks * len(y) / 2)
	return bound, tolerated
}

// provesCutoff reports whether the duals of the true cost give a bound above the cutoff, and puts
// them in the place of the shifted ones if so.
func (s *Solver) provesCutoff() bool {
	if s.iterations < s.run.nextProof {
		return false
	}
	s.results.certificate = append(s.results.certificate[:0], s.dual...)
	y := s.results.certificate
	s.refineCombination(s.cost, y)
	if bound, _ := s.dualBound(y); bound > s.run.cutoff {
		copy(s.dual, y)
		return true
	}
	s.run.nextProof = s.iterations + proofInterval
	return false
}

// confirmInfeasible checks the Farkas ray that the pivot row of the violated constraint k suggests.
// If the ray proves nothing, it removes the likely cause so that the solve can go on.
func (s *Solver) confirmInfeasible(k int32, sign float64) Status {
	y := s.clearCertificate()
	y[k] = sign
	for _, e := range s.pivotRow {
		y[s.active[e.Index]] = -sign * e.Value
	}
	var target []float64 // Σ yₖ·aₖ = 0, with yₖ on the other side if k is a column
	if int(k) < s.n {
		s.results.target = storage.Zeros(s.results.target, s.n)
		target = s.results.target
		target[k] = -sign
	}
	s.refineCombination(target, y)
	if bound, tolerated := s.dualBound(y); bound > proofMargin*s.dualBoundRoundoff(y) {
		// The caller may be less tolerant, and another violated constraint may give a clean ray.
		hasAlternative := len(s.violated) > 1
		if tolerated && hasAlternative && s.mayReject() {
			return s.rejectPivot(k)
		}
		return Infeasible
	}
	if s.factors.Updates() > 0 || !s.run.refined {
		return s.renewDual()
	}
	violation := s.violation(k)
	switch {
	case violation <= loosestTolerance:
		s.run.primalTolerance = 2 * violation
	case s.run.zeroPivot > 0:
		s.run.zeroPivot = 0
	default:
		return Failed
	}
	return proceed
}

// dualBoundRoundoff estimates the error of dualBound(y).
func (s *Solver) dualBoundRoundoff(y []float64) float64 {
	sum := 0.0
	for k, multiplier := range y {
		if multiplier != 0 {
			sum += math.Abs(multiplier) * absoluteDot(s.normal(int32(k)), s.value)
		}
	}
	s.work += int64(constraintTicks * len(y) / 2)
	return roundoff.ShortSum * sum
}

// confirmUnbounded checks the ray that releasing q suggests. It returns Optimal, to end the pass,
// if the values turn out to be infeasible without their shifts.
func (s *Solver) confirmUnbounded(q int32, sign float64) Status {
	if s.factors.Updates() > 0 {
		return s.renewPrimal()
	}
	s.refineValues()
	if len(s.violated) > 0 {
		return Optimal
	}
	ray := s.clearCertificate()
	slope := 0.0
	terms := 0.0
	for _, e := range s.edge {
		ray[e.Index] = sign * e.Value
		slope += s.cost[e.Index] * ray[e.Index]
		terms += math.Abs(s.cost[e.Index] * e.Value)
	}
	if slope < -max(driftLimit*terms, harrisShare*max(s.run.dualTolerance, dualTolerance)) {
		return Unbounded
	}
	s.run.dualTolerance = 2 * math.Abs(s.dual[q])
	if s.run.dualTolerance > loosestTolerance {
		return Failed
	}
	return proceed
}
