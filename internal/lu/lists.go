package lu

import "github.com/parabolic/parabolic/internal/storage"

// A link is an entry that knows which vector of a list it belongs to.
type link struct {
	index int32 // its position in its vector
	owner int32 // the number of its vector
	value float64
}

// lists is a sequence of sparse vectors, stored end to end.
type lists struct {
	start []int32 // vector k is links[start[k]:start[k+1]]
	links []link
}

// reset leaves count empty vectors.
func (l *lists) reset(count int) {
	l.start = storage.Resized(l.start, count+1)
	l.links = l.links[:0]
	clear(l.start)
}

func (l *lists) at(k int) []link { return l.links[l.start[k]:l.start[k+1]] }

// add appends an entry to the vector that the next call of finish completes.
func (l *lists) add(index int32, value float64) {
	l.links = append(l.links, link{index: index, owner: int32(len(l.start) - 1), value: value})
}

func (l *lists) finish() { l.start = append(l.start, int32(len(l.links))) }

func (l *lists) truncate(count int) {
	l.links = l.links[:l.start[count]]
	l.start = l.start[:count+1]
}

// transpose sets l to the transpose of from, whose indices are below size.
func (l *lists) transpose(from *lists, size int) {
	// Counts are kept two places on, so that filling turns them into the starts.
	l.reset(size + 1)
	l.links = storage.Resized(l.links, len(from.links))
	start, links := l.start, l.links
	for _, e := range from.links {
		start[e.index+2]++
	}
	sum := int32(0)
	for i, count := range start {
		sum += count
		start[i] = sum
	}
	for _, e := range from.links {
		links[start[e.index+1]] = link{index: e.owner, owner: e.index, value: e.value}
		start[e.index+1]++
	}
	l.start = start[:size+1]
}

func dot(vector []link, dense []float64) float64 {
	sum := 0.0
	for _, l := range vector {
		sum += l.value * dense[l.index]
	}
	return sum
}

func addMultiple(dense []float64, vector []link, factor float64) {
	for _, l := range vector {
		dense[l.index] += factor * l.value
	}
}
