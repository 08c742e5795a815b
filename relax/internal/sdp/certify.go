package sdp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/roundoff"
)

// A Certifier turns multipliers into a bound, however poor they are.
//
// The multipliers of a pool, and y of the diagonal, give a form zᵀSz − Σyᵢ that is at most the
// objective at feasible points. S is projected on the null space of the equalities, which keeps
// its value there. Raising every yᵢ but y₀ by a shift σ makes it convex, as a Cholesky factor
// proves, and its minimum over z₀ = 1 is the bound. That is concave in σ.
type Certifier struct {
	// extended holds S over the extended z, and then over z in its leading block.
	extended kernel.Matrix
	// form is the projected S, with y on its diagonal.
	form kernel.Matrix
	// diagonal is y, with valid signs.
	diagonal []float64
	// shift is the last σ.
	shift float64

	minimizer minimizer
	// thin and square are the workspace of project.
	thin, square kernel.Matrix
}

// Certify sets l to the Lagrangian of the pool's multipliers and the diagonal ones, with a bound
// that may fall short of their best by the tolerance. If it fails, l.Bound is −Inf.
func (c *Certifier) Certify(ctx context.Context, pool *Pool, diagonal []float64, tolerance float64, l *Lagrangian) {
	p := pool.program
	n := p.Order()
	size := c.assemble(pool)
	c.diagonal = append(c.diagonal[:0], diagonal...)
	price := 0.0
	for i, y := range c.diagonal {
		if !p.Unit(i) {
			y = max(y, 0)
		}
		c.diagonal[i] = y
		price += y
		size += math.Abs(y)
		c.form.Data[i*n+i] += y
	}
	allowance := roundoff.Epsilon*float64(n+pool.Size())*size + c.project(p)
	for _, cut := range pool.Cuts {
		if cut.Equality {
			allowance += math.Abs(cut.Multiplier) * p.drift
		}
	}

	shift, least := c.bestShift(ctx, p, max(roundoff.Epsilon*(size+1), tolerance/float64(n)))
	l.Bound = math.Inf(-1)
	if math.IsInf(least, 0) || math.IsNaN(least+allowance) {
		return
	}
	l.H, c.form = c.form, l.H
	l.Diagonal = append(l.Diagonal[:0], c.diagonal...)
	l.H.Data[0] -= least
	addToDiagonal(hessianOf(l.H), shift)
	floats.AddConst(shift, l.Diagonal[1:])
	l.Triangles = append(l.Triangles[:0], pool.Triangles...)
	l.Bound = least - price - shift*float64(n-1) - allowance - choleskyRoundoff(l.H)
}

// Shift returns the last σ, which says how far from convex the multipliers left the form.
func (c *Certifier) Shift() float64 { return c.shift }

// assemble sets c.form to S, and returns a bound on the sum of the absolute values of its terms.
func (c *Certifier) assemble(pool *Pool) (size float64) {
	p := pool.program
	extent := p.Extent()
	c.extended = c.extended.Resized(extent, extent)
	p.CopyObjective(c.extended)
	size = p.magnitude
	for k := range pool.Triangles {
		triangle := &pool.Triangles[k]
		triangle.AddTo(c.extended, -triangle.Multiplier)
		size += 4 * triangle.Multiplier
	}
	for k := range pool.Cuts {
		cut := &pool.Cuts[k]
		cut.AddTo(c.extended.Data, -cut.Multiplier)
		size += cut.size * math.Abs(cut.Multiplier)
	}
	c.form = Copied(c.form, p.fold(c.extended))
	p.Work += 2*pool.Cost() + int64(extent*extent)
	return size
}

// fold turns the lower triangular coefficients of a form in the extended z into the symmetric
// matrix of the same form in z, which it returns as the leading block of t. No form has a
// product of two derived quantities.
func (p *Program) fold(t kernel.Matrix) kernel.Matrix {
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
	return s
}

// project replaces S by PᵀSP + κAᵀA, and returns what rounding error lets that change at a feasible
// point. P = I − NᵀA projects on Az = 0 and keeps z₀, where N is A without its constants.
// With B = NS − ½(NSNᵀ + κI)A, the result is S − AᵀB − BᵀA.
func (c *Certifier) project(p *Program) float64 {
	a := p.Equalities
	s := c.form
	m, n := a.Rows, a.Cols
	if m == 0 {
		return 0
	}
	c.thin = c.thin.Resized(m, n)
	c.square = c.square.Resized(m, m)
	normals := a.View(0, 1, m, n-1)
	kappa := 1 + math.Sqrt(kernel.Dot(s.Data[n:n*n], s.Data[n:n*n])/float64(n))
	kernel.Mul(1, normals, s.View(1, 0, n-1, n), 0, c.thin)
	kernel.MulTransB(1, c.thin.View(0, 1, m, n-1), normals, 0, c.square)
	addToDiagonal(c.square, kappa)
	kernel.Mul(-0.5, c.square, a, 1, c.thin)
	kernel.MulTransA(-1, a, c.thin, 1, s)
	kernel.MulTransA(-1, c.thin, a, 1, s)
	kernel.MirrorLower(s)
	p.Work += int64(m * n * (n + m) / 10)
	return 2 * floats.Norm(c.thin.Data[:m*n], 1) * (p.drift + roundoff.Epsilon*float64(m+2)*math.Sqrt(float64(n)))
}

// bestShift searches for the shift with the best bound, from the one that served last time. It
// tells no shifts apart that differ by less than floor. It returns the minimum of the shifted
// form, which is −Inf if no shift was found.
func (c *Certifier) bestShift(ctx context.Context, p *Program, floor float64) (shift, least float64) {
	n := float64(p.Order() - 1)
	least = math.Inf(-1)
	low, high := 0.0, math.Inf(1)
	stride := firstStride
	next := max(c.shift, floor)
	for range mostShifts {
		depth, convex := c.minimizer.solve(c.form, next)
		p.Work += CholeskyCost(p.Order() - 1)
		value := c.form.Data[0] - depth
		if convex && value-n*next > least-n*shift {
			shift, least = next, value
		}
		if convex && kernel.Dot(c.minimizer.step, c.minimizer.step) <= n { // the bound's derivative is ‖z‖² − n
			high = next
		} else {
			low = next
		}
		if high <= max(low*shiftAccuracy, low+floor) || ctx.Err() != nil {
			break
		}
		switch {
		case low == 0:
			next = max(high/stride, floor)
		case math.IsInf(high, 1):
			next = low * stride
		default:
			next = math.Sqrt(low * high)
		}
		stride = min(stride*stride, longestStride)
	}
	c.shift = shift
	return shift, least
}
