package sdp

import "github.com/parabolic/parabolic/internal/kernel"

// ZeroMatrix returns a matrix of zeros, in the storage of m if it can.
func ZeroMatrix(m kernel.Matrix, rows, cols int) kernel.Matrix {
	m = m.Resized(rows, cols)
	m.Zero()
	return m
}

// Copied returns a copy of source, in the storage of m if it can.
func Copied(m, source kernel.Matrix) kernel.Matrix {
	m = m.Resized(source.Rows, source.Cols)
	m.CopyFrom(source)
	return m
}
