package lu

import (
	"math"
	"math/bits"
)

// The sparse solves visit only the slots that are marked in b.marks, in pivot order.

func mark(marks []uint64, slot int32) { marks[slot>>6] |= 1 << (slot & 63) }

// addAndMark adds factor·vector to dense and marks where.
func addAndMark(dense []float64, marks []uint64, vector []link, factor float64) {
	for _, l := range vector {
		dense[l.index] += factor * l.value
		mark(marks, l.index)
	}
}

// gatherMarked overwrites into with the nonzeros of the vector being solved for.
func (b *Basis) gatherMarked(into []Entry) []Entry {
	into = into[:0]
	for w, word := range b.marks {
		for ; word != 0; word &= word - 1 {
			slot := w<<6 + bits.TrailingZeros64(word)
			if v := b.dense[slot]; math.Abs(v) > negligible {
				into = append(into, Entry{int32(slot), v})
			}
		}
	}
	b.work += int64(len(b.marks) + entryTicks*len(into))
	return into
}

// markUpdates marks the updates' slots that hold a value, and clears the others of noise.
func (b *Basis) markUpdates() {
	for slot := b.n; slot < len(b.inverse); slot++ {
		if math.Abs(b.dense[slot]) > negligible {
			mark(b.marks, int32(slot))
		} else {
			b.dense[slot] = 0
		}
	}
}

// solveLowerSparse loads rhs and applies L⁻¹ and then each R.
func (b *Basis) solveLowerSparse(rhs []Entry) {
	dense, marks := b.dense, b.marks
	for _, e := range rhs {
		slot := b.slotOfRow[e.Index]
		dense[slot] += e.Value
		mark(marks, slot)
	}
	work := len(marks) + entryTicks*len(rhs)
	for w := b.firstLower >> 6; w < len(marks); w++ {
		for word := marks[w]; word != 0; {
			bit := bits.TrailingZeros64(word) & 63
			slot := w<<6 + bit
			if v := dense[slot]; math.Abs(v) > negligible {
				column := b.lower.at(slot)
				addAndMark(dense, marks, column, -v)
				work += slotTicks + entryTicks*len(column)
			}
			word = marks[w] & (^uint64(1) << bit) // the later marks, new ones included
		}
	}
	b.work += int64(work)
	b.applyEtas()
	b.markUpdates()
}

// solveUpperSparse applies U⁻¹ and moves the result to into.
func (b *Basis) solveUpperSparse(into []Entry) []Entry {
	dense, marks := b.dense, b.marks
	into = into[:0]
	work := len(marks)
	for w := len(marks) - 1; w >= 0; w-- {
		for marks[w] != 0 {
			bit := (bits.Len64(marks[w]) - 1) & 63
			marks[w] &^= 1 << bit
			slot := w<<6 + bit
			v := dense[slot] * b.inverse[slot]
			dense[slot] = 0
			if math.Abs(v) <= negligible || b.inverse[slot] == 0 {
				continue
			}
			into = append(into, Entry{int32(slot), v})
			column := b.upper.at(slot)
			addAndMark(dense, marks, column, -v)
			work += slotTicks + entryTicks*len(column)
		}
	}
	b.work += int64(work)
	return into
}

// solveUpperTransposedSparse loads rhs and applies U⁻ᵀ.
func (b *Basis) solveUpperTransposedSparse(rhs []Entry) {
	dense, marks := b.dense, b.marks
	for _, e := range rhs {
		dense[e.Index] += e.Value
		mark(marks, e.Index)
	}
	work := len(marks) + entryTicks*len(rhs)
	for w := range marks {
		for word := marks[w]; word != 0; {
			bit := bits.TrailingZeros64(word) & 63
			slot := w<<6 + bit
			if slot >= b.n {
				break
			}
			v := dense[slot] * b.inverse[slot]
			dense[slot] = v
			if math.Abs(v) > negligible {
				row := b.upperRows.at(slot)
				addAndMark(dense, marks, row, -v)
				work += slotTicks + entryTicks*len(row)
			}
			word = marks[w] & (^uint64(1) << bit)
		}
	}
	b.work += int64(work)
	b.solveSpikesTransposed()
	b.markUpdates()
}

// solveLowerTransposedSparse applies each Rᵀ and then L⁻ᵀ, and moves the result to into.
func (b *Basis) solveLowerTransposedSparse(into []Entry) []Entry {
	dense, marks := b.dense, b.marks
	used := 0
	for k := len(b.retired) - 1; k >= 0; k-- {
		if v := dense[b.n+k]; math.Abs(v) > negligible {
			eta := b.etas.at(k)
			addAndMark(dense, marks, eta, v)
			used += len(eta)
		}
		dense[b.n+k] = 0
	}
	b.chargeUpdates(entryTicks * used)
	into = into[:0]
	work := len(marks)
	for w := len(marks) - 1; w >= 0; w-- {
		for marks[w] != 0 {
			bit := (bits.Len64(marks[w]) - 1) & 63
			marks[w] &^= 1 << bit
			slot := w<<6 + bit
			v := dense[slot]
			dense[slot] = 0
			if math.Abs(v) <= negligible {
				continue
			}
			into = append(into, Entry{b.rowOfSlot[slot], v})
			row := b.lowerRows.at(slot)
			addAndMark(dense, marks, row, -v)
			work += slotTicks + entryTicks*len(row)
		}
	}
	b.work += int64(work)
	return into
}
