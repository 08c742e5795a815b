package conicform

import (
	"cmp"
	"context"
	"slices"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/squares"
)

const (
	// The cost of a semidefinite program grows with the cube of its rows, and few McCormick rows
	// bind. So unless there are at most rowBatch of them they are cuts, which join only once violated.
	// A round of cuts adds up to rowBatch, or as many as there are rows already.
	rowBatch = 150
	// maxCutRounds is ample, since each round may double the rows.
	maxCutRounds = 20
	// minViolation is in the lifted units, in which the box is [−1, 1].
	minViolation = 1e-7
	// leastTicksPerCube is below the cost of a block for each n³.
	leastTicksPerCube = 20
)

// Semidefinite solves the semidefinite relaxation, with one cone for each connected block of the
// graph of products. If the work runs out between rounds of McCormick rows, the result is that of
// the best round, with status LimitReached.
func Semidefinite(ctx context.Context, spec Spec) *Result {
	spec.Bases = nil
	r, settled := newRelaxation(spec)
	if settled != nil {
		return settled
	}
	f := &dualForm{relaxation: r, blocks: r.connectedBlocks()}
	f.deferMcCormickRows()
	best, values := f.solveActive(ctx)
	for cutRound := 1; best.Point != nil && f.admitViolated(values); cutRound++ {
		if best.Status == conic.Canceled || best.Status == conic.LimitReached {
			break
		}
		if cutRound == maxCutRounds {
			best.Status = conic.LimitReached
			break
		}
		var next *Result
		next, values = f.solveActive(ctx)
		best = better(best, next)
	}
	best.Work = r.work
	best.Variables = r.unfixed
	best.Constraints = len(r.conditions) + len(f.blocks)
	for _, block := range f.blocks {
		best.Variables += conic.TriangleIndex(len(block), 0)
	}
	return best
}

// better chooses between the results of a round of cuts and of the next, which has more rows.
func better(earlier, next *Result) *Result {
	solved := next.Status == conic.Optimal || next.Status == conic.Infeasible
	switch {
	case solved || next.Point != nil && next.Bound >= earlier.Bound:
		next.Bound = max(next.Bound, earlier.Bound)
		return next
	case next.Status == conic.Canceled:
		earlier.Status = conic.Canceled
	default:
		earlier.Status = conic.LimitReached
	}
	return earlier
}

// A dualForm passes the relaxation to the solver as its dual, so that the dense block of the Newton
// system has the order of the conditions and not of the entries of X. The variables are the
// multipliers y and a γ for each block. With the Lagrangian tᵀHt + gᵀt + c, which is affine in y:
//
//	maximise c − Σγ   subject to   [γ, gᵀ/2; g/2, H] ⪰ 0 on each block,   g = 0 off the blocks.
type dualForm struct {
	*relaxation
	blocks   [][]int // the variables of each cone
	active   []int   // the conditions that the solver is given
	deferred []int   // those that wait until they are violated
}

// connectedBlocks returns the sorted variables of each component of the graph of products.
func (l *lifting) connectedBlocks() (blocks [][]int) {
	edges := make([]instances.Product, len(l.products))
	for k, p := range l.products {
		edges[k] = instances.Product{I: p.i, J: p.j, Coef: 1}
	}
	for _, component := range squares.Blocks(edges) {
		var variables []int
		for _, e := range component {
			if e.I == e.J {
				variables = append(variables, e.I)
			}
		}
		slices.Sort(variables)
		blocks = append(blocks, variables)
	}
	return blocks
}

// deferMcCormickRows holds back only products that secants bound, so no solve is unbounded for their lack.
func (f *dualForm) deferMcCormickRows() {
	for k, c := range f.conditions {
		i, j := c.product.First.Index, c.product.Second.Index
		if c.kind == factorProduct && i != j && f.boxed(i) && f.boxed(j) {
			f.deferred = append(f.deferred, k)
		} else {
			f.active = append(f.active, k)
		}
	}
	if len(f.deferred) <= rowBatch {
		f.active = append(f.active, f.deferred...)
		f.deferred = nil
	}
}

// admitViolated activates the deferred conditions that values break most, and reports whether there were any.
func (f *dualForm) admitViolated(values []float64) bool {
	if values == nil {
		return false
	}
	slack := make([]float64, len(f.conditions))
	violated := 0
	for _, k := range f.deferred {
		slack[k] = valueOf(f.conditions[k].lifted, values)
		if slack[k] < -minViolation {
			violated++
		}
	}
	if violated == 0 {
		return false
	}
	// Rows that are nearly violated fill a small batch, since they tend to be next.
	count := min(max(violated, rowBatch/2), max(rowBatch, len(f.active)), len(f.deferred))
	slices.SortStableFunc(f.deferred, func(a, b int) int { return cmp.Compare(slack[a], slack[b]) })
	f.active = append(f.active, f.deferred[:count]...)
	f.deferred = f.deferred[count:]
	return true
}

