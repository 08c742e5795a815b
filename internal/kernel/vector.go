package kernel

// Dot returns xᵀy. The lengths must be equal, here and below.
func Dot(x, y []float64) float64 {
	require(len(x) == len(y))
	var sum float64
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// Axpy computes y += a·x.
func Axpy(a float64, x, y []float64) { Axpby(a, x, 1, y) }

// Scale computes x = a·x.
func Scale(a float64, x []float64) {
	for i := range x {
		x[i] *= a
	}
}

// Axpby computes y = a·x + b·y. If b is zero, y is not read.
func Axpby(a float64, x []float64, b float64, y []float64) {
	require(len(x) == len(y))
	if b == 0 {
		for i, v := range x {
			y[i] = a * v
		}
		return
	}
	for i, v := range x {
		y[i] = a*v + b*y[i]
	}
}
