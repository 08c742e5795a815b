package heuristics

import (
	"math/bits"

	"github.com/parabolic/parabolic/heuristics/internal/moves"
)

const (
	// tabuSteps is about how many steps the shortest tabu search makes for each variable.
	tabuSteps int64 = 2
	// annealingTicks is what the shortest annealing spends on each variable and each entry of a row.
	annealingTicks int64 = 1500
	// longestSearch, in ticks, keeps one search from holding up its worker.
	longestSearch int64 = 50e6
)

// searchLengths says how many ticks each tabu search or annealing may take.
type searchLengths struct {
	shortest int64 // of a scheduled search
	searches int   // the scheduled ones so far
	meter    *meter
}

func newSearchLengths(model *moves.Model, meter *meter) *searchLengths {
	n := int64(len(model.Lower))
	shortest := tabuSteps * n * (n + 30)
	if len(model.RowEntries) > 0 {
		shortest = annealingTicks * (n + int64(len(model.Entries)))
	}
	return &searchLengths{shortest: min(shortest, longestSearch), meter: meter}
}

// quick returns the length of a search that ends another, or is made for many starts in a row.
func (l *searchLengths) quick() int64 { return l.shortest / 2 }

// next returns the length of the next scheduled search, as far as the budget allows.
func (l *searchLengths) next() int64 {
	l.searches++
	return min(l.shortest*luby(l.searches), longestSearch, max(l.shortest, 2*l.meter.budget))
}

// luby returns term k ≥ 1 of 1, 1, 2, 1, 1, 2, 4, …, the run lengths that are within a logarithmic
// factor of the best when nothing is known about how long a run should be.
func luby(k int) int64 {
	for k&(k+1) != 0 {
		k -= 1<<(bits.Len(uint(k))-1) - 1
	}
	return int64(k+1) / 2
}
