package bnb

import (
	"math"

	"github.com/parabolic/parabolic/instances"
)

// maxAxisRays limits the single variables that one node tries as rays.
const maxAxisRays = 50

// lookForRay tries to prove the problem unbounded at a node whose relaxation is. It tries, from the
// incumbent, the relaxation's ray, the incumbent's own direction, and the unbounded variables.
func (w *worker) lookForRay() {
	best := w.incumbent.Load()
	if best == nil {
		return
	}
	ray, outward := make([]float64, len(best.reduced)), make([]float64, len(best.reduced))
	found := w.relaxation.Ray != nil && w.proves(best, wholeSteps(w.problem, w.relaxation.Ray))
	tried := 0
	for j := range ray {
		for _, end := range []float64{w.domain.Lower[j], w.domain.Upper[j]} {
			if !math.IsInf(end, 0) {
				continue
			}
			if end*best.reduced[j] > 0 {
				outward[j] = best.reduced[j]
			}
			tried++
			if tried <= maxAxisRays && !found {
				ray[j] = math.Copysign(1, end)
				found = w.proves(best, ray)
				ray[j] = 0
			}
		}
	}
	if found || w.proves(best, outward) {
		w.unbounded.Store(true)
	}
}

// proves reports whether a direction of the presolved problem is a ray from a point, there and for the judge.
func (w *worker) proves(from *point, ray []float64) bool {
	if !isRay(w.problem, from.reduced, ray) {
		return false
	}
	count := len(from.original)
	velocity, bend := w.reduction.RecoverPath(w.frame.Project(from.original), ray)
	return w.judge.IsRay(from.original, w.frame.RecoverDirection(velocity)[:count], w.frame.RecoverDirection(bend)[:count])
}

// wholeSteps returns a multiple of ray whose integer variables move by integers, if a small one does.
func wholeSteps(p *instances.Problem, ray []float64) []float64 {
	const maxMultiple = 1000
	unit := math.Inf(1)
	for j, v := range p.Variables {
		if v.Integer && ray[j] != 0 {
			unit = min(unit, math.Abs(ray[j]))
		}
	}
	if math.IsInf(unit, 1) {
		return ray
	}
	scaled := make([]float64, len(ray))
	for multiple := 1.0; multiple <= maxMultiple; multiple++ {
		fits := true
		for j, v := range p.Variables {
			scaled[j] = ray[j] / unit * multiple
			if v.Integer {
				fits = fits && math.Abs(scaled[j]-math.Round(scaled[j])) < 1e-9
				scaled[j] = math.Round(scaled[j])
			}
		}
		if fits {
			break
		}
	}
	return scaled
}

// isRay reports whether, for all large integers t, x + t·ray violates no row or bound more than x
// does, while the objective falls without end.
func isRay(p *instances.Problem, x, ray []float64) bool {
	for j, v := range p.Variables {
		if ray[j] > 0 && !math.IsInf(v.Upper, 1) || ray[j] < 0 && !math.IsInf(v.Lower, -1) ||
			v.Integer && ray[j] != math.Round(ray[j]) {
			return false
		}
	}
	if trend(p.Objective, x, ray) >= 0 {
		return false
	}
	for _, r := range p.Rows {
		if t := trend(r.Body, x, ray); t > 0 && !math.IsInf(r.Upper, 1) || t < 0 && !math.IsInf(r.Lower, -1) {
			return false
		}
	}
	return true
}

// trend returns the leading coefficient of q(x + t·ray) − q(x) as a polynomial in t, or 0.
func trend(q instances.Quadratic, x, ray []float64) float64 {
	// A sum that has lost this share of its terms' size is rounding error.
	const noise = 1e-14
	var sums, sizes [2]float64
	add := func(k int, term float64) {
		sums[k] += term
		sizes[k] += math.Abs(term)
	}
	for _, t := range q.Products {
		add(0, t.Coef*ray[t.I]*ray[t.J])
		add(1, t.Coef*ray[t.I]*x[t.J])
		add(1, t.Coef*x[t.I]*ray[t.J])
	}
	for _, t := range q.Linear {
		add(1, t.Coef*ray[t.Var])
	}
	for k, sum := range sums {
		if math.Abs(sum) > noise*sizes[k] {
			return sum
		}
	}
	return 0
}
