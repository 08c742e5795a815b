package sdp

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/roundoff"
)

// A minimizer minimises a form zᵀSz over z₀ = 1. With S = [c gᵀ; g H], the minimum is c − gᵀH⁻¹g.
type minimizer struct {
	// factor is the Cholesky factor of H.
	factor kernel.Matrix
	// step is H⁻¹g, which leads from the minimiser to the origin.
	step []float64
}

// solve works on the form with a shift added to the diagonal of H. It returns gᵀH⁻¹g, if the
// factorisation proves H positive definite.
func (m *minimizer) solve(form kernel.Matrix, shift float64) (depth float64, convex bool) {
	m.factor = Copied(m.factor, hessianOf(form))
	addToDiagonal(m.factor, shift)
	if !kernel.Cholesky(m.factor) {
		return 0, false
	}
	m.step = append(m.step[:0], form.Row(0)[1:]...)
	kernel.SolveLowerVec(m.factor, m.step)
	depth = kernel.Dot(m.step, m.step)
	kernel.SolveLowerTransVec(m.factor, m.step)
	return depth, true
}

// hessianOf returns a view of a form without the row and the column of the constant.
func hessianOf(form kernel.Matrix) kernel.Matrix { return form.View(1, 1, form.Rows-1, form.Rows-1) }

func addToDiagonal(m kernel.Matrix, value float64) {
	for i := range m.Rows {
		m.Data[i*m.Stride+i] += value
	}
}

// choleskyRoundoff bounds dᵀ(H − LLᵀ)d for a computed Cholesky factor L, and |dᵢ| ≤ 2.
func choleskyRoundoff(h kernel.Matrix) float64 {
	sum := 0.0
	for i := range h.Rows {
		sum += math.Sqrt(math.Abs(h.At(i, i)))
	}
	return 4 * roundoff.Epsilon * float64(h.Rows+2) * sum * sum
}

// CholeskyCost returns the ticks of a Cholesky factorisation and a solve.
func CholeskyCost(n int) int64 { return int64(n * (50 + n/2 + n*n/220)) }
