package simplex

import (
	"math"

	"github.com/parabolic/parabolic/internal/storage"
)

const (
	// maxGroups bounds the passes of the ratio test over its candidates.
	maxGroups = 32
	// pivotShare is the least ratio of the pivot to the largest one that a shorter step offers.
	pivotShare = 0.1
)

// A candidate is an active constraint whose dual moves towards zero along the dual edge.
type candidate struct {
	constraint int32
	place      int32   // in the pivot row
	size       float64 // the rate at which its dual moves
	slack      float64 // how far its dual is from zero, or minus how far beyond
	drop       float64 // how much of the violation its flip removes
}

// A group is a run of candidates whose duals reach zero together, within the tolerance.
type group struct {
	start int // the place of its first candidate
	best  int // the place of its candidate with the largest pivot
}

// dualRatioTest chooses the active constraint to release for the one whose pivot row is at hand,
// which is violated by the given amount: below its lower side if sign is 1, above its upper if −1.
//
// The dual objective rises along the edge at a slope equal to the violation. Each candidate whose
// dual passes zero has to flip, which lowers the slope, and the step ends where the slope would
// turn. If it never does, nothing is found and the program is infeasible.
func (s *Solver) dualRatioTest(sign, violation float64) (chosen candidate, flips []candidate, found bool) {
	slope := violation - harrisShare*s.run.primalTolerance
	candidates := s.collectCandidates(sign, slope)
	groups := s.groups[:0]
	largest := 0.0
	for start := 0; slope > 0 && len(groups) < maxGroups; {
		if start == len(candidates) {
			return candidate{}, nil, false
		}
		count, best, drop := s.nextGroup(candidates[start:])
		groups = append(groups, group{start: start, best: start + best})
		s.groups = groups
		largest = max(largest, candidates[start+best].size)
		start += count
		slope -= drop
	}
	last := len(groups) - 1
	for last > 0 && candidates[groups[last].best].size < pivotShare*min(largest, 1) {
		last--
	}
	if last < 0 {
		return candidate{}, nil, false
	}
	return candidates[groups[last].best], candidates[:groups[last].start], true
}

// collectCandidates lists the candidates, except some that lie beyond one which ends the step.
func (s *Solver) collectCandidates(sign, slope float64) []candidate {
	candidates := s.candidates[:0]
	tolerance := harrisShare * s.run.dualTolerance
	reach := math.Inf(1) // no step is longer
	for _, place := range s.blockingPlaces(sign) {
		e := s.pivotRow[place]
		k := s.active[e.Index]
		size := math.Abs(e.Value)
		slack := math.Copysign(1, e.Value) * sign * s.dual[k]
		if slack > reach*size {
			continue
		}
		width := s.upper[k] - s.lower[k]
		drop := size * width
		if size < s.run.zeroPivot && (width > hugeBound || drop < zeroPivot) {
			continue // It is noise as a pivot, and a flip is out of reach or of no use.
		}
		if width > hugeBound {
			drop = math.Inf(1)
		}
		if slack < -tolerance {
			slack = 0
			s.dual[k] = 0
		}
		if drop >= slope && slack+tolerance < reach*size {
			reach = (slack + tolerance) / size
		}
		candidates = append(candidates, candidate{constraint: k, place: place, size: size, slack: slack, drop: drop})
	}
	s.candidates = candidates
	s.work += int64(constraintTicks * (len(s.pivotRow) + len(candidates)))
	return candidates
}

// blockingPlaces returns the places in the pivot row of the constraints whose release would lessen
// the violation.
func (s *Solver) blockingPlaces(sign float64) []int32 {
	s.touched = storage.AtLeast(s.touched, len(s.pivotRow))
	places := s.touched
	count := 0
	for place, e := range s.pivotRow {
		k := s.active[e.Index]
		places[count] = int32(place)
		// Without a branch: keep it if its state has the bit of the side that blocks, and it is not fixed.
		count += int(s.state[k] >> bit(sign*e.Value < 0) & bit(s.lower[k] < s.upper[k]))
	}
	return places[:count]
}

// nextGroup moves to the front the candidates that reach zero before any passes it by more than the
// tolerance. It returns their number, the place of the largest, and the sum of their drops.
func (s *Solver) nextGroup(candidates []candidate) (count, best int, drop float64) {
	tolerance := harrisShare * s.run.dualTolerance
	reach := math.Inf(1)
	first := 0 // the candidate that sets the reach, which joins the group whatever the roundoff
	for i := range candidates {
		if c := &candidates[i]; c.slack+tolerance < reach*c.size {
			reach = (c.slack + tolerance) / c.size
			first = i
		}
	}
	for i, c := range candidates {
		if c.slack > reach*c.size && i != first {
			continue
		}
		candidates[i], candidates[count] = candidates[count], c
		if c.size > candidates[best].size {
			best = count
		}
		drop += c.drop
		count++
	}
	s.work += int64(constraintTicks * len(candidates))
	return count, best, drop
}
