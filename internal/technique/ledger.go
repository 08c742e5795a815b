package technique

// A Tally counts what one technique has done. Nothing that steers a search reads it.
type Tally struct {
	// Calls counts the runs of a heuristic, or the points at which a family looked for cuts.
	Calls int64
	// Work is in ticks of about a nanosecond.
	Work int64
	// Gains counts the incumbents that a heuristic found, or the cuts of a family that joined a relaxation.
	Gains int64
}

// A Ledger has a tally for each [ID]. It belongs to one goroutine.
type Ledger [maxTechniques]Tally

// Call counts one call of a technique, and the work that it took.
func (l *Ledger) Call(id ID, work int64) {
	l[id].Calls++
	l[id].Work += work
}

// Add adds the tallies of another ledger.
func (l *Ledger) Add(other *Ledger) {
	for id, tally := range other {
		l[id].Calls += tally.Calls
		l[id].Work += tally.Work
		l[id].Gains += tally.Gains
	}
}
