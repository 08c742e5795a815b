package kernel

// transposeRows is the height of a strip whose cache lines survive from one
// column to the next.
const transposeRows = 32

// Transpose sets dst to srcᵀ.
func Transpose(src, dst Matrix) {
	require(src.valid() && dst.is(src.Cols, src.Rows))
	for i := 0; i < src.Rows && src.Cols > 0; i += transposeRows {
		transpose(src.from(i, 0), src.Stride, dst.from(0, i), dst.Stride, min(transposeRows, src.Rows-i), src.Cols)
	}
}

// MirrorLower makes a square matrix symmetric by copying its lower triangle to
// its upper one.
func MirrorLower(a Matrix) {
	require(a.is(a.Rows, a.Rows))
	for i := 0; i < a.Rows; i += blockOrder {
		size := min(blockOrder, a.Rows-i)
		transpose(a.from(i, 0), a.Stride, a.from(0, i), a.Stride, size, i)
		mirrorBlock(a.from(i, i), a.Stride, 1, size)
	}
}

// MirrorUpper makes a square matrix symmetric by copying its upper triangle to
// its lower one.
func MirrorUpper(a Matrix) {
	require(a.is(a.Rows, a.Rows))
	for i := 0; i < a.Rows; i += blockOrder {
		size := min(blockOrder, a.Rows-i)
		transpose(a.from(0, i), a.Stride, a.from(i, 0), a.Stride, i, size)
		mirrorBlock(a.from(i, i), 1, a.Stride, size)
	}
}

// mirrorBlock is MirrorLower for a small matrix with entries a[i*stride+j*step].
func mirrorBlock(a []float64, stride, step, size int) {
	for i := range size {
		for j := range i {
			a[j*stride+i*step] = a[i*stride+j*step]
		}
	}
}
