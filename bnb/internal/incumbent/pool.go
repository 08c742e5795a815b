package incumbent

import (
	"cmp"
	"math"
	"slices"

	"github.com/parabolic/parabolic/bnb/internal/model"
)

// A pool keeps the best distinct points, best first.
type pool struct {
	model  *model.Model
	size   int
	points []*model.Point
	// worst is the objective that a point has to beat. It is −Inf in a pool of one, for which the incumbent stands.
	worst atomicFloat
}

func newPool(m *model.Model, size int) *pool {
	p := &pool{model: m, size: max(size, 1)}
	p.worst.Store(math.Inf(-1))
	if size > 1 {
		p.worst.Store(math.Inf(1))
	}
	return p
}

// add keeps a point if it is good enough, in place of worse ones that are the same.
func (p *pool) add(found *model.Point) {
	isSame := func(kept *model.Point) bool { return p.model.SamePoint(kept.X, found.X) }
	isAsGood := func(kept *model.Point) bool { return kept.Objective <= found.Objective && isSame(kept) }
	if found.Objective >= p.worst.Load() || slices.ContainsFunc(p.points, isAsGood) {
		return
	}
	p.points = append(slices.DeleteFunc(p.points, isSame), found)
	slices.SortStableFunc(p.points, func(a, b *model.Point) int { return cmp.Compare(a.Objective, b.Objective) })
	p.points = p.points[:min(len(p.points), p.size)]
	p.worst.Store(math.Inf(1))
	if len(p.points) == p.size {
		p.worst.Store(p.points[p.size-1].Objective)
	}
}

// Points returns the incumbent and then the pool's other points, or nil.
func (s *Store) Points() []*model.Point {
	s.lock.Lock()
	defer s.lock.Unlock()
	best := s.Best()
	if best == nil {
		return nil
	}
	others := slices.DeleteFunc(slices.Clone(s.pool.points), func(kept *model.Point) bool {
		return kept.Objective < best.Objective || s.model.SamePoint(kept.X, best.X)
	})
	return slices.Insert(others, 0, best)[:min(1+len(others), s.pool.size)]
}
