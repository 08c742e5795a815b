package simplex

const (
	// maxRejections bounds the choices turned down between two pivots.
	maxRejections = 8
	// rejectionPenalty multiplies the weight of a constraint that offers only a poor pivot.
	rejectionPenalty = 1e6
	// minWindow is the number of constraints that pricing always compares.
	minWindow = 1000
)

// mayReject reports whether pricing's choice may be turned down for another, and counts it if so.
func (s *Solver) mayReject() bool {
	s.run.rejections++
	return s.run.rejections <= maxRejections
}

// rejectPivot makes pricing avoid constraint k, which offers only a poor pivot, and lets the solve go on.
func (s *Solver) rejectPivot(k int32) Status {
	s.weight[k] *= rejectionPenalty
	return proceed
}

// A price is the merit of a constraint in steepest-edge pricing: the ratio of square to weight.
type price struct {
	constraint int32
	square     float64 // the square of its violation or dual
	weight     float64 // the squared length of its edge
}

// better returns the better of two prices, and p if they tie. Any price is better than that of none.
func (p price) better(other price) price {
	if other.square*p.weight > p.square*other.weight || p.constraint == none {
		return other
	}
	return p
}

// window returns how many constraints pricing compares, if there are that many. Beyond minWindow,
// it is as many as cost about half of the last pivot, so that pricing never dominates.
func (s *Solver) window() int {
	return max(minWindow, int(s.Work()-s.run.pricedAt)/(2*constraintTicks))
}

// chooseViolated returns the constraint with the steepest dual edge in the next window of
// s.violated, or none if x is feasible.
func (s *Solver) chooseViolated() int32 {
	best := price{constraint: none, weight: 1}
	list := s.violated
	window := s.window()
	at := s.run.cursor
	if len(list) <= window {
		at = 0
	}
	s.work += int64(constraintTicks * min(len(list), window))
	for compared := 0; compared < min(window, len(list)); {
		if at >= len(list) {
			at = 0
		}
		k := list[at]
		violation := s.violation(k)
		if violation <= s.run.primalTolerance || s.state[k] != Basic {
			s.listed[k] = false
			list[at] = list[len(list)-1]
			list = list[:len(list)-1]
			continue
		}
		best = best.better(price{constraint: k, square: violation * violation, weight: s.weight[k]})
		at++
		compared++
	}
	s.violated = list
	s.run.cursor = at
	s.run.pricedAt = s.Work()
	return best.constraint
}

// chooseWrongSign returns the active constraint whose release promises most in the next window of
// slots that has one, or none if the duals are feasible.
func (s *Solver) chooseWrongSign() int32 {
	best := price{constraint: none, weight: 1}
	window := s.window()
	at := s.run.cursor
	compared := 0
	for ; compared < len(s.active) && (compared < window || best.constraint == none); compared++ {
		at++
		if at >= len(s.active) {
			at = 0
		}
		if k := s.active[at]; k != none && s.hasWrongSign(k, s.run.dualTolerance) {
			best = best.better(price{constraint: k, square: s.dual[k] * s.dual[k], weight: s.weight[k]})
		}
	}
	s.work += int64(constraintTicks * compared / 2)
	s.run.cursor = at
	s.run.pricedAt = s.Work()
	return best.constraint
}
