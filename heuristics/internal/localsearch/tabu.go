package localsearch

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/parabolic/parabolic/heuristics/internal/moves"
)

const (
	// leastTenure is the least limit on the steps for which a variable that has moved stays put.
	leastTenure = 10
	// Each run raises that limit by a random part of n/tenureDivisor: dense problems like short
	// tenures and sparse ones long.
	tenureDivisor = 6
	// interiorGain is the least gain, relative to the objective, for which the tabu search moves a
	// variable to the inside of its interval. Finer moves are left to the final descent.
	interiorGain = 1e-5
	// descentGain is the share of the objective that a pass of the descent must gain for another to follow.
	descentGain = 1e-12
	// maxPasses ends a descent that zigzags down a narrow valley.
	maxPasses = 200
	// checkInterval is the number of steps between looks at the context.
	checkInterval = 256
)

// A Tabu searches a problem without rows. Each step makes the best move of one variable, even
// uphill, among the variables that have not moved lately.
type Tabu struct {
	*moves.Point
	random *rand.Rand
	// step is the way to the other end, for a variable that only moves between the ends of its
	// interval. It is 0 for the others.
	step []float64
	// bend is what that move adds to the objective beside step·Gain. It is +Inf for the others.
	bend    []float64
	general []int     // the variables that may also move to the inside of their intervals
	freeAt  []int     // the step from which each variable may move again
	best    []float64 // the best point of this run
}

// NewTabu returns a search that moves the given point.
func NewTabu(point *moves.Point, random *rand.Rand) *Tabu {
	n := len(point.X)
	return &Tabu{
		Point:  point,
		random: random,
		step:   make([]float64, n),
		bend:   make([]float64, n),
		freeAt: make([]int, n),
		best:   make([]float64, n),
	}
}

// Run searches for about effort ticks from the point, whose integer variables must be integral,
// and leaves it at the best place seen. There, no move of one variable improves it.
func (t *Tabu) Run(ctx context.Context, effort int64) {
	limit := t.Work + effort
	t.descend(ctx)
	if t.Work >= limit {
		return
	}
	t.classify()
	n := len(t.X)
	record := t.Objective
	copy(t.best, t.X)
	tenure := min(leastTenure+t.random.IntN(n/tenureDivisor+1), n/2+1)
	for now := 0; t.Work < limit && (now%checkInterval > 0 || ctx.Err() == nil); now++ {
		t.Work += int64(40 + 3*n/2 + 8*len(t.general))
		j, value := t.bestMove(now, record)
		if j < 0 {
			continue
		}
		t.move(j, value)
		t.freeAt[j] = now + 2 + t.random.IntN(tenure)
		if t.Objective < record {
			record = t.Objective
			copy(t.best, t.X)
		}
	}
	t.Reset(t.best)
	t.descend(ctx)
}

// move is Move with step and bend kept up to date.
func (t *Tabu) move(j int, value float64) {
	t.Move(j, value)
	if t.step[j] != 0 {
		t.step[j] = -t.step[j]
		t.bend[j] = -t.bend[j]
	}
}

// classify finds the variables that only move from end to end.
func (t *Tabu) classify() {
	clear(t.freeAt)
	t.general = t.general[:0]
	for j, x := range t.X {
		lower, upper := t.Lower[j], t.Upper[j]
		t.step[j] = 0
		t.bend[j] = math.Inf(1)
		endToEnd := t.Binary(j) || t.Square[j] <= 0 && !math.IsInf(upper-lower, 0)
		switch {
		case lower == upper:
		case endToEnd && (x == lower || x == upper):
			t.step[j] = t.otherEnd(j) - x
			t.bend[j] = t.step[j] * t.Square[j] * (lower + upper)
		default:
			t.general = append(t.general, j)
		}
	}
}

func (t *Tabu) otherEnd(j int) float64 {
	if t.X[j] == t.Lower[j] {
		return t.Upper[j]
	}
	return t.Lower[j]
}

// bestMove returns the best move that is not tabu or beats the record, or −1 if there is none.
// The scan starts at a random variable, so that ties fall differently each time.
func (t *Tabu) bestMove(now int, record float64) (best int, value float64) {
	best, least := -1, math.Inf(1)
	aspiration := record - t.Objective - descentGain*math.Abs(record)
	split := t.random.IntN(len(t.X))
	for _, part := range [2][2]int{{split, len(t.X)}, {0, split}} {
		gain := t.Gain[part[0]:part[1]]
		step, bend := t.step[part[0]:][:len(gain)], t.bend[part[0]:][:len(gain)]
		for k, g := range gain {
			if change := step[k]*g + bend[k]; change < least && (t.freeAt[part[0]+k] <= now || change < aspiration) {
				best, least = part[0]+k, change
			}
		}
	}
	if best >= 0 {
		value = t.otherEnd(best)
	}
	for _, j := range t.general {
		to := t.nextValue(j)
		if change := t.Change(j, to); to != t.X[j] && change < least && (t.freeAt[j] <= now || change < aspiration) {
			best, least = j, change
			value = to
		}
	}
	return best, value
}

// nextValue returns the move that the search considers for a general variable: to its best value,
// or for an integer that is there already, one step away.
func (t *Tabu) nextValue(j int) float64 {
	x := t.X[j]
	to := t.bestValue(j)
	switch {
	case !t.Integer[j] && t.Change(j, to) > -interiorGain*math.Abs(t.Objective):
		return x
	case to != x:
		return to
	case x == t.Upper[j] || x > t.Lower[j] && t.Change(j, x-1) < t.Change(j, x+1):
		return x - 1
	}
	return x + 1
}

// bestValue returns the value of variable j that minimises the objective, among the finite ends of
// its interval if the objective is not convex along it.
func (t *Tabu) bestValue(j int) float64 {
	if t.Square[j] > 0 {
		value := -t.Gain[j] / (2 * t.Square[j])
		if t.Integer[j] {
			value = math.Round(value)
		}
		return moves.Clamp(value, t.Lower[j], t.Upper[j])
	}
	best, least := t.X[j], math.Inf(1)
	for _, end := range [2]float64{t.Lower[j], t.Upper[j]} {
		change := t.Change(j, end)
		better := change < least || end == t.X[j] && least == 0 // in a tie the variable stays
		if better && change <= 0 && !math.IsInf(end, 0) {
			best, least = end, change
		}
	}
	return best
}

// descend moves one variable after another to its best value until that gains nothing.
func (t *Tabu) descend(ctx context.Context) {
	for range maxPasses {
		before := t.Objective
		for j := range t.X {
			t.Move(j, t.bestValue(j))
		}
		t.Work += int64(6 * len(t.X))
		if !(before-t.Objective > descentGain*math.Abs(before)) || ctx.Err() != nil {
			return
		}
	}
}
