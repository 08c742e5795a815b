// Package storage gives a slice a new length in the memory that it has, so that loops need not allocate.
package storage

import "slices"

// Resized returns a slice of length n, in the storage of s if it fits. Its entries are unspecified.
func Resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Zeros returns n zeros, in the storage of s if they fit.
func Zeros[T any](s []T, n int) []T {
	s = Resized(s, n)
	clear(s)
	return s
}

// AtLeast extends s with zeros to a length of at least n.
func AtLeast[T any](s []T, n int) []T {
	if len(s) >= n {
		return s
	}
	return append(s, make([]T, n-len(s))...)
}

// Fill sets each entry of s to value.
func Fill[T any](s []T, value T) {
	for i := range s {
		s[i] = value
	}
}
