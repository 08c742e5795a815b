package conicform

import (
	"context"
	"math"
	"slices"
)

const (
	// firstShift times the size of the Hessian is the first shift tried, a little above its rounding error.
	firstShift = 1e-13
	// shiftGrowth is the ratio of each shift to the one before.
	shiftGrowth = 16
	// maxShifts makes the last enough for any Hessian, even with a variable whose bounds are far off.
	maxShifts = 24
	// leastSize stands in for the size of a Hessian that is zero.
	leastSize = 1e-100
)

// minimum returns a lower bound of the Lagrangian L on the box, given a point near its minimiser.
//
// For any point p and d = x − p, L(x) = L(p) + ∇L(p)ᵀd + dᵀHd. If H − diag(m) is positive
// semidefinite, then L(x) ≥ L(p) + Σ (∇ⱼL(p)·dⱼ + mⱼ·dⱼ²), and each term is minimised on its own
// interval. The margins m are slightly positive for unbounded variables, and are lowered by a shift
// for bounded ones. The best p minimises the shifted L. The bound is concave in the shift, so the
// search ends at the first shift that does worse.
func (l *lagrangian) minimum(ctx context.Context, near []float64) float64 {
	if ctx.Err() != nil {
		return math.Inf(-1)
	}
	l.expand(near)
	c := newCurvature(l)
	slopes := slices.Clone(l.gradient)
	p := slices.Clone(near)
	best := math.Inf(-1)
	shift := firstShift * c.size
	for range maxShifts {
		if c.certify(ctx, shift) {
			c.descend(p, near, slopes, shift)
			l.expand(p)
			bound := l.separableMinimum(p, c.margins)
			if !(bound > best) {
				break
			}
			best = bound
		} else if ctx.Err() != nil {
			break
		}
		shift *= shiftGrowth
	}
	return best
}

// separableMinimum returns L(p) + Σ min(∇ⱼL(p)·d + margins[j]·d²), after expand(p).
func (l *lagrangian) separableMinimum(p, margins []float64) float64 {
	total := l.value
	for j, slope := range l.gradient {
		below, above := l.Lower[j]-p[j], l.Upper[j]-p[j]
		roundoff := 2 * slope.roundoff // once more for the rounding error of the interval and of the parabola
		if math.IsInf(above-below, 1) && !l.isLifted(j) && math.Abs(slope.sum) <= roundoff {
			// No floating-point multipliers do better than a slope that is zero but for rounding error.
			// Exact ones lie as near, and change the value by about as little.
			total.add(-roundoff * math.Abs(p[j]))
			continue
		}
		total.add(min(
			parabolaMinimum(slope.sum-roundoff, margins[j], below, above),
			parabolaMinimum(slope.sum+roundoff, margins[j], below, above),
		))
	}
	if bound := total.sum - 2*total.roundoff; bound < math.Inf(1) {
		return bound
	}
	return math.Inf(-1)
}

// parabolaMinimum returns the minimum of slope·d + curvature·d² over [below, above].
func parabolaMinimum(slope, curvature, below, above float64) float64 {
	at := func(d float64) float64 {
		switch {
		case curvature != 0:
			return d * (slope + curvature*d)
		case slope != 0:
			return d * slope
		}
		return 0
	}
	if curvature > 0 {
		return at(min(max(-slope/(2*curvature), below), above))
	}
	return min(at(below), at(above))
}
