package simplex

import (
	"math"
	"slices"
)

// Basis overwrites into with the states of the columns and then of the rows, and returns it.
func (s *Solver) Basis(into []State) []State { return append(into[:0], s.state...) }

// SetBasis makes the next solve start from the given states: those of the columns and then of the
// rows. Missing states are Basic and surplus ones are ignored. If the states are no basis, because
// too few or too many are Basic or the matrix is singular, a basis near them is used.
func (s *Solver) SetBasis(states []State) {
	for k, old := range s.state {
		state := Basic
		if k < len(states) && states[k] <= Free {
			state = states[k]
		}
		if (state == Basic) != (old == Basic) {
			s.invalidate()
			s.weight[k] = 1
		}
		s.state[k], s.settled = state, s.settled && state == old
	}
	s.work += int64(constraintTicks * len(s.state) / 2)
}

// BasisRow overwrites into with the row of the inverse basis that belongs to a basic column, and
// returns it. These are multipliers u, one for each row and 0 at the basic rows, such that uᵀA is 1
// at that column and 0 at the other basic columns. For any other column they are all 0.
func (s *Solver) BasisRow(column int, into []float64) []float64 {
	into = append(into[:0], make([]float64, s.NumRows())...)
	if s.factorsStale {
		s.refactor()
	}
	if column < 0 || column >= s.n || s.state[column] != Basic {
		return into
	}
	s.sparse = s.factors.Solve(s.normal(int32(column)), s.sparse)
	for _, e := range s.sparse {
		if i := int(s.active[e.Index]) - s.n; i >= 0 {
			into[i] = e.Value * s.rowScale[i] * s.columnScale[column]
		}
	}
	return into
}

// invalidate notes that the matrix of active normals has changed other than by a pivot.
func (it *iterate) invalidate() {
	it.factorsStale, it.valuesStale, it.dualsStale, it.settled = true, true, true, false
}

// resetBasis makes every row basic and puts every column at its bound nearest to zero.
func (s *Solver) resetBasis() {
	for k := range s.state {
		s.state[k], s.value[k], s.weight[k] = Basic, 0, 1
		if k < s.n {
			s.state[k] = s.nearestSide(int32(k))
		}
	}
	s.invalidate()
}

// nearestSide returns the state in which constraint k is best made active.
func (it *iterate) nearestSide(k int32) State {
	switch {
	case it.lower[k] < -hugeBound && it.upper[k] > hugeBound:
		return Free
	case math.IsInf(it.lower[k], -1) || it.upper[k]-it.value[k] < it.value[k]-it.lower[k]:
		return AtUpper
	default:
		return AtLower
	}
}

// refactor factorises the active normals. It reports whether they were a basis; if not, it has
// changed states to make one.
func (s *Solver) refactor() bool {
	units, rows, normals := s.units[:0], s.activeRows[:0], s.normals[:0]
	for j, state := range s.state[:s.n] {
		if state != Basic {
			units = append(units, int32(j))
		}
	}
	for i, state := range s.state[s.n:] {
		if state != Basic {
			rows, normals = append(rows, int32(s.n+i)), append(normals, s.matrix.row(i))
			s.slot[s.n+i] = none
		}
	}
	s.units, s.activeRows, s.normals = units, rows, normals

	intact := len(units)+len(rows) == s.n
	s.active = append(s.active[:0], s.factors.Factor(units, normals)...)
	for slot, k := range s.active {
		if int(k) >= s.n {
			k = rows[int(k)-s.n]
		} else if s.state[k] == Basic {
			s.state[k], intact = s.nearestSide(k), false
		}
		s.active[slot], s.slot[k] = k, int32(slot)
	}
	if !intact {
		for _, k := range slices.DeleteFunc(rows, func(k int32) bool { return s.slot[k] != none }) {
			s.state[k], s.weight[k] = Basic, 1
		}
		s.invalidate()
	}
	s.factorsStale = false
	s.work += int64(constraintTicks * len(s.state))
	return intact
}

// exchange makes the basic constraint k active in the given state, in the place of q, once the
// factors have accepted the update.
func (s *Solver) exchange(k int32, state State, q int32) {
	s.active[s.slot[q]] = none
	s.state[q], s.dual[q] = Basic, 0
	s.state[k], s.slot[k] = state, int32(len(s.active))
	s.active = append(s.active, k)
	s.value[k] = s.side(k)
	s.iterations++
}
