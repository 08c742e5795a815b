package kernel

import "math"

// Cholesky overwrites a symmetric A, of which it reads the lower triangle, with
// the lower triangular L for which A = L·Lᵀ, zeros above the diagonal included.
// It reports false, and leaves all of A unspecified, if a pivot is not positive
// and finite: A is then not positive definite to working precision.
func Cholesky(a Matrix) bool {
	for i := range a.Rows {
		row := a.Row(i)
		SolveLowerVec(a.View(0, 0, i, i), row[:i])
		pivot := row[i] - Dot(row[:i], row[:i])
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return false
		}
		row[i] = math.Sqrt(pivot)
		clear(row[i+1:])
	}
	return true
}

// SolveLowerVec overwrites x with L⁻¹x. Like the other solves, it reads only the
// lower triangle of L.
func SolveLowerVec(l Matrix, x []float64) {
	for i := range x {
		x[i] = (x[i] - Dot(l.Row(i)[:i], x[:i])) / l.At(i, i)
	}
}

// SolveLowerTransVec overwrites x with L⁻ᵀx.
func SolveLowerTransVec(l Matrix, x []float64) {
	for i := len(x) - 1; i >= 0; i-- {
		x[i] /= l.At(i, i)
		Axpy(-x[i], l.Row(i)[:i], x[:i])
	}
}

// SolveLower overwrites B with L⁻¹B.
func SolveLower(l, b Matrix) {
	for i := range b.Rows {
		MulTransVec(-1, b.View(0, 0, i, b.Cols), l.Row(i)[:i], 1, b.Row(i))
		Scale(1/l.At(i, i), b.Row(i))
	}
}

// SolveLowerTrans overwrites B with L⁻ᵀB.
func SolveLowerTrans(l, b Matrix) {
	for i := b.Rows - 1; i >= 0; i-- {
		Scale(1/l.At(i, i), b.Row(i))
		for k := range i {
			Axpy(-l.At(i, k), b.Row(i), b.Row(k))
		}
	}
}

// CholeskyInverse sets both triangles of inverse to (L·Lᵀ)⁻¹.
func CholeskyInverse(l, inverse Matrix) {
	inverse.Zero()
	for i := range l.Rows {
		inverse.Set(i, i, 1)
	}
	SolveLower(l, inverse)
	SolveLowerTrans(l, inverse)
	MirrorLower(inverse)
}
