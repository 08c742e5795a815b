package lu

import (
	"math"
	"slices"
)

// searchLimit is the number of rows and columns that the pivot search compares before it settles.
// Looking further saves little fill.
const searchLimit = 3

// The nucleus is what singletons leave of the matrix. It is eliminated in Markowitz order.
type nucleus struct {
	open    [][]Entry // by column: its entries in open rows
	upper   [][]Entry // by column: its entries of U so far
	largest []float64 // by column: the largest magnitude in open
	pattern [][]int32 // by row: its open columns

	columns, rows buckets
	remaining     int // columns in the buckets

	multiplier []float64 // by row: the pivot's column of L, and otherwise 0
	seen       []int     // by row: the last stamp at which a column had an entry there
	stamp      int
	work       int
}

func (b *Basis) pivotNucleus() {
	u := &b.factorization.nucleus
	b.loadNucleus()
	for u.remaining > 0 {
		k, pivot, found := u.choosePivot()
		if !found {
			break
		}
		b.eliminate(k, pivot)
	}
	b.work += int64(u.work)
}

func (b *Basis) loadNucleus() {
	f := &b.factorization
	u := &f.nucleus
	if u.pattern == nil {
		u.pattern, u.multiplier, u.seen = make([][]int32, b.n), make([]float64, b.n), make([]int, b.n)
	}
	for len(u.open) < len(f.columns) {
		u.open, u.upper, u.largest = append(u.open, nil), append(u.upper, nil), append(u.largest, 0)
	}
	rows := f.queue[:0]
	for row, slot := range b.slotOfRow {
		if slot == unassigned {
			u.pattern[row] = u.pattern[row][:0]
			rows = append(rows, int32(row))
		}
	}
	f.queue = rows
	u.remaining, u.work = 0, 0
	longest := max(len(rows), len(f.columns))
	u.columns.reset(len(f.columns), longest)
	u.rows.reset(b.n, longest)
	for k, count := range f.columnCount {
		if count > 0 {
			u.load(int32(k), f.columns[k], b.slotOfRow)
		}
	}
	for _, row := range rows {
		u.rows.insert(row, len(u.pattern[row]))
	}
}

func (u *nucleus) load(k int32, column []Entry, slotOfRow []int32) {
	open, upper, largest := u.open[k][:0], u.upper[k][:0], 0.0
	for _, e := range column {
		if slot := slotOfRow[e.Index]; slot != unassigned {
			upper = append(upper, Entry{slot, e.Value})
			continue
		}
		open = append(open, e)
		u.pattern[e.Index] = append(u.pattern[e.Index], k)
		largest = larger(largest, e.Value)
	}
	u.open[k], u.upper[k], u.largest[k] = open, upper, largest
	u.columns.insert(k, len(open))
	u.remaining++
	u.work += 4*slotTicks + 2*entryTicks*len(column)
}

// A choice is the best pivot that a search has seen.
type choice struct {
	column int32
	pivot  Entry
	fill   int // (entries in its row − 1)·(entries in its column − 1)
}

// consider offers the search the entry e of column k, if it is a stable pivot.
func (u *nucleus) consider(best *choice, k int32, e Entry) {
	size := math.Abs(e.Value)
	if !(size >= threshold*u.largest[k] && size >= singularPivot) {
		return
	}
	fill := (len(u.pattern[e.Index]) - 1) * (len(u.open[k]) - 1)
	if fill < best.fill || fill == best.fill && size > math.Abs(best.pivot.Value) {
		*best = choice{k, e, fill}
	}
}

// choosePivot searches the shortest columns and rows for a stable pivot that makes little fill.
func (u *nucleus) choosePivot() (column int32, pivot Entry, found bool) {
	best, searched := choice{fill: math.MaxInt}, 0
	settled := func(count int) bool {
		return best.fill <= (count-1)*(count-1) || searched >= searchLimit && best.fill < math.MaxInt
	}
	for count := 1; count < len(u.columns.first) && !settled(count); count++ {
		for k := u.columns.first[count]; k != none && !settled(count); k = u.columns.next[k] {
			for _, e := range u.open[k] {
				u.consider(&best, k, e)
			}
			searched++
			u.work += slotTicks + entryTicks*count
		}
		for row := u.rows.first[count]; row != none && !settled(count); row = u.rows.next[row] {
			for _, k := range u.pattern[row] {
				u.consider(&best, k, u.open[k][find(u.open[k], row)])
			}
			searched++
			u.work += slotTicks * count
		}
	}
	return best.column, best.pivot, best.fill < math.MaxInt
}

