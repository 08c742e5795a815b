package lu

import (
	"math"
	"slices"
)

// searchLimit is the number of rows and columns that the pivot search compares before it takes the best.
// Looking further saves little fill.
const searchLimit = 3

// The nucleus is what singletons leave of the matrix. It is eliminated in Markowitz order.
type nucleus struct {
	columns []openColumn
	pattern [][]int32 // by row: its open columns

	columnsByCount buckets // the open columns, by their number of entries
	rowsByCount    buckets // the open rows, by their number of entries
	remaining      int     // the number of open columns

	multiplier []float64 // by row: the pivot's column of L, and otherwise 0
	seen       []int     // by row: the last stamp at which a column had an entry there
	stamp      int       // counts the calls of subtract
	work       int       // ticks of this elimination
}

// An openColumn is a column of the nucleus that has no pivot yet.
type openColumn struct {
	open    []Entry // its entries in open rows
	upper   []Entry // its entries of U so far, by slot
	largest float64 // the largest magnitude in open
}

// pivotNucleus eliminates the nucleus, for as long as it has a stable pivot.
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
		u.pattern = make([][]int32, b.n)
		u.multiplier = make([]float64, b.n)
		u.seen = make([]int, b.n)
	}
	for len(u.columns) < len(f.columns) {
		u.columns = append(u.columns, openColumn{})
	}
	rows := f.queue[:0]
	for row, slot := range b.slotOfRow {
		if slot == unassigned {
			u.pattern[row] = u.pattern[row][:0]
			rows = append(rows, int32(row))
		}
	}
	f.queue = rows
	u.remaining = 0
	u.work = 0
	longest := max(len(rows), len(f.columns))
	u.columnsByCount.reset(len(f.columns), longest)
	u.rowsByCount.reset(b.n, longest)
	for k, count := range f.columnCount {
		if count > 0 {
			u.load(int32(k), f.columns[k], b.slotOfRow)
		}
	}
	for _, row := range rows {
		u.rowsByCount.insert(row, len(u.pattern[row]))
	}
}

// load enters column k, with its entries in rows that have a pivot set aside for U.
func (u *nucleus) load(k int32, column []Entry, slotOfRow []int32) {
	open := u.columns[k].open[:0]
	upper := u.columns[k].upper[:0]
	largest := 0.0
	for _, e := range column {
		if slot := slotOfRow[e.Index]; slot != unassigned {
			upper = append(upper, Entry{slot, e.Value})
			continue
		}
		open = append(open, e)
		u.pattern[e.Index] = append(u.pattern[e.Index], k)
		largest = larger(largest, e.Value)
	}
	u.columns[k] = openColumn{open: open, upper: upper, largest: largest}
	u.columnsByCount.insert(k, len(open))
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
	if !(size >= threshold*u.columns[k].largest && size >= singularPivot) {
		return
	}
	fill := (len(u.pattern[e.Index]) - 1) * (len(u.columns[k].open) - 1)
	if fill < best.fill || fill == best.fill && size > math.Abs(best.pivot.Value) {
		*best = choice{column: k, pivot: e, fill: fill}
	}
}

// choosePivot searches the shortest columns and rows for a stable pivot that makes little fill.
func (u *nucleus) choosePivot() (column int32, pivot Entry, found bool) {
	best := choice{fill: math.MaxInt}
	searched := 0
	// Once all shorter rows and columns have been searched, no pivot makes less fill than (count − 1)².
	goodEnough := func(count int) bool {
		return best.fill <= (count-1)*(count-1) || searched >= searchLimit && best.fill < math.MaxInt
	}
	for count := 1; count < len(u.columnsByCount.first) && !goodEnough(count); count++ {
		for k := u.columnsByCount.first[count]; k != none && !goodEnough(count); k = u.columnsByCount.next[k] {
			for _, e := range u.columns[k].open {
				u.consider(&best, k, e)
			}
			searched++
			u.work += slotTicks + entryTicks*count
		}
		for row := u.rowsByCount.first[count]; row != none && !goodEnough(count); row = u.rowsByCount.next[row] {
			for _, k := range u.pattern[row] {
				open := u.columns[k].open
				u.consider(&best, k, open[find(open, row)])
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
	u.columnsByCount.remove(k)
	u.remaining--
	first := len(b.lower.links)
	for _, e := range u.columns[k].open {
		u.rowsByCount.remove(e.Index)
		pattern := u.pattern[e.Index]
		pattern[slices.Index(pattern, k)] = pattern[len(pattern)-1]
		u.pattern[e.Index] = pattern[:len(pattern)-1]
		if e.Index != pivot.Index && math.Abs(e.Value) > negligible*math.Abs(pivot.Value) {
			u.multiplier[e.Index] = e.Value / pivot.Value
			b.lower.add(e.Index, u.multiplier[e.Index])
		}
	}
	for _, e := range u.columns[k].upper {
		b.upper.add(e.Index, e.Value)
	}
	b.finishPivot(pivot.Index, int32(b.n)+k, pivot.Value)

	for _, other := range u.pattern[pivot.Index] {
		u.columnsByCount.remove(other)
		u.subtract(other, pivot.Index, b.slotOfRow[pivot.Index], b.lower.links[first:])
		u.columnsByCount.insert(other, len(u.columns[other].open))
	}
	for _, e := range u.columns[k].open {
		if e.Index != pivot.Index {
			u.multiplier[e.Index] = 0
			u.rowsByCount.insert(e.Index, len(u.pattern[e.Index]))
		}
	}
	u.work += 2 * slotTicks * (len(u.columns[k].open) + len(u.pattern[pivot.Index]) + 1)
}

// subtract moves the entry of column k in the pivot's row to U, and subtracts that multiple of the
// pivot's column of L from the rest.
func (u *nucleus) subtract(k, pivotRow, slot int32, multipliers []link) {
	column := u.columns[k].open
	at := find(column, pivotRow)
	factor := column[at].Value
	column[at] = column[len(column)-1]
	column = column[:len(column)-1]
	if math.Abs(factor) > negligible {
		u.columns[k].upper = append(u.columns[k].upper, Entry{slot, factor})
	} else {
		factor = 0
		multipliers = nil
	}

	u.stamp++
	multiplier := u.multiplier
	seen := u.seen
	stamp := u.stamp
	largest := 0.0
	for i := range column {
		e := &column[i]
		e.Value -= factor * multiplier[e.Index]
		seen[e.Index] = stamp
		largest = larger(largest, e.Value)
	}
	for _, e := range multipliers {
		if seen[e.index] != stamp { // fill
			column = append(column, Entry{e.index, -factor * e.value})
			u.pattern[e.index] = append(u.pattern[e.index], k)
			largest = larger(largest, factor*e.value)
		}
	}
	u.columns[k].open = column
	u.columns[k].largest = largest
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
