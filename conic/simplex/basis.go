package simplex

import "github.com/parabolic/parabolic/internal/storage"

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
		s.state[k] = state
		s.wasOptimal = s.wasOptimal && state == old
	}
	s.work += int64(constraintTicks * len(s.state) / 2)
}

// BasisRow overwrites into with the row of the inverse basis that belongs to a basic column, and
// returns it. These are multipliers u, one for each row and 0 at the basic rows, such that uᵀA is 1
// at that column and 0 at the other basic columns. For any other column they are all 0.
func (s *Solver) BasisRow(column int, into []float64) []float64 {
	into = storage.Zeros(into, s.NumRows())
	if s.stale.factors {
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

// resetBasis makes every row basic and puts every column at its bound nearest to zero.
func (s *Solver) resetBasis() {
	for k := range s.state {
		s.state[k] = Basic
		s.value[k] = 0
		s.weight[k] = 1
		if k < s.n {
			s.state[k] = s.nearestSide(int32(k))
		}
	}
	s.invalidate()
}

// refactor factorises the active normals. It reports whether they were a basis; if not, it has
// changed states to make one.
func (s *Solver) refactor() bool {
	s.listActive()
	intact := len(s.units)+len(s.activeRows) == s.n
	s.active = append(s.active[:0], s.factors.Factor(s.units, s.normals)...)
	for slot, k := range s.active {
		if int(k) >= s.n {
			k = s.activeRows[int(k)-s.n]
		} else if s.state[k] == Basic { // a column that the factorisation has filled a gap with
			s.state[k] = s.nearestSide(k)
			intact = false
		}
		s.active[slot] = k
		s.slot[k] = int32(slot)
	}
	if !intact {
		for _, k := range s.activeRows {
			if s.slot[k] == none { // a row that it has left out
				s.state[k] = Basic
				s.weight[k] = 1
			}
		}
		s.invalidate()
	}
	s.stale.factors = false
	s.work += int64(constraintTicks * len(s.state))
	return intact
}

// listActive lists the active columns and rows for the factorisation, and takes the rows' slots away.
func (s *Solver) listActive() {
	s.units = s.units[:0]
	for j, state := range s.state[:s.n] {
		if state != Basic {
			s.units = append(s.units, int32(j))
		}
	}
	s.activeRows = s.activeRows[:0]
	s.normals = s.normals[:0]
	for i, state := range s.state[s.n:] {
		if state != Basic {
			s.activeRows = append(s.activeRows, int32(s.n+i))
			s.normals = append(s.normals, s.matrix.row(i))
			s.slot[s.n+i] = none
		}
	}
}

// exchange makes the basic constraint k active in the given state, in the place of q, once the
// factors have accepted the update.
func (s *Solver) exchange(k int32, state State, q int32) {
	s.active[s.slot[q]] = none
	s.state[q] = Basic
	s.dual[q] = 0
	s.slot[k] = int32(len(s.active))
	s.active = append(s.active, k)
	s.hold(k, state)
	s.iterations++
}
