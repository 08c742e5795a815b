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
