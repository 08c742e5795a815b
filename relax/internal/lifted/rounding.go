package lifted

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic/simplex"
)

// A rounder finds cuts that hold because columns are integers: mixed-integer rounding of the
// model's rows and their sums, the same of the basis's rows, which gives Gomory's cuts, and bounds
// that binaries imply.
type rounder struct {
	*program
	x, activities []float64
	integer       []bool
	// lowers and uppers have each variable's bounds that depend on a binary.
	lowers, uppers [][]variableBound
	rowsOf         [][]int32

	sum, path accumulator
	knapsack  knapsack
	found     []scoredRow
}

// A variableBound is slope·x[binary] + constant.
type variableBound struct {
	binary          int32
	slope, constant float64
}

func (v variableBound) at(x []float64) float64 {
	if v.binary == none {
		return v.constant
	}
	return v.slope*x[v.binary] + v.constant
}

type scoredRow struct {
	simplex.Row
	norm, efficacy float64
}

const (
	// leastEfficacy is the distance by which a cut must separate x.
	leastEfficacy = 1e-4
	// maxParallel is the largest cosine between two cuts of one round.
	maxParallel = 0.9
	// maxPath limits the rows that are summed before rounding.
	maxPath = 5
	// roundingRounds limits the rounds of cuts at the root. They also end after
	// three in a row that close less than roundingProgress of the gap.
	roundingRounds, roundingProgress = 25, 0.003
	// roundingGain is the share of the gap that all rounds must close for their cuts to be kept.
	roundingGain = 0.01
	// A cut may have shortCut terms, and a tenth of the columns more.
	shortCut = 20
	// probingWork limits the search for implied bounds.
	probingWork = 3e7
)

// roundRows adds rounds of integer cuts at the root, and keeps in the pool those that end up tight.
func (b *Bounder) roundRows(ctx context.Context) {
	if !b.fractional() {
		return
	}
	started, first := b.Work(), b.objective
	r := b.newRounder()
	b.pool = slices.Clone(b.pool) // snapshots share the old one
	for round, idle := 0, 0; round < roundingRounds && idle < 3 && b.fractional() && ctx.Err() == nil; round++ {
		if b.Work()-started > b.request.Effort {
			break
		}
		previous := b.objective
		b.retire(1)
		if !b.solve(ctx) || r.separate(b.x) == 0 {
			break
		}
		b.cutPlanes(ctx)
		if b.objective-previous > roundingProgress*b.gap() {
			idle = 0
		} else {
			idle++
		}
	}
	if b.solved && !b.closed() {
		b.prunePool(b.objective-first > roundingGain*b.gap())
		b.solve(ctx)
	}
}

// fractional reports whether the node is open, and its optimum has a fractional integer.
func (b *Bounder) fractional() bool {
	if !b.solved || b.closed() {
		return false
	}
	for j, v := range b.problem.Variables {
		if v.Integer && math.Abs(b.x[j]-math.Round(b.x[j])) > integral {
			return true
		}
	}
	return false
}

// prunePool keeps the pool's cuts that are in the LP, or none if they have not paid.
func (b *Bounder) prunePool(paid bool) {
	b.retire(0)
	if !paid {
		b.deleteCuts(func(k int) bool { return b.cuts[k].kind == poolCut && int(b.cuts[k].source) >= b.pooled })
	}
	pool := b.pool[:b.pooled:b.pooled]
	for k := range b.cuts {
		if c := &b.cuts[k]; c.kind == poolCut && int(c.source) >= b.pooled {
			pool = append(pool, b.pool[c.source])
			c.source = int32(len(pool) - 1)
		}
	}
	b.pool = pool
}

func (b *Bounder) newRounder() *rounder {
	b.pooled = len(b.pool)
	r := &rounder{
		program: &b.program, integer: make([]bool, b.columns),
		lowers: make([][]variableBound, b.columns), uppers: make([][]variableBound, b.columns),
		rowsOf: make([][]int32, b.columns), sum: newAccumulator(b.columns), path: newAccumulator(b.columns),
	}
	for j, v := range b.problem.Variables {
		r.integer[j] = v.Integer
	}
	for _, p := range b.products {
		r.integer[p.column] = r.integer[p.i] && r.integer[p.j]
	}
	b.findImpliedBounds(r)
	return r
}

// findImpliedBounds propagates both values of each binary.
func (b *Bounder) findImpliedBounds(r *rounder) {
	// leastImplication is the share of an interval that a binary's value must remove.
	const leastImplication = 0.05
	d, started := b.request.Domain, b.Work()
	child := d.Clone()
	for j, v := range b.problem.Variables {
		for value := 0.0; value <= 1 && v.IsBinary() && !d.Fixed(j) && b.Work()-started < probingWork; value++ {
			child.Set(d)
			child.Lower[j], child.Upper[j] = value, value
			b.work += int64(4 * len(d.Lower))
			if !b.propagator.PropagateFrom(child, b.request.Search.Cutoff(), j) {
				continue
			}
			line := func(implied, otherwise float64) variableBound {
				slope := (otherwise - implied) * (1 - 2*value)
				return variableBound{int32(j), slope, implied - slope*value}
			}
			for k := range d.Lower {
				least := leastImplication * (d.Upper[k] - d.Lower[k])
				if k != j && least < maxSpread && child.Lower[k] > d.Lower[k]+least {
					r.lowers[k] = append(r.lowers[k], line(child.Lower[k], d.Lower[k]))
				}
				if k != j && least < maxSpread && child.Upper[k] < d.Upper[k]-least {
					r.uppers[k] = append(r.uppers[k], line(child.Upper[k], d.Upper[k]))
				}
			}
		}
	}
}

