package localsearch

import (
	"math"

	"github.com/parabolic/parabolic/heuristics/internal/moves"
)

const (
	// maxChain is the most moves in one proposal. Four exchange two places of a permutation, and
	// six rotate three.
	maxChain = 6
	// maxCandidates is the most variables that are compared for the repair of a row.
	maxCandidates = 12
	// integerSlack is the share of a step that a repair overlooks before it rounds away from x.
	integerSlack = 1e-9
	// farthestStep rules out repairs by a derivative that is only rounding error.
	farthestStep = 1e9
)

// A link is a move of a chain, with the value that undoes it.
type link struct {
	variable int
	from     float64
}

// try extends a move by repairs until the whole chain costs at most threshold, and then keeps it.
// If that does not happen, it leaves the point as it was.
func (a *Annealer) try(j int, value, threshold float64) bool {
	if value == a.X[j] {
		return false
	}
	a.chain = a.chain[:0]
	a.broken = a.broken[:0]
	total := a.cost(j, value)
	for !(total <= threshold) {
		a.noteBroken(j, value)
		if len(a.broken) == 0 || len(a.chain)+1 == maxChain {
			break
		}
		a.chain = append(a.chain, link{j, a.X[j]})
		a.inChain[j] = true
		a.Move(j, value)
		var cost float64
		j, value, cost = a.nextRepair()
		if j < 0 {
			break
		}
		total += cost
	}
	accepted := total <= threshold
	if accepted {
		a.Move(j, value)
	}
	for _, l := range a.chain {
		a.inChain[l.variable] = false
		if !accepted {
			a.Move(l.variable, l.from)
		}
	}
	return accepted
}

// cost returns what a move adds to the objective and the weighted violations.
func (a *Annealer) cost(j int, value float64) float64 {
	cost := a.Change(j, value)
	for e := a.Start[j]; e < a.Start[j+1]; e++ {
		i := a.Entries[e].Row
		activity := a.Activity[i]
		cost += a.weights[i] * (math.Abs(a.Excess(i, activity+a.RowChange(e, value))) - math.Abs(a.Excess(i, activity)))
	}
	a.Work += int64(6 + 7*(a.Start[j+1]-a.Start[j]))
	return cost
}

// noteBroken stacks the rows that are violated after a move and were less so before. An equality
// goes on top, since it leaves the least choice.
func (a *Annealer) noteBroken(j int, value float64) {
	for e := a.Start[j]; e < a.Start[j+1]; e++ {
		i := a.Entries[e].Row
		activity := a.Activity[i]
		if math.Abs(a.Excess(i, activity+a.RowChange(e, value))) <= math.Abs(a.Excess(i, activity)) {
			continue
		}
		a.broken = append(a.broken, i)
		if last := len(a.broken) - 1; last > 0 && !a.equality(i) && a.equality(a.broken[last-1]) {
			a.broken[last], a.broken[last-1] = a.broken[last-1], i
		}
	}
	a.Work += int64(6 + 6*(a.Start[j+1]-a.Start[j]))
}

func (a *Annealer) equality(i int32) bool { return a.RowLower[i] == a.RowUpper[i] }

// nextRepair returns the best repair of the latest broken row that has one, or −1.
func (a *Annealer) nextRepair() (j int, value, cost float64) {
	for len(a.broken) > 0 {
		last := len(a.broken) - 1
		i := a.broken[last]
		a.broken = a.broken[:last]
		if a.Holds(i) {
			continue
		}
		j, value, cost = a.bestRepair(i)
		if j >= 0 {
			return j, value, cost
		}
	}
	return -1, 0, 0
}

// bestRepair returns the cheapest of some moves towards row i that start at a random variable.
func (a *Annealer) bestRepair(i int32) (best int, bestValue, least float64) {
	entries := a.RowEntries[i]
	excess := a.Excess(i, a.Activity[i])
	best, least = -1, math.Inf(1)
	at := a.random.IntN(len(entries))
	candidates := 0
	for range entries {
		at++
		if at == len(entries) {
			at = 0
		}
		e := int(entries[at])
		j := int(a.Entries[e].Var)
		value := a.repairingValue(e, excess)
		a.Work += 7
		if value == a.X[j] || a.inChain[j] {
			continue
		}
		if cost := a.cost(j, value); cost < least {
			best, least = j, cost
			bestValue = value
		}
		candidates++
		if candidates == maxCandidates {
			break
		}
	}
	return best, bestValue, least
}

// repairingValue returns the value in the box at which entry e's variable takes the excess out of
// its row, or comes closest to that.
func (a *Annealer) repairingValue(e int, excess float64) float64 {
	entry := &a.Entries[e]
	j := entry.Var
	x := a.X[j]
	lower, upper := a.lower[j], a.upper[j]
	slope := a.Slope[e] + 2*entry.Square*x
	if a.Integer[j] && upper-lower == 1 {
		if other := lower + upper - x; a.RowChange(e, other)*excess < 0 {
			return other
		}
		return x
	}
	// The smaller root of Square·step² + slope·step + excess, or else the vertex.
	var step float64
	if entry.Square == 0 {
		step = -excess / slope
	} else if discriminant := slope*slope - 4*entry.Square*excess; discriminant >= 0 {
		step = -2 * excess / (slope + math.Copysign(math.Sqrt(discriminant), slope))
	} else {
		step = -slope / (2 * entry.Square)
	}
	if !(math.Abs(step) < farthestStep) {
		return x
	}
	if a.Integer[j] {
		step = math.Copysign(math.Ceil(math.Abs(step)-integerSlack), step)
	}
	return moves.Clamp(x+step, lower, upper)
}
