package heuristics

import (
	"math"

	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/internal/technique"
)

const (
	// walkPatience is how many tries from the walk's point may fail in a row before it is given up.
	walkPatience = 30
	// flipPatience is added to that for each integer variable, so that each may be flipped.
	flipPatience = 2
	// walkGain is the relative gain that counts as a new local minimum.
	walkGain = 1e-6
)

// A walk is the current point of an iterated local search: the incumbent, or for a while another
// local minimum, so that the search does not circle the same place for ever. Every point that a
// heuristic finds goes through the walk to the sink.
type walk struct {
	x         []float64 // nil until there is a point
	objective float64   // what a point must beat to replace x
	tries     int       // the runs that have started from x since it last improved
	successes successes

	variables int     // the length of a point
	patience  int     // the tries after which the walk is stuck
	incumbent float64 // the incumbent's objective when last looked at
	sink      Sink
	random    randomSource
}

// successes counts the proposals that were a clear gain.
type successes struct {
	incumbents int // on the incumbent
	steps      int // on the walk's point
}

func newWalk(s shape, sink Sink, random randomSource) *walk {
	return &walk{
		objective: math.Inf(1),
		variables: s.variables,
		patience:  walkPatience + flipPatience*s.integers,
		incumbent: math.Inf(1),
		sink:      sink,
		random:    random,
	}
}

// try returns the walk's point as the start of one more try at beating it.
func (w *walk) try() []float64 {
	w.tries++
	return w.x
}

// propose takes a point that meets the rows if it beats the walk's, and offers it to the sink if it
// beats the incumbent.
func (w *walk) propose(x []float64, objective float64, by technique.ID) {
	if !(objective < w.objective) || math.IsInf(objective, 0) {
		return
	}
	margin := walkGain * math.Abs(objective)
	if objective < w.objective-margin && !math.IsInf(w.objective, 1) {
		w.successes.steps++
	}
	// A smaller gain is the incumbent again, summed in another order, and not worth the sink's check.
	if _, best := w.sink.Incumbent(); objective < best-roundoff.LongSum*math.Abs(objective) {
		if !w.sink.Offer(x, by.Source()) {
			return
		}
		if objective < best-margin {
			w.successes.incumbents++
		}
	}
	if !(objective > w.objective-margin) {
		w.tries = 0
	}
	w.moveTo(x, objective)
}

func (w *walk) moveTo(x []float64, objective float64) {
	w.x = append(w.x[:0], x...)
	w.objective = objective
}

// steer moves the walk to a new incumbent. A walk that is stuck either returns to the incumbent
// or takes whatever feasible point comes next.
func (w *walk) steer() {
	x, objective := w.sink.Incumbent()
	hasPoint := len(x) == w.variables
	stuck := w.tries > w.patience
	switch {
	case objective < w.incumbent && !hasPoint: // only a value to beat
		w.objective = min(w.objective, objective)
		w.incumbent = objective
	case objective < w.incumbent, stuck && hasPoint && objective < w.objective && w.random.oneIn(4):
		w.moveTo(x, objective)
		w.incumbent = objective
		w.tries = 0
	case stuck:
		w.objective = math.Inf(1)
		w.tries = 0
	}
}
