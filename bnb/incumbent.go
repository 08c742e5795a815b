package bnb

import (
	"math"
	"slices"
)

// A point is feasible in the user's problem. It never changes.
type point struct {
	reduced, original []float64
	objective         float64 // minimised
}

const (
	// leastGap is the relative gap that is granted whatever the options say: bounds carry
	// rounding allowances of about this size.
	leastGap = 1e-9
	// gapShare keeps the cutoff inside the gap tolerance, whatever the rounding.
	gapShare = 0.999
	// leastImprovement is the share of the gap tolerance by which a point must be better to count.
	leastImprovement = 1e-4
)

// tolerance returns how far from an objective value a bound may stay.
func (s *search) tolerance(objective float64) float64 {
	size := math.Abs(objective)
	return max(s.options.AbsGap, s.options.Gap*size, leastGap*max(1, size))
}

// closesGap reports whether a bound proves an objective value optimal. Both are in the problem's own sense.
func (s *search) closesGap(objective, bound float64) bool {
	return s.sense*(objective-bound) <= s.tolerance(objective)
}

// objective returns the incumbent's value, or +Inf.
func (s *search) objective() float64 {
	if best := s.incumbent.Load(); best != nil {
		return best.objective
	}
	return math.Inf(1)
}

func (s *search) improves(objective float64) bool {
	return objective+leastImprovement*s.tolerance(objective) < s.objective()
}

// offer makes a point of the presolved problem the incumbent if it is better, and feasible in the
// problem as the user gave it. It rounds x into the bounds, in place.
func (s *search) offer(x []float64, source string) bool {
	for j, v := range s.problem.Variables {
		if v.Integer {
			x[j] = math.Round(x[j])
		}
		x[j] = min(max(x[j], v.Lower), v.Upper) + 0 // adding zero turns −0 into 0
	}
	value := s.problem.Objective.Value(x)
	if !s.improves(value) && !(value < s.pool.worst.Load()) || s.spoils(value, source) {
		return false
	}
	original, mended := s.recoverFeasible(x)
	accepted := original != nil && s.accept(slices.Clone(x), original, source)
	// The presolved objective can lie below the user's. A node that was closed because this
	// point has been offered must not count as better than it.
	standsAsItIs := original != nil && !mended || s.discrete
	if value < s.cutoff.Load() && standsAsItIs && s.presolvedJudge.Feasible(x) {
		s.lowerCutoff(s.presolvedJudge.Objective(x))
	}
	return accepted
}

// lowerCutoff lowers the cutoff to a value, unless that has overflowed.
func (s *search) lowerCutoff(value float64) {
	s.callbacks.Lock()
	defer s.callbacks.Unlock()
	if value < s.cutoff.Load() && !math.IsInf(value, 0) {
		s.cutoff.Store(value)
	}
}

// offerOriginal is like offer for a point of the user's problem, which may be nil.
func (s *search) offerOriginal(x []float64, source string) bool {
	if x == nil {
		return false
	}
	x = s.resized(x)
	if !s.judge.Feasible(x) {
		return false
	}
	var reduced []float64 // prepare fills it in, if presolve is still to come
	if s.reduction != nil {
		reduced = s.project(x)
	}
	return s.accept(reduced, x, source)
}

// cutoffFor returns the bound from which a node cannot improve on a value by more than the tolerance.
func (s *search) cutoffFor(objective float64) float64 {
	return s.lattice.cutoffFor(objective - gapShare*s.tolerance(objective))
}

func (s *search) accept(reduced, original []float64, source string) bool {
	p := &point{reduced, original, s.sense * s.judge.Objective(original)}
	s.callbacks.Lock()
	defer s.callbacks.Unlock()
	if math.IsInf(p.objective, 0) || math.IsNaN(p.objective) {
		return false
	}
	s.pool.add(p)
	if !s.improves(p.objective) {
		return false
	}
	s.incumbent.Store(p)
	s.cutoff.Store(min(s.cutoff.Load(), s.cutoffFor(p.objective)))
	found := Incumbent{Source: source, Progress: s.progress()}
	s.history = append(s.history, found)
	if s.onIncumbent != nil {
		found.X = slices.Clone(p.original)
		s.onIncumbent(found)
	}
	return true
}
