package sdp

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/internal/kernel"
)

// A Literal is z[slot] or its negative. Literal 0 is the constant 1.
type Literal int32

// NewLiteral returns z[slot] with the sign of the given number.
func NewLiteral(slot int, sign float64) Literal {
	return Literal(2*slot + int(math.Float64bits(sign)>>63))
}

// Slot returns the literal's slot.
func (l Literal) Slot() int { return int(l >> 1) }

// Sign returns 1 or −1.
func (l Literal) Sign() float64 { return float64(1 - 2*(l&1)) }

// in returns the literal of an inner frame that takes l's place.
func (l Literal) in(images []Image) Literal {
	image := images[l.Slot()]
	if image.Slot == 0 {
		return NewLiteral(0, l.Sign()*image.Offset)
	}
	return NewLiteral(image.Slot, l.Sign()*image.Gain)
}

// canonical sorts literals and makes the first positive, which changes none of their products.
// It reports whether their slots differ.
func (t *Triangle) canonical() bool {
	a, b, c := t.Literals[0], t.Literals[1], t.Literals[2]
	first, last := min(a, b, c), max(a, b, c)
	middle, flip := a+b+c-first-last, first&1
	t.Literals = [3]Literal{first ^ flip, middle ^ flip, last ^ flip}
	return first.Slot() < middle.Slot() && middle.Slot() < last.Slot()
}

// A Triangle is the inequality 1 + ab + ac + bc ≥ 0 on three literals in canonical order. It is
// multilinear, so it holds on the whole box. With a = 1 it is McCormick's (1 + b)(1 + c) ≥ 0.
type Triangle struct {
	Literals   [3]Literal
	Multiplier float64
}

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

// A Pool holds the constraints that a relaxation has at the moment, with their multipliers.
// The quadratic rows come first in Cuts, and never leave.
type Pool struct {
	Triangles []Triangle
	Cuts      []Cut

	program      *Program
	cells, spare []Cell
	dense        []float64
	triangleAt   map[uint64]int32
	cutAt        map[Key]int32
	separator
}

// Reset empties the pool of all but the quadratic rows of a program.
func (c *Pool) Reset(p *Program) {
	if c.cutAt == nil {
		c.triangleAt, c.cutAt = map[uint64]int32{}, map[Key]int32{}
	}
	clear(c.triangleAt)
	clear(c.cutAt)
	c.program, c.Triangles, c.Cuts, c.cells, c.dense = p, c.Triangles[:0], c.Cuts[:0], c.cells[:0], c.dense[:0]
	for _, row := range p.Quadratic {
		c.addQuadratic(row)
	}
}

// Size returns the number of constraints.
func (c *Pool) Size() int { return len(c.Triangles) + len(c.Cuts) }

// Cost returns the ticks of one pass over the constraints.
func (c *Pool) Cost() int64 {
	return int64(2*len(c.Triangles) + 4*len(c.Cuts) + len(c.cells)/2 + len(c.dense)/10)
}

func (t Triangle) key() uint64 {
	return uint64(t.Literals[0])<<40 | uint64(t.Literals[1])<<20 | uint64(t.Literals[2])
}

// addTriangle adds a triangle, or its multiplier if the pool has it. It reports whether it is new.
func (c *Pool) addTriangle(t Triangle) bool {
	if !t.canonical() {
		return false
	}
	c.program.Work += 50
	if k, found := c.triangleAt[t.key()]; found {
		c.Triangles[k].Multiplier += t.Multiplier
		return false
	}
	c.triangleAt[t.key()] = int32(len(c.Triangles))
	c.Triangles = append(c.Triangles, t)
	return true
}

// add is addTriangle for the other families. The multiplier is that of the cut before it is normalised.
func (c *Pool) add(key Key, multiplier float64) bool {
	c.program.Work += 150
	k, found := c.cutAt[key]
	if !found {
		k = int32(len(c.Cuts))
		if !c.build(key) {
			return false
		}
	}
	c.Cuts[k].Multiplier += multiplier * c.Cuts[k].norm
	return !found
}

// Age drops the valid inequalities whose multipliers have fallen to zero.
func (c *Pool) Age() {
	c.Triangles = slices.DeleteFunc(c.Triangles, func(t Triangle) bool { return t.Multiplier == 0 })
	clear(c.triangleAt)
	for k, t := range c.Triangles {
		c.triangleAt[t.key()] = int32(k)
	}
	c.Cuts = slices.DeleteFunc(c.Cuts, func(cut Cut) bool { return cut.Multiplier == 0 && cut.Family != quadraticRow })
	clear(c.cutAt)
	c.cells, c.spare = slices.Grow(c.spare[:0], len(c.cells)), c.cells
	for k := range c.Cuts {
		cut, first := &c.Cuts[k], len(c.cells)
		c.cells = append(c.cells, cut.Cells...)
		cut.Cells, c.cutAt[cut.Key] = c.cells[first:], int32(k)
	}
	c.program.Work += int64(20*len(c.Triangles) + 60*len(c.Cuts))
}

