package polish

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
)

// A side says which bound of a variable, or side of a row, is active.
type side uint8

const (
	inactive side = iota
	atLower
	atUpper
	// atBoth is for an equality, or for two sides that are too close to tell apart.
	atBoth
	// atZero holds a variable at a zero that is none of its bounds, lest it be left with a tiny value.
	atZero
)

// An activeSet has the active side of each variable and of each row.
type activeSet struct{ variables, rows []side }

func (a activeSet) clone() activeSet {
	return activeSet{slices.Clone(a.variables), slices.Clone(a.rows)}
}

func (a activeSet) equal(other activeSet) bool {
	return slices.Equal(a.variables, other.variables) && slices.Equal(a.rows, other.rows)
}

// A face is a point of a restriction, and the constraints that are taken to be active there.
type face struct {
	*restriction
	active activeSet
	// z is the point.
	z []float64

	// values has each row's value at z.
	values []float64
	// gradients has each row's gradient at z.
	gradients [][]instances.Term
	// objectiveGradient is the objective's gradient at z.
	objectiveGradient []float64
}

// faceAt makes each constraint active that has at most the given slack at z, and moves the variables onto
// their active bounds.
func faceAt(r *restriction, z []float64, slack float64) *face {
	f := &face{
		restriction:       r,
		active:            activeSet{variables: make([]side, len(z)), rows: make([]side, len(r.Rows))},
		z:                 slices.Clone(z),
		values:            make([]float64, len(r.Rows)),
		gradients:         make([][]instances.Term, len(r.Rows)),
		objectiveGradient: make([]float64, len(z)),
	}
	for k, c := range r.columns {
		if !c.isHelper && math.Abs(z[k]-c.zero()) <= slack && c.lower < 0 && c.upper > 0 {
			f.active.variables[k] = atZero
			f.z[k] = c.zero()
		}
	}
	f.activateWithin(slack)
	return f
}

// activateWithin makes each constraint active that has at most the given slack, and evaluates the face.
func (f *face) activateWithin(slack float64) {
	for k, v := range f.Variables {
		if f.active.variables[k] != inactive {
			continue
		}
		f.active.variables[k] = sideWithin(f.z[k], v.Lower, v.Upper, slack)
		if f.active.variables[k] != inactive {
			f.z[k] = nearerSide(f.z[k], v.Lower, v.Upper)
		}
	}
	f.evaluate()
	for i, row := range f.Rows {
		if f.active.rows[i] == inactive {
			f.active.rows[i] = sideWithin(f.values[i], row.Lower, row.Upper, slack)
		}
	}
}

func sideWithin(value, lower, upper, slack float64) side {
	nearLower := value <= lower+slack
	nearUpper := value >= upper-slack
	switch {
	case nearLower && nearUpper || lower == upper:
		return atBoth
	case nearLower:
		return atLower
	case nearUpper:
		return atUpper
	}
	return inactive
}

func nearerSide(value, lower, upper float64) float64 {
	if value-lower <= upper-value {
		return lower
	}
	return upper
}

// miss returns what has to be added to the value of an active row.
func (f *face) miss(i int) float64 {
	return nearerSide(f.values[i], f.Rows[i].Lower, f.Rows[i].Upper) - f.values[i]
}

// evaluate brings the values and the gradients up to date with z.
func (f *face) evaluate() {
	slopes := f.objectiveGradient // as a workspace, before it is filled
	for i := range f.Rows {
		body := &f.Rows[i].Body
		f.values[i] = body.Value(f.z)
		if len(body.Products) == 0 {
			f.gradients[i] = body.Linear
			continue
		}
		setGradient(slopes, body, f.z)
		f.gradients[i] = f.gradients[i][:0]
		for _, t := range body.Linear {
			f.gradients[i] = append(f.gradients[i], instances.Term{Var: t.Var, Coef: slopes[t.Var]})
		}
	}
	clear(f.objectiveGradient)
	setGradient(f.objectiveGradient, &f.Objective, f.z)
}

// setGradient sets the slopes of the variables of q, each of which has one linear term.
func setGradient(slopes []float64, q *instances.Quadratic, z []float64) {
	for _, t := range q.Linear {
		slopes[t.Var] = t.Coef
	}
	for _, t := range q.Products {
		slopes[t.I] += t.Coef * z[t.J]
		slopes[t.J] += t.Coef * z[t.I]
	}
}

// reducedCosts returns the gradient of objective − Σ multiplier·row, and the sizes of the terms in each entry.
func (f *face) reducedCosts(multipliers []float64) (costs, sizes []float64) {
	costs = slices.Clone(f.objectiveGradient)
	sizes = make([]float64, len(costs))
	for k, cost := range costs {
		sizes[k] = math.Abs(cost)
	}
	for i, multiplier := range multipliers {
		if multiplier == 0 {
			continue
		}
		for _, t := range f.gradients[i] {
			costs[t.Var] -= multiplier * t.Coef
			sizes[t.Var] += math.Abs(multiplier * t.Coef)
		}
	}
	return costs, sizes
}
