package conicform

import (
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/internal/ldl"
)

const (
	// The shifts tried start at firstShift times the size of the Hessian and grow by shiftGrowth.
	// The last is enough for any Hessian, even with a variable whose bounds are far off.
	firstShift  = 1e-13
	shiftGrowth = 16
	maxShifts   = 24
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
	slopes, p := slices.Clone(l.gradient), slices.Clone(near)
	best, shift := math.Inf(-1), firstShift*c.size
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
		doubt := 2 * slope.doubt // once more for the rounding of the interval and of the parabola
		if math.IsInf(above-below, 1) && !l.isLifted(j) && math.Abs(slope.sum) <= doubt {
			// No floating-point multipliers do better than a slope that is zero but for rounding.
			// Exact ones lie as near, and change the value by about as little.
			total.add(-doubt * math.Abs(p[j]))
			continue
		}
		least := min(parabolaMinimum(slope.sum-doubt, margins[j], below, above), parabolaMinimum(slope.sum+doubt, margins[j], below, above))
		total.add(least)
	}
	if bound := total.sum - 2*total.doubt; bound < math.Inf(1) {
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

// A curvature proves lower bounds of the Hessian by Cholesky factorisation. It works on the lifted
// variables, in the units of their t.
type curvature struct {
	*lagrangian
	factors  *ldl.Factorization
	ticks    int64
	entries  []float64 // the upper triangle, with the diagonal first in each column
	start    []int
	diagonal []float64
	size     float64 // the largest entry

	doubts    []float64 // a diagonal matrix that dominates the rounding error of the Hessian
	backward  []float64 // and one that, times the diagonal, dominates that of the factorisation
	stiffness []float64 // how much of the shift each variable takes: 1 over its half-width squared
	margins   []float64 // for every variable of the problem, in the units of x
}

func newCurvature(l *lagrangian) *curvature {
	n := len(l.lifted)
	c := &curvature{
		lagrangian: l, start: make([]int, n+1), margins: make([]float64, len(l.origin)), size: leastSize,
		diagonal: make([]float64, n), doubts: make([]float64, n), backward: make([]float64, n), stiffness: make([]float64, n),
	}
	place := make([]int, len(l.origin))
	for a, j := range l.lifted {
		place[j] = a
		perHalfWidth := 2 * l.scale[j] / (l.Upper[j] - l.Lower[j])
		c.stiffness[a] = perHalfWidth * perHalfWidth
	}
	// The factors of a block of order k are exact for a matrix that is off by (k + 2)·ε·√(HᵢᵢHⱼⱼ) at most.
	for _, block := range l.connectedBlocks() {
		for _, j := range block {
			c.backward[place[j]] = float64(len(block)) * float64(len(block)+8) * epsilon
		}
	}
	symbolic := ldl.Analyze(c.start, c.layOut(place))
	c.factors, c.ticks = ldl.New(symbolic), symbolic.FactorTicks()+symbolic.SolveTicks()
	c.factors.TinyPivot = 0
	l.work += 10 * ticksPerTerm * int64(len(l.products))
	return c
}

// layOut fills in the scaled Hessian, and returns its row indices.
func (c *curvature) layOut(place []int) (rows []int) {
	for _, p := range c.products {
		c.start[max(place[p.i], place[p.j])+1]++
	}
	next := make([]int, len(c.lifted))
	for a := range next {
		c.start[a+1] += c.start[a]
		next[a] = c.start[a] + 1
	}
	rows, c.entries = make([]int, len(c.products)), make([]float64, len(c.products))
	for k, p := range c.products {
		a, b := min(place[p.i], place[p.j]), max(place[p.i], place[p.j])
		half := c.scale[p.i] * c.scale[p.j] / 2
		entry := c.hessian[k].sum * half
		c.size = max(c.size, math.Abs(entry))
		c.doubts[a] += 2 * c.hessian[k].doubt * half
		c.doubts[b] += 2 * c.hessian[k].doubt * half
		if a == b {
			rows[c.start[a]], c.diagonal[a] = a, 2*entry
		} else {
			rows[next[b]], c.entries[next[b]] = a, entry
			next[b]++
		}
	}
	return rows
}

// certify sets the margins for a shift, and reports whether they are proved.
func (c *curvature) certify(ctx context.Context, shift float64) bool {
	for a, j := range c.lifted {
		lift := shift * c.stiffness[a]
		allowance := c.doubts[a] + c.backward[a]*(math.Abs(c.diagonal[a])+lift)
		c.margins[j] = (allowance - lift) / (c.scale[j] * c.scale[j])
		c.entries[c.start[a]] = c.diagonal[a] + lift - 2*allowance
	}
	c.work += c.ticks
	inertia, err := c.factors.Factor(ctx, c.entries, nil)
	return err == nil && inertia.Positive == len(c.lifted)
}

// descend sets p, by a Newton step from a point with the given slopes, to the minimiser of
// L + shift·Σ ((x − midpoint)/half-width)² over the lifted variables.
func (c *curvature) descend(p, from []float64, slopes []tally, shift float64) {
	step := make([]float64, len(c.lifted))
	for a, j := range c.lifted {
		step[a] = -slopes[j].sum * c.scale[j] / 2
		if c.stiffness[a] > 0 {
			step[a] -= shift * c.stiffness[a] * (from[j] - c.Lower[j]/2 - c.Upper[j]/2) / c.scale[j]
		}
	}
	c.factors.Solve(step)
	for a, j := range c.lifted {
		p[j] = from[j] + c.scale[j]*step[a]
	}
}
