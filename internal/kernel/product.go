package kernel

const (
	// A product goes block by block of A. A block of blockRows rows stays in the
	// second level of cache while the panels of B pass by.
	blockRows = 192
	// blockDepth is the number of columns in such a block, and of rows in a panel.
	blockDepth = 256

	// packedCols is the width of a panel of Bᵀ that is packed on the stack: a whole
	// number of tiles at every level.
	packedCols = 24
	// packedDepth keeps that panel at 12 kB, which are quickly cleared.
	packedDepth = 64
)

// Mul computes C = alpha·A·B + beta·C. If beta is zero, C is not read, here and
// in the other products.
func Mul(alpha float64, a, b Matrix, beta float64, c Matrix) {
	require(a.is(c.Rows, b.Rows) && b.is(b.Rows, c.Cols) && c.valid())
	multiply(alpha, a.Data, a.Stride, 1, &b, beta, &c)
}

// MulTransA computes C = alpha·Aᵀ·B + beta·C, as fast as Mul.
func MulTransA(alpha float64, a, b Matrix, beta float64, c Matrix) {
	require(a.is(b.Rows, c.Rows) && b.is(b.Rows, c.Cols) && c.valid())
	multiply(alpha, a.Data, 1, a.Stride, &b, beta, &c)
}

// MulTransB computes C = alpha·A·Bᵀ + beta·C.
func MulTransB(alpha float64, a, b Matrix, beta float64, c Matrix) {
	require(a.is(c.Rows, b.Cols) && b.is(c.Cols, b.Cols) && c.valid())
	multiplyPacked(alpha, &a, &b, beta, &c, false)
}

// Gram sets the lower triangle of C to that of V·Vᵀ. It may overwrite entries
// above the diagonal.
func Gram(v, c Matrix) {
	require(v.valid() && c.is(v.Rows, v.Rows))
	multiplyPacked(1, &v, &v, 0, &c, true)
}

// MulVec computes y = alpha·A·x + beta·y.
func MulVec(alpha float64, a Matrix, x []float64, beta float64, y []float64) {
	require(a.is(len(y), len(x)))
	if len(x) == 0 {
		rescale(beta, y)
		return
	}
	mulVec(alpha, a.Data, a.Stride, x, beta, y)
}

// MulTransVec computes y = alpha·Aᵀ·x + beta·y.
func MulTransVec(alpha float64, a Matrix, x []float64, beta float64, y []float64) {
	require(a.is(len(x), len(y)))
	multiply(alpha, x, 0, 1, &a, beta, &Matrix{Rows: 1, Cols: len(y), Stride: len(y), Data: y})
}

// multiply computes C = alpha·A·B + beta·C, where entry (i, k) of A is
// a[i*aStride+k*aStep]. The tiles broadcast A entry by entry, so any layout of A
// will do, and nothing is packed.
func multiply(alpha float64, a []float64, aStride, aStep int, b *Matrix, beta float64, c *Matrix) {
	if b.Rows == 0 {
		c.rescale(beta)
		return
	}
	for k := 0; k < b.Rows; k += blockDepth {
		depth := min(blockDepth, b.Rows-k)
		for i := 0; i < c.Rows; i += blockRows {
			rows := min(blockRows, c.Rows-i)
			for j := 0; j < c.Cols; {
				cols := panelWidth(c.Cols - j)
				mulPanel(alpha, a[i*aStride+k*aStep:], aStride, aStep, b.from(k, j), b.Stride,
					beta, c.from(i, j), c.Stride, rows, depth, cols)
				j += cols
			}
		}
		beta = 1
	}
}

// panelWidth returns how many of the columns left mulPanel takes next: up to
// three vectors, but two where a lone one, which is slow, would remain. AVX2 can
// mask only a lone vector.
func panelWidth(left int) int {
	switch {
	case active == portable:
		return left
	case active == avx512 && left > 24 && left <= 32:
		return 16
	case active == avx512:
		return min(left, 24)
	case left/4 == 4:
		return 8
	case left > 4:
		return min(left&^3, 12)
	default:
		return left
	}
}

// multiplyPacked computes C = alpha·A·Bᵀ + beta·C, or only the panels' parts from
// the diagonal down.
func multiplyPacked(alpha float64, a, b *Matrix, beta float64, c *Matrix, lowerOnly bool) {
	if c.Rows == 0 || b.Cols == 0 {
		c.rescale(beta)
		return
	}
	var buffer [packedDepth*packedCols + maxLanes]float64
	packed := Matrix{Stride: packedCols, Data: aligned(buffer[:])}
	for k := 0; k < b.Cols; k += packedDepth {
		packed.Rows = min(packedDepth, b.Cols-k)
		for j := 0; j < c.Cols; j += packedCols {
			packed.Cols = min(packedCols, c.Cols-j)
			transpose(b.from(j, k), b.Stride, packed.Data, packed.Stride, packed.Cols, packed.Rows)
			top := 0
			if lowerOnly {
				top = j
			}
			panel := c.block(top, j, c.Rows-top, packed.Cols)
			multiply(alpha, a.from(top, k), a.Stride, 1, &packed, beta, &panel)
		}
		beta = 1
	}
}
