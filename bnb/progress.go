package bnb

import (
	"sync"
	"time"
)

// progressInterval is short enough for a live display, and long enough to cost nothing.
const progressInterval = 100 * time.Millisecond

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

// reportProgress calls the progress callback until the returned function is called.
func (s *search) reportProgress() (stop func()) {
	if s.options.OnProgress == nil {
		return func() {}
	}
	ticker, done := time.NewTicker(progressInterval), make(chan struct{})
	var reporter sync.WaitGroup
	reporter.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-ticker.C:
				s.callbacks.Lock()
				s.options.OnProgress(s.progress())
				s.callbacks.Unlock()
			}
		}
	})
	return func() {
		ticker.Stop()
		close(done)
		reporter.Wait()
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
