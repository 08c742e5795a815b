package sdp

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
)

// A Certifier turns multipliers into a bound, however poor they are.
//
// The multipliers of a pool, and y of the diagonal, give a form zᵀSz − Σyᵢ that is at most the
// objective at feasible points. S is projected on the null space of the equalities, which keeps
// its value there. Raising every yᵢ but y₀ by a shift σ makes it convex, as a Cholesky factor
// proves, and its minimum over z₀ = 1 is the bound. That is concave in σ.
type Certifier struct {
	// Slack is the symmetric S before y is added, as of the last call of Certify.
	Slack kernel.Matrix

	extended, shifted, factor, thin, square kernel.Matrix
	diagonal, half                          []float64
	shift                                   float64
}

// Certify sets l to the Lagrangian of the pool's multipliers and the diagonal ones, with a bound
// that may fall short of their best by the tolerance. If it fails, l.Bound is −Inf.
func (c *Certifier) Certify(ctx context.Context, pool *Pool, diagonal []float64, tolerance float64, l *Lagrangian) {
	p, n := pool.program, pool.program.Order()
	size := c.assemble(pool)
	c.shifted = c.shifted.Resized(n, n)
	c.shifted.CopyFrom(c.Slack)
	c.diagonal = append(c.diagonal[:0], diagonal...)
	price := 0.0
	for i, y := range c.diagonal {
		if !p.Unit(i) {
			y = max(y, 0)
		}
		c.diagonal[i], price, size = y, price+y, size+math.Abs(y)
		c.shifted.Data[i*n+i] += y
	}
	rounding := epsilon*float64(n+pool.Size())*size + c.project(p)
	for _, cut := range pool.Cuts {
		if cut.Equality {
			rounding += math.Abs(cut.Multiplier) * p.drift
		}
	}

	shift, least := c.bestShift(ctx, p, max(epsilon*(size+1), tolerance/float64(n)))
	l.Bound = math.Inf(-1)
	if math.IsInf(least, 0) || math.IsNaN(least+rounding) {
		return
	}
	l.H, c.shifted = c.shifted, l.H
	l.Diagonal = append(l.Diagonal[:0], c.diagonal...)
	l.H.Data[0] -= least
	for i := 1; i < n; i++ {
		l.H.Data[i*n+i] += shift
		l.Diagonal[i] += shift
	}
	l.Triangles = append(l.Triangles[:0], pool.Triangles...)
	l.Bound = least - price - shift*float64(n-1) - rounding - CholeskyRounding(l.H)
}

// Shift returns the last σ, which says how far from convex the multipliers left the form.
func (c *Certifier) Shift() float64 { return c.shift }

// CholeskyRounding bounds dᵀ(H − LLᵀ)d for a computed Cholesky factor L, and |dᵢ| ≤ 2.
func CholeskyRounding(h kernel.Matrix) float64 {
	sum := 0.0
	for i := range h.Rows {
		sum += math.Sqrt(math.Abs(h.At(i, i)))
	}
	return 4 * epsilon * float64(h.Rows+2) * sum * sum
}

// assemble sets Slack, and returns a bound on the sum of the absolute values of its terms.
func (c *Certifier) assemble(pool *Pool) (size float64) {
	p := pool.program
	n, extent := p.Order(), p.Extent()
	c.extended = c.extended.Resized(extent, extent)
	t := c.extended
	p.Start(t)
	size = p.magnitude
	for k := range pool.Triangles {
		triangle := &pool.Triangles[k]
		triangle.AddTo(t, -triangle.Multiplier)
		size += 4 * triangle.Multiplier
	}
	for k := range pool.Cuts {
		cut := &pool.Cuts[k]
		cut.AddTo(t.Data, -cut.Multiplier)
		size += cut.size * math.Abs(cut.Multiplier)
	}
	p.Fold(t)
	c.Slack = t.View(0, 0, n, n)
	p.Work += 2*pool.Cost() + int64(extent*extent)
	return size
}

