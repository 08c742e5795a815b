package simplex

import "github.com/parabolic/parabolic/internal/storage"

// checkpointWear is the wear of the factors beyond which Save renews them, lest every solve that
// starts from the checkpoint has to.
const checkpointWear = 0.5

// A checkpoint is what Restore returns to.
type checkpoint struct {
	iterate
	valid      bool          // there is a checkpoint to return to
	replaced   []replacedRow // the saved rows that ReplaceRow has overwritten
	entries    []entry       // their entries
	remembered []bool        // by row: whether it is in replaced
}

// A replacedRow is a row as it was at the checkpoint.
type replacedRow struct {
	row        int
	start, end int // its part of the checkpoint's entries
	scale      float64
}

// Save records the bounds, the rows and the basis, with its solution, weights and factors. There is
// one checkpoint, which each call replaces. The cost is no part of it.
func (s *Solver) Save() {
	if s.stale.factors || s.factors.Wear() > checkpointWear {
		s.refactor()
	}
	s.factors.Save()
	s.saved.copyFrom(&s.iterate)
	s.saved.valid = true
	s.saved.forgetRows()
	s.work += int64(constraintTicks * len(s.state) / 2)
}

// Restore returns to the checkpoint, which stays in place. Rows added since are removed and rows
// replaced since come back. Without a checkpoint it does nothing.
func (s *Solver) Restore() {
	c := &s.saved
	if !c.valid {
		return
	}
	rows := len(c.state) - s.n
	removed := s.matrix.truncate(rows)
	s.rowScale = s.rowScale[:rows]
	for _, r := range c.replaced {
		s.matrix.replaceRow(r.row, c.entries[r.start:r.end])
		s.rowScale[r.row] = r.scale
	}
	s.work += int64(constraintTicks*len(c.state)/2 + entryTicks*(removed+4*len(c.entries)))
	c.forgetRows()
	s.copyFrom(&c.iterate)
	s.factors.Restore()
	s.results.status = Optimal // which drops any ray
}

// rememberRow keeps a copy of row i, if the checkpoint needs one.
func (s *Solver) rememberRow(i int) {
	c := &s.saved
	if !c.valid || s.n+i >= len(c.state) {
		return
	}
	c.remembered = storage.AtLeast(c.remembered, i+1)
	if !c.remembered[i] {
		c.remembered[i] = true
		start := len(c.entries)
		c.entries = append(c.entries, s.matrix.row(i)...)
		c.replaced = append(c.replaced, replacedRow{row: i, start: start, end: len(c.entries), scale: s.rowScale[i]})
	}
}

func (c *checkpoint) forgetRows() {
	for _, r := range c.replaced {
		c.remembered[r.row] = false
	}
	c.replaced = c.replaced[:0]
	c.entries = c.entries[:0]
}
