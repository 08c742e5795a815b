package kernel

import "unsafe"

const badOperand = "kernel: wrong shape or index out of range"

// Matrix is a view of a row-major matrix: entry (i, j) is Data[i*Stride+j].
// Copies of a Matrix share their entries.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// NewMatrix returns a zero matrix whose rows are contiguous: Stride is cols.
func NewMatrix(rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: cols, Data: make([]float64, rows*cols)}
}

// Resized returns a matrix with contiguous rows that reuses the storage of m if
// it is large enough. Its entries are unspecified.
func (m Matrix) Resized(rows, cols int) Matrix {
	if cap(m.Data) < rows*cols {
		return NewMatrix(rows, cols)
	}
	return Matrix{Rows: rows, Cols: cols, Stride: cols, Data: m.Data[:rows*cols]}
}

// At returns entry (i, j).
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set sets entry (i, j).
func (m Matrix) Set(i, j int, value float64) { m.Data[i*m.Stride+j] = value }

// Row returns row i, which shares its entries with m.
func (m Matrix) Row(i int) []float64 {
	if m.Cols == 0 {
		return nil
	}
	return m.Data[i*m.Stride:][:m.Cols]
}

// View returns the rows×cols block of m that starts at entry (i, j).
func (m Matrix) View(i, j, rows, cols int) Matrix {
	// The bitwise or is negative if any of the four is.
	require(i|j|rows|cols >= 0 && i+rows <= m.Rows && j+cols <= m.Cols)
	return m.block(i, j, rows, cols)
}

// Zero sets every entry to zero.
func (m Matrix) Zero() { m.rescale(0) }

// CopyFrom copies the entries of src, which has the shape of m.
func (m Matrix) CopyFrom(src Matrix) {
	require(src.Rows == m.Rows && src.Cols == m.Cols)
	for i := range m.Rows {
		copy(m.Row(i), src.Row(i))
	}
}

// is reports whether m is rows×cols and Data holds every entry. Assembly relies
// on it, so the sizes are kept small enough for the product not to overflow.
func (m *Matrix) is(rows, cols int) bool {
	if m.Rows != rows || m.Cols != cols || uint64(rows|cols|m.Stride) >= 1<<31 {
		return false
	}
	return rows == 0 || cols == 0 ||
		cols <= m.Stride && int64(rows-1)*int64(m.Stride)+int64(cols) <= int64(len(m.Data))
}

func (m *Matrix) valid() bool { return m.is(m.Rows, m.Cols) }

// from returns the storage from entry (i, j) on.
func (m *Matrix) from(i, j int) []float64 { return m.Data[i*m.Stride+j:] }

// block is View for a block that is known to lie within m.
func (m *Matrix) block(i, j, rows, cols int) Matrix {
	start := min(i*m.Stride+j, len(m.Data)) // An empty block may start past the end.
	return Matrix{Rows: rows, Cols: cols, Stride: m.Stride, Data: m.Data[start:]}
}

func (m *Matrix) rescale(beta float64) {
	for i := range m.Rows {
		rescale(beta, m.Row(i))
	}
}

// aligned drops the fewer than maxLanes entries of x that come before the start
// of a cache line. A vector that straddles two lines costs two loads.
func aligned(x []float64) []float64 {
	address := uintptr(unsafe.Pointer(unsafe.SliceData(x))) / 8 // in entries
	return x[-address%maxLanes:]
}

func require(ok bool) {
	if !ok {
		panic(badOperand)
	}
}
