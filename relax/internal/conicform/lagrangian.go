package conicform

import (
	"math"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/relax/internal/mccormick"
)

const (
	// rowSlack widens every row, relative to its side, so that a point which meets a row but for the
	// rounding error of its data is never cut off.
	rowSlack = 1e-12
	// ticksPerAddition is the cost of one term of an expansion.
	ticksPerAddition = 5
)

// A runningSum is a sum with a running bound on its rounding error. A term may be the result of up to
// eight operations.
type runningSum struct{ sum, roundoff float64 }

func (t *runningSum) add(term float64) {
	t.sum += term
	t.roundoff += roundoff.Epsilon * (math.Abs(t.sum) + 4*math.Abs(term))
}

// A lagrangian is objective − Σ multiplier·condition, which is at most the objective at every
// feasible point in the box. Without the objective it is at most 0 there. It is a function of the
// problem's own x and data, so no rounding error in the lifting can affect a bound.
type lagrangian struct {
	*relaxation
	// withObjective is false for a proof of infeasibility.
	withObjective bool
	multipliers   []float64    // of the conditions, not of their lifted forms
	hessian       []runningSum // the coefficient of each product

	value    runningSum   // at the point last given to expand
	gradient []runningSum // at the same point
}

// newLagrangian takes multipliers of the lifted conditions, and makes their signs valid. It drops
// the bounds of variables that are not lifted, for which minimising over the box does better.
func newLagrangian(r *relaxation, lifted []float64, withObjective bool) *lagrangian {
	l := &lagrangian{
		relaxation:    r,
		withObjective: withObjective,
		multipliers:   make([]float64, len(lifted)),
		hessian:       make([]runningSum, len(r.products)),
		gradient:      make([]runningSum, len(r.origin)),
	}
	for k := range r.conditions {
		c := &r.conditions[k]
		dropped := c.kind == variableBound && !r.isLifted(c.factor.Index)
		if !dropped && (c.equation || lifted[k] > 0) {
			l.multipliers[k] = lifted[k] * c.scale
		}
	}
	if r.Center == nil {
		l.repair()
	}
	l.sumHessian()
	return l
}

// forEachQuadratic visits the objective and the rows with their weights in the Lagrangian.
func (l *lagrangian) forEachQuadratic(visit func(q *instances.Quadratic, weight, side float64)) {
	if l.withObjective {
		visit(&l.Problem.Objective, 1, 0)
	}
	for k := range l.conditions {
		if c := &l.conditions[k]; c.kind == rowSide {
			// The side moves outwards, which for an equation is the way that its multiplier pushes.
			slack := c.factor.Sign * rowSlack * max(1, math.Abs(c.factor.Root))
			if l.multipliers[k] < 0 {
				slack = -slack
			}
			visit(&l.Problem.Rows[c.factor.Index].Body, -c.factor.Sign*l.multipliers[k], c.factor.Root-slack)
		}
	}
}

func (l *lagrangian) sumHessian() {
	l.forEachQuadratic(func(q *instances.Quadratic, weight, _ float64) {
		for _, p := range q.Products {
			if column := l.productColumn(p.I, p.J); column != none {
				l.hessian[column-l.unfixed].add(weight * p.Coef)
			}
		}
	})
	for k := range l.conditions {
		if c := &l.conditions[k]; c.kind == factorProduct {
			column := l.productColumn(c.product.First.Index, c.product.Second.Index)
			l.hessian[column-l.unfixed].add(-l.multipliers[k] * c.product.Sign())
		}
	}
}

// expand sets the value and the gradient at x.
func (l *lagrangian) expand(x []float64) {
	l.value = runningSum{}
	clear(l.gradient)
	l.forEachQuadratic(func(q *instances.Quadratic, weight, side float64) {
		l.value.add(weight * (q.Constant - side))
		for _, t := range q.Linear {
			l.value.add(weight * t.Coef * x[t.Var])
			l.gradient[t.Var].add(weight * t.Coef)
		}
		for _, p := range q.Products {
			l.addProduct(weight*p.Coef, mccormick.Product{First: mccormick.Above(p.I, 0), Second: mccormick.Above(p.J, 0)}, x)
		}
	})
	for k := range l.conditions {
		weight := -l.multipliers[k]
		switch c := &l.conditions[k]; c.kind {
		case variableBound:
			l.value.add(weight * c.factor.At(x))
			l.gradient[c.factor.Index].add(weight * c.factor.Sign)
		case factorProduct:
			l.addProduct(weight, c.product, x)
		}
	}
	l.work += 2 * ticksPerAddition * int64(l.terms+len(l.conditions))
}

// addProduct adds a multiple of p to the value and the gradient at x.
func (l *lagrangian) addProduct(weight float64, p mccormick.Product, x []float64) {
	terms := p.About(x, weight)
	l.value.add(terms.Constant)
	l.gradient[p.First.Index].add(terms.First)
	l.gradient[p.Second.Index].add(terms.Second)
}

// rowMultipliers returns one multiplier for each row of the problem, positive at an upper side.
func (l *lagrangian) rowMultipliers() []float64 {
	multipliers := make([]float64, len(l.Problem.Rows))
	for k := range l.conditions {
		if c := &l.conditions[k]; c.kind == rowSide {
			multipliers[c.factor.Index] -= c.factor.Sign * l.multipliers[k]
		}
	}
	return multipliers
}
