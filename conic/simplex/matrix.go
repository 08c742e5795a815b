package simplex

import (
	"cmp"
	"slices"
)

// A matrix holds the scaled A by row and by column.
type matrix struct {
	entries []entry   // the rows in order, with gaps where one has been replaced by a shorter
	spans   []span    // by row: its part of entries
	columns [][]entry // each sorted by row
}

// A span is the range [start, end) of a matrix's entries.
type span struct{ start, end int32 }

func newMatrix(columns int) matrix { return matrix{columns: make([][]entry, columns)} }

func (a *matrix) row(i int) []entry { return a.entries[a.spans[i].start:a.spans[i].end] }

// appendRow adds a row, which may lie in the spare capacity of a.entries.
func (a *matrix) appendRow(row []entry) {
	i := int32(len(a.spans))
	start := int32(len(a.entries))
	for _, e := range row {
		a.columns[e.Index] = append(a.columns[e.Index], entry{Index: i, Value: e.Value})
	}
	a.entries = append(a.entries, row...)
	a.spans = append(a.spans, span{start, int32(len(a.entries))})
}

// truncate keeps the first count rows, and returns the number of entries that it removed.
func (a *matrix) truncate(count int) int {
	if count == len(a.spans) {
		return 0
	}
	for i := count; i < len(a.spans); i++ {
		for _, e := range a.row(i) {
			column := &a.columns[e.Index]
			*column = (*column)[:len(*column)-1]
		}
	}
	removed := len(a.entries) - int(a.spans[count].start)
	a.entries = a.entries[:a.spans[count].start]
	a.spans = a.spans[:count]
	return removed
}

// deleteRows removes the rows marked in drop, of which first is the first, and returns the number
// of entries that it had to look at.
func (a *matrix) deleteRows(drop []bool, first int) int {
	old := *a // Its rows stay readable, since each is written no later in memory than it was.
	visited := a.truncate(first)
	for i := first; i < len(old.spans); i++ {
		if !drop[i] {
			a.appendRow(old.row(i))
		}
	}
	return visited
}

// replaceRow overwrites row i. That is quickest if the new row has the same columns in the same order.
func (a *matrix) replaceRow(i int, row []entry) {
	old := a.row(i)
	if slices.EqualFunc(old, row, func(x, y entry) bool { return x.Index == y.Index }) {
		for _, e := range row {
			a.columns[e.Index][a.place(e.Index, i)].Value = e.Value
		}
		copy(old, row)
		return
	}
	for _, e := range old {
		at := a.place(e.Index, i)
		a.columns[e.Index] = slices.Delete(a.columns[e.Index], at, at+1)
	}
	for _, e := range row {
		at := a.place(e.Index, i)
		a.columns[e.Index] = slices.Insert(a.columns[e.Index], at, entry{Index: int32(i), Value: e.Value})
	}
	a.resize(i, int32(len(row)))
	copy(a.row(i), row)
}

// place returns where row i is, or belongs, in a column.
func (a *matrix) place(column int32, i int) int {
	at, _ := slices.BinarySearchFunc(a.columns[column], int32(i), func(e entry, i int32) int {
		return cmp.Compare(e.Index, i)
	})
	return at
}

// resize gives row i a new length, moving the later rows if it does not fit.
func (a *matrix) resize(i int, length int32) {
	limit := int32(len(a.entries))
	if i+1 < len(a.spans) {
		limit = a.spans[i+1].start
	}
	a.spans[i].end = a.spans[i].start + length
	lack := a.spans[i].end - limit
	if lack <= 0 {
		return
	}
	a.entries = append(a.entries, make([]entry, lack)...)
	copy(a.entries[limit+lack:], a.entries[limit:])
	for later := i + 1; later < len(a.spans); later++ {
		a.spans[later].start += lack
		a.spans[later].end += lack
	}
}
