package sdp

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/roundoff"
)

// An Ellipsoid is a Lagrangian made strictly convex, and written about its minimiser. Over the
// slots but 0, which are numbered from 0 here, it is
//
//	Bound + (z − Centre)ᵀ·Hessian·(z − Centre).
//
// So the points below a cutoff lie in an ellipsoid.
type Ellipsoid struct {
	Bound            float64
	Centre           []float64
	Hessian, Inverse kernel.Matrix

	// form holds the Hessian, with the linear terms and the constant in row and column 0.
	form      kernel.Matrix
	minimizer minimizer
}

// Set makes e from l by adding shift·(zᵢ² − 1) for each slot, and stiffness·‖Az‖² for the
// equalities. It reports false if the result is not convex to working precision.
func (e *Ellipsoid) Set(p *Program, l *Lagrangian, shift, stiffness float64) bool {
	n := p.Order() - 1
	e.form = Copied(e.form, l.H)
	if p.Equalities.Rows > 0 {
		kernel.MulTransA(stiffness, p.Equalities, p.Equalities, 1, e.form)
	}
	e.Hessian = hessianOf(e.form)
	addToDiagonal(e.Hessian, shift)
	p.Work += 3 * CholeskyCost(n)
	depth, convex := e.minimizer.solve(e.form, 0)
	if !convex {
		return false
	}
	e.Centre = e.minimizer.step
	kernel.Scale(-1, e.Centre)
	e.Inverse = e.Inverse.Resized(n, n)
	kernel.CholeskyInverse(e.minimizer.factor, e.Inverse)

	// The rounding error grows with the square of the distances from the centre to the box.
	far := 1.0
	widest := 0.0
	for i, z := range e.Centre {
		far = max(far, math.Abs(z))
		widest = max(widest, e.Inverse.At(i, i))
	}
	allowance := 4 * choleskyRoundoff(e.form) * far * far
	drift := stiffness * float64(p.Equalities.Rows) * p.drift * p.drift
	e.Bound = l.Bound + e.form.Data[0] - depth - shift*float64(n) - allowance - drift - roundoff.Epsilon*float64(n)*depth
	return allowance*widest < mostInverseError
}

// Range returns an interval that holds z[slot] at all points below the cutoff.
func (e *Ellipsoid) Range(slot int, cutoff float64) (lower, upper float64) {
	radius := e.radius(e.Inverse.At(slot-1, slot-1), cutoff)
	return e.Centre[slot-1] - radius, e.Centre[slot-1] + radius
}

// Excludes reports whether no point below the cutoff has z[a] = sign·z[b].
func (e *Ellipsoid) Excludes(a, b int, sign, cutoff float64) bool {
	a, b = a-1, b-1
	own := e.Inverse.At(a, a) + e.Inverse.At(b, b)
	distance := e.Centre[a] - sign*e.Centre[b]
	return math.Abs(distance) > e.radius(own*(1+mostInverseError)-2*sign*e.Inverse.At(a, b), cutoff)
}

func (e *Ellipsoid) radius(variance, cutoff float64) float64 {
	return math.Sqrt(max(0, cutoff-e.Bound) * variance * (1 + 4*mostInverseError))
}
