package sdp

import (
	"math"
	"slices"
)

func (c *Pool) addQuadratic(row QuadraticRow) {
	p := c.program
	cut := Cut{Key: Key{Family: quadraticRow, Row: row.ID}, Equality: row.Equality, norm: row.Norm}
	first, area := len(c.cells), p.Order()*p.Extent()
	for _, e := range row.Entries {
		c.addCell(int(e.I), int(e.J), e.Coef)
		cut.size += math.Abs(e.Coef)
	}
	cut.Cells = c.cells[first:]
	if len(row.Entries)*denseRatio > area {
		start := len(c.dense)
		c.dense = slices.Grow(c.dense, area)[:start+area]
		clear(c.dense[start:])
		cut.AddTo(c.dense[start:], 1)
		cut.Cells, cut.Dense, c.cells = nil, c.dense[start:], c.cells[:first]
	}
	c.cutAt[cut.Key] = int32(len(c.Cuts))
	c.Cuts = append(c.Cuts, cut)
	p.Work += int64(100 + 4*len(row.Entries))
}

// build appends the cut of a key. It reports false if the key means nothing in the frame.
func (c *Pool) build(key Key) bool {
	first, norm := len(c.cells), 0.0
	switch key.Family {
	case linearRow, rowTimesBound:
		norm = c.buildProduct(key)
	case integerGap:
		norm = c.buildGap(key.Literal.Slot(), float64(key.Row))
	}
	if norm == 0 {
		return false
	}
	cut := Cut{Key: key, Cells: c.cells[first:], norm: norm}
	for _, cell := range cut.Cells {
		cut.size += math.Abs(cell.Coef)
	}
	if c.program.Derived.Rows > 0 {
		cut.size *= 2 * math.Sqrt(float64(c.program.Order())) // the most that a derived quantity can be
	}
	c.cutAt[key] = int32(len(c.Cuts))
	c.Cuts = append(c.Cuts, cut)
	return true
}

func (c *Pool) addCell(i, j int, coef float64) {
	c.cells = append(c.cells, Cell{max(i, j)*c.program.Extent() + min(i, j), coef})
}

// buildProduct adds the cells of a linear row, or of its product with a bound, and returns its
// norm, or 0 if there is no such cut. So do the other builders.
func (c *Pool) buildProduct(key Key) (norm float64) {
	p, bound := c.program, key.Literal
	index := p.linearOf[key.Row]
	if index < 0 || p.Linear[index].Equality || key.Family == rowTimesBound && bound.Slot() == 0 {
		return 0
	}
	row := &p.Linear[index]
	terms := row.Terms
	if row.Derived > 0 {
		terms = []Term{{row.Derived, 1}}
	}
	for _, t := range terms {
		c.addCell(t.Slot, 0, t.Coef)
		if key.Family == rowTimesBound {
			c.addCell(t.Slot, bound.Slot(), t.Coef*bound.Sign())
		}
	}
	return row.Norm
}

// gap returns the values of z[slot] at which its integer variable is k and k + 1.
func (p *Program) gap(slot int, k float64) (below, above float64) {
	x := p.Images[p.Variables[slot]]
	return (k - x.Offset) / x.Gain, (k + 1 - x.Offset) / x.Gain
}

func (c *Pool) buildGap(slot int, k float64) (norm float64) {
	p := c.program
	if p.Steps[slot] < 2 {
		return 0
	}
	below, above := p.gap(slot, k)
	if below < -1 || above > 1 {
		return 0
	}
	c.addCell(slot, slot, 1)
	c.addCell(slot, 0, -below-above)
	c.addCell(0, 0, below*above+8*epsilon)
	return 1
}
