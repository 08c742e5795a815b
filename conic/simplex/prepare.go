package simplex

import "slices"

// noteChange records that constraint k is new, or has new bounds or a new value.
func (it *iterate) noteChange(k int) {
	it.settled = it.settled && len(it.changed) < len(it.state)
	if it.settled {
		it.changed = append(it.changed, int32(k))
	}
}

// hasEmptyRange reports whether some column or row has no value between its bounds.
func (s *Solver) hasEmptyRange() bool {
	empty := func(k int32) bool { return !(s.lower[k]-s.upper[k] <= primalTolerance) }
	if s.settled {
		return slices.ContainsFunc(s.changed, empty)
	}
	s.work += int64(len(s.state))
	for k := range int32(len(s.state)) {
		if empty(k) {
			return true
		}
	}
	return false
}

// prepare brings the factors, the duals, the values and the list of violated constraints up to
// date. With flip, it also mends the wrong-signed duals that a change of side can mend.
func (s *Solver) prepare(flip bool) {
	if s.settled {
		s.prepareChanged()
		return
	}
	if s.factorsStale {
		s.refactor()
	}
	if s.dualsStale {
		s.refineDuals()
	}
	moves := s.placeActive(s.active, flip)
	if s.valuesStale {
		s.computeValues()
		return
	}
	s.moveActive(moves)
	s.listViolated()
}

// prepareChanged is prepare for a settled iterate, at a cost that depends only on the changes.
func (s *Solver) prepareChanged() {
	s.clearViolated()
	s.moveActive(s.placeActive(s.changed, true))
	tolerance := s.run.primalTolerance
	for _, k := range s.changed {
		if v := s.value[k]; (v < s.lower[k]-tolerance || v > s.upper[k]+tolerance) && !s.listed[k] {
			s.listed[k] = true
			s.violated = append(s.violated, k)
		}
	}
	s.settled = false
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
		if s.state[k] == Free || !isFinite(s.side(k)) {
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
