package kernel

import "math"

// negligibleSquare is a sum of squares that is far below roundoff in a matrix
// scaled to unit size, and far above underflow.
const negligibleSquare = 1e-200

// reductionVectors is the number of vectors that a reduction takes from its
// workspace.
const reductionVectors = 7

// A reduction is a tridiagonal T = 2⁻ᵉˣᵖᵒⁿᵉⁿᵗ·QᵀAQ with Q = Hₙ₋₁⋯H₁ and
// Hₘ = I − tau[m]·u·uᵀ, where u is the first m entries of row m of reflectors.
type reduction struct {
	diagonal   []float64 // the diagonal of T
	off        []float64 // off[i] is the entry of T that joins i and i+1
	tau        []float64 // the factor of each reflection
	reflectors Matrix    // A at first, and row by row the vectors u
	exponent   int       // the power of two that A was divided by
	work       arena     // what is left of the workspace
}

// An arena hands out pieces of a workspace that begin on cache lines.
type arena []float64

// padded returns the length of the whole vectors that cover n entries.
func padded(n int) int { return (n + maxLanes - 1) &^ (maxLanes - 1) }

// paddedStride is an odd number of cache lines, so that the rows of a matrix do
// not compete for the same sets of the cache.
func paddedStride(n int) int { return padded(n) | maxLanes }

// vector returns padded(n) zeros.
func (a *arena) vector(n int) []float64 {
	x := (*a)[:padded(n)]
	*a = (*a)[len(x):]
	clear(x)
	return x
}

// matrix returns a zero n×n matrix with room for padded(n) rows and columns.
func (a *arena) matrix(n int) Matrix {
	return Matrix{Rows: n, Cols: n, Stride: paddedStride(n), Data: a.vector(padded(n) * paddedStride(n))}
}

// tridiagonalise reduces the symmetric matrix with the lower triangle of A, in
// the memory of work. It reports false if an entry is not finite.
func tridiagonalise(a Matrix, work []float64) (reduction, bool) {
	n := a.Rows
	require(len(work) >= EigenWork(n))
	space := arena(aligned(work))
	r := reduction{
		diagonal:   space.vector(n)[:n],
		off:        space.vector(n)[:n],
		tau:        space.vector(n)[:n],
		reflectors: space.matrix(n),
	}
	if !r.load(a) {
		return r, false
	}
	// Applying a reflection is the update A −= v·wᵀ + w·vᵀ. It is put off until
	// the next reflection's product y = A·u, so that the two share one pass.
	v := space.vector(n)
	w := space.vector(n)
	u := space.vector(n)
	y := space.vector(n)
	r.work = space
	for m := n - 1; m >= 0; m-- {
		row := r.reflectors.from(m, 0)
		whole := padded(m + 1)
		axpby(-v[m], w[:whole], 1, row)
		axpby(-w[m], v[:whole], 1, row)
		r.diagonal[m] = row[m]
		if m == 0 {
			break
		}
		r.tau[m], r.off[m-1] = householder(row[:m])
		copy(u, row[:m])
		clear(u[m:whole])
		clear(y[:whole])
		v[m], w[m] = 0, 0
		updateAndMul(r.reflectors.Data, r.reflectors.Stride, m, v, w, u, y)
		clear(y[m:whole])
		tau := r.tau[m]
		axpby(-tau*tau/2*dot(u[:whole], y[:whole]), u[:whole], tau, y)
		v, u = u, v
		w, y = y, w
	}
	return r, true
}

// load copies A, scaled by a power of two so that its largest entry is near one
// and squares neither overflow nor matter when they underflow.
func (r *reduction) load(a Matrix) bool {
	// As integers, magnitudes keep their order, and Inf and NaN come last.
	var largest uint64
	for i := range a.Rows {
		for _, x := range a.from(i, 0)[:i+1] {
			largest = max(largest, math.Float64bits(x)<<1)
		}
	}
	if largest >= math.Float64bits(math.Inf(1))<<1 {
		return false
	}
	_, r.exponent = math.Frexp(math.Float64frombits(largest >> 1))
	r.exponent = max(r.exponent, -1022) // The factor itself must not overflow.
	factor := math.Ldexp(1, -r.exponent)
	for i := range a.Rows {
		scale(factor, a.from(i, 0)[:i+1], r.reflectors.from(i, 0))
	}
	for i := 0; i < a.Rows; i += maxLanes {
		mirrorBlock(r.reflectors.from(i, i), r.reflectors.Stride, 1, min(maxLanes, a.Rows-i))
	}
	return true
}

// householder overwrites x with a u for which (I − tau·u·uᵀ)·x is zero but for its
// last entry, which is image.
func householder(x []float64) (tau, image float64) {
	rest := x[:len(x)-1]
	last := x[len(x)-1]
	square := dot(rest, rest)
	if square < negligibleSquare {
		return 0, last
	}
	image = -math.Copysign(math.Sqrt(square+last*last), last)
	scale(1/(last-image), rest, rest)
	x[len(x)-1] = 1
	return (image - last) / image, image
}

// formQTransposed sets a zero matrix z to Qᵀ. scratch has the order's length.
func (r *reduction) formQTransposed(z *Matrix, scratch []float64) {
	for m := range z.Rows {
		if r.tau[m] != 0 {
			u := r.reflectors.block(m, 0, 1, m)
			leading := z.block(0, 0, m, m)
			mulVec(1, z.Data, z.Stride, u.Data[:m], 0, scratch[:m])
			multiply(-r.tau[m], scratch, 1, 0, &u, 1, &leading)
		}
		z.Set(m, m, 1)
	}
}
