package lu

import "github.com/parabolic/parabolic/internal/storage"

// none ends a list in buckets.
const none = -1

// buckets keeps rows or columns in doubly linked lists, one for each number of entries.
type buckets struct {
	first    []int32 // by count: the first item of its list
	next     []int32 // by item: the one after it, or none
	previous []int32 // by item: the one before it, or ^count for the first of a list
}

func (b *buckets) reset(items, longest int) {
	b.first = filled(b.first, longest+1, none)
	b.next = storage.Resized(b.next, items)
	b.previous = storage.Resized(b.previous, items)
}

func (b *buckets) insert(item int32, count int) {
	next := b.first[count]
	b.first[count] = item
	b.next[item] = next
	b.previous[item] = ^int32(count)
	if next != none {
		b.previous[next] = item
	}
}

func (b *buckets) remove(item int32) {
	next, previous := b.next[item], b.previous[item]
	if previous < 0 {
		b.first[^previous] = next
	} else {
		b.next[previous] = next
	}
	if next != none {
		b.previous[next] = previous
	}
}
