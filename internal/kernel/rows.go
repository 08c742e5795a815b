package kernel

// RowDots sets out[i] to the dot product of row i of X and row i of Y.
func RowDots(x, y Matrix, out []float64) {
	require(x.is(len(out), x.Cols) && y.is(len(out), x.Cols))
	if x.Cols == 0 {
		clear(out)
		return
	}
	rowDots(x.Data, x.Stride, y.Data, y.Stride, x.Cols, out)
}

// ScaleRows sets row i of out to a[i]·Xᵢ. out may be X.
func ScaleRows(a []float64, x, out Matrix) {
	require(x.is(len(a), out.Cols) && out.is(len(a), out.Cols))
	if out.Cols > 0 {
		scaleRows(a, x.Data, x.Stride, out.Data, out.Stride, out.Cols)
	}
}

// CombineRows sets row i of out to a[i]·Xᵢ + b[i]·Yᵢ. out may be X or Y.
func CombineRows(a []float64, x Matrix, b []float64, y, out Matrix) {
	require(x.is(len(a), out.Cols) && y.is(len(a), out.Cols) && out.is(len(a), out.Cols) && len(b) == len(a))
	if out.Cols > 0 {
		combineRows(a, x.Data, x.Stride, b, y.Data, y.Stride, out.Data, out.Stride, out.Cols)
	}
}

// PairDots sets out[k] to the dot product of rows first[k] and second[k] of V.
func PairDots(v Matrix, first, second []int32, out []float64) {
	require(v.valid() && len(first) == len(out) && len(second) == len(out))
	if v.Cols == 0 {
		clear(out)
		return
	}
	require(pairDots(v.Data, v.Stride, v.Rows, v.Cols, first, second, out))
}

// Sparse is a matrix in compressed rows: row i has the entry Value[p] in column
// Index[p] for Start[i] ≤ p < Start[i+1]. Columns may come in any order, and
// repeated ones add up.
type Sparse struct {
	Start, Index []int32
	Value        []float64
}

// MulSparse computes C = alpha·A·B + beta·C for a sparse A and a thin B.
// len(a.Start) is c.Rows+1.
func MulSparse(alpha float64, a Sparse, b Matrix, beta float64, c Matrix) {
	require(c.is(max(len(a.Start)-1, 0), b.Cols) && b.valid())
	index, width := a.Index[:min(len(a.Index), len(a.Value))], sparseWidth()
	for j := 0; j < c.Cols && c.Rows > 0; j += width {
		panel := b.block(0, j, b.Rows, min(width, c.Cols-j))
		require(sparsePanel(alpha, a.Start, index, a.Value, panel.Data, b.Stride, b.Rows,
			beta, c.from(0, j), c.Stride, panel.Cols))
	}
}

// sparseWidth returns the number of columns, six vectors' worth, that one pass
// over a sparse matrix serves.
func sparseWidth() int {
	if active == avx2 {
		return 6 * 4
	}
	return 6 * maxLanes
}
