package local

import (
	"context"
	"math"
)

const (
	// leastShift keeps the primal diagonal block away from zero, which a factorisation without
	// pivoting needs. It acts as a proximal term and does not move the solution.
	leastShift = 1e-9
	// leastDual does the same for the dual block.
	leastDual = 1e-10
	// firstShift, or μ if that is less, is the least shift of the Hessian after a wrong inertia.
	firstShift = 1e-4
	// shiftGrowth multiplies the shift while the inertia is wrong.
	shiftGrowth = 6
	// shiftDecay divides it at each iteration, so that the steps become Newton's again.
	shiftDecay = 4
	// maxShift is where the factorisation is given up.
	maxShift = 1e20
	// largeMultiplier is the mean size from which the dual residual is measured relative to it.
	largeMultiplier = 100
)

// newton holds the Newton step and what it is computed from.
type newton struct {
	gradient        []float64 // of f + yᵀc
	multipliers     []float64 // of the unweighted functions
	barrierDiagonal []float64 // what the bounds add to the Hessian
	primalDiagonal  []float64 // the same with the shift
	dualDiagonal    []float64 // what eliminating over and under leaves
	shift           float64   // added to the Hessian's diagonal, in the variables' units

	step     []float64 // Δx, then Δy
	gapStep  []float64
	dualStep []float64
}

// optimalityError returns the largest residual of the barrier problem's optimality conditions.
// Those of the dual are relative to the multipliers, where these are large. It updates gradient.
func (s *Solver) optimalityError() float64 {
	m := len(s.y)
	clear(s.newton.gradient)
	var primal, dual float64
	size := 0.0 // of all multipliers
	for k := range s.functions {
		f := &s.functions[k]
		y := 1.0
		if k < m {
			y = s.y[k]
			costOver, costUnder := s.costs(k)
			primal = larger(primal, s.elasticResidual(k))
			dual = larger(larger(dual, costOver-y-s.duals[2*k]), costUnder+y-s.duals[2*k+1])
			size += math.Abs(y)
		}
		for e := f.first; e < f.last; e++ {
			s.newton.gradient[s.columns[e]] += y * s.jacobian[e]
		}
	}
	residual := s.newton.step[:len(s.x)]
	copy(residual, s.newton.gradient)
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
// Below, a and b are the reciprocals of their present multipliers.
func (s *Solver) findDirection(ctx context.Context) bool {
	n, m := len(s.x), len(s.y)
	dx, dy := s.newton.step[:n], s.newton.step[n:]
	clear(s.newton.barrierDiagonal)
	for j, g := range s.newton.gradient {
		dx[j] = -g
	}
	for b, bound := range s.bounds {
		inverse := 1 / s.gaps[2*m+b]
		s.newton.barrierDiagonal[bound.variable] += s.duals[2*m+b] * inverse
		dx[bound.variable] += bound.sign * s.mu * inverse
	}
	for k, y := range s.y {
		costOver, costUnder := s.costs(k)
		over, under := s.gaps[2*k], s.gaps[2*k+1]
		a, b := 1/s.duals[2*k], 1/s.duals[2*k+1]
		s.newton.dualDiagonal[k] = over*a + under*b + leastDual/s.penalty.nu*firstPenalty
		dy[k] = over - under - s.values[k] + (s.mu-over*(costOver-y))*a - (s.mu-under*(costUnder+y))*b
		s.newton.multipliers[k] = y * s.weights[k]
	}
	s.newton.multipliers[m] = s.weights[m]
	s.systems.chosen.load(s.newton.multipliers, s.jacobian, s.newton.dualDiagonal)
	if !s.factorShifted(ctx) {
		return false
	}
	s.systems.chosen.solve(s.newton.step)
	s.expandStep()
	return true
}

// factorShifted factorises with about the least shift of the Hessian that gives the right inertia.
func (s *Solver) factorShifted(ctx context.Context) bool {
	factorTicks, otherTicks := s.systems.chosen.ticks()
	s.work += otherTicks + int64(15*len(s.gaps))
	for s.newton.shift /= shiftDecay; s.newton.shift < maxShift && ctx.Err() == nil; {
		for j, unit := range s.units {
			s.newton.primalDiagonal[j] = s.newton.barrierDiagonal[j] + (s.newton.shift+leastShift)/(unit*unit)
		}
		s.work += factorTicks
		if s.systems.chosen.factor(ctx, s.newton.primalDiagonal) {
			return true
		}
		s.newton.shift = max(s.newton.shift*shiftGrowth, min(firstShift, s.mu))
	}
	return false
}

// expandStep recovers the steps of the gaps and their multipliers from Δx and Δy.
func (s *Solver) expandStep() {
	n, m := len(s.x), len(s.y)
	for k, y := range s.y {
		costOver, costUnder := s.costs(k)
		y += s.newton.step[n+k]
		for side, dual := range [2]float64{costOver - y, costUnder + y} {
			p := 2*k + side
			s.newton.dualStep[p] = dual - s.duals[p]
			s.newton.gapStep[p] = (s.mu - s.gaps[p]*dual) / s.duals[p]
		}
	}
	for b, bound := range s.bounds {
		p := 2*m + b
		s.newton.gapStep[p] = bound.sign * s.newton.step[bound.variable]
		s.newton.dualStep[p] = (s.mu-s.duals[p]*s.newton.gapStep[p])/s.gaps[p] - s.duals[p]
	}
}
