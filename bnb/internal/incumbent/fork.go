package incumbent

import "github.com/parabolic/parabolic/bnb/internal/model"

// A Fork is a copy of a store for one worker, which sees nothing that the others find until it is merged.
type Fork struct {
	*Store
	// points has the fork's own incumbents, in the order in which they were found.
	points []*model.Point
	// sources says where each came from.
	sources []string
}

// Fork returns a copy of the incumbent and the cutoff, with an empty pool.
func (s *Store) Fork() *Fork {
	f := &Fork{Store: New(s.model, s.gap, s.pool.size)}
	f.presolved = s.presolved
	f.Watchdog = s.Watchdog
	f.best.Store(s.Best())
	f.cutoff.Store(s.Cutoff())
	f.Announce = func(p *model.Point, source string) {
		f.points = append(f.points, p)
		f.sources = append(f.sources, source)
	}
	return f
}

// Merge takes over what a fork has found.
func (s *Store) Merge(f *Fork) {
	for k, p := range f.points {
		s.Accept(p.X, p.Reduced, f.sources[k])
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	for _, p := range f.pool.points {
		s.pool.add(p)
	}
	s.cutoff.Store(min(s.Cutoff(), f.Cutoff()))
	s.unbounded.Store(s.Unbounded() || f.Unbounded())
}
