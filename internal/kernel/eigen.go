package kernel

import (
	"math"

	"github.com/parabolic/parabolic/internal/roundoff"
)

const (

	// maxSteps is the limit on QR steps for each eigenvalue, on average. About
	// two are usual.
	maxSteps = 30

	// quarterings narrow an interval to a unit roundoff of its first width.
	quarterings = 27
)

// EigenWork returns the length of the workspace that LeastEigenvalue and
// SymmetricEigen need for a matrix of order n or less.
func EigenWork(n int) int {
	// Two matrices, the reduction's vectors, two more for the rotations, and room to align them.
	return (2*paddedStride(n)+reductionVectors+2)*padded(n) + maxLanes
}

// LeastEigenvalue returns the least eigenvalue of a symmetric A, of which it
// reads the lower triangle. The error, on either side, is a small multiple of
// n·roundoff.Unit·‖A‖₂ (the tests hold it to 8), which a caller that needs a bound
// must allow for. The result is NaN if an entry is not finite, and +Inf if A is
// empty.
func LeastEigenvalue(a Matrix, work []float64) float64 {
	require(a.is(a.Rows, a.Rows))
	if a.Rows == 0 {
		return math.Inf(1)
	}
	r, finite := tridiagonalise(a, work)
	if !finite {
		return math.NaN()
	}
	return math.Ldexp(leastByBisection(r.diagonal, r.off), r.exponent)
}

// A sturmSequence runs through the pivots of T − shift·I, for a tridiagonal T.
// They are all positive exactly when the shift lies below every eigenvalue.
type sturmSequence struct {
	shift float64
	pivot float64 // the latest
	signs uint64  // the bits of all pivots so far, or-ed together
}

func newSturmSequence(shift float64) sturmSequence {
	return sturmSequence{shift: shift, pivot: math.Inf(1)}
}

// next takes in a row of T: its diagonal entry, and the square of the one before.
// It works on a copy so that the sequence stays in registers.
func (s sturmSequence) next(diagonal, offSquare float64) sturmSequence {
	s.pivot = diagonal - s.shift - offSquare/s.pivot
	s.signs |= math.Float64bits(s.pivot)
	return s
}

func (s sturmSequence) hasNegativePivot() bool { return int64(s.signs) < 0 }

// leastByBisection returns the least eigenvalue of a tridiagonal T, and
// overwrites off. Each pivot waits for a division, so three shifts cost the time
// of one.
func leastByBisection(diagonal, off []float64) float64 {
	// The eigenvalue lies between Gershgorin's bound and the least diagonal entry.
	low, high := math.Inf(1), math.Inf(1)
	before := 0.0
	for i, d := range diagonal {
		after := math.Abs(off[i])
		low = min(low, d-before-after)
		high = min(high, d)
		off[i] = max(before*before, negligibleSquare) // The floor keeps 0/0 out of the recurrence.
		before = after
	}
	for range quarterings {
		quarter := (high - low) / 4
		first := newSturmSequence(low + quarter)
		second := newSturmSequence(low + 2*quarter)
		third := newSturmSequence(low + 3*quarter)
		for i, d := range diagonal {
			first = first.next(d, off[i])
			second = second.next(d, off[i])
			third = third.next(d, off[i])
		}
		switch {
		case first.hasNegativePivot():
			high = first.shift
		case second.hasNegativePivot():
			low, high = first.shift, second.shift
		case third.hasNegativePivot():
			low, high = second.shift, third.shift
		default:
			low = third.shift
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
	r, finite := tridiagonalise(a, work)
	if !finite {
		return false
	}
	z := r.work.matrix(n)
	scratch := r.work.vector(2 * n)
	r.formQTransposed(&z, scratch)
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

// diagonalise runs QR steps on a tridiagonal matrix until its diagonal holds
// the eigenvalues, and applies their rotations to the rows of z. rotations has
// room for two numbers a row.
func diagonalise(diagonal, off []float64, z *Matrix, rotations []float64) bool {
	stepsLeft := maxSteps * len(diagonal)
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
		stepsLeft--
		if stepsLeft < 0 {
			return false
		}
		qrStep(diagonal[first:last+1], off[first:last], rotations)
		rotate(rotations[:2*(last-first)], z.from(first, 0), z.Stride, padded(z.Cols))
	}
	return true
}

// splits reports whether the entry between two diagonal ones is lost in their
// roundoff, or far below that of a matrix of unit size.
func splits(above, between, below float64) bool {
	return math.Abs(between) <= roundoff.Unit*(math.Abs(above)+math.Abs(below)+roundoff.Unit)
}

// qrStep does one implicit QR step with Wilkinson's shift, the eigenvalue of the
// trailing 2×2 block nearer to its last entry. It records the cosine and sine of
// each rotation.
func qrStep(diagonal, off, rotations []float64) {
	last := len(off)
	half := (diagonal[last-1] - diagonal[last]) / 2
	corner := off[last-1] * off[last-1]
	shift := diagonal[last] - corner/(half+math.Copysign(math.Sqrt(half*half+corner), half))

	// Each rotation turns (x, bulge) into (norm, 0), and so moves the bulge down.
	// It takes the block [d e; e f] to [d+moved, x; x, f−moved]. The recurrence is
	// written in c², c·s and s², so that it need not wait for the square root.
	d, e := diagonal[0], off[0]
	x, bulge := d-shift, e
	bulgeSquare := bulge * bulge
	for k := range last {
		square := x*x + bulgeSquare
		norm := math.Sqrt(square)
		if k > 0 {
			off[k-1] = norm
		}
		if square < negligibleSquare {
			// No rotation.
			x, bulge = 1, 0
			square, norm = 1, 1
		}
		inverse := 1 / square
		f := diagonal[k+1]
		c, s := x*(norm*inverse), bulge*(norm*inverse)
		rotations[2*k], rotations[2*k+1] = c, s
		t := bulge*(f-d) + 2*x*e
		moved := bulge * t * inverse
		diagonal[k] = d + moved
		d = f - moved
		x = x*t*inverse - e
		if k+1 < last {
			next := off[k+1]
			bulgeSquare = bulge * inverse * (bulge * next * next)
			bulge = s * next
			e = c * next
		}
	}
	diagonal[last] = d
	off[last-1] = x
}
