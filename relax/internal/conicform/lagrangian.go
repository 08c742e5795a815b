package conicform

import (
	"math"

	"github.com/parabolic/parabolic/instances"
)

const (
	// epsilon is twice the largest relative error of one operation.
	epsilon = 0x1p-52
	// rowSlack widens every row, relative to its side, so that a point which meets a row but for the
	// rounding of its data is never cut off.
	rowSlack = 1e-12
	// ticksPerTally is the cost of one term of an expansion.
	ticksPerTally = 5
)

// A tally is a sum with a running bound on its rounding error. A term may be the result of up to
// eight operations.
type tally struct{ sum, doubt float64 }

func (t *tally) add(term float64) {
	t.sum += term
	t.doubt += epsilon * (math.Abs(t.sum) + 4*math.Abs(term))
}

// A lagrangian is objective − Σ multiplier·condition, which is at most the objective at every
// feasible point in the box. Without the objective it is at most 0 there. It is a function of the
// problem's own x and data, so no rounding in the lifting can affect a bound.
type lagrangian struct {
	*relaxation
	withObjective bool
	multipliers   []float64 // of the conditions, not of their lifted forms
	hessian       []tally   // the coefficient of each product

	value    tally // at the point last given to expand
	gradient []tally
}

// newLagrangian takes multipliers of the lifted conditions, and makes their signs valid. It drops
// the bounds of variables that are not lifted, for which minimising over the box does better.
func newLagrangian(r *relaxation, lifted []float64, withObjective bool) *lagrangian {
	l := &lagrangian{
		relaxation: r, withObjective: withObjective, multipliers: make([]float64, len(lifted)),
		hessian: make([]tally, len(r.products)), gradient: make([]tally, len(r.origin)),
	}
	for k := range r.conditions {
		if c := &r.conditions[k]; (c.equation || lifted[k] > 0) && (c.kind != variableBound || r.isLifted(c.first.index)) {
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
			side := c.first.root
			if slack := rowSlack * max(1, math.Abs(side)); l.multipliers[k] < 0 {
				side += c.first.sign * slack
			} else {
				side -= c.first.sign * slack
			}
			visit(&l.Problem.Rows[c.first.index].Body, -c.first.sign*l.multipliers[k], side)
		}
	}
}

func (l *lagrangian) sumHessian() {
	l.forEachQuadratic(func(q *instances.Quadratic, weight, _ float64) {
		for _, p := range q.Products {
			if column := l.productColumn(p.I, p.J); column != none {
				l.hessian[column-l.live].add(weight * p.Coef)
			}
		}
	})
	for k := range l.conditions {
		if c := &l.conditions[k]; c.kind == factorProduct {
			l.hessian[l.productColumn(c.first.index, c.second.index)-l.live].add(-l.multipliers[k] * c.first.sign * c.second.sign)
		}
	}
}

// expand sets the value and the gradient at x.
func (l *lagrangian) expand(x []float64) {
	l.value = tally{}
	clear(l.gradient)
	l.forEachQuadratic(func(q *instances.Quadratic, weight, side float64) {
		l.value.add(weight * (q.Constant - side))
		for _, t := range q.Linear {
			l.value.add(weight * t.Coef * x[t.Var])
			l.gradient[t.Var].add(weight * t.Coef)
		}
		for _, p := range q.Products {
			l.addProduct(weight*p.Coef, factor{p.I, 1, 0}, factor{p.J, 1, 0}, x)
		}
	})
	for k := range l.conditions {
		switch c, weight := &l.conditions[k], -l.multipliers[k]; c.kind {
		case variableBound:
			l.value.add(weight * c.first.at(x))
			l.gradient[c.first.index].add(weight * c.first.sign)
		case factorProduct:
			l.addProduct(weight, c.first, c.second, x)
		}
	}
	l.work += 2 * ticksPerTally * int64(l.terms+len(l.conditions))
}

func (l *lagrangian) addProduct(weight float64, first, second factor, x []float64) {
	a, b := first.at(x), second.at(x)
	l.value.add(weight * a * b)
	l.gradient[first.index].add(weight * first.sign * b)
	l.gradient[second.index].add(weight * second.sign * a)
}

func (l *lagrangian) rowMultipliers() []float64 {
	multipliers := make([]float64, len(l.Problem.Rows))
	for k := range l.conditions {
		if c := &l.conditions[k]; c.kind == rowSide {
			multipliers[c.first.index] -= c.first.sign * l.multipliers[k]
		}
	}
	return multipliers
}
