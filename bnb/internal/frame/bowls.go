package frame

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/squares"
)

const (
	// leastValue is the size of an objective below which the default absolute gap takes over from the relative one.
	leastValue = 1e-2
	// nearlyConvex is the share of the diagonal that completing the squares may leave over in a bowl.
	nearlyConvex = 1e-6
)

// A landscape is a function with its bowls.
type landscape struct {
	function polynomial
	bowls    []bowl
	centres  []centre
	// height is how far the function, at the bottom of all bowls, is from zero or from the row's side.
	height float64
}

// A bowl is a set of variables in which a function, times sign, is convex, and that are in no product with others.
type bowl struct {
	sign      float64
	variables []int
	diagonal  map[int]float64
	// squares add up to the function's terms in those variables, times sign.
	squares []squares.Square
}

// A centre is the value of a variable at the bottom of a bowl. Within reach of it, the function changes by its height.
type centre struct {
	variable     int
	value, reach float64
}

// landscapes returns those of the objective, of the rows, and of the columns that are nearly parallel.
func (d *draft) landscapes() (all []landscape) {
	y := make([]float64, len(d.axes))
	for j, a := range d.axes {
		y[j] = a.guess.clamp(0)
	}
	survey := func(function polynomial, height func(value float64) float64) {
		if l := (landscape{function: function, bowls: d.bowlsOf(function)}); len(l.bowls) > 0 {
			d.findCentres(&l, y, height)
			all = append(all, l)
		}
	}
	survey(d.objective, func(value float64) float64 { return max(math.Abs(value), leastValue) })
	for _, r := range d.rows {
		survey(r.body, func(value float64) float64 { return min(math.Abs(value-r.lower), math.Abs(value-r.upper)) })
	}
	for _, sum := range d.sumsOfSquares() {
		survey(sum, math.Abs)
	}
	return all
}

// findCentres fills in a landscape's centres and height. y is the point of the box nearest to the origin, and stays so.
func (d *draft) findCentres(l *landscape, y []float64, height func(value float64) float64) {
	// No terms cancel in a variable that its interval holds far beyond the bottom, so it has no centre.
	heldOff := map[int]bool{}
	for _, b := range l.bowls {
		for _, s := range slices.Backward(b.squares) {
			y[s.Pivot] = 0
			bottom := -formAt(s.Form, func(j int) float64 { return factorAt(y, int32(j)) })
			y[s.Pivot] = d.axes[s.Pivot].guess.clamp(bottom)
			if math.Abs(y[s.Pivot]) > 2*math.Abs(bottom) {
				heldOff[s.Pivot] = true
			}
		}
	}
	l.height = height(l.function.valueAt(y))
	for _, b := range l.bowls {
		for _, s := range b.squares {
			j := s.Pivot
			if !heldOff[j] {
				l.centres = append(l.centres, centre{j, y[j], math.Sqrt(l.height / b.diagonal[j])})
			}
			y[j] = d.axes[j].guess.clamp(0)
		}
	}
}

func formAt(form []squares.Entry, value func(j int) float64) (sum float64) {
	for _, e := range form {
		sum += e.Coef * value(e.Var)
	}
	return sum
}

func (d *draft) bowlsOf(function polynomial) (bowls []bowl) {
	isCurved := func(t term) bool { return t.i == t.j && !d.axes[t.i].IsBinary() }
	if !slices.ContainsFunc(function.products(), isCurved) {
		return nil
	}
	products := make([]instances.Product, len(function.products()))
	for k, t := range function.products() {
		products[k] = instances.Product{I: int(t.i), J: int(t.j), Coef: t.Hi}
	}
	for _, block := range squares.Blocks(products) {
		if b, ok := bowlOf(function, block); ok {
			bowls = append(bowls, b)
		}
	}
	return bowls
}

// bowlOf completes the squares of a block of a function, and reports whether it is convex or concave.
func bowlOf(function polynomial, block []instances.Product) (bowl, bool) {
	b := bowl{sign: math.Copysign(1, block[0].Coef), diagonal: map[int]float64{}}
	for _, t := range block {
		if t.I == t.J {
			b.variables = append(b.variables, t.I)
			b.diagonal[t.I] = b.sign * t.Coef
		}
	}
	// Each minor of order two has to be convex, which settles most blocks quickly.
	isSaddle := func(t instances.Product) bool {
		return !(b.diagonal[t.I] > 0) || math.Abs(t.Coef) > (2+nearlyConvex)*b.meanDiagonal(t)
	}
	if slices.ContainsFunc(block, func(t instances.Product) bool { return isSaddle(t) || !(b.diagonal[t.J] > 0) }) {
		return b, false
	}
	terms := instances.Quadratic{Products: block}.Scaled(b.sign).Products
	for _, j := range b.variables {
		if slope := function.slope(j); slope != 0 {
			terms = append(terms, instances.Product{I: one, J: j, Coef: b.sign * slope})
		}
	}
	var rest []instances.Product
	b.squares, rest = squares.Complete(terms, nil)
	return b, !slices.ContainsFunc(rest, func(t instances.Product) bool {
		return t.I != one && math.Abs(t.Coef) > nearlyConvex*b.meanDiagonal(t)
	})
}

func (b *bowl) meanDiagonal(t instances.Product) float64 {
	return math.Sqrt(b.diagonal[t.I]) * math.Sqrt(b.diagonal[t.J])
}
