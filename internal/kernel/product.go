package kernel

// Mul computes C = alpha·A·B + beta·C. If beta is zero, C is not read, here and
// in the other products.
func Mul(alpha float64, a, b Matrix, beta float64, c Matrix) {
	for i := range c.Rows {
		MulTransVec(alpha, b, a.Row(i), beta, c.Row(i))
	}
}

// MulTransA computes C = alpha·Aᵀ·B + beta·C, as fast as Mul.
func MulTransA(alpha float64, a, b Matrix, beta float64, c Matrix) {
	for i := range c.Rows {
		rescale(beta, c.Row(i))
		for k := range a.Rows {
			Axpy(alpha*a.At(k, i), b.Row(k), c.Row(i))
		}
	}
}

// MulTransB computes C = alpha·A·Bᵀ + beta·C.
func MulTransB(alpha float64, a, b Matrix, beta float64, c Matrix) {
	for i := range c.Rows {
		MulVec(alpha, b, a.Row(i), beta, c.Row(i))
	}
}

// Gram sets the lower triangle of C to that of V·Vᵀ. It may overwrite entries
// above the diagonal.
func Gram(v, c Matrix) {
	for i := range c.Rows {
		MulVec(1, v.View(0, 0, i+1, v.Cols), v.Row(i), 0, c.Row(i)[:i+1])
	}
}

// MulVec computes y = alpha·A·x + beta·y.
func MulVec(alpha float64, a Matrix, x []float64, beta float64, y []float64) {
	rescale(beta, y)
	for i := range y {
		y[i] += alpha * Dot(a.Row(i), x)
	}
}

// MulTransVec computes y = alpha·Aᵀ·x + beta·y.
func MulTransVec(alpha float64, a Matrix, x []float64, beta float64, y []float64) {
	rescale(beta, y)
	for i, v := range x {
		Axpy(alpha*v, a.Row(i), y)
	}
}

func rescale(beta float64, y []float64) {
	if beta == 0 {
		clear(y)
	} else {
		Scale(beta, y)
	}
}
