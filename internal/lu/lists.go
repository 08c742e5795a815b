package lu

import "slices"

// lists is a sequence of sparse vectors, stored end to end.
type lists struct {
	start   []int32 // vector k is entries[start[k]:start[k+1]]
	entries []Entry
}

// reset leaves count empty vectors.
func (l *lists) reset(count int) {
	l.start, l.entries = resized(l.start, count+1), l.entries[:0]
	clear(l.start)
}

func (l *lists) at(k int) []Entry { return l.entries[l.start[k]:l.start[k+1]] }

// add appends an entry to the vector that the next call of finish completes.
func (l *lists) add(index int32, value float64) { l.entries = append(l.entries, Entry{index, value}) }

func (l *lists) finish() { l.start = append(l.start, int32(len(l.entries))) }

func (l *lists) truncate(count int) {
	l.start, l.entries = l.start[:count+1], l.entries[:l.start[count]]
}

// transpose sets l to the transpose of from, whose indices are below size and whose vectors
// before the given first are empty.
func (l *lists) transpose(from *lists, first, size int) {
	// Counts are kept two places on, so that filling turns them into the starts.
	l.reset(size + 1)
	start, entries := l.start, resized(l.entries, len(from.entries))
	for _, e := range from.entries {
		start[e.Index+2]++
	}
	sum := int32(0)
	for i, count := range start {
		sum += count
		start[i] = sum
	}
	for k := first; k < len(from.start)-1; k++ {
		for _, e := range from.at(k) {
			entries[start[e.Index+1]] = Entry{int32(k), e.Value}
			start[e.Index+1]++
		}
	}
	l.start, l.entries = start[:size+1], entries
}

// resized returns a slice of length n with arbitrary contents, in the memory of s if it fits.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// filled returns n copies of value, in the memory of s if they fit.
func filled(s []int32, n int, value int32) []int32 {
	s = resized(s, n)
	for i := range s {
		s[i] = value
	}
	return s
}