// Multipliers are those of a pool, in the problem's units.
type Multipliers struct {
	triangles []Triangle
	keys      []Key
	values    []float64
}

// Bytes returns the memory that m holds.
func (m Multipliers) Bytes() int64 { return int64(24*len(m.triangles) + 20*len(m.keys)) }

// Save returns a copy of the nonzero multipliers.
func (c *Pool) Save() Multipliers {
	m := Multipliers{triangles: make([]Triangle, 0, len(c.Triangles))}
	for _, t := range c.Triangles {
		if t.Multiplier > 0 {
			m.triangles = append(m.triangles, Triangle{t.Literals, t.Multiplier * c.program.Scale})
		}
	}
	m.keys, m.values = make([]Key, 0, len(c.Cuts)), make([]float64, 0, len(c.Cuts))
	for _, cut := range c.Cuts {
		if cut.Multiplier != 0 {
			m.keys, m.values = append(m.keys, cut.Key), append(m.values, cut.Multiplier*c.program.Scale/cut.norm)
		}
	}
	return m
}

// Restore adds the constraints of an outer frame, rebuilt on the program's box, with their
// multipliers. Without cuts it adds only the problem's own rows.
func (c *Pool) Restore(m Multipliers, images []Image, cuts bool) {
	if !cuts {
		m.triangles = nil
	}
	// A literal shrinks with its interval, and the multipliers of its products with it.
	carry := func(l *Literal) (shrink float64) {
		image := images[l.Slot()]
		*l = l.in(images)
		if image.Slot == 0 {
			return 1
		}
		return math.Abs(image.Gain)
	}
	for _, t := range m.triangles {
		t.Multiplier *= carry(&t.Literals[0]) * carry(&t.Literals[1]) * carry(&t.Literals[2]) / c.program.Scale
		c.addTriangle(t)
	}
	for k, key := range m.keys {
		multiplier := m.values[k] * carry(&key.Literal) / c.program.Scale
		if key.Family == rowTimesBound && key.Literal == 0 {
			key.Family, multiplier = linearRow, 2*multiplier
		}
		if cuts || key.Family <= linearRow {
			c.add(key, multiplier)
		}
	}
	for k := range c.Cuts {
		if cut := &c.Cuts[k]; !cut.Equality {
			cut.Multiplier = max(0, cut.Multiplier)
		}
	}
}

// RowMultipliers sets the multiplier of each row of the problem, positive at an upper side.
// Linear equalities, which are projected out, get none.
func (c *Pool) RowMultipliers(z, out []float64) {
	clear(out)
	for _, cut := range c.Cuts {
		value := cut.Multiplier * c.program.Scale / cut.norm * float64(2*(cut.Row&1)-1)
		switch l := cut.Literal; cut.Family {
		case quadraticRow, linearRow:
			out[cut.Row/2] += value
		case rowTimesBound:
			out[cut.Row/2] += value * (1 + l.Sign()*z[l.Slot()])
		}
	}
}

// Start sets t to the objective, extended with zeros: the Lagrangian with no multipliers.
func (p *Program) Start(t kernel.Matrix) {
	n := p.Order()
	if t.Rows == n {
		copy(t.Data[:n*n], p.Objective.Data)
		return
	}
	t.Zero()
	t.View(0, 0, n, n).CopyFrom(p.Objective)
}

// Places returns where the products of a triangle's literals a, b and c lie in a Y of the given order.
func (t *Triangle) Places(order int) (ab, ac, bc int) {
	a, b, c := t.Literals[0].Slot(), t.Literals[1].Slot(), t.Literals[2].Slot()
	return b*order + a, c*order + a, c*order + b
}

// AddTo adds a multiple of the triangle's coefficients to a form, which is laid out as Y is.
func (t *Triangle) AddTo(form kernel.Matrix, factor float64) {
	ab, ac, bc := t.Places(form.Stride)
	b, c := t.Literals[1].Sign(), t.Literals[2].Sign()
	form.Data[0] += factor
	form.Data[ab] += factor * b
	form.Data[ac] += factor * c
	form.Data[bc] += factor * b * c
}
