package simplex

const (
	// maxRefusals bounds the choices turned down between two pivots.
	maxRefusals = 8
	// refusalPenalty multiplies the weight of a constraint that offers only a poor pivot.
	refusalPenalty = 1e6
	// minWindow is the number of constraints that pricing always compares.
	minWindow = 1000
)

// refuse reports whether pricing's choice may be turned down for another, and counts it if so.
func (s *Solver) refuse() bool {
	s.run.refusals++
	return s.run.refusals <= maxRefusals
}

// window returns how many constraints pricing compares, if there are that many. Beyond minWindow,
// it is as many as cost about half of the last pivot, so that pricing never dominates.
func (s *Solver) window() int {
	return max(minWindow, int(s.Work()-s.run.pricedAt)/(2*constraintTicks))
}

// chooseViolated returns the constraint with the steepest dual edge in the next window of
// s.violated, or none if x is feasible.
func (s *Solver) chooseViolated() int32 {
	best, bestSquare, bestWeight := int32(none), 0.0, 1.0
	list, at, compared, window := s.violated, s.run.cursor, 0, s.window()
	if len(list) <= window {
		at = 0
	}
	s.work += int64(constraintTicks * min(len(list), window))
	for compared < min(window, len(list)) {
		if at >= len(list) {
			at = 0
		}
		k := list[at]
		violation := s.violation(k)
		if violation <= s.run.primalTolerance || s.state[k] != Basic {
			s.listed[k] = false
			list[at], list = list[len(list)-1], list[:len(list)-1]
			continue
		}
		if square := violation * violation; square*bestWeight > bestSquare*s.weight[k] || best == none {
			best, bestSquare, bestWeight = k, square, s.weight[k]
		}
		at++
		compared++
	}
	s.violated, s.run.cursor, s.run.pricedAt = list, at, s.Work()
	return best
}

// chooseWrongSign returns the active constraint whose release promises most in the next window of
// slots that has one, or none if the duals are feasible.
func (s *Solver) chooseWrongSign() int32 {
	best, bestSquare, bestWeight := int32(none), 0.0, 1.0
	at, compared := s.run.cursor, 0
	for window := s.window(); compared < len(s.active) && (compared < window || best == none); compared++ {
		at++
		if at >= len(s.active) {
			at = 0
		}
		k := s.active[at]
		if k == none || !s.hasWrongSign(k, s.run.dualTolerance) {
			continue
		}
		if d := s.dual[k]; d*d*bestWeight > bestSquare*s.weight[k] || best == none {
			best, bestSquare, bestWeight = k, d*d, s.weight[k]
		}
	}
	s.work += int64(constraintTicks * compared / 2)
	s.run.cursor, s.run.pricedAt = at, s.Work()
	return best
}
