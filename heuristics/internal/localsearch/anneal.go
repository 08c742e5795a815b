package localsearch

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/parabolic/parabolic/heuristics/internal/moves"
)

const (
	// A run cools from heat times the mean change of the objective in one move, to coldest times it.
	coldest = 0.003
	// firstWeight is the first price of violating a row by as much as one move does, in that unit.
	firstWeight = 1
	// weightGrowth makes the rows dearer that are violated after a period.
	weightGrowth = 1.2
	// weightDecay makes all rows cheaper if none is, so that the search stays near the border of the feasible set.
	weightDecay = 0.9
	// weightRange keeps the weights within this factor of their first values.
	weightRange = 1e6
	// period is the number of proposals between changes of the weights and the temperature.
	period = 32
	// refreshInterval is the number of periods after which rounding errors are cleared.
	refreshInterval = 512
)

// An Annealer searches a problem with rows. It minimises the objective plus the weighted
// violations of the rows by simulated annealing. A proposal moves one variable at random and
// then repairs the rows that this breaks, one variable for each. In a cardinality or assignment
// row that makes a swap, and in a permutation an exchange of two places.
type Annealer struct {
	*moves.Point
	random       *rand.Rand
	lower, upper []float64 // the box
	free         []int     // the variables that it does not fix

	weights      []float64 // the price of each row's violation
	firstWeights []float64 // those at the start of the run
	violated     []int32   // the rows that were violated when the period began
	witness      int32     // a row that was violated when last looked at

	chain   []link  // the moves of the proposal so far
	inChain []bool  // whether each variable is among them
	broken  []int32 // a stack of the rows that they have broken

	best    []float64 // the best feasible point of this run
	record  float64   // its objective, or +Inf
	scratch []float64
}

// NewAnnealer returns a search that moves the given point within a box. The box may change between runs.
func NewAnnealer(point *moves.Point, lower, upper []float64, random *rand.Rand) *Annealer {
	return &Annealer{
		Point:        point,
		random:       random,
		lower:        lower,
		upper:        upper,
		weights:      make([]float64, len(point.Activity)),
		firstWeights: make([]float64, len(point.Activity)),
		inChain:      make([]bool, len(point.X)),
		best:         make([]float64, len(point.X)),
		scratch:      make([]float64, len(point.X)),
	}
}

// Run anneals for about effort ticks from the point, which must lie in the box and have integral
// integer variables. With a heat of 1 it forgets the start; with 0.01 it stays near. It leaves the
// point at the best feasible place seen, if there is one, and otherwise where it ended.
func (a *Annealer) Run(ctx context.Context, heat float64, effort int64) {
	a.free = a.free[:0]
	for j := range a.X {
		if a.lower[j] < a.upper[j] {
			a.free = append(a.free, j)
		}
	}
	if len(a.free) == 0 {
		return
	}
	scale := a.meanChange()
	start := a.Work
	a.weighRows(firstWeight * scale)
	a.record = math.Inf(1)
	a.remember()
	for periods := 1; a.Work-start < effort && ctx.Err() == nil; periods++ {
		a.adaptWeights()
		progress := float64(a.Work-start) / float64(effort)
		temperature := scale * heat * math.Pow(min(1, coldest/heat), progress)
		for range period + len(a.weights)/16 {
			j, value := a.propose()
			if a.try(j, value, temperature*a.random.ExpFloat64()) {
				a.remember()
			}
		}
		if periods%refreshInterval == 0 {
			copy(a.scratch, a.X)
			a.Reset(a.scratch)
		}
	}
	if !math.IsInf(a.record, 1) {
		a.Reset(a.best)
	}
}

// changes sums the sizes of the changes that are not zero, and counts them.
type changes struct{ sum, count float64 }

func (c *changes) add(change float64) {
	if size := math.Abs(change); size > 0 {
		c.sum += size
		c.count++
	}
}

// meanChange returns the mean size of the objective's change in a random move that changes it.
func (a *Annealer) meanChange() float64 {
	var c changes
	for _, j := range a.free {
		c.add(a.Change(j, a.randomValue(j)))
	}
	a.Work += int64(15 * len(a.free))
	if c.count == 0 {
		return 1
	}
	return c.sum / c.count
}

// weighRows prices each row so that the mean change of a random move costs the given amount.
func (a *Annealer) weighRows(price float64) {
	for i, entries := range a.RowEntries {
		var c changes
		for _, e := range entries {
			c.add(a.RowChange(int(e), a.randomValue(int(a.Entries[e].Var))))
		}
		a.firstWeights[i] = price
		if c.count > 0 {
			a.firstWeights[i] *= c.count / c.sum
		}
	}
	copy(a.weights, a.firstWeights)
	a.Work += int64(15 * len(a.Entries))
}

// adaptWeights begins a period.
func (a *Annealer) adaptWeights() {
	a.violated = a.violated[:0]
	for i := range a.weights {
		if !a.Holds(int32(i)) {
			a.violated = append(a.violated, int32(i))
			a.weights[i] = min(a.weights[i]*weightGrowth, a.firstWeights[i]*weightRange)
		}
	}
	if len(a.violated) == 0 {
		for i, weight := range a.weights {
			if weight*weightRange > a.firstWeights[i] {
				a.weights[i] *= weightDecay
			}
		}
	}
	a.Work += int64(60 + 4*len(a.weights))
}

// remember keeps the point if it is the best feasible one of this run.
func (a *Annealer) remember() {
	if !(a.Objective < a.record) {
		return
	}
	for range a.weights {
		if !a.Holds(a.witness) {
			return
		}
		a.witness++
		if int(a.witness) == len(a.weights) {
			a.witness = 0
		}
		a.Work += 3
	}
	a.record = a.Objective
	copy(a.best, a.X)
}

// propose returns the first move of a chain: the repair of a violated row, or a random move.
func (a *Annealer) propose() (j int, value float64) {
	a.Work += 40
	if len(a.violated) > 0 && a.random.IntN(2) == 0 {
		i := a.violated[a.random.IntN(len(a.violated))]
		if entries := a.RowEntries[i]; len(entries) > 0 && !a.Holds(i) {
			e := int(entries[a.random.IntN(len(entries))])
			return int(a.Entries[e].Var), a.repairingValue(e, a.Excess(i, a.Activity[i]))
		}
	}
	j = a.free[a.random.IntN(len(a.free))]
	return j, a.randomValue(j)
}

// randomValue returns the next integer up or down for an integer variable. A continuous one goes to
// an end of its interval or takes a step of random size.
func (a *Annealer) randomValue(j int) float64 {
	x := a.X[j]
	lower, upper := a.lower[j], a.upper[j]
	step := 1.0
	if !a.Integer[j] {
		step = upper - lower
		if math.IsInf(step, 0) {
			step = max(1, math.Abs(x))
		}
		if a.random.IntN(2) == 0 {
			step /= float64(int(2) << a.random.IntN(8))
		}
	}
	if x >= upper || x > lower && a.random.IntN(2) == 0 {
		step = -step
	}
	return moves.Clamp(x+step, lower, upper)
}
