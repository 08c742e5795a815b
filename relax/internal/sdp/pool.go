package sdp

import (
	"math"
	"slices"
)

// A Pool holds the constraints that a relaxation has at the moment, with their multipliers.
// The quadratic rows come first in Cuts, and never leave.
type Pool struct {
	Triangles []Triangle
	// Cuts has the constraints of all other families.
	Cuts []Cut

	program *Program
	// cells is the storage of the sparse cuts.
	cells []Cell
	// spare is where DropSlack gathers the cells that stay.
	spare []Cell
	// dense is the storage of the dense cuts.
	dense []float64
	// triangleAt has the index in Triangles of each triangle's key.
	triangleAt map[uint64]int32
	// cutAt has the index in Cuts of each cut's key.
	cutAt map[Key]int32

	// found lists the violated inequalities of the family that is being separated.
	found []violated
	// rowProducts has the products of one linear row with each slot.
	rowProducts []float64
}

// Reset empties the pool of all but the quadratic rows of a program.
func (pool *Pool) Reset(p *Program) {
	if pool.cutAt == nil {
		pool.triangleAt = map[uint64]int32{}
		pool.cutAt = map[Key]int32{}
	}
	clear(pool.triangleAt)
	clear(pool.cutAt)
	pool.program = p
	pool.Triangles = pool.Triangles[:0]
	pool.Cuts = pool.Cuts[:0]
	pool.cells = pool.cells[:0]
	pool.dense = pool.dense[:0]
	for _, row := range p.Quadratic {
		pool.addQuadratic(row)
	}
}

// Size returns the number of constraints.
func (pool *Pool) Size() int { return len(pool.Triangles) + len(pool.Cuts) }

// Cost returns the ticks of one pass over the constraints.
func (pool *Pool) Cost() int64 {
	return int64(2*len(pool.Triangles) + 4*len(pool.Cuts) + len(pool.cells)/2 + len(pool.dense)/10)
}

// addTriangle adds a triangle, or its multiplier if the pool has it.
func (pool *Pool) addTriangle(t Triangle) {
	if !t.canonical() {
		return
	}
	pool.program.Work += 50
	if k, found := pool.triangleAt[t.key()]; found {
		pool.Triangles[k].Multiplier += t.Multiplier
		return
	}
	pool.triangleAt[t.key()] = int32(len(pool.Triangles))
	pool.Triangles = append(pool.Triangles, t)
}

// add is addTriangle for the other families. The multiplier is that of the cut before it is normalised.
func (pool *Pool) add(key Key, multiplier float64) {
	pool.program.Work += 150
	if _, found := pool.cutAt[key]; found || pool.build(key) {
		cut := &pool.Cuts[pool.cutAt[key]]
		cut.Multiplier += multiplier * cut.norm
	}
}

// DropSlack drops the valid inequalities whose multipliers have fallen to zero.
func (pool *Pool) DropSlack() {
	pool.Triangles = slices.DeleteFunc(pool.Triangles, func(t Triangle) bool { return t.Multiplier == 0 })
	clear(pool.triangleAt)
	for k, t := range pool.Triangles {
		pool.triangleAt[t.key()] = int32(k)
	}
	pool.Cuts = slices.DeleteFunc(pool.Cuts, func(cut Cut) bool { return cut.Multiplier == 0 && cut.Family != quadraticRow })
	clear(pool.cutAt)
	pool.cells, pool.spare = pool.spare, pool.cells
	pool.cells = slices.Grow(pool.cells[:0], len(pool.spare))
	for k := range pool.Cuts {
		cut := &pool.Cuts[k]
		first := len(pool.cells)
		pool.cells = append(pool.cells, cut.Cells...)
		cut.Cells = pool.cells[first:]
		pool.cutAt[cut.Key] = int32(k)
	}
	pool.program.Work += int64(20*len(pool.Triangles) + 60*len(pool.Cuts))
}

// Multipliers are those of a pool, in the problem's units.
type Multipliers struct {
	triangles []Triangle
	keys      []Key
	values    []float64 // for each key
}

// Bytes returns the memory that m holds.
func (m Multipliers) Bytes() int64 { return int64(24*len(m.triangles) + 20*len(m.keys)) }

// Save returns a copy of the nonzero multipliers.
func (pool *Pool) Save() Multipliers {
	m := Multipliers{triangles: make([]Triangle, 0, len(pool.Triangles))}
	for _, t := range pool.Triangles {
		if t.Multiplier > 0 {
			m.triangles = append(m.triangles, Triangle{t.Literals, t.Multiplier * pool.program.Scale})
		}
	}
	m.keys = make([]Key, 0, len(pool.Cuts))
	m.values = make([]float64, 0, len(pool.Cuts))
	for _, cut := range pool.Cuts {
		if cut.Multiplier != 0 {
			m.keys = append(m.keys, cut.Key)
			m.values = append(m.values, cut.Multiplier*pool.program.Scale/cut.norm)
		}
	}
	return m
}

// Restore adds the constraints of an outer frame, rebuilt on the program's box, with their
// multipliers. Without cuts it adds only the problem's own rows.
func (pool *Pool) Restore(m Multipliers, images []Image, cuts bool) {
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
		t.Multiplier *= carry(&t.Literals[0]) * carry(&t.Literals[1]) * carry(&t.Literals[2]) / pool.program.Scale
		pool.addTriangle(t)
	}
	for k, key := range m.keys {
		multiplier := m.values[k] * carry(&key.Literal) / pool.program.Scale
		if key.Family == rowTimesBound && key.Literal == 0 {
			// The bound has become the constant 1 + 1.
			key.Family = linearRow
			multiplier *= 2
		}
		if cuts || key.Family <= linearRow {
			pool.add(key, multiplier)
		}
	}
	for k := range pool.Cuts {
		if cut := &pool.Cuts[k]; !cut.Equality {
			cut.Multiplier = max(0, cut.Multiplier)
		}
	}
}

// RowMultipliers sets the multiplier of each row of the problem, positive at an upper side.
// Linear equalities, which are projected out, get none.
func (pool *Pool) RowMultipliers(z, out []float64) {
	clear(out)
	for _, cut := range pool.Cuts {
		value := cut.Multiplier * pool.program.Scale / cut.norm * float64(2*(cut.Row&1)-1)
		switch cut.Family {
		case quadraticRow, linearRow:
			out[cut.Row/2] += value
		case rowTimesBound:
			out[cut.Row/2] += value * (1 + cut.Literal.Sign()*z[cut.Literal.Slot()])
		}
	}
}
