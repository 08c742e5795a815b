package frame

import (
	"math"
	"slices"
	"sort"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/extended"
	"github.com/parabolic/parabolic/internal/squares"
)

// A number is known in extended precision, to within a radius.
type number struct {
	extended.Number
	radius float64
}

func exactly(value float64) number { return number{Number: extended.Of(value)} }

func (a number) plus(b number) number {
	sum := a.Add(b.Number)
	return number{sum, a.radius + b.radius + roundoffOf(sum, a, b)}
}

func (a number) times(b number) number {
	product := a.Mul(b.Number)
	inherited := a.radius*(math.Abs(b.Hi)+b.radius) + b.radius*math.Abs(a.Hi)
	return number{product, inherited + roundoffOf(product, a, b)}
}

// roundoffOf bounds the error of a sum or product. That of two float64s is exact.
func roundoffOf(result extended.Number, a, b number) float64 {
	if a.Lo == 0 && b.Lo == 0 {
		return 0
	}
	return extended.Epsilon * math.Abs(result.Hi)
}

// one is the index of the constant 1.
const one = squares.One

// A term is a number times y[i]·y[j], where i ≤ j. In a linear term i is one, and in the constant both are.
type term struct {
	i, j int32
	number
}

// A polynomial has a degree of at most two. Its terms are distinct, and sorted by i and then by j.
// So the constant comes first, and the products last.
type polynomial []term

// variable returns the polynomial y[j].
func variable(j int) polynomial { return polynomial{{one, int32(j), exactly(1)}} }

func (p polynomial) constant() number {
	if len(p) > 0 && p[0].j == one {
		return p[0].number
	}
	return number{}
}

// varying returns all terms but the constant.
func (p polynomial) varying() polynomial {
	if len(p) > 0 && p[0].j == one {
		return p[1:]
	}
	return p
}

func (p polynomial) products() polynomial {
	return p[sort.Search(len(p), func(k int) bool { return p[k].i != one }):]
}

func (p polynomial) linear() polynomial { return p[:len(p)-len(p.products())].varying() }

// from returns the terms of an affine polynomial from variable j on.
func (p polynomial) from(j int32) polynomial {
	return p[sort.Search(len(p), func(k int) bool { return p[k].j >= j }):]
}

// slope returns the coefficient of the linear term of a variable.
func (p polynomial) slope(j int) float64 {
	if rest := p.linear().from(int32(j)); len(rest) > 0 && int(rest[0].j) == j {
		return rest[0].Hi
	}
	return 0
}

func (p polynomial) times(factor number) polynomial {
	scaled := make(polynomial, len(p))
	for k, t := range p {
		scaled[k] = term{t.i, t.j, t.times(factor)}
	}
	return scaled
}

func (p polynomial) valueAt(y []float64) float64 {
	var sum extended.Number
	for _, t := range p {
		sum = sum.Add(t.Scale(factorAt(y, t.i)).Scale(factorAt(y, t.j)))
	}
	return sum.Hi
}

// factorAt returns y[j], or 1 for the constant.
func factorAt(y []float64, j int32) float64 {
	if j == one {
		return 1
	}
	return y[j]
}

// toFloat64 returns the varying terms, divided by unit, for variables that are measured in scales.
func (p polynomial) toFloat64(scales []float64, unit float64) (q instances.Quadratic) {
	q.Linear = slices.Grow(q.Linear, len(p.linear()))
	for _, t := range p.linear() {
		q.Linear = append(q.Linear, instances.Term{Var: int(t.j), Coef: t.Hi * scales[t.j] / unit})
	}
	q.Products = slices.Grow(q.Products, len(p.products()))
	for _, t := range p.products() {
		coef := t.Hi * scales[t.i] * scales[t.j] / unit
		q.Products = append(q.Products, instances.Product{I: int(t.i), J: int(t.j), Coef: coef})
	}
	return q
}