// Fold turns the lower triangular coefficients of a form in the extended z into the symmetric
// matrix of the same form in z, which it leaves in the leading block of t. No form has a product
// of two derived quantities.
func (p *Program) Fold(t kernel.Matrix) {
	n := p.Order()
	s := t.View(0, 0, n, n)
	if p.Derived.Rows > 0 {
		kernel.MulTransA(1, p.Derived, t.View(n, 0, p.Derived.Rows, n), 1, s)
		for i := range n {
			for j := range i {
				s.Data[i*s.Stride+j] += s.At(j, i)
			}
		}
	}
	for i := range n {
		kernel.Scale(0.5, s.Row(i)[:i])
	}
	kernel.MirrorLower(s)
}

// project replaces S by PᵀSP + κAᵀA, and returns what rounding lets that change at a feasible
// point. P = I − NᵀA projects on Az = 0 and keeps z₀, where N is A without its constants.
// With B = NS − ½(NSNᵀ + κI)A, the result is S − AᵀB − BᵀA.
func (c *Certifier) project(p *Program) (rounding float64) {
	a, s := p.Equalities, c.shifted
	m, n := a.Rows, a.Cols
	if m == 0 {
		return 0
	}
	c.thin, c.square = c.thin.Resized(m, n), c.square.Resized(m, m)
	normals, kappa := a.View(0, 1, m, n-1), 1+math.Sqrt(kernel.Dot(s.Data[n:n*n], s.Data[n:n*n])/float64(n))
	kernel.Mul(1, normals, s.View(1, 0, n-1, n), 0, c.thin)
	kernel.MulTransB(1, c.thin.View(0, 1, m, n-1), normals, 0, c.square)
	for i := range m {
		c.square.Data[i*m+i] += kappa
	}
	kernel.Mul(-0.5, c.square, a, 1, c.thin)
	kernel.MulTransA(-1, a, c.thin, 1, s)
	kernel.MulTransA(-1, c.thin, a, 1, s)
	kernel.MirrorLower(s)
	for _, b := range c.thin.Data[:m*n] {
		rounding += math.Abs(b)
	}
	p.Work += int64(m * n * (n + m) / 10)
	return 2 * rounding * (p.drift + epsilon*float64(m+2)*math.Sqrt(float64(n)))
}

// bestShift searches for the shift with the best bound, from the one that served last time. It
// tells no shifts apart that differ by less than floor. It returns the minimum of the shifted
// form, which is −Inf if no shift was found.
func (c *Certifier) bestShift(ctx context.Context, p *Program, floor float64) (shift, least float64) {
	n := float64(p.Order() - 1)
	least = math.Inf(-1)
	low, high, stride := 0.0, math.Inf(1), firstStride
	trial := max(c.shift, floor)
	for range mostShifts {
		value, squares, convex := c.minimum(p, trial)
		if convex && value-n*trial > least-n*shift {
			shift, least = trial, value
		}
		if convex && squares <= n { // the bound's derivative is ‖z‖² − n
			high = trial
		} else {
			low = trial
		}
		if high <= max(low*shiftAccuracy, low+floor) || ctx.Err() != nil {
			break
		}
		switch {
		case low == 0:
			trial = max(high/stride, floor)
		case math.IsInf(high, 1):
			trial = low * stride
		default:
			trial = math.Sqrt(low * high)
		}
		stride = min(stride*stride, longestStride)
	}
	c.shift = shift
	return shift, least
}

// minimum returns the minimum of the shifted form over z₀ = 1, and Σzᵢ² at the minimiser.
func (c *Certifier) minimum(p *Program, shift float64) (value, squares float64, convex bool) {
	n := c.shifted.Rows - 1
	c.factor = c.factor.Resized(n, n)
	c.factor.CopyFrom(c.shifted.View(1, 1, n, n))
	for i := range n {
		c.factor.Data[i*n+i] += shift
	}
	p.Work += CholeskyCost(n)
	if !kernel.Cholesky(c.factor) {
		return 0, 0, false
	}
	c.half = append(c.half[:0], c.shifted.Row(0)[1:]...)
	kernel.SolveLowerVec(c.factor, c.half)
	value = c.shifted.Data[0] - kernel.Dot(c.half, c.half)
	kernel.SolveLowerTransVec(c.factor, c.half)
	return value, kernel.Dot(c.half, c.half), true
}

// CholeskyCost returns the ticks of a Cholesky factorisation and a solve.
func CholeskyCost(n int) int64 { return int64(n * (50 + n/2 + n*n/220)) }
