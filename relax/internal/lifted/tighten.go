package lifted

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/internal/roundoff"
)

// tightening is the state of bound tightening by optimisation.
type tightening struct {
	// widths has each variable's width at the end of the root, if this worker bounded it.
	widths []float64
	cost   []float64
	// wanted marks the ends still to be tried, lower at 2j and upper at 2j + 1.
	wanted []bool
	spent  int64
}

const (
	// leastShrink is the share of a continuous interval that a new bound must remove.
	leastShrink = 0.01
	// leastWidth keeps a narrowed interval wider than the simplex method's tolerance.
	leastWidth = 1e-7
)

// narrow moves one end of a variable's interval, if that is a step worth taking.
func (b *Bounder) narrow(j int, upper bool, value float64) bool {
	d, sign := b.request.Domain, 1.0
	end, opposite := &d.Lower[j], d.Upper[j]
	if upper {
		end, opposite, sign = &d.Upper[j], d.Lower[j], -1
	}
	// With the sign applied, the end is a lower one.
	from, to, limit := sign**end, sign*value, sign*opposite
	if b.problem.Variables[j].Integer {
		to = min(math.Ceil(to-integral), limit)
	} else {
		to = min(to, limit)
		if to > limit-leastWidth*max(1, math.Abs(limit)) && to < limit {
			to = limit - leastWidth*max(1, math.Abs(limit))
		}
		if to-from < leastShrink*min(limit-from, 1e3*max(1, math.Abs(to))) {
			return false
		}
	}
	if !(to > from) || math.Abs(to) > maxCoefficient {
		return false
	}
	*end = sign*to + 0
	b.changed = append(b.changed, j)
	return true
}

// tightenByReducedCosts removes the values at which the last proof alone reaches the cutoff.
func (b *Bounder) tightenByReducedCosts() {
	b.changed = b.changed[:0]
	room := b.request.Search.Cutoff() - b.proven
	if !(room > 0) || math.IsInf(room, 1) {
		return
	}
	for j := range b.problem.Variables {
		d := b.proof.reduced[j]
		slope := math.Abs(d) - roundoff.Bound*b.proof.size[j]
		if lower, upper := b.box.lower[j], b.box.upper[j]; slope > 0 && slope*(upper-lower) > room {
			if d > 0 {
				b.narrow(j, true, lower+room/slope+roundoff.Bound*math.Abs(lower))
			} else {
				b.narrow(j, false, upper-room/slope-roundoff.Bound*math.Abs(upper))
			}
		}
	}
}

// tightenByOptimisation minimises and maximises the wanted variables over the LP and the cutoff,
// within a budget, and solves the LP again. It returns the mean share of an interval that went.
func (b *Bounder) tightenByOptimisation(ctx context.Context, budget int64) (shrink float64) {
	t, d := &b.tightening, b.request.Domain
	started := b.Work()
	defer func() { t.spent += b.Work() - started }()
	b.tightenByReducedCosts()
	b.skipReached(b.x)
	b.states = b.solver.Basis(b.states[:0])
	cuts := len(b.cuts)
	b.addCutoffRow()
	for j := range b.cost {
		b.solver.SetCost(j, 0)
	}
	tried := 0.0
	for k := range t.wanted {
		if t.wanted[k] && b.Work()-started < budget && ctx.Err() == nil && !b.closed() {
			shrink += b.optimiseEnd(ctx, k/2, k%2 == 1)
			tried++
		}
	}
	for j, c := range b.cost {
		b.solver.SetCost(j, c)
	}
	for _, j := range b.changed {
		b.solver.SetBounds(j, b.loaded.lower[j], b.loaded.upper[j])
	}
	b.deleteCuts(func(k int) bool { return k >= cuts })
	b.solver.SetBasis(b.states)
	if !b.closed() && !b.propagator.PropagateFrom(d, b.request.Search.Cutoff(), b.changed...) {
		b.result.Bound = math.Inf(1)
	}
	if !b.closed() {
		b.setDomain(d)
		b.cutPlanes(ctx)
	}
	return shrink / max(1, tried)
}

// addCutoffRow adds objective ≤ cutoff as a cut that no recipe describes, to be deleted by position.
func (b *Bounder) addCutoffRow() {
	cutoff := b.request.Search.Cutoff()
	if math.IsInf(cutoff, 1) {
		return
	}
	b.stage(cut{kind: cutoffCut})
	row := &b.cutRows[len(b.cuts)-1]
	row.Upper = cutoff - b.offset + roundoff.Bound*(math.Abs(cutoff)+math.Abs(b.offset))
	for j, c := range b.cost {
		push(row, int32(j), c)
	}
	b.solver.AddRows(*row)
}

// optimiseEnd tightens one end of a variable's interval, and returns the share of it that went.
func (b *Bounder) optimiseEnd(ctx context.Context, j int, upper bool) float64 {
	t, d, sign := &b.tightening, b.request.Domain, 1.0
	if upper {
		sign = -1
	}
	t.cost[j] = sign
	b.solver.SetCost(j, sign)
	defer func() {
		t.cost[j] = 0
		b.solver.SetCost(j, 0)
	}()
	status := b.solver.Solve(ctx, simplex.Limits{Iterations: 100 + len(b.rows) + len(b.cuts)})
	if status == simplex.Infeasible && b.refutes(&b.proof) {
		b.result.Bound = math.Inf(1)
	}
	if status != simplex.Optimal {
		return 0
	}
	b.skipReached(b.solver.Values())
	before := d.Upper[j] - d.Lower[j]
	if !b.narrow(j, upper, sign*b.certify(&b.proof, t.cost)) {
		return 0
	}
	// The cuts stay on the loaded box, which is wider, until all ends are done.
	b.box.lower[j], b.box.upper[j] = d.Lower[j], d.Upper[j]
	b.solver.SetBounds(j, d.Lower[j], d.Upper[j])
	if math.IsInf(before, 1) {
		return 1
	}
	return 1 - (d.Upper[j]-d.Lower[j])/before
}

// skipReached gives up on the ends that a point of the LP comes close to.
func (b *Bounder) skipReached(x []float64) {
	d, wanted := b.request.Domain, b.tightening.wanted
	for j := range min(len(x), len(d.Lower)) {
		near := leastShrink * min(d.Upper[j]-d.Lower[j], max(1, math.Abs(x[j])))
		wanted[2*j] = wanted[2*j] && x[j] > d.Lower[j]+near
		wanted[2*j+1] = wanted[2*j+1] && x[j] < d.Upper[j]-near
	}
	b.work += int64(3 * len(d.Lower))
}

// want marks both ends of the variables for which choose is true, and reports whether there is one.
func (b *Bounder) want(choose func(j int) bool) (some bool) {
	t := &b.tightening
	if t.wanted == nil {
		t.wanted, t.cost = make([]bool, 2*len(b.problem.Variables)), make([]float64, b.columns)
	}
	for j, v := range b.problem.Variables {
		t.wanted[2*j] = !v.IsBinary() && !b.request.Domain.Fixed(j) && choose(j)
		t.wanted[2*j+1] = t.wanted[2*j]
		some = some || t.wanted[2*j]
	}
	return some
}
