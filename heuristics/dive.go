package heuristics

import (
	"context"
	"math"
)

const (
	// fractional is the distance from an integer at which a local solution counts as undecided.
	fractional = 1e-4
	// A dive around the walk's point frees a share of the integer variables between these.
	leastFreed, mostFreed = 0.15, 0.8
	// Each round of a dive fixes one in diveDivisor of the undecided variables, and after
	// maxDiveRounds the rest at once.
	diveDivisor, maxDiveRounds = 3, 20
)

// dive solves locally with the integer variables relaxed, fixes some of them, and repeats. Unlike
// a dive on a convex relaxation, it stays on the nonconvex rows all the way down.
func (f *Finder) dive(ctx context.Context, v *Visit) {
	f.fixer.reset()
	f.setStart(v.Point)
	if f.walk.x != nil && f.random.IntN(4) > 0 {
		kept := f.keptAround(f.logUniform(leastFreed, mostFreed))
		if !f.fixer.fixAll(ctx, kept, f.walk.x) {
			return
		}
		f.setStart(f.walk.x)
		f.walk.stale++
	} else if f.random.IntN(2) == 0 {
		f.drawStart()
	}
	barrier := f.logUniform(nearBarrier, farBarrier)
	for round := range maxDiveRounds {
		if !f.solveLocally(ctx, barrier, f.walk.objective) || f.objectiveAt(f.start) >= f.walk.objective {
			if round == 0 || f.walk.x != nil {
				return
			}
			break
		}
		undecided := f.undecided()
		if len(undecided) == 0 {
			break
		}
		for _, j := range undecided[:1+len(undecided)/diveDivisor] {
			if !f.fixer.fix(j, f.diveTarget(j)) {
				return
			}
		}
		barrier = nearBarrier
	}
	f.fixer.sortBySureness(f.integers, f.start)
	f.complete(ctx, nearBarrier, "local dive")
}

// undecided lists the integer variables that are fractional in f.start, the surest first.
func (f *Finder) undecided() []int {
	f.chosen = f.chosen[:0]
	for _, j := range f.integers {
		if x := f.start[j]; math.Abs(x-math.Round(x)) > fractional {
			f.chosen = append(f.chosen, j)
		}
	}
	f.shuffle(f.chosen)
	if f.random.IntN(4) > 0 {
		f.fixer.sortBySureness(f.chosen, f.start)
	}
	return f.chosen
}

// diveTarget rounds at random, with a lean upwards: a binary that switches a flow on is often
// far below ½ in a relaxation that needs it.
func (f *Finder) diveTarget(j int) float64 {
	x := f.start[j]
	if u := f.random.Float64(); u*u*u < x-math.Floor(x) {
		return math.Ceil(x)
	}
	return math.Floor(x)
}

// keptAround returns the integer variables outside a random neighbourhood that holds the given
// share of them. Half of the time it leaves out those that are off in the walk's point, so that
// the relaxation may choose among all of them for the places that have come free.
func (f *Finder) keptAround(share float64) []int {
	f.markNeighbourhood(max(2, int(share*float64(len(f.integers)))), true)
	f.chosen = f.chosen[:0]
	onlyOn := f.random.IntN(2) == 0
	for _, j := range f.integers {
		if !f.marked[j] && (!onlyOn || f.walk.x[j] > f.fixer.root.Lower[j]) {
			f.chosen = append(f.chosen, j)
		}
	}
	return f.chosen
}
