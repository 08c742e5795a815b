package bnb

import (
	"cmp"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
)

// distinctBy is the relative difference in one continuous variable that makes two points distinct.
// Local solves that end at one minimum differ by less.
const distinctBy = 1e-3

// A pool keeps the best distinct points, best first. The search's lock on callbacks guards its points.
type pool struct {
	problem *instances.Problem
	size    int
	points  []*point
	// worst is the objective that a point has to beat.
	worst atomicFloat
}

func newPool(problem *instances.Problem, size int) *pool {
	p := &pool{problem: problem, size: size}
	p.worst.Store(math.Inf(-1))
	if size > 1 {
		p.worst.Store(math.Inf(1))
	}
	return p
}

func (p *pool) same(a, b *point) bool {
	for j, v := range p.problem.Variables {
		x, y := a.original[j], b.original[j]
		if x != y && v.Definition == nil && (v.Integer || math.Abs(x-y) > distinctBy*max(1, math.Abs(x))) {
			return false
		}
	}
	return true
}

// add keeps a point if it is good enough, in place of worse ones that are the same.
func (p *pool) add(found *point) {
	if found.objective >= p.worst.Load() || slices.ContainsFunc(p.points, func(kept *point) bool { return kept.objective <= found.objective && p.same(kept, found) }) {
		return
	}
	p.points = append(slices.DeleteFunc(p.points, func(kept *point) bool { return p.same(kept, found) }), found)
	slices.SortStableFunc(p.points, func(a, b *point) int { return cmp.Compare(a.objective, b.objective) })
	p.points = p.points[:min(len(p.points), p.size)]
	p.worst.Store(math.Inf(1))
	if len(p.points) == p.size {
		p.worst.Store(p.points[p.size-1].objective)
	}
}

// solutions returns the incumbent and then the pool's other points, or nil.
func (s *search) solutions() (solutions []Solution) {
	s.callbacks.Lock()
	defer s.callbacks.Unlock()
	p, best := s.pool, s.incumbent.Load()
	if best == nil {
		return nil
	}
	others := slices.DeleteFunc(slices.Clone(p.points), func(kept *point) bool { return kept.objective < best.objective || p.same(kept, best) })
	for _, kept := range slices.Insert(others, 0, best)[:min(1+len(others), p.size)] {
		solutions = append(solutions, Solution{kept.original, s.sense*kept.objective + 0})
	}
	return solutions
}
