package conicform

import (
	"context"
	"slices"

	"github.com/parabolic/parabolic/conic"
)

// A primalForm is a conic problem whose variables start with the relaxation's columns, and whose
// constraints start with its conditions.
//
// For a matrix variable of width m, the m products that make up an inner product share one
// variable, of which each counts as the mth part. So only the n×n matrix is lifted.
type primalForm struct {
	*relaxation
	problem conic.Problem
}

// solvePrimal solves the lifted linear program with the cones that add puts on it, which have about
// the given number of dense coefficients.
func solvePrimal(ctx context.Context, spec Spec, entries func(*relaxation) float64, add func(*primalForm)) *Result {
	r, settled := newRelaxation(spec)
	if settled != nil {
		return settled
	}
	if entries != nil && !r.affords(entries(r), 0) {
		return r.unsolved(conic.TooCostly)
	}
	f := &primalForm{relaxation: r, problem: conic.Problem{Cost: make([]float64, r.unfixed+len(r.shared()))}}
	for column, cost := range r.cost {
		t := f.share(conic.Term{Var: column, Coef: cost})
		f.problem.Cost[t.Var] += t.Coef
	}
	for _, c := range r.conditions {
		cone := conic.Nonnegative
		if c.equation {
			cone = conic.Zero
		}
		f.require(cone, f.shareAll(c.lifted))
	}
	add(f)
	return f.run(ctx)
}

// share turns a term in the relaxation's columns into one in the form's variables.
func (f *primalForm) share(t conic.Term) conic.Term {
	if t.Var < f.unfixed {
		return t
	}
	return conic.Term{Var: f.unfixed + (t.Var-f.unfixed)%len(f.shared()), Coef: t.Coef / float64(f.Width)}
}

func (f *primalForm) shareAll(a conic.Affine) conic.Affine {
	if f.Width > 1 {
		a.Terms = slices.Clone(a.Terms)
		for k, t := range a.Terms {
			a.Terms[k] = f.share(t)
		}
	}
	return a
}

// roots returns the variables that hold the t of variable j, or of all entries in its row of a matrix.
func (f *primalForm) roots(j int) []int {
	roots := make([]int, f.Width)
	for c := range roots {
		roots[c] = f.column[j+c*f.height()]
	}
	return roots
}

func (f *primalForm) require(cone conic.Cone, rows ...conic.Affine) {
	f.problem.Constraints = append(f.problem.Constraints, conic.Constraint{Cone: cone, Rows: rows})
}

func (f *primalForm) newVariable() int {
	f.problem.Cost = append(f.problem.Cost, 0)
	return len(f.problem.Cost) - 1
}

// define returns a new variable that equals the sum of the terms.
func (f *primalForm) define(terms []conic.Term) int {
	variable := f.newVariable()
	f.require(conic.Zero, conic.Affine{Terms: append(terms, conic.Term{Var: variable, Coef: -1})})
	return variable
}

func (f *primalForm) run(ctx context.Context) *Result {
	solution := f.solve(ctx, &f.problem)
	var multipliers []float64
	if solution.Multipliers != nil {
		multipliers = make([]float64, len(f.conditions))
		for k := range multipliers {
			multipliers[k] = solution.Multipliers[k][0]
		}
	}
	result, _ := f.conclude(ctx, solution.Status, f.columnValues(solution.X), multipliers)
	result.Accuracy = solution.Accuracy
	result.Variables = len(f.problem.Cost)
	result.Constraints = len(f.problem.Constraints)
	return result
}

// columnValues returns values of the relaxation's columns that have the same inner products as x.
func (f *primalForm) columnValues(x []float64) []float64 {
	if x == nil || f.Width == 1 {
		return x
	}
	values := slices.Clone(x[:f.unfixed])
	count := len(f.shared())
	excess := slices.Clone(x[f.unfixed : f.unfixed+count])
	for k, p := range f.products {
		values = append(values, x[f.column[p.i]]*x[f.column[p.j]])
		excess[k%count] -= values[f.unfixed+k]
	}
	for k := range f.products {
		values[f.unfixed+k] += excess[k%count] / float64(f.Width)
	}
	return values
}
