package kernel

import "math"

const (
	// blockOrder is the order of the triangles on the diagonal, whose right-hand
	// sides fit in registers. All other work is matrix products.
	blockOrder = 8

	// Above cachedOrder the factor outgrows the cache.
	cachedOrder = 320
	// Such a factor is read once for bandRows rows instead of once for each block.
	bandRows = 64

	// inverseCols weighs wasted work above the diagonal against setting up each
	// small triangle again for every panel.
	inverseCols = 48
)

// Cholesky overwrites a symmetric A, of which it reads the lower triangle, with
// the lower triangular L for which A = L·Lᵀ, zeros above the diagonal included.
// It reports false, and leaves all of A unspecified, if a pivot is not positive
// and finite: A is then not positive definite to working precision.
func Cholesky(a Matrix) bool {
	// The work is done on U = Lᵀ, whose updates run along rows.
	MirrorLower(a)
	n := a.Rows
	band := bandRows
	if n <= cachedOrder {
		band = n
	}
	for top := 0; top < n; top += band {
		end := min(top+band, n)
		eliminate(&a, 0, top, end)
		for i := top; i < end; i += blockOrder {
			size := min(blockOrder, end-i)
			eliminate(&a, top, i, i+size)
			if !factorRows(&a, i, size) {
				return false
			}
		}
	}
	MirrorUpper(a)
	for i := range n {
		clear(a.Row(i)[i+1:])
	}
	return true
}

// eliminate subtracts from rows [top, end) of the upper triangle what the
// finished rows [first, top) of U contribute to UᵀU.
func eliminate(a *Matrix, first, top, end int) {
	finished := a.block(first, top, top-first, a.Cols-top)
	rows := a.block(top, top, end-top, a.Cols-top)
	multiply(-1, finished.Data, 1, a.Stride, &finished, 1, &rows)
}

// factorRows turns size rows from top on into rows of U, once all earlier rows
// have been eliminated from them.
func factorRows(a *Matrix, top, size int) bool {
	var l [blockOrder][blockOrder]float64
	for j := range size {
		row := a.from(top+j, top)[:size]
		lj := &l[j]
		pivot := row[j]
		for _, x := range lj[:j] {
			pivot -= x * x
		}
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return false
		}
		row[j] = math.Sqrt(pivot)
		lj[j] = 1 / row[j]
		for i := j + 1; i < size; i++ {
			sum := row[i]
			li := &l[i]
			for k, x := range lj[:j] {
				sum -= x * li[k]
			}
			li[j] = sum * lj[j]
			row[i] = li[j]
		}
	}
	substitute(&l, a.from(top, top), size, a.Stride, size, a.Cols-top-size)
	return true
}

// CholeskyInverse sets both triangles of inverse to (L·Lᵀ)⁻¹.
func CholeskyInverse(l, inverse Matrix) {
	n := l.Rows
	require(l.is(n, n) && inverse.is(n, n))
	inverse.Zero()
	for i := range n {
		inverse.Set(i, i, 1)
	}
	// The trailing block of the inverse depends only on the trailing block of L.
	for j := 0; j < n; j += inverseCols {
		trailing := l.block(j, j, n-j, n-j)
		panel := inverse.block(j, j, n-j, min(inverseCols, n-j))
		SolveLower(trailing, panel)
		SolveLowerTrans(trailing, panel)
	}
	MirrorLower(inverse)
}
