package heuristics

import (
	"github.com/parabolic/parabolic/heuristics/internal/moves"
	"github.com/parabolic/parabolic/internal/storage"
)

// A selection is a random set of variables, which a heuristic frees or changes.
type selection struct {
	marked []bool

	model  *moves.Model
	random randomSource
	meter  *meter
}

// draw marks variables until count of them, or of the integer ones, are marked. Half of the time
// they are drawn independently, and otherwise along a random path through the rows.
func (s *selection) draw(count int, integersOnly bool) {
	n := len(s.marked)
	storage.Fill(s.marked, count >= n)
	connected := s.random.oneIn(2)
	j := s.random.IntN(n)
	// The limit on the steps ends a path that is caught in a small component.
	for steps := 0; count > 0 && count < n && steps < 8*n; steps++ {
		if !s.marked[j] && (s.model.Integer[j] || !integersOnly) {
			count--
		}
		s.marked[j] = true
		if entries := s.model.Entries[s.model.Start[j]:s.model.Start[j+1]]; connected && len(entries) > 0 {
			row := s.model.RowEntries[entries[s.random.IntN(len(entries))].Row]
			j = int(s.model.Entries[row[s.random.IntN(len(row))]].Var)
		} else {
			j = s.random.IntN(n)
		}
		s.meter.ticks += 20
	}
}
