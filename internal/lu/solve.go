package lu

import (
	"math"
	"math/bits"
)

// Solve solves F·x = rhs. The entries of rhs are indexed by row, and those of x, which overwrites
// into, by slot. The two may share memory.
func (b *Basis) Solve(rhs, into []Entry) []Entry {
	b.solveLower(rhs)
	return b.solveUpper(into[:0])
}

// SolveEntering is [Basis.Solve] for a column that [Basis.Update] may bring in.
func (b *Basis) SolveEntering(column, into []Entry) []Entry {
	b.solveLower(column)
	b.spike = b.gather(b.spike[:0])
	return b.solveUpper(into[:0])
}

// SolveTransposed solves Fᵀ·y = rhs. The entries of rhs are indexed by slot, and those of y, which
// overwrites into, by row. The two may share memory.
func (b *Basis) SolveTransposed(rhs, into []Entry) []Entry {
	scatter(b.dense, b.present, rhs, 1)
	b.solveUpperTransposed()
	return b.solveLowerTransposed(into[:0])
}

// SolveLeaving is [Basis.SolveTransposed] for the unit vector of a slot that [Basis.Update] may
// retire.
func (b *Basis) SolveLeaving(slot int32, into []Entry) []Entry {
	b.leaving = slot
	b.dense[slot] = 1
	mark(b.present, slot)
	b.solveUpperTransposed()
	b.eta = b.gather(b.eta[:0])
	return b.solveLowerTransposed(into[:0])
}

func mark(present []uint64, slot int32) { present[slot>>6] |= 1 << (slot & 63) }

// scatter adds factor·vector to dense.
func scatter(dense []float64, present []uint64, vector []Entry, factor float64) {
	for _, e := range vector {
		dense[e.Index] += factor * e.Value
		mark(present, e.Index)
	}
}

// gather appends the nonzeros of the vector being solved for.
func (b *Basis) gather(into []Entry) []Entry {
	for w, word := range b.present {
		for ; word != 0; word &= word - 1 {
			slot := w<<6 + bits.TrailingZeros64(word)
			if v := b.dense[slot]; v != 0 {
				into = append(into, Entry{int32(slot), v})
			}
		}
	}
	b.work += int64(len(b.present) + entryTicks*len(into))
	return into
}

// solveLower loads rhs and applies L⁻¹ and then each R.
func (b *Basis) solveLower(rhs []Entry) {
	dense, present := b.dense, b.present
	for _, e := range rhs {
		slot := b.slotOfRow[e.Index]
		dense[slot] += e.Value
		mark(present, slot)
	}
	work := len(present) + entryTicks*len(rhs)
	for w := b.firstLower >> 6; w < len(present); w++ {
		for word := present[w]; word != 0; {
			bit := bits.TrailingZeros64(word) & 63
			slot := w<<6 + bit
			if v := dense[slot]; math.Abs(v) > negligible {
				column := b.lower.at(slot)
				scatter(dense, present, column, -v)
				work += slotTicks + entryTicks*len(column)
			} else {
				dense[slot] = 0
			}
			word = present[w] & (^uint64(1) << bit)
		}
	}
	for k, old := range b.retired {
		v := Dot(b.etas.at(k), dense)
		dense[old.Index] = 0
		if math.Abs(v) > negligible {
			dense[b.n+k] = v
			mark(present, int32(b.n+k))
		}
	}
	overhead := int64(len(b.etas.entries) + slotTicks*len(b.retired))
	b.overhead += overhead
	b.work += int64(work) + overhead
}

// solveUpper applies U⁻¹ and moves the result to into.
func (b *Basis) solveUpper(into []Entry) []Entry {
	dense, present := b.dense, b.present
	work := len(present)
	for w := len(present) - 1; w >= 0; w-- {
		for present[w] != 0 {
			bit := (bits.Len64(present[w]) - 1) & 63
			present[w] &^= 1 << bit
			slot := w<<6 + bit
			v := dense[slot] * b.inverse[slot]
			dense[slot] = 0
			if math.Abs(v) <= negligible {
				continue
			}
			into = append(into, Entry{int32(slot), v})
			column := b.upper.at(slot)
			scatter(dense, present, column, -v)
			work += slotTicks + entryTicks*len(column)
		}
	}
	b.work += int64(work)
	return into
}

// solveUpperTransposed applies U⁻ᵀ: by rows for the factorised part, by columns for the updates.
func (b *Basis) solveUpperTransposed() {
	dense, present := b.dense, b.present
	work := len(present)
	for w := range present {
		for word := present[w]; word != 0; {
			bit := bits.TrailingZeros64(word) & 63
			slot := w<<6 + bit
			if slot >= b.n {
				break
			}
			if v := dense[slot] * b.inverse[slot]; math.Abs(v) > negligible {
				dense[slot] = v
				row := b.upperRows.at(slot)
				scatter(dense, present, row, -v)
				work += slotTicks + entryTicks*len(row)
			} else {
				dense[slot] = 0
			}
			word = present[w] & (^uint64(1) << bit)
		}
	}
	for slot := b.n; slot < len(b.inverse); slot++ {
		v := (dense[slot] - Dot(b.upper.at(slot), dense)) * b.inverse[slot]
		dense[slot] = 0
		if math.Abs(v) > negligible {
			dense[slot] = v
			mark(present, int32(slot))
		}
	}
	overhead := int64(len(b.upper.entries) - len(b.upperRows.entries) + slotTicks*len(b.retired))
	b.overhead += overhead
	b.work += int64(work) + overhead
}

// solveLowerTransposed applies each Rᵀ and then L⁻ᵀ, and moves the result to into.
func (b *Basis) solveLowerTransposed(into []Entry) []Entry {
	dense, present := b.dense, b.present
	overhead := 0
	for k := len(b.retired) - 1; k >= 0; k-- {
		if v := dense[b.n+k]; math.Abs(v) > negligible {
			eta := b.etas.at(k)
			scatter(dense, present, eta, v)
			overhead += slotTicks + entryTicks*len(eta)
		}
		dense[b.n+k] = 0
	}
	work := len(present) + overhead
	for w := len(present) - 1; w >= 0; w-- {
		for present[w] != 0 {
			bit := (bits.Len64(present[w]) - 1) & 63
			present[w] &^= 1 << bit
			slot := w<<6 + bit
			v := dense[slot]
			dense[slot] = 0
			if math.Abs(v) <= negligible {
				continue
			}
			into = append(into, Entry{b.rowOfSlot[slot], v})
			row := b.lowerRows.at(slot)
			scatter(dense, present, row, -v)
			work += slotTicks + entryTicks*len(row)
		}
	}
	b.overhead += int64(overhead)
	b.work += int64(work)
	return into
}
