package kernel

// RowDots sets out[i] to the dot product of row i of X and row i of Y.
func RowDots(x, y Matrix, out []float64) {
	for i := range out {
		out[i] = Dot(x.Row(i), y.Row(i))
	}
}

// ScaleRows sets row i of out to a[i]·Xᵢ. out may be X.
func ScaleRows(a []float64, x, out Matrix) {
	for i := range a {
		Axpby(a[i], x.Row(i), 0, out.Row(i))
	}
}

// CombineRows sets row i of out to a[i]·Xᵢ + b[i]·Yᵢ. out may be X or Y.
func CombineRows(a []float64, x Matrix, b []float64, y, out Matrix) {
	for i := range a {
		for j := range out.Cols {
			out.Set(i, j, a[i]*x.At(i, j)+b[i]*y.At(i, j))
		}
	}
}

// PairDots sets out[k] to the dot product of rows first[k] and second[k] of V.
func PairDots(v Matrix, first, second []int32, out []float64) {
	for k := range out {
		out[k] = Dot(v.Row(int(first[k])), v.Row(int(second[k])))
	}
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
	for i := range c.Rows {
		rescale(beta, c.Row(i))
		for p := a.Start[i]; p < a.Start[i+1]; p++ {
			Axpy(alpha*a.Value[p], b.Row(int(a.Index[p])), c.Row(i))
		}
	}
}
