package sdp

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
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

	factor, form kernel.Matrix
}

// Set makes e from l by adding shift·(zᵢ² − 1) for each slot, and stiffness·‖Az‖² for the
// equalities. It reports false if the result is not convex to working precision.
func (e *Ellipsoid) Set(p *Program, l *Lagrangian, shift, stiffness float64) bool {
	n := p.Order() - 1
	e.form = e.form.Resized(n+1, n+1)
	e.form.CopyFrom(l.H)
	if p.Equalities.Rows > 0 {
		kernel.MulTransA(stiffness, p.Equalities, p.Equalities, 1, e.form)
	}
	for i := 1; i <= n; i++ {
		e.form.Data[i*(n+1)+i] += shift
	}
	e.Hessian, e.factor, e.Inverse = e.form.View(1, 1, n, n), e.factor.Resized(n, n), e.Inverse.Resized(n, n)
	e.factor.CopyFrom(e.Hessian)
	p.Work += 3 * CholeskyCost(n)
	if !kernel.Cholesky(e.factor) {
		return false
	}
	e.Centre = append(e.Centre[:0], e.form.Row(0)[1:]...)
	kernel.SolveLowerVec(e.factor, e.Centre)
	depth := kernel.Dot(e.Centre, e.Centre)
	kernel.SolveLowerTransVec(e.factor, e.Centre)
	kernel.Scale(-1, e.Centre)
	kernel.CholeskyInverse(e.factor, e.Inverse)

	// Rounding grows with the square of the distances from the centre to the box.
	far, widest := 1.0, 0.0
	for i, z := range e.Centre {
		far, widest = max(far, math.Abs(z)), max(widest, e.Inverse.At(i, i))
	}
	rounding := 4 * CholeskyRounding(e.form) * far * far
	drift := stiffness * float64(p.Equalities.Rows) * p.drift * p.drift
	e.Bound = l.Bound + e.form.Data[0] - depth - shift*float64(n) - rounding - drift - epsilon*float64(n)*depth
	return rounding*widest < mostInverseError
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