// nearest returns the lower or upper bound of a column that is tightest at x.
func (r *rounder) nearest(j int32, upper bool) variableBound {
	best, list, sign := variableBound{none, 0, r.box.lower[j]}, r.lowers[j], 1.0
	if upper {
		best, list, sign = variableBound{none, 0, r.box.upper[j]}, r.uppers[j], -1
	}
	for _, v := range list {
		if sign*v.at(r.x) > sign*best.at(r.x)+leastViolation {
			best = v
		}
	}
	r.work += int64(5 + 4*len(list))
	return best
}

// separate adds a round of cuts for the LP's optimum x, and returns their number.
func (r *rounder) separate(x []float64) int {
	r.x, r.found = x, r.found[:0]
	r.activities = append(r.activities[:0], r.solver.Activities()...)
	r.separateImplied()
	r.separateBasis()
	r.separatePaths()
	slices.SortStableFunc(r.found, func(a, b scoredRow) int { return cmp.Compare(b.efficacy, a.efficacy) })
	var chosen []scoredRow
	for _, c := range r.found {
		r.sum.reset()
		r.sum.addRow(&c.Row, 1/c.norm)
		parallel := func(other scoredRow) bool {
			r.work += int64(len(other.Columns))
			return activity(&other.Row, r.sum.value) > maxParallel*other.norm
		}
		if len(chosen) < 30+r.columns/4 && !slices.ContainsFunc(chosen, parallel) {
			chosen = append(chosen, c)
			r.propose(cut{kind: poolCut, source: int32(len(r.pool))}, c.efficacy)
			r.pool = append(r.pool, c.Row)
		}
	}
	return r.addProposals()
}

// keep scores a cut, and drops it if it is weak or so long that it would slow every node.
func (r *rounder) keep(row simplex.Row, ok bool) bool {
	if !ok || len(row.Columns) > shortCut+r.columns/10 {
		return false
	}
	norm := 0.0
	for _, v := range row.Values {
		norm += v * v
	}
	norm = math.Sqrt(norm)
	efficacy := (activity(&row, r.x) - row.Upper) / norm
	if efficacy > leastEfficacy {
		r.found = append(r.found, scoredRow{row, norm, efficacy})
	}
	return efficacy > leastEfficacy
}

func (r *rounder) separateImplied() {
	for j := range int32(len(r.problem.Variables)) {
		for _, sign := range []float64{1, -1} {
			if v := r.nearest(j, sign > 0); v.binary != none && sign*(r.x[j]-v.at(r.x)) > leastEfficacy {
				r.sum.reset()
				r.sum.add(j, sign)
				r.sum.add(v.binary, -sign*v.slope)
				r.keep(r.cleanRow(sign*v.constant, 0))
			}
		}
	}
}

// separateBasis rounds the rows of the basis whose integers are fractional.
func (r *rounder) separateBasis() {
	const maxRows = 100
	var weights []float64
	var rows []weighted
	r.states = r.solver.Basis(r.states[:0])
	for j, tried := 0, 0; j < len(r.problem.Variables) && tried < maxRows; j++ {
		if !r.integer[j] || r.states[j] != simplex.Basic || math.Abs(r.x[j]-math.Round(r.x[j])) < leastFraction {
			continue
		}
		weights, rows = r.solver.BasisRow(j, weights[:0]), rows[:0]
		for i, weight := range weights {
			if math.Abs(weight) > 1e-12 {
				rows = append(rows, weighted{i, weight})
			}
		}
		r.keep(r.round(rows, 1))
		r.keep(r.round(rows, -1))
		tried++
	}
}

// separatePaths rounds each tight row, and adds other rows to it until that gives a cut.
func (r *rounder) separatePaths() {
	for j := range r.rowsOf {
		r.rowsOf[j] = r.rowsOf[j][:0]
	}
	var starts []int
	for i, value := range r.activities {
		row := r.row(i)
		fromPool := i >= len(r.rows) && r.cuts[i-len(r.rows)].kind == poolCut
		if !fromPool && min(value-row.Lower, row.Upper-value) < 0.1*max(1, math.Abs(value)) {
			starts = append(starts, i)
			for _, j := range row.Columns {
				r.rowsOf[j] = append(r.rowsOf[j], int32(i))
			}
		}
	}
	var rows []weighted
	for _, i := range starts {
		r.path.reset()
		rows = rows[:0]
		for next, more := (weighted{i, 1}), true; more && len(rows) < maxPath; next, more = r.nextRow(rows) {
			rows = append(rows, next)
			r.path.addRow(r.row(next.row), next.weight)
			if first, second := r.keep(r.round(rows, 1)), r.keep(r.round(rows, -1)); first || second {
				break
			}
		}
	}
}

// nextRow returns the shortest row that cancels the continuous column farthest from its bounds.
func (r *rounder) nextRow(used []weighted) (next weighted, found bool) {
	farthest := leastEfficacy
	for _, j := range r.path.support {
		if r.integer[j] || r.path.value[j] == 0 {
			continue
		}
		distance := min(r.x[j]-r.nearest(j, false).at(r.x), r.nearest(j, true).at(r.x)-r.x[j])
		if distance <= farthest {
			continue
		}
		shortest := math.MaxInt
		for _, i := range r.rowsOf[j] {
			row := r.row(int(i))
			if len(row.Columns) < shortest && !slices.ContainsFunc(used, func(w weighted) bool { return w.row == int(i) }) {
				weight := -r.path.value[j] / row.Values[slices.Index(row.Columns, j)]
				next, found, farthest, shortest = weighted{int(i), weight}, true, distance, len(row.Columns)
			}
		}
	}
	return next, found
}
