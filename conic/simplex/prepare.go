package simplex

import (
	"slices"

	"github.com/parabolic/parabolic/internal/scalar"
)

// hasEmptyRange reports whether some column or row has no value between its bounds.
func (s *Solver) hasEmptyRange() bool {
	isEmpty := func(k int32) bool { return !(s.lower[k]-s.upper[k] <= primalTolerance) }
	if s.wasOptimal {
		return slices.ContainsFunc(s.changed, isEmpty)
	}
	s.work += int64(len(s.state))
	for k := range int32(len(s.state)) {
		if isEmpty(k) {
			return true
		}
	}
	return false
}

// prepare brings the factors, the duals, the values and the list of violated constraints up to
// date. With flip, it also mends the wrong-signed duals that a change of side can mend.
func (s *Solver) prepare(flip bool) {
	if s.wasOptimal {
		s.prepareChanged()
		return
	}
	if s.stale.factors {
		s.refactor()
	}
	if s.stale.duals {
		s.refineDuals()
	}
	moves := s.placeActive(s.active, flip)
	if s.stale.values {
		s.computeValues()
		return
	}
	s.moveActive(moves)
	s.listViolated()
}

// prepareChanged is prepare for an iterate that was optimal, at a cost that depends only on the changes.
func (s *Solver) prepareChanged() {
	s.clearViolated()
	s.moveActive(s.placeActive(s.changed, true))
	tolerance := s.run.primalTolerance
	for _, k := range s.changed {
		if v := s.value[k]; v < s.lower[k]-tolerance || v > s.upper[k]+tolerance {
			s.noteViolated(k)
		}
	}
	s.wasOptimal = false
}

// placeActive puts those of the given constraints that are active at their sides, and returns the
// moves for moveActive. With flip, one whose dual has the wrong sign goes to its other side, if that
// is within reach.
func (s *Solver) placeActive(constraints []int32, flip bool) []entry {
	moves := s.sparse[:0]
	s.run.wrongSigns = false
	for _, k := range constraints {
		if k == none || s.state[k] == Basic {
			continue
		}
		if s.state[k] == Free || !scalar.Finite(s.side(k)) {
			s.state[k] = s.nearestSide(k)
		}
		if s.hasWrongSign(k, s.run.dualTolerance) {
			if flip && s.upper[k]-s.lower[k] < hugeBound {
				s.state[k] = sideAhead(-s.dual[k])
			} else {
				s.run.wrongSigns = true
			}
		}
		if side := s.side(k); side != s.value[k] {
			moves = append(moves, entry{Index: s.slot[k], Value: side - s.value[k]})
			s.value[k] = side
		}
	}
	s.sparse = moves
	s.work += int64(constraintTicks * len(constraints))
	return moves
}