// solveActive solves the relaxation with the active conditions. It also returns the columns' values.
func (f *dualForm) solveActive(ctx context.Context) (*Result, []float64) {
	if !f.affords(f.leastCost()) {
		return f.unsolved(conic.TooCostly), nil
	}
	solution := f.solve(ctx, f.build())
	status := solution.Status // of the dual
	switch status {
	case conic.Infeasible:
		status = conic.Unbounded
	case conic.Unbounded:
		status = conic.Infeasible
	}
	if solution.X == nil {
		return f.unsolved(status), nil
	}
	multipliers := make([]float64, len(f.conditions))
	for y, k := range f.active {
		multipliers[k] = solution.X[y]
	}
	values := f.readColumns(solution.Multipliers)
	result, l := f.conclude(ctx, status, values, multipliers)
	if values != nil {
		result.Accuracy = solution.Accuracy
		result.Blocks = l.hessianBlocks(f.blocks)
	}
	return result, values
}

// leastCost counts the entries of the blocks and of their Schur complements.
func (f *dualForm) leastCost() (entries, ticks float64) {
	blockOf := slices.Repeat([]int{none}, f.columns())
	for b, variables := range f.blocks {
		n := float64(len(variables))
		entries += 4 * n * n
		ticks += leastTicksPerCube * n * n * n
		for _, j := range variables {
			blockOf[f.column[j]] = b
		}
	}
	for k, p := range f.products {
		blockOf[f.unfixed+k] = blockOf[f.column[p.i]]
	}
	members := make([]float64, len(f.blocks))         // the conditions that touch each block
	last := slices.Repeat([]int{none}, len(f.blocks)) // the latest of them
	for _, k := range f.active {
		for _, t := range f.conditions[k].lifted.Terms {
			if b := blockOf[t.Var]; b != none && last[b] != k {
				members[b]++
				entries += members[b]
				last[b] = k
			}
		}
	}
	return entries, ticks
}

// build returns the dual. Its constraints are the blocks, then the equations, then the signs.
func (f *dualForm) build() *conic.Problem {
	p := &conic.Problem{}
	coefficients := make([]conic.Affine, f.columns()) // of each column in the Lagrangian
	for column, cost := range f.cost {
		coefficients[column].Constant = cost
	}
	var signs, equations []conic.Affine
	for y, k := range f.active {
		c := &f.conditions[k]
		p.Cost = append(p.Cost, c.lifted.Constant)
		for _, t := range c.lifted.Terms {
			coefficients[t.Var].Terms = append(coefficients[t.Var].Terms, conic.Term{Var: y, Coef: -t.Coef})
		}
		if !c.equation {
			signs = append(signs, variable(y))
		}
	}
	for _, variables := range f.blocks {
		rows := make([]conic.Affine, conic.TriangleIndex(len(variables)+1, 0))
		rows[0] = variable(len(p.Cost)) // γ
		f.forEachEntry(variables, func(row, column int, share float64) {
			rows[row] = coefficients[column]
			rows[row].Constant *= share
			for k := range rows[row].Terms {
				rows[row].Terms[k].Coef *= share
			}
		})
		p.Cost = append(p.Cost, 1)
		p.Constraints = append(p.Constraints, conic.Constraint{Cone: conic.Semidefinite, Rows: rows})
	}
	for _, column := range f.linearColumns() {
		equations = append(equations, coefficients[column])
	}
	p.Constraints = append(p.Constraints,
		conic.Constraint{Cone: conic.Zero, Rows: equations}, conic.Constraint{Cone: conic.Nonnegative, Rows: signs})
	return p
}

// forEachEntry visits the rows of a block's cone that stand for a column, with the share of the
// column's coefficient that goes in the entry.
func (f *dualForm) forEachEntry(variables []int, visit func(row, column int, share float64)) {
	for a, i := range variables {
		visit(conic.TriangleIndex(a+1, 0), f.column[i], 0.5)
		visit(conic.TriangleIndex(a+1, a+1), f.productColumn(i, i), 1)
		for b, j := range variables[:a] {
			if column := f.productColumn(i, j); column != none {
				visit(conic.TriangleIndex(a+1, b+1), column, 0.5)
			}
		}
	}
}

// linearColumns returns the columns of the variables that are in no block.
func (f *dualForm) linearColumns() (columns []int) {
	for j, column := range f.column {
		if column != none && !f.isLifted(j) {
			columns = append(columns, column)
		}
	}
	return columns
}

// readColumns returns the columns' values, which are the multipliers of the dual, or nil without those.
func (f *dualForm) readColumns(multipliers [][]float64) []float64 {
	if multipliers == nil {
		return nil
	}
	values := make([]float64, f.columns())
	for b, variables := range f.blocks {
		f.forEachEntry(variables, func(row, column int, _ float64) { values[column] = multipliers[b][row] })
	}
	for k, column := range f.linearColumns() {
		values[column] = multipliers[len(f.blocks)][k]
	}
	return values
}
