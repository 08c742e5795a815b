package search

import "time"

// A phase is a kind of work in the statistics.
type phase int

const (
	presolving phase = iota
	propagating
	bounding
	findingPoints
	splitting
	phases
)

var phaseNames = [phases]string{"presolve", "propagation", "bounds", "heuristics", "branching"}

// A stopwatch adds up the time of each phase. Phases nest, and the innermost gets the time.
// Nothing that steers the search reads it.
type stopwatch struct {
	entered []phase
	since   time.Time
	spent   [phases]time.Duration
}

// enter starts a phase.
func (s *stopwatch) enter(p phase) {
	s.lap()
	s.entered = append(s.entered, p)
}

// leave ends the phase that was entered last.
func (s *stopwatch) leave() {
	s.lap()
	s.entered = s.entered[:len(s.entered)-1]
}

func (s *stopwatch) lap() {
	now := time.Now()
	if depth := len(s.entered); depth > 0 {
		s.spent[s.entered[depth-1]] += now.Sub(s.since)
	}
	s.since = now
}

func (s *stopwatch) addTo(times map[string]time.Duration) {
	for p, spent := range s.spent {
		times[phaseNames[p]] += spent
	}
}
