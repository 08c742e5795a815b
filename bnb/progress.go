package bnb

import (
	"time"
)

func (s *search) progress() Progress {
	// The bound is read first: it covers only the points that beat the incumbent of its time.
	bound := s.tree.bound()
	objective := s.objective()
	nodes, open := s.tree.counts()
	return Progress{
		Objective: s.sense*objective + 0,
		Bound:     s.sense*min(bound, objective) + 0,
		Nodes:     nodes,
		OpenNodes: open,
		Elapsed:   time.Since(s.started),
	}
}

func (s *search) statistics() Statistics {
	stats := Statistics{ClosedBy: map[string]int64{}, Time: map[string]time.Duration{}, Incumbents: s.history}
	s.clock.addTo(stats.Time)
	for _, w := range s.workers {
		w.clock.addTo(stats.Time)
		for reason, count := range w.closedBy {
			stats.ClosedBy[reason] += count
		}
	}
	if s.relaxations != nil {
		cache := s.relaxations.CacheStats()
		stats.BasesComputed, stats.CacheHits, stats.BasesEvicted = cache.Computed, cache.Hits, cache.Evicted
	}
	return stats
}
