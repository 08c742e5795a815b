package bnb

import "time"

// A phase is a kind of work in the statistics.
type phase int

const (
	waiting phase = iota
	presolving
	propagating
	bounding
	findingPoints
	branchingPhase
	phases
)

var phaseNames = [phases]string{"waiting", "presolve", "propagation", "bounds", "heuristics", "branching"}

// A stopwatch adds up the time of each phase. Nothing that steers the search reads it.
type stopwatch struct {
	current phase
	since   time.Time
	spent   [phases]time.Duration
}

// turnTo starts a phase, and returns the one that it ends.
func (s *stopwatch) turnTo(next phase) phase {
	now, ended := time.Now(), s.current
	if !s.since.IsZero() {
		s.spent[ended] += now.Sub(s.since)
	}
	s.current, s.since = next, now
	return ended
}

func (s *stopwatch) addTo(times map[string]time.Duration) {
	for p := presolving; p < phases; p++ {
		times[phaseNames[p]] += s.spent[p]
	}
}
