package lu

import "github.com/parabolic/parabolic/internal/storage"

// An Entry is one nonzero of a sparse vector.
type Entry struct {
	Index int32
	Value float64
}

// Dot returns the inner product of a sparse and a dense vector.
func Dot(sparse []Entry, dense []float64) float64 {
	sum := 0.0
	for _, e := range sparse {
		sum += e.Value * dense[e.Index]
	}
	return sum
}

// Scatter writes the entries of a sparse vector into a dense one.
func Scatter(sparse []Entry, dense []float64) {
	for _, e := range sparse {
		dense[e.Index] = e.Value
	}
}

// Unscatter sets the entries that [Scatter] wrote to zero.
func Unscatter(sparse []Entry, dense []float64) {
	for _, e := range sparse {
		dense[e.Index] = 0
	}
}

// filled returns n copies of value, in the memory of s if they fit.
func filled(s []int32, n int, value int32) []int32 {
	s = storage.Resized(s, n)
	storage.Fill(s, value)
	return s
}
