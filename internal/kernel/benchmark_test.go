package kernel

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

var (
	lengths     = []int{8, 100, 8000}
	orders      = []int{20, 100, 200, 1000}
	eigenOrders = []int{10, 30, 100, 200}
	thinSizes   = [][2]int{{20, 8}, {100, 16}, {200, 32}, {300, 48}, {1000, 24}}
)

// compare times a kernel at every level, and then gonum at the same job.
func compare(b *testing.B, size any, kernel, gonum func()) {
	run := func(name string, call func()) {
		b.Run(fmt.Sprintf("size=%v/impl=%s", size, name), func(b *testing.B) {
			for b.Loop() {
				call()
			}
		})
	}
	for active = portable; active <= bestLevel(); active++ {
		run(levelNames[active], kernel)
	}
	active = bestLevel()
	run("gonum", gonum)
}

// dense returns a random matrix laid out as the solver's are.
func (f fixture) dense(rows, cols int) Matrix { return tabulate(rows, cols, f.matrix(rows, cols).At) }

func general(m Matrix) blas64.General {
	return blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.Stride, Data: m.Data}
}

// symmetric and triangular take the upper triangle, on which gonum is faster.
func symmetric(m Matrix) blas64.Symmetric {
	return blas64.Symmetric{N: m.Rows, Stride: m.Stride, Data: m.Data, Uplo: blas.Upper}
}

func triangular(m Matrix) blas64.Triangular {
	return blas64.Triangular{N: m.Rows, Stride: m.Stride, Data: m.Data, Uplo: blas.Upper, Diag: blas.NonUnit}
}

func strided(x []float64) blas64.Vector { return blas64.Vector{N: len(x), Inc: 1, Data: x} }

// overVectors compares the two calls that setup returns at each size.
func overVectors(b *testing.B, setup func(x, y []float64) (kernel, gonum func())) {
	for _, n := range lengths {
		xy := newFixture(b).dense(2, n)
		kernel, gonum := setup(xy.Row(0), xy.Row(1))
		compare(b, n, kernel, gonum)
	}
}

// overThin is overVectors for a square matrix and two thin factors.
func overThin(b *testing.B, setup func(square, v, out Matrix) (kernel, gonum func())) {
	for _, size := range thinSizes {
		f := newFixture(b)
		n, r := size[0], size[1]
		kernel, gonum := setup(f.dense(n, n), f.dense(n, r), f.dense(n, r))
		compare(b, fmt.Sprintf("%dx%d", n, r), kernel, gonum)
	}
}

// overDefinite is the same for positive definite matrices and their factors.
func overDefinite(b *testing.B, sizes []int, setup func(a, l, out Matrix) (kernel, gonum func())) {
	for _, n := range sizes {
		a, l := newFixture(b).factor(n)
		kernel, gonum := setup(tabulate(n, n, a.At), tabulate(n, n, l.At), NewMatrix(n, n))
		compare(b, n, kernel, gonum)
	}
}

func BenchmarkDot(b *testing.B) {
	overVectors(b, func(x, y []float64) (kernel, gonum func()) {
		return func() { Dot(x, y) }, func() { floats.Dot(x, y) }
	})
}

func BenchmarkAxpy(b *testing.B) {
	overVectors(b, func(x, y []float64) (kernel, gonum func()) {
		return func() { Axpy(0.5, x, y) }, func() { floats.AddScaled(y, 0.5, x) }
	})
}

func BenchmarkScale(b *testing.B) {
	overVectors(b, func(x, _ []float64) (kernel, gonum func()) {
		return func() { Scale(-1, x) }, func() { floats.Scale(-1, x) }
	})
}

func BenchmarkAxpby(b *testing.B) {
	overVectors(b, func(x, y []float64) (kernel, gonum func()) {
		return func() { Axpby(2, x, 0.5, y) }, func() { floats.Scale(0.5, y); floats.AddScaled(y, 2, x) }
	})
}

func BenchmarkMulThin(b *testing.B) {
	overThin(b, func(a, v, c Matrix) (kernel, gonum func()) {
		return func() { Mul(1, a, v, 0, c) },
			func() { blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, general(a), general(v), 0, general(c)) }
	})
}

func BenchmarkMulTransA(b *testing.B) {
	overThin(b, func(a, v, c Matrix) (kernel, gonum func()) {
		return func() { MulTransA(1, a, v, 0, c) },
			func() { blas64.Gemm(blas.Trans, blas.NoTrans, 1, general(a), general(v), 0, general(c)) }
	})
}

func BenchmarkMulSquare(b *testing.B) {
	overDefinite(b, orders, func(a, _, c Matrix) (kernel, gonum func()) {
		return func() { Mul(1, a, a, 0, c) },
			func() { blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, general(a), general(a), 0, general(c)) }
	})
}

func BenchmarkMulTransB(b *testing.B) {
	overDefinite(b, orders, func(a, _, c Matrix) (kernel, gonum func()) {
		return func() { MulTransB(1, a, a, 0, c) },
			func() { blas64.Gemm(blas.NoTrans, blas.Trans, 1, general(a), general(a), 0, general(c)) }
	})
}

func BenchmarkGram(b *testing.B) {
	overThin(b, func(c, v, _ Matrix) (kernel, gonum func()) {
		return func() { Gram(v, c) }, func() { blas64.Syrk(blas.NoTrans, 1, general(v), 0, symmetric(c)) }
	})
}

