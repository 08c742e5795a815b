package local

import (
	"context"
	"math"
)

const (
	// leastShift and leastDual keep both diagonal blocks away from zero, which a factorisation
	// without pivoting needs. They act as proximal terms and do not move the solution.
	leastShift, leastDual = 1e-9, 1e-10
	// The Hessian's shift is divided by shiftDecay at each iteration. While the inertia is wrong it is
	// multiplied by shiftGrowth, starting from no less than firstShift or μ.
	firstShift, shiftGrowth, shiftDecay, maxShift = 1e-4, 6, 4, 1e20
	// largeMultiplier is the mean size from which the dual residual is measured relative to it.
	largeMultiplier = 100
)

// newton holds the Newton step and what it is computed from.
type newton struct {
	gradient                        []float64 // of f + yᵀc
	multipliers                     []float64 // of the unweighted functions
	barrierDiagonal, primalDiagonal []float64
	dualDiagonal                    []float64
	step                            []float64 // Δx, then Δy
	gapStep, dualStep               []float64
	shift                           float64 // added to the Hessian's diagonal, in the variables' units
}

// optimalityError returns the largest residual of the barrier problem's optimality conditions.
// Those of the dual are relative to the multipliers, where these are large. It updates gradient.
func (s *Solver) optimalityError() float64 {
	m := len(s.y)
	clear(s.gradient)
	primal, dual, size := 0.0, 0.0, 0.0
	for k := range s.functions {
		f, y := &s.functions[k], 1.0
		if k < m {
			y = s.y[k]
			costOver, costUnder := s.costs(k)
			primal = larger(primal, s.values[k]-s.gaps[2*k]+s.gaps[2*k+1])
			dual = larger(larger(dual, costOver-y-s.duals[2*k]), costUnder+y-s.duals[2*k+1])
			size += math.Abs(y)
		}
		for e := f.first; e < f.last; e++ {
			s.gradient[s.columns[e]] += y * s.jacobian[e]
		}
	}
	residual := s.step[:len(s.x)]
	copy(residual, s.gradient)
	for b, bound := range s.bounds {
		residual[bound.variable] -= bound.sign * s.duals[2*m+b]
	}
	for j, r := range residual {
		dual = larger(dual, r*s.units[j])
	}
	for p, gap := range s.gaps {
		primal = larger(primal, gap*s.duals[p]-s.mu)
	}
	s.work += int64(2*len(s.columns) + 5*len(s.gaps) + 3*len(s.x))
	return max(primal, dual/max(1, size/float64(m+1)/largeMultiplier))
}

// larger returns max(a, |b|), faster than the built-in, which minds NaN.
func larger(a, b float64) float64 {
	b = math.Abs(b)
	if b > a {
		return b
	}
	return a
}

// findDirection computes the Newton step, and reports false if no shift gives the right inertia.
//
// Linearising gap·dual = μ gives Δgap = (μ − gap·(dual + Δdual))/dual. The new multipliers of over
// and under are ν⁺ − y − Δy and ν⁻ + y + Δy, so both are eliminated along with those of the bounds.
func (s *Solver) findDirection(ctx context.Context) bool {
	n, m := len(s.x), len(s.y)
	dx, dy := s.step[:n], s.step[n:]
	clear(s.barrierDiagonal)
	for j, g := range s.gradient {
		dx[j] = -g
	}
	for b, bound := range s.bounds {
		inverse := 1 / s.gaps[2*m+b]
		s.barrierDiagonal[bound.variable] += s.duals[2*m+b] * inverse
		dx[bound.variable] += bound.sign * s.mu * inverse
	}
	for k, y := range s.y {
		costOver, costUnder := s.costs(k)
		over, under, a, b := s.gaps[2*k], s.gaps[2*k+1], 1/s.duals[2*k], 1/s.duals[2*k+1]
		s.dualDiagonal[k] = over*a + under*b + leastDual/s.penalty*firstPenalty
		dy[k] = over - under - s.values[k] + (s.mu-over*(costOver-y))*a - (s.mu-under*(costUnder+y))*b
		s.multipliers[k] = y * s.weights[k]
	}
	s.multipliers[m] = s.weights[m]
	s.system.load(s.multipliers, s.jacobian, s.dualDiagonal)
	if !s.factorShifted(ctx) {
		return false
	}
	s.system.solve(s.step)
	s.expandStep()
	return true
}

// factorShifted factorises with about the least shift of the Hessian that gives the right inertia.
func (s *Solver) factorShifted(ctx context.Context) bool {
	factorTicks, otherTicks := s.system.ticks()
	s.work += otherTicks + int64(15*len(s.gaps))
	for s.shift /= shiftDecay; s.shift < maxShift && ctx.Err() == nil; {
		for j, unit := range s.units {
			s.primalDiagonal[j] = s.barrierDiagonal[j] + (s.shift+leastShift)/(unit*unit)
		}
		s.work += factorTicks
		if s.system.factor(ctx, s.primalDiagonal) {
			return true
		}
		s.shift = max(s.shift*shiftGrowth, min(firstShift, s.mu))
	}
	return false
}

// expandStep recovers the steps of the gaps and their multipliers from Δx and Δy.
func (s *Solver) expandStep() {
	n, m := len(s.x), len(s.y)
	for k, y := range s.y {
		costOver, costUnder := s.costs(k)
		y += s.step[n+k]
		for side, dual := range [2]float64{costOver - y, costUnder + y} {
			p := 2*k + side
			s.dualStep[p] = dual - s.duals[p]
			s.gapStep[p] = (s.mu - s.gaps[p]*dual) / s.duals[p]
		}
	}
	for b, bound := range s.bounds {
		p := 2*m + b
		s.gapStep[p] = bound.sign * s.step[bound.variable]
		s.dualStep[p] = (s.mu-s.duals[p]*s.gapStep[p])/s.gaps[p] - s.duals[p]
	}
}
