package conicform

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/internal/ldl"
	"github.com/parabolic/parabolic/internal/roundoff"
)

// A curvature proves lower bounds of the Hessian by Cholesky factorisation. It works on the lifted
// variables, in the units of their t.
type curvature struct {
	l        *lagrangian
	factors  *ldl.Factorization
	ticks    int64     // of one factorisation and solve
	entries  []float64 // the upper triangle, with the diagonal first in each column
	start    []int     // where each column begins in entries
	diagonal []float64 // of the Hessian, without a shift
	size     float64   // the largest entry

	errors    []float64 // a diagonal matrix that dominates the rounding error of the Hessian
	backward  []float64 // and one that, times the diagonal, dominates that of the factorisation
	stiffness []float64 // how much of the shift each variable takes: 1 over its half-width squared
	margins   []float64 // for every variable of the problem, in the units of x
}

func newCurvature(l *lagrangian) *curvature {
	n := len(l.lifted)
	c := &curvature{
		l:         l,
		start:     make([]int, n+1),
		diagonal:  make([]float64, n),
		size:      leastSize,
		errors:    make([]float64, n),
		backward:  make([]float64, n),
		stiffness: make([]float64, n),
		margins:   make([]float64, len(l.origin)),
	}
	place := make([]int, len(l.origin)) // of each variable among the lifted ones
	for a, j := range l.lifted {
		place[j] = a
		perHalfWidth := 2 * l.scale[j] / (l.Upper[j] - l.Lower[j])
		c.stiffness[a] = perHalfWidth * perHalfWidth
	}
	// The factors of a block of order k are exact for a matrix that is off by (k + 2)·ε·√(HᵢᵢHⱼⱼ) at most.
	for _, block := range l.connectedBlocks() {
		for _, j := range block {
			c.backward[place[j]] = float64(len(block)) * float64(len(block)+8) * roundoff.Epsilon
		}
	}
	symbolic := ldl.Analyze(c.start, c.layOut(place))
	c.factors = ldl.New(symbolic)
	c.ticks = symbolic.FactorTicks() + symbolic.SolveTicks()
	c.factors.TinyPivot = 0
	l.work += 10 * ticksPerTerm * int64(len(l.products))
	return c
}

// layOut fills in the scaled Hessian, and returns its row indices.
func (c *curvature) layOut(place []int) (rows []int) {
	for _, p := range c.l.products {
		c.start[max(place[p.i], place[p.j])+1]++
	}
	next := make([]int, len(c.l.lifted))
	for a := range next {
		c.start[a+1] += c.start[a]
		next[a] = c.start[a] + 1
	}
	rows = make([]int, len(c.l.products))
	c.entries = make([]float64, len(c.l.products))
	for k, p := range c.l.products {
		a, b := min(place[p.i], place[p.j]), max(place[p.i], place[p.j])
		half := c.l.scale[p.i] * c.l.scale[p.j] / 2
		entry := c.l.hessian[k].sum * half
		c.size = max(c.size, math.Abs(entry))
		c.errors[a] += 2 * c.l.hessian[k].roundoff * half
		c.errors[b] += 2 * c.l.hessian[k].roundoff * half
		if a == b {
			rows[c.start[a]] = a
			c.diagonal[a] = 2 * entry
		} else {
			rows[next[b]] = a
			c.entries[next[b]] = entry
			next[b]++
		}
	}
	return rows
}

// certify sets the margins for a shift, and reports whether they are proved.
func (c *curvature) certify(ctx context.Context, shift float64) bool {
	for a, j := range c.l.lifted {
		lift := shift * c.stiffness[a]
		allowance := c.errors[a] + c.backward[a]*(math.Abs(c.diagonal[a])+lift)
		c.margins[j] = (allowance - lift) / (c.l.scale[j] * c.l.scale[j])
		c.entries[c.start[a]] = c.diagonal[a] + lift - 2*allowance
	}
	c.l.work += c.ticks
	inertia, err := c.factors.Factor(ctx, c.entries, nil)
	return err == nil && inertia.Positive == len(c.l.lifted)
}

// descend sets p, by a Newton step from a point with the given slopes, to the minimiser of
// L + shift·Σ ((x − midpoint)/half-width)² over the lifted variables.
func (c *curvature) descend(p, from []float64, slopes []runningSum, shift float64) {
	step := make([]float64, len(c.l.lifted))
	for a, j := range c.l.lifted {
		step[a] = -slopes[j].sum * c.l.scale[j] / 2
		if c.stiffness[a] > 0 {
			step[a] -= shift * c.stiffness[a] * (from[j] - c.l.Lower[j]/2 - c.l.Upper[j]/2) / c.l.scale[j]
		}
	}
	c.factors.Solve(step)
	for a, j := range c.l.lifted {
		p[j] = from[j] + c.l.scale[j]*step[a]
	}
}