func BenchmarkMulVec(b *testing.B) {
	overDefinite(b, orders, func(a, _, out Matrix) (kernel, gonum func()) {
		x := a.Row(0)
		y := out.Row(0)
		return func() { MulVec(1, a, x, 0, y) },
			func() { blas64.Gemv(blas.NoTrans, 1, general(a), strided(x), 0, strided(y)) }
	})
}

func BenchmarkMulTransVec(b *testing.B) {
	overDefinite(b, orders, func(a, _, out Matrix) (kernel, gonum func()) {
		x := a.Row(0)
		y := out.Row(0)
		return func() { MulTransVec(1, a, x, 0, y) },
			func() { blas64.Gemv(blas.Trans, 1, general(a), strided(x), 0, strided(y)) }
	})
}

func BenchmarkTranspose(b *testing.B) {
	overDefinite(b, orders, func(a, _, out Matrix) (kernel, gonum func()) {
		src := mat.NewDense(a.Rows, a.Rows, a.Data).T()
		dst := mat.NewDense(a.Rows, a.Rows, out.Data)
		return func() { Transpose(a, out) }, func() { dst.Copy(src) }
	})
}

func BenchmarkMirrorLower(b *testing.B) {
	overDefinite(b, orders, func(a, _, _ Matrix) (kernel, gonum func()) {
		return func() { MirrorLower(a) }, func() {
			for i := 1; i < a.Rows; i++ {
				blas64.Copy(strided(a.Row(i)[:i]), blas64.Vector{N: i, Inc: a.Stride, Data: a.Data[i:]})
			}
		}
	})
}

func BenchmarkRowDots(b *testing.B) {
	overThin(b, func(square, x, y Matrix) (kernel, gonum func()) {
		out := square.Row(0)
		return func() { RowDots(x, y, out) }, func() {
			for i := range out {
				out[i] = floats.Dot(x.Row(i), y.Row(i))
			}
		}
	})
}

func BenchmarkScaleRows(b *testing.B) {
	overThin(b, func(square, x, out Matrix) (kernel, gonum func()) {
		a := square.Row(0)
		return func() { ScaleRows(a, x, out) }, func() {
			for i := range a {
				floats.ScaleTo(out.Row(i), a[i], x.Row(i))
			}
		}
	})
}

func BenchmarkCombineRows(b *testing.B) {
	overThin(b, func(square, x, y Matrix) (kernel, gonum func()) {
		first := square.Row(0)
		second := square.Row(1)
		out := clone(x)
		return func() { CombineRows(first, x, second, y, out) }, func() {
			for i := range first {
				floats.AddScaled(floats.ScaleTo(out.Row(i), first[i], x.Row(i)), second[i], y.Row(i))
			}
		}
	})
}

func BenchmarkCholesky(b *testing.B) {
	overDefinite(b, orders, func(a, _, out Matrix) (kernel, gonum func()) {
		return func() { copy(out.Data, a.Data); Cholesky(out) },
			func() { copy(out.Data, a.Data); lapack64.Potrf(symmetric(out)) }
	})
}

func BenchmarkSolveVec(b *testing.B) {
	overDefinite(b, orders, func(a, l, out Matrix) (kernel, gonum func()) {
		u := triangular(transposed(l))
		x := out.Row(0)
		return func() { copy(x, a.Data); SolveLowerVec(l, x); SolveLowerTransVec(l, x) }, func() {
			copy(x, a.Data)
			blas64.Trsv(blas.Trans, u, strided(x))
			blas64.Trsv(blas.NoTrans, u, strided(x))
		}
	})
}

func BenchmarkSolve(b *testing.B) {
	overDefinite(b, orders, func(a, l, out Matrix) (kernel, gonum func()) {
		u := triangular(transposed(l))
		return func() { copy(out.Data, a.Data); SolveLower(l, out); SolveLowerTrans(l, out) },
			func() { copy(out.Data, a.Data); lapack64.Potrs(u, general(out)) }
	})
}

func BenchmarkCholeskyInverse(b *testing.B) {
	overDefinite(b, orders, func(_, l, out Matrix) (kernel, gonum func()) {
		u := transposed(l)
		return func() { CholeskyInverse(l, out) },
			func() { copy(out.Data, u.Data); lapack64.Potri(triangular(out)) }
	})
}

// gonumEigen leaves gonum the room that its blocked reduction asks for.
func gonumEigen(job lapack.EVJob, a, out Matrix) func() {
	values := make([]float64, a.Rows)
	work := make([]float64, 128*a.Rows)
	return func() {
		copy(out.Data, a.Data)
		lapack64.Syev(job, symmetric(out), values, work, len(work))
	}
}

func BenchmarkLeastEigenvalue(b *testing.B) {
	overDefinite(b, orders, func(a, _, out Matrix) (kernel, gonum func()) {
		work := make([]float64, EigenWork(a.Rows))
		return func() { LeastEigenvalue(a, work) }, gonumEigen(lapack.EVNone, a, out)
	})
}

func BenchmarkSymmetricEigen(b *testing.B) {
	overDefinite(b, eigenOrders, func(a, _, out Matrix) (kernel, gonum func()) {
		values := make([]float64, a.Rows)
		work := make([]float64, EigenWork(a.Rows))
		return func() { SymmetricEigen(a, values, out, work) }, gonumEigen(lapack.EVCompute, a, out)
	})
}
