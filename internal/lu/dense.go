package lu

import (
	"math"

	"github.com/parabolic/parabolic/internal/storage"
)

// The dense solves treat a factor as one list of steps "subtract value times the owner from the index".

// significant returns 1 if |v| is above negligible and otherwise 0, without a branch.
func significant(v float64) int {
	return int((math.Float64bits(negligible) - math.Float64bits(v)&^(1<<63)) >> 63)
}

// gatherFrom overwrites into with the nonzeros, from slot first on, of the vector being solved for.
func (b *Basis) gatherFrom(first int, into []Entry) []Entry {
	into = storage.Resized(into, len(b.inverse))
	count := 0
	for i, v := range b.dense[first:len(b.inverse)] {
		into[count] = Entry{int32(first + i), v}
		count += significant(v)
	}
	b.work += int64(len(b.inverse) - first)
	return into[:count]
}

// solveLowerDense loads rhs and applies L⁻¹ and then each R. It returns a slot before which all is zero.
func (b *Basis) solveLowerDense(rhs []Entry) int {
	dense := b.dense
	first := int32(b.n)
	for _, e := range rhs {
		slot := b.slotOfRow[e.Index]
		dense[slot] += e.Value
		first = min(first, slot)
	}
	links := b.lower.links[b.lower.start[first]:]
	for _, l := range links {
		dense[l.index] -= l.value * dense[l.owner]
	}
	b.work += int64(entryTicks*len(rhs) + len(links))
	b.applyEtas()
	return int(first)
}

// solveUpperDense applies U⁻¹ and moves the result to into.
func (b *Basis) solveUpperDense(into []Entry) []Entry {
	inverse := b.inverse
	links := b.upper.links
	dense := b.dense[:len(inverse)]
	for k := len(links) - 1; k >= 0; k-- {
		l := &links[k]
		dense[l.index] -= l.value * inverse[l.owner] * dense[l.owner]
	}
	into = storage.Resized(into, len(dense))
	count := 0
	for slot, v := range dense {
		v *= inverse[slot]
		into[count] = Entry{int32(slot), v}
		if inverse[slot] != 0 { // after an overflow, even a retired slot's value is not 0
			count += significant(v)
		}
	}
	clear(dense)
	b.work += int64(len(dense) + len(b.upperRows.links))
	b.chargeUpdates(len(links) - len(b.upperRows.links))
	return into[:count]
}

// solveUpperTransposedDense loads rhs and applies U⁻ᵀ. The rows of unit columns depend on no others, so
// only those in rhs are visited.
func (b *Basis) solveUpperTransposedDense(rhs []Entry) {
	inverse := b.inverse
	first := int32(b.n)
	work := entryTicks * len(rhs)
	dense := b.dense[:len(inverse)]
	for _, e := range rhs {
		dense[e.Index] += e.Value
		first = min(first, e.Index)
		if e.Index < b.units {
			row := b.upperRows.at(int(e.Index))
			addMultiple(dense, row, -e.Value)
			work += slotTicks + len(row)
		}
	}
	first = max(first, b.units)
	links := b.upperRows.links[b.upperRows.start[first]:]
	for _, l := range links {
		dense[l.index] -= l.value * inverse[l.owner] * dense[l.owner]
	}
	for slot := int(first); slot < b.n; slot++ {
		dense[slot] *= inverse[slot]
	}
	b.work += int64(work + len(links) + (b.n-int(first))/2)
	b.solveSpikesTransposed()
}

// solveLowerTransposedDense applies each Rᵀ and then L⁻ᵀ, and moves the result to into.
func (b *Basis) solveLowerTransposedDense(into []Entry) []Entry {
	dense := b.dense
	used := 0
	for k := len(b.retired) - 1; k >= 0; k-- {
		if v := dense[b.n+k]; math.Abs(v) > negligible {
			eta := b.etas.at(k)
			addMultiple(dense, eta, v)
			used += len(eta)
		}
	}
	b.chargeUpdates(used)
	links := b.lowerRows.links
	for k := len(links) - 1; k >= 0; k-- {
		l := &links[k]
		dense[l.index] -= l.value * dense[l.owner]
	}
	into = storage.Resized(into, b.n)
	count := 0
	for slot, row := range b.rowOfSlot {
		v := dense[slot]
		into[count] = Entry{row, v}
		count += significant(v)
	}
	clear(dense[:len(b.inverse)])
	b.work += int64(b.n + len(links))
	return into[:count]
}
