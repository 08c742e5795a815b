package bnb

import (
	"time"

	"github.com/parabolic/parabolic/bnb/internal/search"
)

// Statistics tell how a search went.
type Statistics struct {
	// BasesComputed counts SDP-induced bases, CacheHits the nodes that reused one, and
	// BasesEvicted those dropped under the memory cap.
	BasesComputed, CacheHits, BasesEvicted int64
	// ClosedBy counts the nodes closed by each kind of bound, and by "propagation".
	ClosedBy map[string]int64
	// Time has the time of all workers together in "presolve", "propagation", "bounds", "heuristics"
	// and "branching".
	Time map[string]time.Duration
	// Incumbents lists the improvements in the order they were found, without their X.
	Incumbents []Incumbent
}

func statisticsOf(found search.Statistics, _ search.Config) Statistics {
	stats := Statistics{
		BasesComputed: found.Bases.Computed,
		CacheHits:     found.Bases.Hits,
		BasesEvicted:  found.Bases.Evicted,
		ClosedBy:      found.ClosedBy,
		Time:          found.Time,
	}
	for _, incumbent := range found.Incumbents {
		stats.Incumbents = append(stats.Incumbents, incumbentOf(incumbent))
	}
	return stats
}
