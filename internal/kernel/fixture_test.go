package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var levelNames = [...]string{portable: "portable", avx2: "avx2", avx512: "avx512"}

// smallSizes lie on both sides of every vector, tile and panel width.
var smallSizes = []int{0, 1, 2, 3, 4, 5, 7, 8, 9, 11, 12, 13, 15, 16, 17, 19, 20, 23, 24, 25, 31, 32, 33, 40, 47, 48, 49}

// around returns each size with its two neighbours.
func around(sizes ...int) []int {
	var all []int
	for _, n := range sizes {
		all = append(all, n-1, n, n+1)
	}
	return all
}

// A fixture makes seeded operands and compares results.
type fixture struct {
	testing.TB
	*rand.Rand
}

func newFixture(tb testing.TB) fixture { return fixture{tb, rand.New(rand.NewPCG(1, 2))} }

// atEveryLevel runs a test on each implementation that the processor has.
func atEveryLevel(t *testing.T, test func(f fixture)) {
	defer func() { active = bestLevel() }()
	for active = portable; active <= bestLevel(); active++ {
		t.Run(levelNames[active], func(t *testing.T) { test(newFixture(t)) })
	}
}

// matrix returns a random matrix, of random alignment and stride, that lies amid
// NaNs: reading one spoils the result, and equal notices if one is overwritten.
func (f fixture) matrix(rows, cols int) Matrix {
	stride := cols + f.IntN(4)
	offset := f.IntN(maxLanes)
	nans := slices.Repeat([]float64{math.NaN()}, offset+rows*stride+maxLanes)
	m := Matrix{Rows: rows, Cols: cols, Stride: stride, Data: nans[offset:]}
	return fill(m, func(int, int) float64 { return 2*f.Float64() - 1 })
}

func (f fixture) vector(n int) []float64 { return f.matrix(1, n).Row(0) }

// definite returns a well-conditioned positive definite matrix.
func (f fixture) definite(n int) Matrix {
	a := f.matrix(n, n)
	return fill(a, func(i, j int) float64 {
		if i == j {
			return 3*math.Sqrt(float64(n)) + a.At(i, i)
		}
		return a.At(min(i, j), max(i, j))
	})
}

func fill(m Matrix, entry func(i, j int) float64) Matrix {
	for i := range m.Rows {
		for j := range m.Cols {
			m.Set(i, j, entry(i, j))
		}
	}
	return m
}

func tabulate(rows, cols int, entry func(i, j int) float64) Matrix {
	return fill(NewMatrix(rows, cols), entry)
}

func clone(m Matrix) Matrix {
	m.Data = slices.Clone(m.Data)
	return m
}

func transposed(m Matrix) Matrix {
	return tabulate(m.Cols, m.Rows, func(i, j int) float64 { return m.At(j, i) })
}

func identity(n int) Matrix {
	m := NewMatrix(n, n)
	for i := range n {
		m.Set(i, i, 1)
	}
	return m
}

// lowerOnly returns a copy of m with NaNs above the diagonal.
func lowerOnly(m Matrix) Matrix {
	return fill(clone(m), func(i, j int) float64 {
		if j > i {
			return math.NaN()
		}
		return m.At(i, j)
	})
}

func poison(m Matrix) Matrix { return fill(m, func(int, int) float64 { return math.NaN() }) }

func column(x []float64) Matrix { return Matrix{len(x), 1, 1, x} }

// product is A·B by the definition.
func product(a, b Matrix) Matrix {
	c := NewMatrix(a.Rows, b.Cols)
	for i := range a.Rows {
		row := c.Row(i)
		for k, x := range a.Row(i) {
			for j, y := range b.Row(k) {
				row[j] += x * y
			}
		}
	}
	return c
}

// blend is alpha·X + beta·Y by the definition, without Y if beta is zero.
func blend(alpha float64, x Matrix, beta float64, y Matrix) Matrix {
	return tabulate(x.Rows, x.Cols, func(i, j int) float64 {
		if beta == 0 {
			return alpha * x.At(i, j)
		}
		return alpha*x.At(i, j) + beta*y.At(i, j)
	})
}

// equal checks the entries of got, and that the NaNs around them are intact.
func (f fixture) equal(name string, got, want Matrix) {
	const tolerance = 1e-12
	for i := range want.Rows {
		for j, w := range want.Row(i) {
			if g := got.At(i, j); !(math.Abs(g-w) <= tolerance*(1+math.Abs(w))) {
				f.Helper()
				f.Fatalf("%s, %d×%d: entry (%d, %d) is %v, want %v", name, got.Rows, got.Cols, i, j, g, w)
			}
		}
	}
	numbers := 0
	for _, x := range got.Data {
		if !math.IsNaN(x) {
			numbers++
		}
	}
	if numbers != want.Rows*want.Cols {
		f.Helper()
		f.Fatalf("%s, %d×%d: wrote outside the matrix", name, got.Rows, got.Cols)
	}
}

// equalVector is equal for a result of f.vector.
func (f fixture) equalVector(name string, got []float64, want Matrix) {
	f.Helper()
	f.equal(name, Matrix{len(got), 1, 1, got[:cap(got)]}, want)
}
