package presolve

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/extended"
)

// A Reduction is a presolved problem, and the way back to the one it came from.
type Reduction struct {
	// Problem is normalized.
	Problem *instances.Problem
	// Kept has the original index of each of its variables.
	Kept []int

	original    []instances.Variable
	definitions []definition
	// movedSides has the origin of each side that a row has taken from a parallel one.
	movedSides map[Side]Side
}

// A Side is the lower or the upper side of the row that has a name.
type Side struct {
	Row   string
	Upper bool
}

// OriginOf returns the side of the original problem that a side of the presolved one comes from. That is one
// of another row if the two were parallel. It needs rows with distinct names.
func (r *Reduction) OriginOf(side Side) Side { return originOf(r.movedSides, side) }

func originOf(moved map[Side]Side, side Side) Side {
	if origin, found := moved[side]; found {
		return origin
	}
	return side
}

// A definition gives a variable's value in terms of those that were left when it was made.
// If it rescales the variable, that is among them.
type definition struct {
	variable int
	value    instances.Quadratic
}

// Recover returns the point of the original problem that x stands for.
func (r *Reduction) Recover(x []float64) []float64 {
	full := make([]float64, len(r.original))
	for k, j := range r.Kept {
		full[j] = x[k]
	}
	for _, d := range slices.Backward(r.definitions) {
		full[d.variable] = d.value.Value(full)
	}
	for j, v := range r.original {
		full[j] = nearestValue(v, full[j]) + 0 // adding zero turns −0 into 0
	}
	return full
}

// nearestValue returns the value that a variable can take which is nearest to x.
func nearestValue(v instances.Variable, x float64) float64 {
	if v.Integer {
		x = math.Round(x)
	}
	return min(max(x, v.Lower), v.Upper)
}

// RecoverPath returns the path from + t·velocity + t²·bend of the original problem that a ray of the presolved
// one stands for. It bends where a variable has been replaced by a function with products.
func (r *Reduction) RecoverPath(from, ray []float64) (velocity, bend []float64) {
	velocity = make([]float64, len(r.original))
	bend = make([]float64, len(r.original))
	for k, j := range r.Kept {
		velocity[j] = ray[k]
	}
	for _, d := range slices.Backward(r.definitions) {
		var first, second extended.Number
		for _, t := range d.value.Linear {
			first = first.Add(extended.Product(t.Coef, velocity[t.Var]))
			second = second.Add(extended.Product(t.Coef, bend[t.Var]))
		}
		for _, t := range d.value.Products {
			cross := extended.Product(from[t.I], velocity[t.J]).Add(extended.Product(velocity[t.I], from[t.J]))
			first = first.Add(cross.Scale(t.Coef))
			second = second.Add(extended.Product(velocity[t.I], velocity[t.J]).Scale(t.Coef))
		}
		velocity[d.variable] = first.Hi
		bend[d.variable] = second.Hi
	}
	return velocity, bend
}

// Project returns a point of the presolved problem's box near the one that stands for x.
// A value that is NaN, or is past the end of x, becomes the one nearest to zero.
func (r *Reduction) Project(x []float64) []float64 {
	full := slices.Concat(x, make([]float64, len(r.original)-len(x)))
	for _, d := range r.definitions {
		if scale, offset, rescales := d.rescaling(); rescales {
			full[d.variable] = (full[d.variable] - offset) / scale
		}
	}
	projected := make([]float64, len(r.Kept))
	for k, j := range r.Kept {
		if math.IsNaN(full[j]) {
			full[j] = 0
		}
		projected[k] = nearestValue(r.Problem.Variables[k], full[j])
	}
	return projected
}

// rescaling returns the terms of a definition of a variable by itself.
func (d definition) rescaling() (scale, offset float64, ok bool) {
	if terms := d.value.Linear; len(terms) == 1 && terms[0].Var == d.variable {
		return terms[0].Coef, d.value.Constant, true
	}
	return 1, 0, false
}

// An Image says that the original variable of that index is Offset + Scale times a kept one. Scale is positive.
type Image struct {
	Variable      int
	Scale, Offset float64
}

// Images returns the image of each variable of the presolved problem.
func (r *Reduction) Images() []Image {
	all := make([]Image, len(r.original))
	for j := range all {
		all[j] = Image{Variable: j, Scale: 1}
	}
	for _, d := range r.definitions {
		scale, offset, _ := d.rescaling()
		image := &all[d.variable]
		image.Offset += image.Scale * offset
		image.Scale *= scale
	}
	images := make([]Image, len(r.Kept))
	for k, j := range r.Kept {
		images[k] = all[j]
	}
	return images
}
