package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/quadratic"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/node"
)

const (
	// maxProbePasses limits how often all binaries are probed. A further pass finds little.
	maxProbePasses = 2
	// maxProbeWork limits all probing to about a tenth of a second, in ticks.
	maxProbeWork = 1e8
	// leastTightening is the share of a big-M coefficient that must go for it to be changed.
	leastTightening = 1e-3
)

// A prober tries both values of each binary.
type prober struct {
	// rows are the problem's own, whose coefficients the prober shrinks.
	rows []instances.Row
	// rowsOf has the indices of the rows in which each variable has a linear term.
	rowsOf [][]int
	// propagator has a copy of the rows, since those change.
	propagator *node.Propagator
	// root is the domain with all that has been found so far.
	root *node.Domain
	// branches has the propagated domain for each value of the current binary.
	branches [2]*node.Domain
	// ownWork is the number of ticks that were spent outside the propagator.
	ownWork int64
	// tightened counts the coefficients that have shrunk.
	tightened int
}

// probe keeps what both values of a binary imply, and shrinks its big-M coefficients to what its
// rows need for each value.
func (p *presolver) probe(ctx context.Context) {
	isOpenBinary := func(v instances.Variable) bool { return v.IsBinary() && v.Lower < v.Upper }
	if len(p.Rows) == 0 || !slices.ContainsFunc(p.Variables, isOpenBinary) {
		return
	}
	b := newProber(p.withoutObjective())
	for j, v := range p.Variables {
		if p.probeWork+b.work() > maxProbeWork || ctx.Err() != nil {
			break
		}
		if v.IsBinary() && !b.root.Fixed(j) && !b.probe(j) {
			p.infeasible = true
			return
		}
	}
	p.probeWork += b.work()
	p.changes += b.tightened
	p.install(b.root)
}

func newProber(p *instances.Problem) *prober {
	b := &prober{
		rows:       p.Rows,
		rowsOf:     make([][]int, len(p.Variables)),
		propagator: node.NewPropagator(p.Normalized()),
		root:       node.NewDomain(p),
		branches:   [2]*node.Domain{node.NewDomain(p), node.NewDomain(p)},
	}
	for i, r := range p.Rows {
		for _, t := range r.Body.Linear {
			b.rowsOf[t.Var] = append(b.rowsOf[t.Var], i)
		}
	}
	return b
}

func (b *prober) work() int64 { return b.ownWork + b.propagator.Work() }

// probe narrows the root by what both values of binary j imply. It reports false if neither is possible.
func (b *prober) probe(j int) bool {
	var possible [2]bool
	for value, d := range b.branches {
		d.Set(b.root)
		d.Lower[j], d.Upper[j] = float64(value), float64(value)
		possible[value] = b.propagator.PropagateFrom(d, math.Inf(1), j)
	}
	b.ownWork += 5 * int64(len(b.root.Lower))
	switch {
	case possible[0] && possible[1]:
		for k := range b.root.Lower {
			b.root.Lower[k] = min(b.branches[0].Lower[k], b.branches[1].Lower[k])
			b.root.Upper[k] = max(b.branches[0].Upper[k], b.branches[1].Upper[k])
		}
		for _, i := range b.rowsOf[j] {
			b.tightenRow(&b.rows[i], j)
		}
	case possible[0]:
		b.root.Set(b.branches[0])
	case possible[1]:
		b.root.Set(b.branches[1])
	}
	return possible[0] || possible[1]
}

// onlySide returns the side of a one-sided row, and the sign with which the row reads sign·body ≤ sign·side.
// The side is nil if the row has two.
func onlySide(r *instances.Row) (side *float64, sign float64) {
	switch {
	case math.IsInf(r.Upper, 1):
		return &r.Lower, -1
	case math.IsInf(r.Lower, -1):
		return &r.Upper, 1
	}
	return nil, 0
}

// tightenRow takes the slack out of a one-sided row for the value of binary j that switches it off.
// For the other value the row stays as it is.
func (b *prober) tightenRow(r *instances.Row, j int) {
	side, sign := onlySide(r)
	k, found := slices.BinarySearchFunc(r.Body.Linear, j, func(t instances.Term, j int) int { return t.Var - j })
	if side == nil || !found {
		return
	}
	coef := r.Body.Linear[k].Coef
	off := 0
	if sign*coef < 0 {
		off = 1
	}
	// The row's other terms are summed apart from the binary's, which may dwarf them.
	r.Body.Linear[k].Coef = 0
	lower, upper, size := rangeOver(r.Body, b.branches[off])
	r.Body.Linear[k].Coef = coef
	b.ownWork += 10 * int64(quadratic.Terms(r.Body))
	reach := max(sign*lower, sign*upper)
	if !isWhole(reach) {
		reach += roundoff.Presolve * size
	}
	// These are the sides that the other terms have to meet, with the binary off and on.
	loose := sign * (*side - coef*float64(off))
	tight := sign * (*side - coef*float64(1-off))
	hasSlack := loose-reach > leastTightening*math.Abs(coef)
	wouldVanish := reach-tight < leastTightening*max(1, size)*1e-3
	if !hasSlack || wouldVanish {
		return
	}
	if off == 1 {
		r.Body.Linear[k].Coef = sign * (tight - reach)
	} else {
		r.Body.Linear[k].Coef = sign * (reach - tight)
		*side = sign * reach
	}
	b.tightened++
}