// eliminate moves column k to L and U, and the pivot's row to U.
func (b *Basis) eliminate(k int32, pivot Entry) {
	u := &b.factorization.nucleus
	u.columns.remove(k)
	u.remaining--
	first := len(b.lower.links)
	for _, e := range u.open[k] {
		u.rows.remove(e.Index)
		pattern := u.pattern[e.Index]
		pattern[slices.Index(pattern, k)] = pattern[len(pattern)-1]
		u.pattern[e.Index] = pattern[:len(pattern)-1]
		if e.Index != pivot.Index && math.Abs(e.Value) > negligible*math.Abs(pivot.Value) {
			u.multiplier[e.Index] = e.Value / pivot.Value
			b.lower.add(e.Index, u.multiplier[e.Index])
		}
	}
	for _, e := range u.upper[k] {
		b.upper.add(e.Index, e.Value)
	}
	b.finishPivot(pivot.Index, int32(b.n)+k, pivot.Value)

	for _, other := range u.pattern[pivot.Index] {
		u.columns.remove(other)
		u.subtract(other, pivot.Index, b.slotOfRow[pivot.Index], b.lower.links[first:])
		u.columns.insert(other, len(u.open[other]))
	}
	for _, e := range u.open[k] {
		if e.Index != pivot.Index {
			u.multiplier[e.Index] = 0
			u.rows.insert(e.Index, len(u.pattern[e.Index]))
		}
	}
	u.work += 2 * slotTicks * (len(u.open[k]) + len(u.pattern[pivot.Index]) + 1)
}

// subtract moves the entry of column k in the pivot's row to U, and subtracts that multiple of the
// pivot's column of L from the rest.
func (u *nucleus) subtract(k, pivotRow, slot int32, multipliers []link) {
	column := u.open[k]
	at, last := find(column, pivotRow), len(column)-1
	factor := column[at].Value
	column[at] = column[last]
	column = column[:last]
	if math.Abs(factor) > negligible {
		u.upper[k] = append(u.upper[k], Entry{slot, factor})
	} else {
		factor, multipliers = 0, nil
	}

	u.stamp++
	multiplier, seen, stamp, largest := u.multiplier, u.seen, u.stamp, 0.0
	for i := range column {
		e := &column[i]
		e.Value -= factor * multiplier[e.Index]
		seen[e.Index] = stamp
		largest = larger(largest, e.Value)
	}
	for _, e := range multipliers {
		if seen[e.index] != stamp {
			column = append(column, Entry{e.index, -factor * e.value})
			u.pattern[e.index] = append(u.pattern[e.index], k)
			largest = larger(largest, factor*e.value)
		}
	}
	u.open[k], u.largest[k] = column, largest
	u.work += entryTicks * (len(column) + len(multipliers))
}

// find returns the place of an index that the vector is known to hold.
func find(vector []Entry, index int32) int {
	at := 0
	for vector[at].Index != index {
		at++
	}
	return at
}

// larger returns the larger of size and |value| without a branch: non-negative floats are ordered
// as their bits are.
func larger(size, value float64) float64 {
	return math.Float64frombits(max(math.Float64bits(size), math.Float64bits(value)&^(1<<63)))
}

// none ends a list in buckets.
const none = -1

// buckets keeps rows or columns in doubly linked lists, one for each number of entries.
type buckets struct {
	first          []int32
	next, previous []int32 // the previous of a list's first item is ^count
}

func (b *buckets) reset(items, longest int) {
	b.first = filled(b.first, longest+1, none)
	b.next, b.previous = resized(b.next, items), resized(b.previous, items)
}

func (b *buckets) insert(item int32, count int) {
	next := b.first[count]
	b.first[count], b.next[item], b.previous[item] = item, next, ^int32(count)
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
