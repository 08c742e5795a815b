package heuristics

import (
	"context"
	"math"
	"math/bits"

	"github.com/parabolic/parabolic/heuristics/internal/search"
)

const (
	// The shortest tabu search makes about this many steps for each variable, and the shortest
	// annealing spends this many ticks on each variable and each entry of a row.
	tabuSteps, annealingTicks int64 = 2, 1500
	// maxSearchEffort, in ticks, keeps one search from holding up its worker.
	maxSearchEffort int64 = 50e6
	// Annealing starts between these heats.
	leastHeat, mostHeat = 0.03, 0.5
)

// luby returns term k ≥ 1 of 1, 1, 2, 1, 1, 2, 4, …, the run lengths that are within a logarithmic
// factor of the best when nothing is known about how long a run should be.
func luby(k int) int64 {
	for k&(k+1) != 0 {
		k -= 1<<(bits.Len(uint(k))-1) - 1
	}
	return int64(k+1) / 2
}

// shortSearch returns the effort of the shortest tabu search or annealing.
func (f *Finder) shortSearch() int64 {
	n := int64(len(f.start))
	if len(f.problem.Rows) == 0 {
		return min(tabuSteps*n*(n+30), maxSearchEffort)
	}
	return min(annealingTicks*(n+int64(len(f.model.Entries))), maxSearchEffort)
}

// nextSearch returns the effort of the next search, as far as the budget allows.
func (f *Finder) nextSearch(budget int64) int64 {
	f.searches++
	return min(f.shortSearch()*luby(f.searches), maxSearchEffort, max(f.shortSearch(), 2*budget))
}

// tabu searches a problem without rows from the node's rounded point, or from the walk's point with
// a part of its variables redrawn.
func (f *Finder) tabu(ctx context.Context, v *Visit) {
	f.setStart(f.rounded)
	if f.searches > 0 && f.walk.x != nil {
		if f.random.IntN(3) > 0 {
			f.setStart(f.walk.x)
		}
		f.walk.stale++
		share := f.logUniform(0.1, 1)
		for j, x := range f.start {
			if f.random.Float64() < share {
				f.start[j] = f.drawEnd(j, x)
			}
		}
	}
	f.point.Reset(f.start)
	f.runTabu(ctx, f.nextSearch(v.Budget))
}

// cool anneals a problem without rows, and ends with a short tabu search.
func (f *Finder) cool(ctx context.Context, v *Visit) {
	f.point.Reset(f.rounded)
	f.tabuSearch.Cool(ctx, f.nextSearch(v.Budget))
	f.runTabu(ctx, f.shortSearch()/improveDivisor)
}

// drawEnd returns a bound of variable j at random, or x in place of an infinite one.
func (f *Finder) drawEnd(j int, x float64) float64 {
	end := f.model.Lower[j]
	if f.random.IntN(2) == 0 {
		end = f.model.Upper[j]
	}
	if math.IsInf(end, 0) {
		return x
	}
	return end
}

func (f *Finder) runTabu(ctx context.Context, effort int64) {
	f.tabuSearch.Run(ctx, effort)
	f.propose(f.point.X, f.point.Objective, "tabu")
}

// anneal searches a problem with rows from the node's rounded point or from the walk's.
func (f *Finder) anneal(ctx context.Context, v *Visit) {
	f.setStart(f.rounded)
	if f.walk.x != nil && f.random.IntN(2) == 0 {
		f.setStart(f.walk.x)
	}
	f.runAnnealer(ctx, f.logUniform(leastHeat, mostHeat), f.nextSearch(v.Budget))
	if f.shape.continuous > 0 {
		f.setStart(f.point.X)
		f.polish(ctx, nearBarrier, "annealing")
	}
}

// runAnnealer anneals from f.start.
func (f *Finder) runAnnealer(ctx context.Context, heat float64, effort int64) {
	root := f.fixer.root
	if f.annealer == nil {
		f.annealer = search.NewAnnealer(f.point, root.Lower, root.Upper, f.random)
	}
	for j, x := range f.start {
		f.start[j] = root.Clamp(j, x)
	}
	f.point.Reset(f.start)
	f.annealer.Run(ctx, heat, effort)
	if f.point.Feasible() {
		f.propose(f.point.X, f.point.Objective, "annealing")
	}
}
