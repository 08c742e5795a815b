package kernel

import "math"

const (
	// epsilon is the unit roundoff of float64.
	epsilon = 0x1p-53

	// maxSweeps is the limit on QR sweeps for each eigenvalue, on average. About
	// two are usual.
	maxSweeps = 30

	// quarterings narrow an interval to a unit roundoff of its first width.
	quarterings = 27
)

// EigenWork returns the length of the workspace that LeastEigenvalue and
// SymmetricEigen need for a matrix of order n or less.
func EigenWork(n int) int {
	return (2*paddedStride(n)+reductionVectors+2)*padded(n) + maxLanes
}

// LeastEigenvalue returns the least eigenvalue of a symmetric A, of which it
// reads the lower triangle. The error, on either side, is a small multiple of
// n·epsilon·‖A‖₂ (the tests hold it to 8), which a caller that needs a bound must
// allow for. The result is NaN if an entry is not finite, and +Inf if A is empty.
func LeastEigenvalue(a Matrix, work []float64) float64 {
	n := a.Rows
	require(a.is(n, n))
	if n == 0 {
		return math.Inf(1)
	}
	require(len(work) >= EigenWork(n))
	var r reduction
	space := arena(aligned(work))
	if !r.reduce(a, &space) {
		return math.NaN()
	}
	return math.Ldexp(leastByBisection(r.diagonal, r.off), r.exponent)
}

// leastByBisection returns the least eigenvalue of a tridiagonal T, and
// overwrites off. A shift lies below it exactly when T − shift·I has positive
// pivots. Each pivot waits for a division, so three shifts cost the time of one.
func leastByBisection(diagonal, off []float64) float64 {
	low, high, before := math.Inf(1), math.Inf(1), 0.0
	for i, d := range diagonal {
		after := math.Abs(off[i])
		low, high = min(low, d-before-after), min(high, d)
		// The floor keeps 0/0 out of the recurrence.
		off[i], before = max(before*before, negligibleSquare), after
	}
	for range quarterings {
		quarter := (high - low) / 4
		shift1, shift2, shift3 := low+quarter, low+2*quarter, low+3*quarter
		pivot1, pivot2, pivot3 := math.Inf(1), math.Inf(1), math.Inf(1)
		var signs1, signs2, signs3 uint64
		for i, d := range diagonal {
			pivot1 = d - shift1 - off[i]/pivot1
			pivot2 = d - shift2 - off[i]/pivot2
			pivot3 = d - shift3 - off[i]/pivot3
			signs1 |= math.Float64bits(pivot1)
			signs2 |= math.Float64bits(pivot2)
			signs3 |= math.Float64bits(pivot3)
		}
		switch {
		case int64(signs1) < 0:
			high = shift1
		case int64(signs2) < 0:
			low, high = shift1, shift2
		case int64(signs3) < 0:
			low, high = shift2, shift3
		default:
			low = shift3
		}
	}
	return low
}

// SymmetricEigen decomposes a symmetric A, of which it reads the lower triangle.
// It sets values to the eigenvalues in ascending order and row k of vectors to
// the unit eigenvector of values[k], so that A = vectorsᵀ·diag(values)·vectors.
// vectors may be A. It reports false if an entry is not finite or the iteration
// does not converge.
func SymmetricEigen(a Matrix, values []float64, vectors Matrix, work []float64) bool {
	n := len(values)
	require(a.is(n, n) && vectors.is(n, n))
	if n == 0 {
		return true
	}
	require(len(work) >= EigenWork(n))
	var r reduction
	space := arena(aligned(work))
	if !r.reduce(a, &space) {
		return false
	}
	z, scratch := space.matrix(n), space.vector(2*n)
	r.basis(&z, scratch)
	if !diagonalise(r.diagonal, r.off, &z, scratch) {
		return false
	}
	for k := range values {
		least := indexOfLeast(r.diagonal)
		values[k] = math.Ldexp(r.diagonal[least], r.exponent)
		copy(vectors.Row(k), z.Row(least))
		r.diagonal[least] = math.Inf(1)
	}
	return true
}

func indexOfLeast(x []float64) int {
	index, least := 0, x[0]
	for i, v := range x {
		if v < least {
			index, least = i, v
		}
	}
	return index
}

// diagonalise runs QR sweeps on a tridiagonal matrix until its diagonal holds
// the eigenvalues, and applies their rotations to the rows of z. rotations has
// room for two numbers a row.
func diagonalise(diagonal, off []float64, z *Matrix, rotations []float64) bool {
	sweepsLeft := maxSweeps * len(diagonal)
	for last := len(diagonal) - 1; last > 0; {
		first := last
		for first > 0 && !splits(diagonal[first-1], off[first-1], diagonal[first]) {
			first--
		}
		if first > 0 {
			off[first-1] = 0
		}
		if first == last {
			last--
			continue
		}
		sweepsLeft--
		if sweepsLeft < 0 {
			return false
		}
		sweep(diagonal[first:last+1], off[first:last], rotations)
		rotate(rotations[:2*(last-first)], z.from(first, 0), z.Stride, padded(z.Cols))
	}
	return true
}

// splits reports whether the entry between two diagonal ones is lost in their
// rounding, or far below that of a matrix of unit size.
func splits(above, between, below float64) bool {
	return math.Abs(between) <= epsilon*(math.Abs(above)+math.Abs(below)+epsilon)
}

// sweep does one implicit QR step with Wilkinson's shift, the eigenvalue of the
// trailing 2×2 block nearer to its last entry. It records the cosine and sine of
// each rotation.
func sweep(diagonal, off, rotations []float64) {
	last := len(off)
	half, corner := (diagonal[last-1]-diagonal[last])/2, off[last-1]*off[last-1]
	shift := diagonal[last] - corner/(half+math.Copysign(math.Sqrt(half*half+corner), half))

	// Each rotation turns (x, bulge) into (norm, 0), and so moves the bulge down.
	// It takes the block [d e; e f] to [d+moved, x; x, f−moved]. The recurrence is
	// written in c², c·s and s², so that it need not wait for the square root.
	x, bulge, d, e := diagonal[0]-shift, off[0], diagonal[0], off[0]
	bulgeSquare := bulge * bulge
	for k := range last {
		square := x*x + bulgeSquare
		norm := math.Sqrt(square)
		if k > 0 {
			off[k-1] = norm
		}
		if square < negligibleSquare {
			x, bulge, square, norm = 1, 0, 1, 1 // No rotation.
		}
		inverse, f := 1/square, diagonal[k+1]
		c, s := x*(norm*inverse), bulge*(norm*inverse)
		rotations[2*k], rotations[2*k+1] = c, s
		t := bulge*(f-d) + 2*x*e
		moved := bulge * t * inverse
		diagonal[k], d, x = d+moved, f-moved, x*t*inverse-e
		if k+1 < last {
			next := off[k+1]
			bulge, bulgeSquare, e = s*next, bulge*inverse*(bulge*next*next), c*next
		}
	}
	diagonal[last], off[last-1] = d, x
}
