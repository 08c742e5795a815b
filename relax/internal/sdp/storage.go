package sdp

import (
	"slices"

	"github.com/parabolic/parabolic/internal/kernel"
)

// Resized returns a slice of length n that reuses the storage of s if it can. Its entries are unspecified.
func Resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Zeros returns n zeros, in the storage of s if it can.
func Zeros(s []float64, n int) []float64 {
	s = Resized(s, n)
	clear(s)
	return s
}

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
