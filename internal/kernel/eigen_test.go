package kernel

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/parabolic/parabolic/internal/roundoff"
)

// A spectrumCase gives the entries, for j ≤ i, of a family of symmetric matrices.
type spectrumCase struct {
	name  string
	entry func(i, j int) float64
}

func (f fixture) spectrumCases(n int) []spectrumCase {
	v := f.matrix(n, 3)
	gram := product(v, transposed(v))
	band := func(i, j int, diagonal, off float64) float64 { return []float64{diagonal, off, 0}[min(i-j, 2)] }
	return []spectrumCase{
		{"random", func(int, int) float64 { return f.NormFloat64() }},
		{"zero", func(int, int) float64 { return 0 }},
		{"ones", func(int, int) float64 { return 1 }},
		{"diagonal with repeats", func(i, j int) float64 { return band(i, j, float64(i%3), 0) }},
		{"path", func(i, j int) float64 { return band(i, j, 0, 1) }},
		{"close pairs", func(i, j int) float64 { return band(i, j, math.Abs(float64(i-n/2)), 1) }},
		{"low rank", gram.At},
		{"cluster", func(i, j int) float64 { return band(i, j, 1, 0) + 1e-15*f.NormFloat64() }},
		{"graded down", func(i, j int) float64 { return math.Ldexp(f.NormFloat64(), -9*(i+j)) }},
		{"graded up", func(i, j int) float64 { return math.Ldexp(f.NormFloat64(), 9*(i+j-2*n)) }},
		{"sparse and wild", func(int, int) float64 { return float64(f.IntN(4)/3) * math.Ldexp(1, -f.IntN(400)) }},
	}
}

// dirtyWork returns a workspace full of NaNs.
func (f fixture) dirtyWork(n int) []float64 { return poison(f.matrix(1, EigenWork(n))).Row(0) }

func (f fixture) checkEigen(name string, a Matrix) {
	n := a.Rows
	var reference mat.EigenSym
	if !reference.Factorize(mat.NewSymDense(n, a.Data), false) {
		f.Fatalf("%s, order %d: no reference", name, n)
	}
	want := reference.Values(nil)
	tolerance := 8 * float64(n) * roundoff.Unit * max(-want[0], want[n-1])

	input := lowerOnly(f.like(a))
	if got := LeastEigenvalue(input, f.dirtyWork(n)); !(math.Abs(got-want[0]) <= tolerance) {
		f.Errorf("%s, order %d: least eigenvalue %v, want %v", name, n, got, want[0])
	}
	values := f.vector(n)
	vectors := input
	if !SymmetricEigen(input, values, vectors, f.dirtyWork(n)) || !slices.IsSorted(values) {
		f.Fatalf("%s, order %d: failed, or values are out of order: %v", name, n, values)
	}
	f.equal(name+": orthogonality", product(vectors, transposed(vectors)), identity(n))
	images := product(vectors, a)
	for k, value := range values {
		worst := math.Abs(value - want[k])
		for j, x := range vectors.Row(k) {
			worst = max(worst, math.Abs(images.At(k, j)-value*x))
		}
		if !(worst <= tolerance) {
			f.Fatalf("%s, order %d: eigenpair %d is off by %g, more than %g", name, n, k, worst, tolerance)
		}
	}
}

func TestEigenAgreesWithGonum(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		for _, n := range append(around(64), smallSizes[1:]...) {
			for _, c := range f.spectrumCases(n) {
				a := NewMatrix(n, n)
				for i := range n {
					for j := range i + 1 {
						a.Set(i, j, c.entry(i, j))
					}
				}
				MirrorLower(a)
				f.checkEigen(c.name, a)
			}
		}
	})
}

func TestEigenAtExtremeScales(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		const n = 13
		for _, size := range []float64{1e-310, 1e-170, 1e170, 1e307} {
			// The eigenvalues are −n·size and zeros.
			a := tabulate(n, n, func(int, int) float64 { return -size })
			values := f.vector(n)
			least := LeastEigenvalue(a, f.dirtyWork(n))
			ok := SymmetricEigen(a, values, a, f.dirtyWork(n))
			if !ok {
				f.Fatalf("no decomposition at scale %g", size)
			}
			got := []float64{least / size, values[0] / size, values[n-1] / size}
			f.equal("eigenvalues", column(got), column([]float64{-n, -n, 0}))
		}
	})
}

func TestEigenOfBadAndEmptyMatrices(t *testing.T) {
	f := newFixture(t)
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		a := f.definite(9)
		a.Set(6, 2, bad)
		if !math.IsNaN(LeastEigenvalue(a, f.dirtyWork(9))) || SymmetricEigen(a, f.vector(9), a, f.dirtyWork(9)) {
			t.Errorf("accepted an entry of %v", bad)
		}
	}
	if !math.IsInf(LeastEigenvalue(Matrix{}, nil), 1) || !SymmetricEigen(Matrix{}, nil, Matrix{}, nil) {
		t.Error("mishandled the empty matrix")
	}
}
