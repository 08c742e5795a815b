package presolve

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/quadratic"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/internal/scalar"
)

// wholeWithin returns the least and the largest whole number in an interval whose ends may be off by err,
// and by their own rounding error.
func wholeWithin(lower, upper, err float64) (least, most float64) {
	slack := func(end float64) float64 { return min(0.25, err+roundoff.Presolve*math.Abs(end)) }
	return math.Ceil(lower-slack(lower)) + 0, math.Floor(upper + slack(upper)) // adding zero turns −0 into 0
}

// errorOf returns how far a row's sides may be off. Those of an inequality err outwards.
func errorOf(r *instances.Row) float64 {
	if r.Lower == r.Upper {
		return harmlessError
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

// stepOf returns the greatest common divisor of q's coefficients, or 0 unless they and its variables are all whole.
func (p *presolver) stepOf(q instances.Quadratic) float64 {
	if quadratic.HasVariable(q, func(j int) bool { return !p.Variables[j].Integer }) {
		return 0
	}
	var divisor int64
	for coef := range quadratic.Coefficients(q) {
		if !isExactInteger(coef) {
			return 0
		}
		divisor = scalar.GCD(divisor, int64(math.Abs(coef)))
	}
	return float64(divisor)
}

// isExactInteger reports whether a value is whole, and so small that float64 holds all whole numbers up to it.
func isExactInteger(value float64) bool {
	return value == math.Round(value) && math.Abs(value) <= 1<<53
}

// finestStep is the least step of an implied integer, as a share of the size that the frame gives a variable.
const finestStep = 0x1p-20

// markImpliedIntegers makes an integer of a variable that an equality sets to a whole combination of integers,
// times a power of two by which the variable is then rescaled.
func (p *presolver) markImpliedIntegers() {
	var rescaled []replacement
	// pending marks the variables that become whole only once they are rescaled.
	pending := make([]bool, len(p.Variables))
	isContinuous := func(t instances.Term) bool { return !p.Variables[t.Var].Integer || pending[t.Var] }
	for _, r := range p.Rows {
		k := slices.IndexFunc(r.Body.Linear, isContinuous)
		hasOneContinuous := k >= 0 && !slices.ContainsFunc(r.Body.Linear[k+1:], isContinuous)
		if !hasOneContinuous || r.Lower != r.Upper || len(r.Body.Products) > 0 {
			continue
		}
		j := r.Body.Linear[k].Var
		step := impliedStep(r, k)
		if step == 0 || pending[j] {
			continue
		}
		v := &p.Variables[j]
		lower, upper := wholeWithin(v.Lower/step, v.Upper/step, harmlessError/step)
		if lower > upper {
			continue
		}
		v.Integer = true
		v.Lower, v.Upper = lower, upper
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
		isFraction := func(t instances.Term) bool { return !isWhole(t.Coef / own / step) }
		if isWhole(r.Lower/own/step) && !slices.ContainsFunc(r.Body.Linear, isFraction) {
			return step
		}
	}
	return 0
}

// isWhole reports whether a value is whole, and so small that a fraction would show in it.
func isWhole(value float64) bool { return value == math.Round(value) && math.Abs(value) < 1e9 }
