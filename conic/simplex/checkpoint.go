package simplex

// checkpointWear is the wear of the factors beyond which Save renews them, lest every solve that
// starts from the checkpoint has to.
const checkpointWear = 0.5

// A checkpoint is what Restore returns to.
type checkpoint struct {
	iterate
	held       bool
	replaced   []replacedRow // the saved rows that ReplaceRow has overwritten
	entries    []entry       // their entries
	remembered []bool        // by row: whether it is in replaced
}

type replacedRow struct {
	row        int
	start, end int
	scale      float64
}

// Save records the bounds, the rows and the basis, with its solution, weights and factors. There is
// one checkpoint, which each call replaces. The cost is no part of it.
func (s *Solver) Save() {
	if s.factorsStale || s.factors.Wear() > checkpointWear {
		s.refactor()
	}
	s.factors.Save()
	s.saved.copyFrom(&s.iterate)
	s.saved.held = true
	s.saved.forgetRows()
	s.work += int64(constraintTicks * len(s.state) / 2)
}

// Restore returns to the checkpoint, which stays in place. Rows added since are removed and rows
// replaced since come back. Without a checkpoint it does nothing.
func (s *Solver) Restore() {
	c := &s.saved
	if !c.held {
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
	if !c.held || s.n+i >= len(c.state) {
		return
	}
	c.remembered = atLeast(c.remembered, i+1)
	if !c.remembered[i] {
		c.remembered[i] = true
		start := len(c.entries)
		c.entries = append(c.entries, s.matrix.row(i)...)
		c.replaced = append(c.replaced, replacedRow{i, start, len(c.entries), s.rowScale[i]})
	}
}

func (c *checkpoint) forgetRows() {
	for _, r := range c.replaced {
		c.remembered[r.row] = false
	}
	c.replaced, c.entries = c.replaced[:0], c.entries[:0]
}

func (it *iterate) copyFrom(from *iterate) {
	it.lower = append(it.lower[:0], from.lower...)
	it.upper = append(it.upper[:0], from.upper...)
	it.value = append(it.value[:0], from.value...)
	it.dual = append(it.dual[:0], from.dual...)
	it.weight = append(it.weight[:0], from.weight...)
	it.state = append(it.state[:0], from.state...)
	it.slot = append(it.slot[:0], from.slot...)
	it.active = append(it.active[:0], from.active...)
	it.changed, it.settled = append(it.changed[:0], from.changed...), from.settled
	it.factorsStale, it.valuesStale, it.dualsStale = from.factorsStale, from.valuesStale, from.dualsStale
}

// atLeast extends s with zeros to a length of at least n.
func atLeast[T any](s []T, n int) []T {
	if len(s) >= n {
		return s
	}
	return append(s, make([]T, n-len(s))...)
}
