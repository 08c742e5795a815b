package conicform

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
)

// integerReach is how many integers on each side of the penalty's centre have the gaps between
// them cut out. A penalised point seldom moves further in one round.
const integerReach = 2

// A condition is a function of x that is nonnegative, or zero, at every feasible point in the box.
// It is one side of a row, or one factor, or the product of two.
type condition struct {
	kind          conditionKind
	first, second factor
	equation      bool

	lifted conic.Affine // scale times the condition, in the columns
	scale  float64
}

type conditionKind int

const (
	rowSide conditionKind = iota
	variableBound
	factorProduct
)

// A factor is sign·(x[index] − root), or for the side of a row sign·(body[index] − root).
type factor struct {
	index      int
	sign, root float64
}

func (f factor) at(x []float64) float64 { return f.sign * (x[f.index] - f.root) }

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
			lifted := conic.Affine{Constant: body.Constant - side.root, Terms: slices.Clone(body.Terms)}
			r.add(condition{kind: rowSide, first: side, equation: row.Lower == row.Upper}, side.sign, lifted)
		}
	}
	return true
}

// sides returns the finite sides of an interval, and only one if they are equal.
func sides(index int, lower, upper float64) []factor {
	factors := make([]factor, 0, 2)
	if !math.IsInf(lower, 0) {
		factors = append(factors, factor{index, 1, lower})
	}
	if !math.IsInf(upper, 0) && upper != lower {
		factors = append(factors, factor{index, -1, upper})
	}
	return factors
}

// addBox adds the variables' bounds, and their products: secants and McCormick rows.
func (r *relaxation) addBox() {
	for j := range r.column {
		// A secant implies the bounds, if the parabola of the variable itself is there and the
		// square of the width is not lost in rounding.
		if r.column[j] == none || r.boxed(j) && !r.thin(j) && r.basisOf[j] == none && r.isLifted(j) && !r.keepBounds {
			continue
		}
		for _, side := range sides(j, r.Lower[j], r.Upper[j]) {
			lifted := conic.Affine{Constant: side.at(r.origin)}
			r.addLinear(&lifted, j, side.sign)
			r.add(condition{kind: variableBound, first: side}, 1, lifted)
		}
	}
	for _, p := range r.products {
		if p.i == p.j {
			r.addSecant(p.i)
			continue
		}
		for _, first := range r.nearSides(p.i) {
			for _, second := range r.nearSides(p.j) {
				r.addProductOf(first, second, false)
			}
		}
	}
}

// nearSides returns the bounds of variable j whose products would not be lost in rounding.
func (r *relaxation) nearSides(j int) []factor {
	return slices.DeleteFunc(sides(j, r.Lower[j], r.Upper[j]), func(f factor) bool {
		return f.at(r.origin) > maxWidth*r.scale[j]
	})
}

// addSecant adds (x − lower)(upper − x) ≥ 0, which for a binary is the equation X = x. With a
// penalty, other integers get (x − k)(x − k − 1) ≥ 0, so that X = x² holds only at integers.
func (r *relaxation) addSecant(j int) {
	integer := r.Problem.Variables[j].Integer
	binary := integer && r.Upper[j]-r.Lower[j] == 1
	if bounds := r.nearSides(j); len(bounds) == 2 {
		r.addProductOf(bounds[0], bounds[1], binary)
	}
	if !integer || binary || r.Center == nil {
		return
	}
	for step := -integerReach; step < integerReach; step++ {
		if k := math.Round(r.origin[j]) + float64(step); k >= r.Lower[j] && k < r.Upper[j] {
			r.addProductOf(factor{j, 1, k}, factor{j, 1, k + 1}, false)
		}
	}
}

func (r *relaxation) addProductOf(first, second factor, equation bool) {
	a, b := first.at(r.origin), second.at(r.origin)
	lifted := conic.Affine{Constant: a * b, Terms: make([]conic.Term, 0, 3)}
	r.addLinear(&lifted, first.index, first.sign*b)
	r.addLinear(&lifted, second.index, second.sign*a)
	r.addQuadratic(&lifted, first.index, second.index, first.sign*second.sign)
	r.add(condition{kind: factorProduct, first: first, second: second, equation: equation}, 1, lifted)
}
