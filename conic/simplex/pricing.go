package simplex

import "github.com/parabolic/parabolic/internal/lu"

const (
	// minWeight keeps a steepest-edge weight positive when its update cancels.
	minWeight = 1e-4
	// maxDevexWeight is the reference weight at which all are reset, having lost their meaning.
	maxDevexWeight = 1e8
	// minWindow is the number of constraints that pricing always compares.
	minWindow = 1000
)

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
		violation := s.lower[k] - s.value[k]
		if above := s.value[k] - s.upper[k]; above > violation {
			violation = above
		}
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

// edgeWeight returns the squared length of the dual edge of k in the space of the rows'
// multipliers, and leaves that part of the pivot row in s.overlap.
func (s *Solver) edgeWeight(k int32) float64 {
	weight, part := 0.0, s.overlap[:0]
	if int(k) >= s.n {
		weight = 1
	}
	for _, e := range s.pivotRow {
		if int(s.active[e.Index]) >= s.n {
			weight += e.Value * e.Value
			part = append(part, e)
		}
	}
	s.overlap = part
	s.work += int64(entryTicks * len(s.pivotRow))
	return max(weight, minWeight)
}

// updateWeights applies the recurrence of Forrest and Goldfarb. The edge ρᵢ of a basic constraint
// becomes ρᵢ − r·ρₖ, where r is its entry of s.step over the pivot, and ρᵢ·ρₖ = aᵢ·s.overlap.
func (s *Solver) updateWeights(k, q int32, pivot float64) {
	overlap, weight, inverse, visited := s.byColumn, s.weight[k], 1/pivot, 0
	for _, e := range s.overlap {
		overlap[e.Index] = e.Value
	}
	for _, e := range s.step {
		var product float64
		least := minWeight
		if i := int(e.Index) - s.n; i >= 0 {
			row := s.matrix.row(i)
			product, least = lu.Dot(row, overlap), 1
			visited += len(row)
		} else {
			product = overlap[e.Index]
		}
		r := e.Value * inverse
		w := s.weight[e.Index] + r*(r*weight-2*product)
		if !(w > least) {
			w = least
		}
		s.weight[e.Index] = w
	}
	for _, e := range s.overlap {
		overlap[e.Index] = 0
	}
	s.weight[q] = max(weight*inverse*inverse, minWeight)
	s.work += int64(visited + 2*constraintTicks*len(s.step) + entryTicks*len(s.overlap))
}

// chooseWrongSign returns the active constraint whose release promises most in the next window of
// slots that has one, or none if the duals are feasible.
func (s *Solver) chooseWrongSign() int32 {
	best, bestSquare, bestWeight := int32(none), 0.0, 1.0
	at, compared := s.run.cursor, 0
	for window := s.window(); compared < len(s.active) && (compared < window || best == none); compared++ {
		if at++; at >= len(s.active) {
			at = 0
		}
		k := s.active[at]
		if k == none || !s.hasWrongSign(k, s.run.dualTolerance) {
			continue
		}
		if d := s.dual[k]; d*d*bestWeight > bestSquare*s.devex[k] || best == none {
			best, bestSquare, bestWeight = k, d*d, s.devex[k]
		}
	}
	s.work += int64(constraintTicks * compared / 2)
	s.run.cursor, s.run.pricedAt = at, s.Work()
	return best
}

func (s *Solver) resetDevex() {
	s.devex = atLeast(s.devex, len(s.state))
	for k := range s.state {
		s.devex[k] = 1
	}
	s.work += int64(len(s.state))
}

// updateDevex updates the reference weights for the exchange of k and q.
func (s *Solver) updateDevex(k, q int32, pivot float64) {
	weight := s.devex[q] / (pivot * pivot)
	if weight > maxDevexWeight {
		s.resetDevex()
		return
	}
	for _, e := range s.pivotRow {
		if p, w := s.active[e.Index], e.Value*e.Value*weight; w > s.devex[p] {
			s.devex[p] = w
		}
	}
	s.devex[k] = max(weight, 1)
	s.work += int64(entryTicks * len(s.pivotRow))
}
