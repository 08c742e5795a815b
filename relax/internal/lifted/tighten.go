package lifted

import (
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

// tightening is the state of bound tightening.
type tightening struct {
	// wanted marks the ends still to be tried, lower at 2j and upper at 2j + 1.
	wanted []bool
	// cost is zero, except for the variable whose end is being optimised.
	cost []float64
	// changed lists the variables that were narrowed in this pass.
	changed []int
	// spent is the ticks that optimising ends has taken, at all nodes.
	spent int64
}

const (
	// leastShrink is the share of a continuous interval that a new bound must remove.
	leastShrink = 0.01
	// wideInterval is the width, relative to the new bound, beyond which an interval counts as no wider.
	wideInterval = 1e3
	// leastWidth keeps a narrowed interval wider than the simplex method's tolerance.
	leastWidth = 1e-7
)

// narrow moves one end of a variable's interval, if that is a step worth taking.
func (b *Bounder) narrow(j int, upper bool, value float64) bool {
	// With the sign applied, the end is a lower one, which moves from its place towards the limit.
	d := b.request.Domain
	sign := signOf(upper)
	end, limit := &d.Lower[j], d.Upper[j]
	if upper {
		end, limit = &d.Upper[j], -d.Lower[j]
	}
	from, to := sign*(*end), min(sign*value, limit)
	if b.Problem.Variables[j].Integer {
		to = min(math.Ceil(sign*value-lifting.Integral), limit)
	} else {
		if nearLimit := limit - leastWidth*max(1, math.Abs(limit)); nearLimit < to && to < limit {
			to = nearLimit
		}
		if to-from < leastShrink*min(limit-from, wideInterval*max(1, math.Abs(to))) {
			return false
		}
	}
	if !(to > from) || math.Abs(to) > cut.MaxCoefficient {
		return false
	}
	*end = sign*to + 0 // the sum turns −0 into 0
	b.tightening.changed = append(b.tightening.changed, j)
	return true
}

// signOf returns the cost that drives a variable to its upper or lower end.
func signOf(upper bool) float64 {
	if upper {
		return -1
	}
	return 1
}

// tightenByReducedCosts removes the values at which the last proof alone reaches the cutoff.
func (b *Bounder) tightenByReducedCosts() {
	b.tightening.changed = b.tightening.changed[:0]
	room := b.cutoff() - b.proven
	if !(room > 0) || math.IsInf(room, 1) {
		return
	}
	for j, reduced := range b.proof.reduced[:len(b.Problem.Variables)] {
		slope := math.Abs(reduced) - roundoff.Bound*b.proof.size[j]
		if lower, upper := b.lp.Box.Lower[j], b.lp.Box.Upper[j]; slope > 0 && slope*(upper-lower) > room {
			if reduced > 0 {
				b.narrow(j, true, lower+room/slope+roundoff.Bound*math.Abs(lower))
			} else {
				b.narrow(j, false, upper-room/slope-roundoff.Bound*math.Abs(upper))
			}
		}
	}
}

// chooseEnds marks both ends of the variables for which choose is true, and reports whether there is one.
func (b *Bounder) chooseEnds(choose func(j int) bool) bool {
	wanted := b.tightening.wanted
	for j, v := range b.Problem.Variables {
		wanted[2*j] = !v.IsBinary() && !b.request.Domain.Fixed(j) && choose(j)
		wanted[2*j+1] = wanted[2*j]
	}
	return slices.Contains(wanted, true)
}

// tightenByOptimisation narrows the chosen ends within a budget, propagates, and solves the LP again.
// It returns the mean share of an interval that went.
func (b *Bounder) tightenByOptimisation(ctx context.Context, budget int64) (shrink float64) {
	started := b.Work()
	b.tightenByReducedCosts()
	b.skipReached(b.x)
	shrink = b.optimiseEnds(ctx, started+budget)
	if !b.closed() && !b.propagator.PropagateFrom(b.request.Domain, b.cutoff(), b.tightening.changed...) {
		b.result.Bound = math.Inf(1)
	}
	if !b.closed() {
		b.lp.setDomain(b.request.Domain)
		b.runCutRounds(ctx)
	}
	b.tightening.spent += b.Work() - started
	return shrink
}

// optimiseEnds minimises and maximises the chosen variables over the LP and the cutoff, until the
// work reaches a limit. It leaves the solver as it found it, and returns the mean share that went.
func (b *Bounder) optimiseEnds(ctx context.Context, limit int64) float64 {
	lp := b.lp
	lp.simplexBasis = lp.solver.Basis(lp.simplexBasis)
	cuts := len(lp.cuts)
	b.addCutoffRow()
	for j := range b.Cost {
		lp.solver.SetCost(j, 0)
	}
	var shrink, tried float64
	for k, wanted := range b.tightening.wanted {
		if wanted && b.Work() < limit && ctx.Err() == nil && !b.closed() {
			shrink += b.optimiseEnd(ctx, k/2, k%2 == 1)
			tried++
		}
	}
	for j, c := range b.Cost {
		lp.solver.SetCost(j, c)
	}
	for _, j := range b.tightening.changed {
		lp.solver.SetBounds(j, lp.loaded.Lower[j], lp.loaded.Upper[j])
	}
	lp.deleteCuts(func(k int) bool { return k >= cuts })
	lp.solver.SetBasis(lp.simplexBasis)
	return shrink / max(1, tried)
}

// addCutoffRow adds objective ≤ cutoff as a cut of no family, which must be deleted before any is built again.
func (b *Bounder) addCutoffRow() {
	cutoff := b.cutoff()
	if math.IsInf(cutoff, 1) {
		return
	}
	row := b.lp.appendCut(cut.Cut{})
	row.Upper = cutoff - b.Offset + roundoff.Bound*(math.Abs(cutoff)+math.Abs(b.Offset))
	for j, c := range b.Cost {
		cut.Push(row, int32(j), c)
	}
	b.lp.solver.AddRows(*row)
}

// optimiseEnd tightens one end of a variable's interval, and returns the share of it that went.
func (b *Bounder) optimiseEnd(ctx context.Context, j int, upper bool) float64 {
	b.setCost(j, signOf(upper))
	defer b.setCost(j, 0)
	status := b.lp.solver.Solve(ctx, simplex.Limits{Iterations: 100 + b.lp.numRows()})
	if status == simplex.Infeasible && b.proof.refutes(b.lp) {
		b.result.Bound = math.Inf(1)
	}
	if status != simplex.Optimal {
		return 0
	}
	b.skipReached(b.lp.solver.Values())
	d := b.request.Domain
	before := d.Upper[j] - d.Lower[j]
	if !b.narrow(j, upper, signOf(upper)*b.proof.prove(b.lp, b.tightening.cost)) {
		return 0
	}
	// The cuts stay on the loaded box, which is wider, until all ends are done.
	b.lp.Box.Lower[j], b.lp.Box.Upper[j] = d.Lower[j], d.Upper[j]
	b.lp.solver.SetBounds(j, d.Lower[j], d.Upper[j])
	if math.IsInf(before, 1) {
		return 1
	}
	return 1 - (d.Upper[j]-d.Lower[j])/before
}

// setCost gives a variable a cost in the search for an end.
func (b *Bounder) setCost(j int, cost float64) {
	b.tightening.cost[j] = cost
	b.lp.solver.SetCost(j, cost)
}

// skipReached gives up on the ends that a point of the LP comes close to.
func (b *Bounder) skipReached(x []float64) {
	d := b.request.Domain
	wanted := b.tightening.wanted
	for j := range min(len(x), len(d.Lower)) {
		near := leastShrink * min(d.Upper[j]-d.Lower[j], max(1, math.Abs(x[j])))
		wanted[2*j] = wanted[2*j] && x[j] > d.Lower[j]+near
		wanted[2*j+1] = wanted[2*j+1] && x[j] < d.Upper[j]-near
	}
	b.lp.Work += int64(3 * len(d.Lower))
}
