package heuristics

import (
	"context"
	"math"
)

const (
	// The walk gives its point up after this many perturbations in a row have failed, plus
	// flipPatience for each integer variable.
	walkPatience, flipPatience = 30, 2
	// walkGain is the relative gain that counts as a new local minimum.
	walkGain = 1e-6
	// A perturbation draws its barrier below this, so that the local solver remembers the start.
	mostPerturbationBarrier = 1e-2
)

// A walk is the point that perturbations start from: the incumbent, or for a while another local
// minimum, so that the search does not circle the same place for ever.
type walk struct {
	x         []float64
	objective float64 // what a point must beat to replace x
	stale     int     // perturbations since then
	incumbent float64 // the incumbent's objective when last looked at
}

func (w *walk) moveTo(x []float64, objective float64) {
	if !(objective > w.objective-walkGain*math.Abs(objective)) {
		w.stale = 0
	}
	w.x, w.objective = append(w.x[:0], x...), objective
}

// steerWalk moves the walk to a new incumbent. A walk that is stuck either returns to the incumbent
// or takes whatever feasible point comes next.
func (f *Finder) steerWalk() {
	x, objective := f.sink.Incumbent()
	w := &f.walk
	stuck := w.stale > walkPatience+flipPatience*len(f.integers)
	switch {
	case len(x) != len(f.start) && objective < w.incumbent:
		w.objective, w.incumbent = min(w.objective, objective), objective // a value to beat, without a point
	case objective < w.incumbent, stuck && len(x) == len(f.start) && objective < w.objective && f.random.IntN(4) == 0:
		w.moveTo(x, objective)
		w.incumbent, w.stale = objective, 0
	case stuck:
		w.objective, w.stale = math.Inf(1), 0
	}
}

// multistart solves locally from a random point. Its integers are random too, or those of the
// node's point or the walk's.
func (f *Finder) multistart(ctx context.Context, v *Visit) {
	f.setStart(v.Point)
	f.drawStart()
	if integers := [3][]float64{nil, v.Point, f.walk.x}[f.random.IntN(3)]; integers != nil {
		for _, j := range f.integers {
			f.start[j] = integers[j]
		}
		f.setStart(f.start)
	}
	f.polish(ctx, f.logUniform(nearBarrier, 1), "multistart")
}

// drawStart redraws f.start: evenly over the box, or with most variables at their lower bounds,
// as the flows of a network and the weights of a portfolio are.
func (f *Finder) drawStart() {
	share := 1.0
	if f.random.IntN(2) == 0 {
		share = f.logUniform(1/float64(len(f.start)), 1)
	}
	for j := range f.start {
		if lower := f.fixer.root.Lower[j]; f.random.Float64() > share && !math.IsInf(lower, 0) {
			f.start[j] = lower
		} else {
			f.start[j] = f.drawValue(j)
		}
	}
	f.ticks += int64(20 * len(f.start))
}

// drawValue returns a random value of variable j. An infinite bound is replaced by one at about the
// size that the variable has in f.start.
func (f *Finder) drawValue(j int) float64 {
	reach := max(1, math.Abs(f.start[j]))
	lower, upper := f.fixer.root.Lower[j], f.fixer.root.Upper[j]
	if math.IsInf(lower, 0) {
		lower = min(f.start[j], upper) - reach
	}
	if math.IsInf(upper, 0) {
		upper = max(f.start[j], lower) + reach
	}
	return lower + f.random.Float64()*(upper-lower)
}

// perturb solves locally from the walk's point, after shaking all continuous variables a little
// or redrawing a few.
func (f *Finder) perturb(ctx context.Context, _ *Visit) {
	f.setStart(f.walk.x)
	f.walk.stale++
	pull := 1.0
	if n := len(f.start); f.random.IntN(3) == 0 {
		pull = f.logUniform(0.03, 0.5)
		f.markNeighbourhood(n, false)
	} else {
		f.markNeighbourhood(int(f.logUniform(2, 2+float64(n)/2)), false)
	}
	for j, marked := range f.marked {
		if marked && !f.model.Integer[j] {
			f.start[j] += pull * (f.drawValue(j) - f.start[j])
		}
	}
	f.polish(ctx, f.logUniform(nearBarrier, mostPerturbationBarrier), "perturbation")
}

// flip changes one or two integer variables of the walk's point, lets propagation adjust the
// others, and solves for the continuous ones.
func (f *Finder) flip(ctx context.Context, _ *Visit) {
	f.setStart(f.walk.x)
	f.walk.stale++
	f.shuffle(f.integers)
	changed := min(1+f.random.IntN(2), len(f.integers))
	// Most binaries are off, so the second change looks for one that is on.
	for k := 1; changed == 2 && k < len(f.integers); k++ {
		if j := f.integers[k]; f.start[j] > f.fixer.root.Lower[j] {
			f.integers[1], f.integers[k] = j, f.integers[1]
			break
		}
	}
	for _, j := range f.integers[:changed] {
		if x := f.start[j]; x >= f.fixer.root.Upper[j] || x > f.fixer.root.Lower[j] && f.random.IntN(2) == 0 {
			f.start[j]--
		} else {
			f.start[j]++
		}
	}
	f.fixer.reset()
	if f.fixer.fixAll(ctx, f.integers[:changed], f.start) {
		f.complete(ctx, f.logUniform(nearBarrier, farBarrier), "flip")
	}
}

// markNeighbourhood marks variables until count of them, or of the integer ones, are marked. Half
// of the time they are drawn independently, and otherwise by a random walk along the rows.
func (f *Finder) markNeighbourhood(count int, integersOnly bool) {
	n, m := len(f.marked), f.model
	for j := range f.marked {
		f.marked[j] = count >= n
	}
	connected, j := f.random.IntN(2) == 0, f.random.IntN(n)
	// The limit on the steps ends a walk that is caught in a small component.
	for steps := 0; count > 0 && count < n && steps < 8*n; steps++ {
		if !f.marked[j] && (m.Integer[j] || !integersOnly) {
			count--
		}
		f.marked[j] = true
		if entries := m.Entries[m.Start[j]:m.Start[j+1]]; connected && len(entries) > 0 {
			row := m.RowEntries[entries[f.random.IntN(len(entries))].Row]
			j = int(m.Entries[row[f.random.IntN(len(row))]].Var)
		} else {
			j = f.random.IntN(n)
		}
		f.ticks += 20
	}
}
