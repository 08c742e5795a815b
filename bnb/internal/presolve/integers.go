package presolve

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/roundoff"
)

// wholeWithin returns the least and the largest whole number in an interval whose ends may be off by err,
// and by their own rounding.
func wholeWithin(lower, upper, err float64) (least, most float64) {
	slack := func(end float64) float64 { return min(0.25, err+roundoff.Presolve*math.Abs(end)) }
	return math.Ceil(lower-slack(lower)) + 0, math.Floor(upper + slack(upper)) // adding zero turns −0 into 0
}

// errorOf returns how far a row's sides may be off. Those of an inequality err outwards.
func errorOf(r *instances.Row) float64 {
	if r.Lower == r.Upper {
		return harmless
	}
	return 0
}

// roundSides moves the sides of each row of integers with whole coefficients to values that it can take:
// the multiples of their greatest common divisor.
func (p *presolver) roundSides() {
	for i := range p.Rows {
		r := &p.Rows[i]
		step := p.stepOf(r.Body)
		if step == 0 {
			continue
		}
		least, most := wholeWithin(r.Lower/step, r.Upper/step, errorOf(r)/step)
		if max(finiteSize(least), finiteSize(most))*step < 1<<53 {
			p.infeasible = p.infeasible || least > most
			r.Lower, r.Upper = least*step, most*step
		}
	}
}

func finiteSize(value float64) float64 {
	if math.IsInf(value, 0) {
		return 0
	}
	return math.Abs(value)
}

// stepOf returns the greatest common divisor of q's coefficients, or 0 unless they and its variables are all whole.
func (p *presolver) stepOf(q instances.Quadratic) float64 {
	var divisor int64
	add := func(coef float64, i, j int) bool {
		if !p.Variables[i].Integer || !p.Variables[j].Integer || coef != math.Round(coef) || math.Abs(coef) > 1<<53 {
			return false
		}
		for next := int64(math.Abs(coef)); next != 0; {
			divisor, next = next, divisor%next
		}
		return true
	}
	for _, t := range q.Linear {
		if !add(t.Coef, t.Var, t.Var) {
			return 0
		}
	}
	for _, t := range q.Products {
		if !add(t.Coef, t.I, t.J) {
			return 0
		}
	}
	return float64(divisor)
}

// finestStep is the least step of an implied integer, as a share of the size that the frame gives a variable.
const finestStep = 0x1p-20

// markImpliedIntegers makes an integer of a variable that an equality sets to a whole combination of integers,
// times a power of two by which the variable is then rescaled.
func (p *presolver) markImpliedIntegers() {
	if p.keepVariables {
		return
	}
	var rescaled []replacement
	pending := make([]bool, len(p.Variables))
	for _, r := range p.Rows {
		continuous := func(t instances.Term) bool { return !p.Variables[t.Var].Integer || pending[t.Var] }
		k := slices.IndexFunc(r.Body.Linear, continuous)
		if r.Lower != r.Upper || len(r.Body.Products) > 0 || k < 0 || slices.ContainsFunc(r.Body.Linear[k+1:], continuous) {
			continue
		}
		j := r.Body.Linear[k].Var
		step := impliedStep(r, k)
		if step == 0 || pending[j] {
			continue
		}
		v := &p.Variables[j]
		lower, upper := wholeWithin(v.Lower/step, v.Upper/step, harmless/step)
		if lower > upper {
			continue
		}
		v.Integer, v.Lower, v.Upper = true, lower, upper
		p.changes++
		if step != 1 {
			pending[j] = true
			rescaled = append(rescaled, replacement{variable: j, by: j, scale: step})
		}
	}
	p.substitute(rescaled)
}

// impliedStep returns the largest power of two, up to 1, of which an equality makes its k-th variable a whole
// multiple if the others are whole, or 0.
func impliedStep(r instances.Row, k int) float64 {
	own := r.Body.Linear[k].Coef
	for step := 1.0; step >= finestStep; step /= 2 {
		isFraction := func(t instances.Term) bool { return !whole(t.Coef / own / step) }
		if whole(r.Lower/own/step) && !slices.ContainsFunc(r.Body.Linear, isFraction) {
			return step
		}
	}
	return 0
}

func whole(value float64) bool { return value == math.Round(value) && math.Abs(value) < 1e9 }
