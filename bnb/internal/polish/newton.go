package polish

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/ldl"
)

const (
	// maxSteps is a few for Newton's method, and the rest for constraints that it runs into.
	maxSteps = 30
	// maxStalls is how many steps may fail to halve the error, which then is as low as it gets.
	maxStalls = 3
	// settledError is an error of the optimality conditions that roundoff accounts for.
	settledError = 2e-15
	// A step that divides the error by quickGain needs no new factorisation after it.
	quickGain = 1e3
	// damping keeps both diagonal blocks from zero, for rows that depend on each other and for flat directions.
	// It slows the steps down a little, and does not move their limit.
	damping = 1e-7
	// shiftGrowth is the factor by which the shift of the Hessian's diagonal rises until the step goes downhill.
	shiftGrowth = 100
	// maxShift ends that. The Hessian's entries are about 1, so a larger shift would leave next to no step.
	maxShift = 1e4
	// analysisTicks is the work of ordering the matrix, for each of its entries.
	analysisTicks = 100
)

// newton moves the face's point to where the active rows hold and the objective is stationary, and improves the
// multipliers in place. A constraint that it runs into is active from then on. It reports whether it has converged.
func (p *Polisher) newton(ctx context.Context, f *face, multipliers []float64) bool {
	var system *ldl.Factorization
	lastError := math.Inf(1)
	stalls := 0
	for range maxSteps {
		residual := f.residual(multipliers)
		current := kernel.MaxNorm(residual)
		if !(current < lastError/2) {
			stalls++
		}
		if current <= settledError || stalls == maxStalls {
			return true
		}
		if system == nil || current > lastError/quickGain {
			system = p.factor(ctx, f, multipliers)
		}
		if system == nil {
			return false
		}
		step := residual // Solve overwrites it
		system.Solve(step)
		if !(kernel.MaxNorm(step) < math.Inf(1)) {
			return false
		}
		lastError = current
		for i := range multipliers {
			multipliers[i] -= step[len(f.z)+i]
		}
		if blocked := f.move(step[:len(f.z)]); blocked {
			system = nil
			lastError = math.Inf(1)
		}
	}
	return false
}

// residual returns the right-hand side of Newton's equations: an entry for each variable, and then one for each row.
func (f *face) residual(multipliers []float64) []float64 {
	residual := make([]float64, len(f.z)+len(f.Rows))
	costs, sizes := f.reducedCosts(multipliers)
	for k, s := range f.active.variables {
		if s == inactive && math.Abs(costs[k]) > settledError*sizes[k] {
			residual[k] = -costs[k]
		}
	}
	for i, s := range f.active.rows {
		if s != inactive {
			residual[len(f.z)+i] = f.miss(i)
		}
	}
	return residual
}

// move goes along a step as far as the inactive constraints allow, and reports whether more have become active.
func (f *face) move(step []float64) (blocked bool) {
	length := min(1, 1/kernel.MaxNorm(step))
	limit := func(value, change, lower, upper float64) {
		switch {
		case change < 0:
			length = min(length, (lower-value)/change)
		case change > 0:
			length = min(length, (upper-value)/change)
		}
	}
	for k, v := range f.Variables {
		limit(f.z[k], step[k], v.Lower, v.Upper)
	}
	for i, row := range f.Rows {
		if f.active.rows[i] == inactive {
			limit(f.values[i], instances.Quadratic{Linear: f.gradients[i]}.Value(step), row.Lower, row.Upper)
		}
	}
	for k := range f.z {
		f.z[k] += length * step[k]
	}
	before := f.active.clone()
	f.activateWithin(exactSlack)
	return !f.active.equal(before)
}

// factor factorises [H + shift·I, Jᵀ; J, −damping·I], where H is the Hessian of the Lagrangian in the variables at
// no bound, and J has the gradients of the active rows. The other variables and rows have only their diagonal entry.
// It returns nil if the work runs out, or if no shift makes H positive on the face.
func (p *Polisher) factor(ctx context.Context, f *face, multipliers []float64) *ldl.Factorization {
	start := []int{0}
	var rows []int
	var values []float64
	for k, column := range f.newtonColumns(multipliers) {
		rows = append(rows, k)
		values = append(values, -damping)
		for _, t := range column {
			rows = append(rows, t.Var)
			values = append(values, t.Coef)
		}
		start = append(start, len(rows))
	}
	if !p.spend(analysisTicks * int64(len(rows))) {
		return nil
	}
	pattern := ldl.Analyze(start, rows)
	var factors *ldl.Factorization
	for shift := damping; shift < maxShift && p.spend(pattern.FactorTicks()); shift *= shiftGrowth {
		if factors == nil {
			factors = ldl.New(pattern)
		}
		for k := range f.z {
			values[start[k]] = shift
		}
		inertia, err := factors.Factor(ctx, values, nil)
		if err != nil {
			return nil
		}
		if inertia.Replaced == 0 && inertia.Positive == len(f.z) {
			return factors
		}
	}
	return nil
}

// newtonColumns returns the upper triangle of [H, Jᵀ; J, 0], by columns.
func (f *face) newtonColumns(multipliers []float64) [][]instances.Term {
	columns := make([][]instances.Term, len(f.z)+len(f.Rows))
	addHessian := func(q *instances.Quadratic, weight float64) {
		for _, t := range q.Products {
			if weight == 0 || f.active.variables[t.I] != inactive || f.active.variables[t.J] != inactive {
				continue
			}
			entry := instances.Term{Var: t.I, Coef: weight * t.Coef}
			if t.I == t.J {
				entry.Coef *= 2
			}
			columns[t.J] = append(columns[t.J], entry)
		}
	}
	addHessian(&f.Objective, 1)
	for i, s := range f.active.rows {
		if s == inactive {
			continue
		}
		addHessian(&f.Rows[i].Body, -multipliers[i])
		for _, t := range f.gradients[i] {
			if f.active.variables[t.Var] == inactive {
				columns[len(f.z)+i] = append(columns[len(f.z)+i], t)
			}
		}
	}
	return columns
}
