package sdp

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/relax/internal/mccormick"
)

// A Family is a kind of constraint other than a triangle.
type Family int32

// The families, with what the fields of a [Key] mean for each.
const (
	quadraticRow  Family = iota // the side with ID Row
	linearRow                   // the side with ID Row
	rowTimesBound               // the side with ID Row, times 1 + Literal
	integerGap                  // (x − k)(x − k − 1) ≥ 0, for the slot of Literal and k = Row
)

// A Key names a constraint in a way that carries over to the frames of a subtree.
type Key struct {
	Family  Family
	Row     int32
	Literal Literal
}

// A Cut is a constraint Σ Coef·Y[At] ≥ 0, or = 0, on the extended Y.
type Cut struct {
	Key
	Equality   bool
	Multiplier float64
	// Cells holds the coefficients, unless Dense does, laid out as Y is.
	Cells []Cell
	Dense []float64

	norm float64 // what the cut has been divided by
	size float64 // bounds Σ|Coef·Y[At]|
}

// A Cell is a coefficient of the entry At of the extended Y's data, in the lower triangle.
type Cell struct {
	At   int
	Coef float64
}

// Value returns the cut's left-hand side.
func (c *Cut) Value(y []float64) float64 {
	if c.Dense != nil {
		return kernel.Dot(c.Dense, y[:len(c.Dense)])
	}
	sum := 0.0
	for _, cell := range c.Cells {
		sum += cell.Coef * y[cell.At]
	}
	return sum
}

// AddTo adds a multiple of the cut's coefficients to t, which is laid out as Y is.
func (c *Cut) AddTo(t []float64, factor float64) {
	if c.Dense != nil {
		kernel.Axpy(factor, c.Dense, t[:len(c.Dense)])
	}
	for _, cell := range c.Cells {
		t[cell.At] += factor * cell.Coef
	}
}

// addQuadratic appends the cut of a quadratic row, in dense form if that is cheaper.
func (pool *Pool) addQuadratic(row QuadraticRow) {
	first := len(pool.cells)
	for _, e := range row.Entries {
		pool.addCell(int(e.I), int(e.J), e.Coef)
	}
	cut := pool.appendCut(Key{Family: quadraticRow, Row: row.ID}, first, row.Norm)
	cut.Equality = row.Equality
	if area := pool.program.Order() * pool.program.Extent(); len(row.Entries)*denseRatio > area {
		pool.dense = slices.Grow(pool.dense, area)[:len(pool.dense)+area]
		dense := pool.dense[len(pool.dense)-area:]
		clear(dense)
		cut.AddTo(dense, 1)
		cut.Dense = dense
		cut.Cells = nil
		pool.cells = pool.cells[:first]
	}
	pool.program.Work += int64(100 + 4*len(row.Entries))
}

// build appends the cut of a key. It reports false if the key means nothing in the frame.
func (pool *Pool) build(key Key) bool {
	first := len(pool.cells)
	var norm float64
	switch key.Family {
	case linearRow, rowTimesBound:
		norm = pool.buildProduct(key)
	case integerGap:
		norm = pool.buildGap(key.Literal.Slot(), float64(key.Row))
	}
	if norm == 0 {
		return false
	}
	cut := pool.appendCut(key, first, norm)
	if pool.program.Derived.Rows > 0 {
		cut.size *= 2 * math.Sqrt(float64(pool.program.Order())) // the most that a derived quantity can be
	}
	return true
}

// appendCut makes a cut of the cells from the first on, and returns it.
func (pool *Pool) appendCut(key Key, first int, norm float64) *Cut {
	cut := Cut{Key: key, Cells: pool.cells[first:], norm: norm}
	for _, cell := range cut.Cells {
		cut.size += math.Abs(cell.Coef)
	}
	pool.cutAt[key] = int32(len(pool.Cuts))
	pool.Cuts = append(pool.Cuts, cut)
	return &pool.Cuts[len(pool.Cuts)-1]
}

func (pool *Pool) addCell(i, j int, coef float64) {
	pool.cells = append(pool.cells, Cell{max(i, j)*pool.program.Extent() + min(i, j), coef})
}

// buildProduct adds the cells of a linear row, or of its product with a bound, and returns its
// norm, or 0 if there is no such cut. So does buildGap.
func (pool *Pool) buildProduct(key Key) (norm float64) {
	p := pool.program
	index := p.linearOf[key.Row]
	if index < 0 || p.Linear[index].Equality || key.Family == rowTimesBound && key.Literal.Slot() == 0 {
		return 0
	}
	row := &p.Linear[index]
	terms := row.Terms
	if row.Derived > 0 {
		terms = []Term{{row.Derived, 1}}
	}
	for _, t := range terms {
		pool.addCell(t.Slot, 0, t.Coef)
		if key.Family == rowTimesBound {
			pool.addCell(t.Slot, key.Literal.Slot(), t.Coef*key.Literal.Sign())
		}
	}
	return row.Norm
}

// gap returns the product that keeps a slot's integer variable from lying between k and k + 1.
func (p *Program) gap(slot int, k float64) mccormick.Product {
	return mccormick.Gap(slot, p.Axis(slot).Coordinate(k), p.Axis(slot).Coordinate(k+1))
}

func (pool *Pool) buildGap(slot int, k float64) (norm float64) {
	if pool.program.Steps[slot] < 2 {
		return 0
	}
	gap := pool.program.gap(slot, k)
	if gap.First.Root < -1 || gap.Second.Root > 1 {
		return 0
	}
	row := gap.Row()
	pool.addCell(slot, slot, 1)
	pool.addCell(slot, 0, row.First+row.Second)
	pool.addCell(0, 0, 8*roundoff.Epsilon-row.Side)
	return 1
}
