// Package extended computes with about 32 decimal digits, in double-double arithmetic.
//
// The algorithms and their error bounds are those of Joldes, Muller and Popescu, "Tight and rigorous
// error bounds for basic building blocks of double-word arithmetic".
package extended

import "math"

// Epsilon bounds the relative error of one sum or product.
const Epsilon = 0x1p-103

// A Number is Hi + Lo, where Hi is the float64 nearest to that sum. Its zero value is 0.
// After an overflow, Hi is infinite or NaN.
type Number struct{ Hi, Lo float64 }

// Of returns a float64 as a Number.
func Of(value float64) Number { return Number{Hi: value} }

// Sum returns a + b exactly.
func Sum(a, b float64) Number {
	sum := a + b
	fromB := sum - a
	return Number{sum, (a - (sum - fromB)) + (b - fromB)}
}

// orderedSum is [Sum] for |a| ≥ |b|.
func orderedSum(a, b float64) Number {
	sum := a + b
	return Number{sum, b - (sum - a)}
}

// Product returns a·b exactly, unless that underflows.
func Product(a, b float64) Number {
	product := float64(a * b) // the conversion keeps the compiler from fusing it with a later sum
	return Number{product, math.FMA(a, b, -product)}
}

// Neg returns −a.
func (a Number) Neg() Number { return Number{-a.Hi, -a.Lo} }

// Add returns a + b.
func (a Number) Add(b Number) Number {
	high := Sum(a.Hi, b.Hi)
	low := Sum(a.Lo, b.Lo)
	sum := orderedSum(high.Hi, high.Lo+low.Hi)
	return orderedSum(sum.Hi, sum.Lo+low.Lo)
}

// Sub returns a − b.
func (a Number) Sub(b Number) Number { return a.Add(b.Neg()) }

// Mul returns a·b.
func (a Number) Mul(b Number) Number {
	product := Product(a.Hi, b.Hi)
	return orderedSum(product.Hi, product.Lo+math.FMA(a.Lo, b.Hi, a.Hi*b.Lo))
}

// Scale returns factor·a.
func (a Number) Scale(factor float64) Number {
	product := Product(a.Hi, factor)
	return orderedSum(product.Hi, math.FMA(a.Lo, factor, product.Lo))
}

// Div returns a/b.
func (a Number) Div(b Number) Number {
	quotient := a.Hi / b.Hi
	remainder := a.Sub(b.Scale(quotient))
	return orderedSum(quotient, remainder.Hi/b.Hi)
}

// Down returns the largest float64 that is at most a.
func (a Number) Down() float64 {
	if a.Lo < 0 {
		return math.Nextafter(a.Hi, math.Inf(-1))
	}
	return a.Hi
}

// Up returns the least float64 that is at least a.
func (a Number) Up() float64 { return -a.Neg().Down() }
