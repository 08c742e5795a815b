package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/node"
)

const (
	// maxProbePasses and maxProbeWork limit probing, to about a tenth of a second.
	maxProbePasses = 2
	maxProbeWork   = 1e8
	// leastTightening is the share of a big-M coefficient that must go for it to be changed.
	leastTightening = 1e-3
)

// A prober tries both values of each binary.
type prober struct {
	*presolver
	propagator *node.Propagator
	root       *node.Domain
	sides      [2]*node.Domain
	rowsOf     [][]int
}

// probe keeps what both values of a binary imply, and shrinks its big-M coefficients to what its
// rows need for each value.
func (p *presolver) probe(ctx context.Context) {
	if len(p.Rows) == 0 || !slices.ContainsFunc(p.Variables, func(v instances.Variable) bool { return v.IsBinary() && v.Lower < v.Upper }) {
		return
	}
	// The propagator gets rows of its own, because these change under it.
	root := node.NewDomain(p.Problem)
	rowsOnly := instances.Problem{Variables: p.Variables, Rows: p.Rows}
	b := prober{p, node.NewPropagator(rowsOnly.Normalized()), root, [2]*node.Domain{root.Clone(), root.Clone()}, make([][]int, len(p.Variables))}
	for i, r := range p.Rows {
		for _, t := range r.Body.Linear {
			b.rowsOf[t.Var] = append(b.rowsOf[t.Var], i)
		}
	}
	for j, v := range p.Variables {
		if p.infeasible || p.probeWork+b.propagator.Work() > maxProbeWork || ctx.Err() != nil {
			break
		}
		if v.IsBinary() && !root.Fixed(j) {
			b.try(j)
		}
	}
	p.probeWork += b.propagator.Work()
	if !p.infeasible {
		p.install(root)
	}
}

func (b *prober) try(j int) {
	var possible [2]bool
	for value, d := range b.sides {
		d.Set(b.root)
		d.Lower[j], d.Upper[j] = float64(value), float64(value)
		possible[value] = b.propagator.PropagateFrom(d, math.Inf(1), j)
	}
	b.probeWork += 5 * int64(len(b.root.Lower))
	switch possible {
	case [2]bool{false, false}:
		b.infeasible = true
	case [2]bool{true, false}:
		b.root.Set(b.sides[0])
	case [2]bool{false, true}:
		b.root.Set(b.sides[1])
	default:
		for k := range b.root.Lower {
			b.root.Lower[k] = min(b.sides[0].Lower[k], b.sides[1].Lower[k])
			b.root.Upper[k] = max(b.sides[0].Upper[k], b.sides[1].Upper[k])
		}
		for _, i := range b.rowsOf[j] {
			b.tightenRow(&b.Rows[i], j)
		}
	}
}

// tightenRow takes the slack out of a one-sided row for the value of binary j that switches it off.
// For the other value the row stays as it is.
func (b *prober) tightenRow(r *instances.Row, j int) {
	sign, side := 1.0, &r.Upper
	if math.IsInf(r.Upper, 1) {
		sign, side = -1, &r.Lower
	} else if !math.IsInf(r.Lower, -1) {
		return
	}
	k, found := slices.BinarySearchFunc(r.Body.Linear, j, func(t instances.Term, j int) int { return t.Var - j })
	if !found {
		return
	}
	coef, off := r.Body.Linear[k].Coef, 0
	if sign*coef < 0 {
		off = 1
	}
	// The row's other terms are summed apart from the binary's, which may dwarf them.
	r.Body.Linear[k].Coef = 0
	lower, upper, size := rangeOver(r.Body, b.sides[off])
	r.Body.Linear[k].Coef = coef
	b.probeWork += 10 * int64(len(r.Body.Linear)+len(r.Body.Products))
	reach := max(sign*lower, sign*upper)
	if !whole(reach) {
		reach += roundoff.Presolve * size
	}
	// The sides that the other terms have to meet, with the binary off and on.
	loose, tight := sign*(*side-coef*float64(off)), sign*(*side-coef*float64(1-off))
	if !(loose-reach > leastTightening*math.Abs(coef)) || reach-tight < leastTightening*max(1, size)*1e-3 {
		return
	}
	if off == 1 {
		r.Body.Linear[k].Coef = sign * (tight - reach)
	} else {
		r.Body.Linear[k].Coef, *side = sign*(reach-tight), sign*reach
	}
	b.changes++
}
