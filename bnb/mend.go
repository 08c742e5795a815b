package bnb

import (
	"math"

	"github.com/parabolic/parabolic/instances"
)

const (
	// A row can be mended if it is missed by less than mendable times the size of its terms.
	mendable = 1e-7
	// mendingSweeps is ample for rows that share few variables.
	mendingSweeps = 20
)

// mend moves the continuous variables of a point that just misses some rows, and reports whether it then
// is feasible. Solvers leave such errors in rows with large terms, and so does undoing presolve.
// Each step is the least relative change that meets one row to first order, as in Kaczmarz's method.
func mend(p *instances.Problem, x []float64) bool {
	var gradient []float64
	for range mendingSweeps {
		for i := range p.Rows {
			r := &p.Rows[i]
			if r.Violation(x) <= instances.FeasibilityTolerance/4 {
				continue
			}
			value := r.Body.Value(x)
			miss := min(max(value, r.Lower), r.Upper) - value
			if !(math.Abs(miss) <= mendable*sizeAt(r.Body, x)) {
				return false
			}
			if gradient == nil {
				gradient = make([]float64, len(x))
			}
			if !project(p, r.Body, miss, x, gradient) {
				return false
			}
		}
		if p.Snap(x); p.Feasible(x) {
			return true
		}
	}
	return false
}

func sizeAt(q instances.Quadratic, x []float64) (size float64) {
	for _, t := range q.Linear {
		size += math.Abs(t.Coef * x[t.Var])
	}
	for _, t := range q.Products {
		size += math.Abs(t.Coef * x[t.I] * x[t.J])
	}
	return size
}

// project changes q by miss, to first order, and reports whether any variable could. It leaves gradient zero.
func project(p *instances.Problem, q instances.Quadratic, miss float64, x, gradient []float64) bool {
	var moving []int
	add := func(j int, slope float64) {
		if v := p.Variables[j]; !v.Integer && v.Definition == nil {
			gradient[j], moving = gradient[j]+slope, append(moving, j)
		}
	}
	for _, t := range q.Linear {
		add(t.Var, t.Coef)
	}
	for _, t := range q.Products {
		add(t.I, t.Coef*x[t.J])
		add(t.J, t.Coef*x[t.I])
	}
	var steps []instances.Term
	gain := 0.0
	for _, j := range moving {
		slope, v := gradient[j], p.Variables[j]
		if gradient[j] = 0; slope*miss > 0 && x[j] < v.Upper || slope*miss < 0 && x[j] > v.Lower {
			steps = append(steps, instances.Term{Var: j, Coef: slope * x[j] * x[j]})
			gain += slope * slope * x[j] * x[j]
		}
	}
	for _, step := range steps {
		if v := p.Variables[step.Var]; step.Coef != 0 && gain > 0 {
			x[step.Var] = min(max(x[step.Var]+miss/gain*step.Coef, v.Lower), v.Upper)
		}
	}
	return gain > 0
}
