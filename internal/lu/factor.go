package lu

import (
	"math"

	"github.com/parabolic/parabolic/internal/storage"
)

const (
	// unassigned is the slot of a row that has no pivot yet.
	unassigned = -1
	// pivoted is the count of a column that has its pivot.
	pivoted = -1
)

// A factorization is the workspace of [Basis.Factor]. A row or column is open until it has a pivot.
type factorization struct {
	columns     [][]Entry // the sparse columns given to Factor
	source      []int32   // Factor's result
	byColumn    lists     // the columns' entries in the rows that no unit column covers
	byRow       lists     // the transpose of byColumn
	columnCount []int32   // by column: its entries in open rows
	rowCount    []int32   // by row: its entries in open columns
	queue       []int32   // scratch for a list of rows or columns
	nucleus     nucleus
}

// Factor factorises the matrix made of the unit columns of the given distinct rows and of the given
// sparse columns. There may be too few or too many: it keeps all unit columns, leaves out sparse
// ones that depend on the others, and completes the basis with more unit columns.
//
// The result tells what each slot holds: i < n for the unit column of row i, and n+k for
// columns[k]. It is valid until the next call.
func (b *Basis) Factor(units []int32, columns [][]Entry) []int32 {
	before := b.work
	b.beginFactors(units)
	f := &b.factorization
	f.columns = columns
	f.source = append(f.source[:0], units...)
	b.indexOpenRows()
	b.pivotColumnSingletons()
	b.firstLower = len(f.source)
	b.pivotRowSingletons()
	if len(f.source) < b.n {
		b.pivotNucleus()
	}
	for row := int32(0); len(f.source) < b.n; row++ {
		if b.slotOfRow[row] == unassigned {
			b.finishPivot(row, row, 1)
		}
	}
	for k := range b.lower.links {
		e := &b.lower.links[k] // indexed by row so far
		e.index = b.slotOfRow[e.index]
	}
	b.lowerRows.transpose(&b.lower, b.n)
	b.upperRows.transpose(&b.upper, b.n)
	b.work += int64(slotTicks*(b.n+4*len(columns)) + 6*entryTicks*(len(b.lower.links)+len(b.upper.links)))
	b.cost = b.work - before
	b.overhead = 0
	return f.source
}

// beginFactors starts new factors, without overwriting a checkpoint's, from the unit columns.
func (b *Basis) beginFactors(units []int32) {
	if c := &b.checkpoint; c.valid && !c.displaced {
		b.factors, b.spare = b.spare, b.factors
		c.displaced = true
	}
	b.slotOfRow = filled(b.slotOfRow, b.n, unassigned)
	b.rowOfSlot = append(b.rowOfSlot[:0], units...)
	b.inverse = storage.Resized(b.inverse, len(units))
	for slot, row := range units {
		b.slotOfRow[row] = int32(slot)
		b.inverse[slot] = 1
	}
	b.units = int32(len(units))
	b.lower.reset(len(units))
	b.upper.reset(len(units))
	b.etas.reset(0)
	b.retired = b.retired[:0]
}

// indexOpenRows lists and counts the entries of the open rows.
func (b *Basis) indexOpenRows() {
	f := &b.factorization
	f.byColumn.reset(0)
	f.columnCount = storage.Resized(f.columnCount, len(f.columns))
	for k, column := range f.columns {
		for _, e := range column {
			if b.slotOfRow[e.Index] == unassigned {
				f.byColumn.add(e.Index, e.Value)
			}
		}
		f.byColumn.finish()
		f.columnCount[k] = f.byColumn.start[k+1] - f.byColumn.start[k]
	}
	f.byRow.transpose(&f.byColumn, b.n)
}

// finishPivot gives the next slot to a row and to the column whose entries have just been added to
// L and U. Until Factor ends, the entries of L are indexed by row.
func (b *Basis) finishPivot(row, source int32, pivot float64) {
	b.slotOfRow[row] = int32(len(b.rowOfSlot))
	b.rowOfSlot = append(b.rowOfSlot, row)
	b.inverse = append(b.inverse, 1/pivot)
	b.lower.finish()
	b.upper.finish()
	b.factorization.source = append(b.factorization.source, source)
}

// pivotSingleton pivots on an entry of column k that is alone in its row or in its column.
func (b *Basis) pivotSingleton(k int32, pivot Entry) {
	f := &b.factorization
	for _, e := range f.columns[k] {
		if slot := b.slotOfRow[e.Index]; slot != unassigned {
			b.upper.add(slot, e.Value)
		} else if e.Index != pivot.Index {
			b.lower.add(e.Index, e.Value/pivot.Value)
		}
	}
	f.columnCount[k] = pivoted
	b.finishPivot(pivot.Index, int32(b.n)+k, pivot.Value)
}

// pivotColumnSingletons pivots on columns with one open entry, for as long as that leaves more.
func (b *Basis) pivotColumnSingletons() {
	f := &b.factorization
	queue := f.queue[:0]
	for k, count := range f.columnCount {
		if count == 1 {
			queue = append(queue, int32(k))
		}
	}
	for next := 0; next < len(queue); next++ {
		k := queue[next]
		pivot := b.largestOpen(k)
		if math.Abs(pivot.Value) < singularPivot {
			continue
		}
		b.pivotSingleton(k, pivot)
		for _, e := range f.byRow.at(int(pivot.Index)) {
			f.columnCount[e.index]--
			if f.columnCount[e.index] == 1 {
				queue = append(queue, e.index)
			}
		}
	}
	f.queue = queue
}

// largestOpen returns the largest entry of column k in an open row, or a zero entry.
func (b *Basis) largestOpen(k int32) Entry {
	var largest Entry
	for _, e := range b.factorization.byColumn.at(int(k)) {
		if b.slotOfRow[e.index] == unassigned && math.Abs(e.value) > math.Abs(largest.Value) {
			largest = Entry{e.index, e.value}
		}
	}
	return largest
}

// pivotRowSingletons pivots on rows with one open entry, for as long as that leaves more.
func (b *Basis) pivotRowSingletons() {
	f := &b.factorization
	queue := f.queue[:0]
	f.rowCount = storage.Resized(f.rowCount, b.n)
	for row, slot := range b.slotOfRow {
		// No column singleton had an entry in a row that is still open.
		f.rowCount[row] = f.byRow.start[row+1] - f.byRow.start[row]
		if slot == unassigned && f.rowCount[row] == 1 {
			queue = append(queue, int32(row))
		}
	}
	for next := 0; next < len(queue); next++ {
		row := queue[next]
		k, value := f.firstOpen(row)
		size := math.Abs(value)
		if size < singularPivot || size < singletonThreshold*math.Abs(b.largestOpen(k).Value) {
			continue
		}
		first := len(b.lower.links)
		b.pivotSingleton(k, Entry{row, value})
		for _, e := range b.lower.links[first:] {
			f.rowCount[e.index]--
			if f.rowCount[e.index] == 1 {
				queue = append(queue, e.index)
			}
		}
	}
	f.queue = queue
}

// firstOpen returns the first open column of a row and its entry there, which is 0 if there is none.
func (f *factorization) firstOpen(row int32) (k int32, value float64) {
	for _, e := range f.byRow.at(int(row)) {
		if f.columnCount[e.index] > 0 {
			return e.index, e.value
		}
	}
	return 0, 0
}
