package simplex

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/internal/lu"
	"github.com/parabolic/parabolic/internal/scalar"
)

// AddRows appends rows. They are basic, so the basis stays dual feasible and keeps its factors.
func (s *Solver) AddRows(rows ...Row) {
	for _, row := range rows {
		entries, scale := s.scaleRow(row)
		s.matrix.appendRow(entries)
		s.rowScale = append(s.rowScale, scale)
		s.appendConstraint(row.Lower*scale, row.Upper*scale, lu.Dot(entries, s.value))
	}
}

// ReplaceRow puts row in the place of row i, which keeps its State.
func (s *Solver) ReplaceRow(i int, row Row) {
	if i < 0 || i >= s.NumRows() {
		s.malformed = true
		return
	}
	entries, scale := s.scaleRow(row)
	k := s.n + i
	s.lower[k], s.upper[k] = row.Lower*scale, row.Upper*scale
	s.noteChange(k)
	if scale == s.rowScale[i] && slices.Equal(entries, s.matrix.row(i)) {
		return
	}
	s.rememberRow(i)
	s.matrix.replaceRow(i, entries)
	s.rowScale[i] = scale
	s.value[k] = lu.Dot(entries, s.value)
	if s.state[k] != Basic {
		s.invalidate()
	}
}

// DeleteRows removes each row i for which drop[i] is true; the others keep their order. The basis
// keeps its factors if the removed rows are all basic, and is repaired otherwise. Removing a row
// that is older than the checkpoint discards the checkpoint.
func (s *Solver) DeleteRows(drop []bool) {
	if len(drop) != s.NumRows() {
		s.malformed = true
		return
	}
	first := slices.Index(drop, true)
	if first < 0 {
		return
	}
	if s.n+first < len(s.saved.state) {
		s.saved.valid = false
	}
	s.wasOptimal = s.wasOptimal && len(s.changed) == 0
	visited := s.matrix.deleteRows(drop, first)
	kept := first
	for i := first; i < len(drop); i++ {
		if !drop[i] {
			s.rowScale[kept] = s.rowScale[i]
			s.moveConstraint(s.n+i, s.n+kept)
			kept++
		} else if s.state[s.n+i] != Basic {
			s.invalidate()
		}
	}
	s.rowScale = s.rowScale[:kept]
	s.truncate(s.n + kept)
	s.work += int64(2*entryTicks*visited + 2*constraintTicks*(len(drop)-first))
}

// checkRow reports whether a row is well formed, and notes it if not.
func (s *Solver) checkRow(row Row) bool {
	valid := len(row.Columns) == len(row.Values) && !math.IsNaN(row.Lower) && !math.IsNaN(row.Upper)
	seen := 0 // the columns so far, which are marked in s.byColumn
	for valid && seen < len(row.Columns) {
		j := row.Columns[seen]
		isNewColumn := j >= 0 && int(j) < s.n && s.byColumn[j] == 0
		valid = isNewColumn && scalar.Finite(row.Values[seen])
		if valid {
			s.byColumn[j] = 1
			seen++
		}
	}
	for _, j := range row.Columns[:seen] {
		s.byColumn[j] = 0
	}
	s.malformed = s.malformed || !valid
	return valid
}

// scaleRow returns the scaled nonzeros of a row, in s.sparse, and the row's scale.
func (s *Solver) scaleRow(row Row) ([]entry, float64) {
	if !s.checkRow(row) {
		return nil, 1
	}
	scale := inversePowerOfTwo(largestEntry(row, s.columnScale))
	entries := s.sparse[:0]
	for k, j := range row.Columns {
		if v := row.Values[k] * s.columnScale[j] * scale; v != 0 {
			entries = append(entries, entry{Index: j, Value: v})
		}
	}
	s.sparse = entries
	s.work += int64(8*constraintTicks + 6*entryTicks*len(entries))
	return entries, scale
}
