package conicform

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/relax/internal/mccormick"
)

// integerReach is how many integers on each side of the penalty's centre have the gaps between
// them cut out. A penalised point seldom moves further in one iteration.
const integerReach = 2

// A condition is a function of x that is nonnegative, or zero, at every feasible point in the box.
type condition struct {
	kind conditionKind
	// factor is a variable's distance from its bound. For the side of a row it is the body's distance
	// from that side, and its index is the row's.
	factor mccormick.Factor
	// product is set in place of factor for the kind factorProduct.
	product mccormick.Product
	// equation says that the function is zero.
	equation bool

	// lifted is scale times the function, in the columns.
	lifted conic.Affine
	scale  float64
}

type conditionKind int

const (
	rowSide       conditionKind = iota // one side of a row
	variableBound                      // one bound of a variable
	factorProduct                      // a McCormick row, a secant, or an integer's chord
)

// add appends c, whose lifted form is sign·lifted, and scales that to a largest coefficient of 1.
func (r *relaxation) add(c condition, sign float64, lifted conic.Affine) {
	size := math.SmallestNonzeroFloat64
	for _, t := range lifted.Terms {
		size = max(size, math.Abs(t.Coef))
	}
	c.scale = 1 / size
	for k := range lifted.Terms {
		lifted.Terms[k].Coef *= sign * c.scale
	}
	lifted.Constant *= sign * c.scale
	c.lifted = lifted
	r.conditions = append(r.conditions, c)
}

// addRows adds the sides of the problem's rows. It reports false if the fixed variables break a row.
func (r *relaxation) addRows() bool {
	for i := range r.Problem.Rows {
		row := &r.Problem.Rows[i]
		body := r.lift(row.Body)
		if len(body.Terms) == 0 {
			if row.Violation(r.origin) > instances.FeasibilityTolerance {
				return false
			}
			continue
		}
		for _, side := range sides(i, row.Lower, row.Upper) {
			lifted := conic.Affine{Constant: body.Constant - side.Root, Terms: slices.Clone(body.Terms)}
			r.add(condition{kind: rowSide, factor: side, equation: row.Lower == row.Upper}, side.Sign, lifted)
		}
	}
	return true
}

// sides returns the finite sides of an interval, and only one if they are equal.
func sides(index int, lower, upper float64) []mccormick.Factor {
	factors := make([]mccormick.Factor, 0, 2)
	if !math.IsInf(lower, 0) {
		factors = append(factors, mccormick.Above(index, lower))
	}
	if !math.IsInf(upper, 0) && upper != lower {
		factors = append(factors, mccormick.Below(index, upper))
	}
	return factors
}

// addBox adds the variables' bounds, and their products: secants and McCormick rows.
func (r *relaxation) addBox() {
	for j := range r.column {
		if r.column[j] == none || r.secantImpliesBounds(j) {
			continue
		}
		for _, side := range sides(j, r.Lower[j], r.Upper[j]) {
			lifted := conic.Affine{Constant: side.At(r.origin)}
			r.addLinear(&lifted, j, side.Sign)
			r.add(condition{kind: variableBound, factor: side}, 1, lifted)
		}
	}
	for _, p := range r.products {
		if p.i == p.j {
			r.addSecant(p.i)
			continue
		}
		for _, first := range r.nearSides(p.i) {
			for _, second := range r.nearSides(p.j) {
				r.addFactorProduct(mccormick.Product{First: first, Second: second}, false)
			}
		}
	}
}

// secantImpliesBounds reports whether variable j can do without its bounds. That takes the parabola
// of the variable itself, and a width whose square is not lost in rounding error.
func (r *relaxation) secantImpliesBounds(j int) bool {
	hasParabola := r.isLifted(j) && r.basisOf[j] == none && !r.keepBounds
	return hasParabola && r.boxed(j) && !r.thin(j)
}

// nearSides returns the bounds of variable j whose products would not be lost in rounding error.
func (r *relaxation) nearSides(j int) []mccormick.Factor {
	return slices.DeleteFunc(sides(j, r.Lower[j], r.Upper[j]), func(f mccormick.Factor) bool {
		return f.At(r.origin) > maxWidth*r.scale[j]
	})
}

// addSecant adds (x − lower)(upper − x) ≥ 0, which for a binary is the equation X = x. With a
// penalty, other integers get (x − k)(x − k − 1) ≥ 0, so that X = x² holds only at integers.
func (r *relaxation) addSecant(j int) {
	integer := r.Problem.Variables[j].Integer
	binary := integer && r.Upper[j]-r.Lower[j] == 1
	if bounds := r.nearSides(j); len(bounds) == 2 {
		r.addFactorProduct(mccormick.Product{First: bounds[0], Second: bounds[1]}, binary)
	}
	if !integer || binary || r.Center == nil {
		return
	}
	for step := -integerReach; step < integerReach; step++ {
		if k := math.Round(r.origin[j]) + float64(step); k >= r.Lower[j] && k < r.Upper[j] {
			r.addFactorProduct(mccormick.Gap(j, k, k+1), false)
		}
	}
}

// addFactorProduct adds the condition that p is not negative, or is zero.
func (r *relaxation) addFactorProduct(p mccormick.Product, equation bool) {
	terms := p.About(r.origin, 1)
	lifted := conic.Affine{Constant: terms.Constant, Terms: make([]conic.Term, 0, 3)}
	r.addLinear(&lifted, p.First.Index, terms.First)
	r.addLinear(&lifted, p.Second.Index, terms.Second)
	r.addQuadratic(&lifted, p.First.Index, p.Second.Index, terms.Both)
	r.add(condition{kind: factorProduct, product: p, equation: equation}, 1, lifted)
}
