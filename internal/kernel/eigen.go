package kernel

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// EigenWork returns the length of the workspace that LeastEigenvalue and
// SymmetricEigen need for a matrix of order n.
func EigenWork(n int) int { return 8 * n }

// LeastEigenvalue returns the least eigenvalue of a symmetric A, of which it
// reads the lower triangle and destroys both. The error, on either side, is a
// small multiple of n·ε·‖A‖, which a caller that needs a bound must allow for.
// The result is NaN if an entry is not finite, and +Inf if A is empty.
func LeastEigenvalue(a Matrix, work []float64) float64 {
	if a.Rows == 0 {
		return math.Inf(1)
	}
	if !SymmetricEigen(a, work[:a.Rows], NewMatrix(a.Rows, a.Rows), work) {
		return math.NaN()
	}
	return work[0]
}

// SymmetricEigen decomposes a symmetric A, of which it reads the lower triangle
// and destroys both. It sets values to the eigenvalues in ascending order and
// ROW k of vectors to the unit eigenvector of values[k], so that
// A = vectorsᵀ·diag(values)·vectors. It reports false if an entry is not finite
// or the iteration does not converge.
func SymmetricEigen(a Matrix, values []float64, vectors Matrix, work []float64) bool {
	n := a.Rows
	require(len(work) >= EigenWork(n))
	if n == 0 {
		return true
	}
	MirrorLower(a)
	packed := NewMatrix(n, n)
	packed.CopyFrom(a)
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, packed.Data), true) {
		return false
	}
	eigen.Values(values)
	eigen.VectorsTo(mat.NewDense(n, n, packed.Data))
	Transpose(packed, vectors)
	return true
}
