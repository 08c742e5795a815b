package kernel

import (
	"math"
	"slices"
	"testing"
)

// scalars are pairs of alpha and beta.
var scalars = [][2]float64{{1, 0}, {-1, 1}, {0.3, -1.7}, {2, math.Copysign(0, -1)}}

// output returns random scalars, and a C that is all NaN where it must not be read.
func (f fixture) output(rows, cols int) (alpha, beta float64, c Matrix) {
	pair := scalars[f.IntN(len(scalars))]
	c = f.matrix(rows, cols)
	if pair[1] == 0 {
		poison(c)
	}
	return pair[0], pair[1], c
}

// like returns the entries of m in a layout of f.matrix.
func (f fixture) like(m Matrix) Matrix { return fill(f.matrix(m.Rows, m.Cols), m.At) }

func (f fixture) checkProducts(rows, depth, cols int) {
	a := f.matrix(rows, depth)
	b := f.matrix(depth, cols)
	alpha, beta, start := f.output(rows, cols)
	want := blend(alpha, product(a, b), beta, start)

	c := clone(start)
	Mul(alpha, a, b, beta, c)
	f.equal("Mul", c, want)

	c = clone(start)
	MulTransA(alpha, f.like(transposed(a)), b, beta, c)
	f.equal("MulTransA", c, want)

	c = clone(start)
	MulTransB(alpha, a, f.like(transposed(b)), beta, c)
	f.equal("MulTransB", c, want)
}

func TestProducts(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		for rows := range 18 {
			for cols := range 58 {
				f.checkProducts(rows, f.IntN(10), cols)
			}
		}
		for _, rows := range around(blockRows) {
			for _, depth := range around(packedDepth, blockDepth) {
				f.checkProducts(rows, depth, 27)
			}
		}
	})
}

func TestGram(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		for _, n := range append(around(blockRows), smallSizes...) {
			for _, rank := range append(around(packedDepth), 0, 1, 5, 8, 24) {
				v := f.matrix(n, rank)
				c := poison(f.matrix(n, n))
				Gram(v, c)
				MirrorLower(c)
				f.equal("Gram", c, product(v, transposed(v)))
			}
		}
	})
}

func TestMatrixTimesVector(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		sizes := slices.Concat(smallSizes, around(blockDepth))
		for _, rows := range sizes {
			for _, cols := range sizes {
				a := f.matrix(rows, cols)
				x := f.vector(cols)
				alpha, beta, start := f.output(1, rows)
				want := blend(alpha, product(a, column(x)), beta, transposed(start))

				y := clone(start).Data[:rows]
				MulVec(alpha, a, x, beta, y)
				f.equal("MulVec", column(y), want)

				y = start.Row(0)
				MulTransVec(alpha, f.like(transposed(a)), x, beta, y)
				f.equalVector("MulTransVec", y, want)
			}
		}
	})
}

func TestTransposeAndMirror(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		for _, rows := range smallSizes {
			for _, cols := range smallSizes {
				src := f.matrix(rows, cols)
				dst := f.matrix(cols, rows)
				Transpose(src, dst)
				f.equal("Transpose", dst, transposed(src))
			}
			symmetric := f.definite(rows)
			lower := lowerOnly(symmetric)
			upper := f.like(transposed(lowerOnly(symmetric)))
			MirrorLower(lower)
			f.equal("MirrorLower", lower, symmetric)
			MirrorUpper(upper)
			f.equal("MirrorUpper", upper, symmetric)
		}
	})
}
