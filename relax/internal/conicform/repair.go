package conicform

import "math"

const (
	// maxRepairSweeps is ample where few free variables share rows. Elsewhere the bound may be lost.
	maxRepairSweeps = 200
	// overshoot takes the slope of a variable with one bound past zero, so that the sweeps end.
	overshoot = 1.5
)

// An exposedVariable enters the Lagrangian linearly and lacks a bound, or has it far off.
type exposedVariable struct {
	cost             float64
	conditions       []int
	coefs            []float64 // of the variable in −condition
	mayFall, mayRise bool
}

// repair moves the multipliers so that no exposed variable has a slope that leads off to its missing
// bound. The solver leaves such slopes at its tolerance, which would make the minimum −∞. Each step
// is the least change that mends one variable, as in Kaczmarz's method.
func (l *lagrangian) repair() {
	variables := l.exposedVariables()
	for range maxRepairSweeps {
		mended := false
		for k := range variables {
			mended = l.mend(&variables[k]) || mended
			l.work += ticksPerTally * int64(1+len(variables[k].conditions))
		}
		if !mended {
			return
		}
	}
}

func (l *lagrangian) exposedVariables() (variables []exposedVariable) {
	place := make([]int, len(l.column)) // in variables, plus 1
	for j, origin := range l.origin {
		if !l.boxed(j) && !l.isLifted(j) {
			variables = append(variables, exposedVariable{mayFall: origin-l.Lower[j] > maxWidth/2, mayRise: l.Upper[j]-origin > maxWidth/2})
			place[j] = len(variables)
		}
	}
	if l.withObjective {
		l.forEachSlope(none, func(j int, coef float64) {
			if place[j] > 0 {
				variables[place[j]-1].cost += coef
			}
		})
	}
	for k := range l.conditions {
		if c := &l.conditions[k]; c.kind == rowSide && len(variables) > 0 {
			l.forEachSlope(c.first.index, func(j int, coef float64) {
				if place[j] > 0 {
					v := &variables[place[j]-1]
					v.conditions, v.coefs = append(v.conditions, k), append(v.coefs, -c.first.sign*coef)
				}
			})
		}
	}
	return variables
}

// forEachSlope visits the terms of the gradient at the origin of a row, or of the objective for none.
func (l *lagrangian) forEachSlope(row int, visit func(j int, coef float64)) {
	q := &l.Problem.Objective
	if row != none {
		q = &l.Problem.Rows[row].Body
	}
	for _, t := range q.Linear {
		visit(t.Var, t.Coef)
	}
	for _, p := range q.Products {
		visit(p.I, p.Coef*l.origin[p.J])
		visit(p.J, p.Coef*l.origin[p.I])
	}
}

// mend corrects the slope of v, and reports whether it had to.
func (l *lagrangian) mend(v *exposedVariable) bool {
	var slope tally
	slope.add(v.cost)
	response := 0.0
	for p, k := range v.conditions {
		slope.add(v.coefs[p] * l.multipliers[k])
		response += v.coefs[p] * v.coefs[p] * l.mobility(k)
	}
	harmful := slope.sum > 0 && v.mayFall || slope.sum < 0 && v.mayRise
	if !harmful || math.Abs(slope.sum) <= slope.doubt/2 || response == 0 {
		return false
	}
	step := -slope.sum / response
	if v.mayFall != v.mayRise {
		step *= overshoot
	}
	for p, k := range v.conditions {
		before := l.multipliers[k]
		l.multipliers[k] += step * v.coefs[p] * l.mobility(k)
		// A multiplier that cancels is meant to be zero.
		if after := l.multipliers[k]; after < 0 && !l.conditions[k].equation || math.Abs(after) < 8*epsilon*math.Abs(before) {
			l.multipliers[k] = 0
		}
	}
	return true
}

// mobility weighs the change of a multiplier. That of an inequality moves in proportion to its
// size, so that a slack row stays out of the bound.
func (l *lagrangian) mobility(k int) float64 {
	c := &l.conditions[k]
	if c.equation {
		return c.scale * max(c.scale, math.Abs(l.multipliers[k]))
	}
	return c.scale * l.multipliers[k]
}
