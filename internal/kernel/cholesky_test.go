package kernel

import (
	"math"
	"slices"
	"testing"
)

// factor returns a positive definite matrix and its Cholesky factor.
func (f fixture) factor(n int) (a, l Matrix) {
	a = f.definite(n)
	l = lowerOnly(a)
	if !Cholesky(l) {
		f.Fatalf("Cholesky refuses a definite matrix of order %d", n)
	}
	return a, l
}

func TestCholesky(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		for _, n := range slices.Concat(smallSizes, []int{cachedOrder, cachedOrder + 1, cachedOrder + bandRows - 1}) {
			a, l := f.factor(n)
			f.equal("L·Lᵀ", product(l, transposed(l)), a)
			f.equal("shape of L", l, tabulate(n, n, func(i, j int) float64 {
				switch {
				case j > i:
					return 0
				case j == i:
					return math.Abs(l.At(i, i))
				}
				return l.At(i, j)
			}))
		}
	})
}

func TestCholeskyRefuses(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		const n = 19
		for i := range n {
			for j := range i + 1 {
				// The last makes a 2×2 minor negative, or a diagonal entry.
				for _, bad := range []float64{math.NaN(), math.Inf(1), -100} {
					a := f.definite(n)
					a.Set(i, j, bad)
					if Cholesky(a) {
						f.Fatalf("accepted %v at (%d, %d)", bad, i, j)
					}
				}
			}
		}
		if Cholesky(tabulate(n, n, func(int, int) float64 { return 1 })) {
			f.Fatal("accepted a singular matrix")
		}
	})
}

func TestTriangularSolves(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		for _, n := range append(smallSizes, blockDepth+blockOrder+1) {
			_, l := f.factor(n)
			lower := lowerOnly(l)
			upper := transposed(l)
			for _, cols := range append(around(1, 8, solveCols), 29) {
				want := f.matrix(n, cols)
				b := f.like(product(l, want))
				SolveLower(lower, b)
				f.equal("SolveLower", b, want)

				b = f.like(product(upper, want))
				SolveLowerTrans(lower, b)
				f.equal("SolveLowerTrans", b, want)
			}
			want := column(f.vector(n))
			x := f.vector(n)
			copy(x, product(l, want).Data)
			SolveLowerVec(lower, x)
			f.equalVector("SolveLowerVec", x, want)

			copy(x, product(upper, want).Data)
			SolveLowerTransVec(lower, x)
			f.equalVector("SolveLowerTransVec", x, want)
		}
	})
}

func TestCholeskyInverse(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		for _, n := range slices.Concat(smallSizes, around(2*inverseCols)) {
			a, l := f.factor(n)
			inverse := poison(f.matrix(n, n))
			CholeskyInverse(lowerOnly(l), inverse)
			f.equal("A·A⁻¹", product(a, inverse), identity(n))
			f.equal("symmetry", inverse, transposed(inverse))
		}
	})
}
