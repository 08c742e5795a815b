package conicform

import (
	"math"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/internal/quadratic"
	"github.com/parabolic/parabolic/internal/roundoff"
)

const (
	// maxRepairPasses is ample where few free variables share rows. Elsewhere the bound may be lost.
	maxRepairPasses = 200
	// overshoot takes the slope of a variable with one bound past zero, so that the passes end.
	overshoot = 1.5
)

// An unboxedVariable enters the Lagrangian linearly and lacks a bound, or has it far off.
type unboxedVariable struct {
	// cost is its slope in the objective.
	cost float64
	// terms has its coefficient in the negative of each condition that it is in, by that condition's index.
	terms []conic.Term
	// mayFall and mayRise say which of its bounds are missing.
	mayFall, mayRise bool
}

// repair moves the multipliers so that no unboxed variable has a slope that leads off to its missing
// bound. The solver leaves such slopes at its tolerance, which would make the minimum −∞. Each step
// is the least change that mends one variable, as in Kaczmarz's method.
func (l *lagrangian) repair() {
	variables := l.unboxedVariables()
	for range maxRepairPasses {
		mended := false
		for k := range variables {
			mended = l.mend(&variables[k]) || mended
			l.work += ticksPerAddition * int64(1+len(variables[k].terms))
		}
		if !mended {
			return
		}
	}
}

func (l *lagrangian) unboxedVariables() (variables []unboxedVariable) {
	place := make([]int, len(l.column)) // in variables, plus 1
	for j, origin := range l.origin {
		if !l.boxed(j) && !l.isLifted(j) {
			variables = append(variables, unboxedVariable{
				mayFall: origin-l.Lower[j] > maxWidth/2,
				mayRise: l.Upper[j]-origin > maxWidth/2,
			})
			place[j] = len(variables)
		}
	}
	if l.withObjective {
		quadratic.ForEachSlope(l.Problem.Objective, l.origin, func(j int, coef float64) {
			if place[j] > 0 {
				variables[place[j]-1].cost += coef
			}
		})
	}
	for k := range l.conditions {
		if c := &l.conditions[k]; c.kind == rowSide && len(variables) > 0 {
			quadratic.ForEachSlope(l.Problem.Rows[c.factor.Index].Body, l.origin, func(j int, coef float64) {
				if place[j] > 0 {
					v := &variables[place[j]-1]
					v.terms = append(v.terms, conic.Term{Var: k, Coef: -c.factor.Sign * coef})
				}
			})
		}
	}
	return variables
}

// mend corrects the slope of v, and reports whether it had to.
func (l *lagrangian) mend(v *unboxedVariable) bool {
	var slope runningSum
	slope.add(v.cost)
	response := 0.0 // the change of the slope for a step of 1
	for _, t := range v.terms {
		slope.add(t.Coef * l.multipliers[t.Var])
		response += t.Coef * t.Coef * l.mobility(t.Var)
	}
	harmful := slope.sum > 0 && v.mayFall || slope.sum < 0 && v.mayRise
	if !harmful || math.Abs(slope.sum) <= slope.roundoff/2 || response == 0 {
		return false
	}
	step := -slope.sum / response
	if v.mayFall != v.mayRise {
		step *= overshoot
	}
	for _, t := range v.terms {
		before := l.multipliers[t.Var]
		after := before + step*t.Coef*l.mobility(t.Var)
		// A multiplier that cancels is meant to be zero.
		if after < 0 && !l.conditions[t.Var].equation || math.Abs(after) < 8*roundoff.Epsilon*math.Abs(before) {
			after = 0
		}
		l.multipliers[t.Var] = after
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
