package nl

import (
	"cmp"
	"fmt"
	"math"
)

// The codes of the operations of a polynomial.
const (
	plus             = 0
	minus            = 1
	times            = 2
	over             = 3
	power            = 5
	negative         = 16
	sum              = 54
	constantExponent = 76
	square           = 77
	constantBase     = 78
)

// renumbered is what some writers add to the codes of constantExponent, square and constantBase.
const renumbered = 5

// The codes of other operations that need a case of their own.
const (
	absolute        = 15
	piecewiseLinear = 64
)

// functions has those of one argument, which are accepted where that is a constant.
var functions = map[int]struct {
	name  string
	value func(float64) float64
}{
	13: {"floor", math.Floor}, 14: {"ceil", math.Ceil}, 15: {"abs", math.Abs}, 37: {"tanh", math.Tanh}, 38: {"tan", math.Tan},
	39: {"sqrt", math.Sqrt}, 40: {"sinh", math.Sinh}, 41: {"sin", math.Sin}, 42: {"log10", math.Log10}, 43: {"log", math.Log},
	44: {"exp", math.Exp}, 45: {"cosh", math.Cosh}, 46: {"cos", math.Cos}, 47: {"atanh", math.Atanh}, 49: {"atan", math.Atan},
	50: {"asinh", math.Asinh}, 51: {"asin", math.Asin}, 52: {"acosh", math.Acosh}, 53: {"acos", math.Acos},
}

// otherOperations names the commonest of the rest.
var otherOperations = map[int]string{
	4: "mod", 11: "min", 12: "max", 35: "if-then-else", 48: "atan2", piecewiseLinear: "a piecewise-linear term",
}

func nameOfOperation(code int) string {
	return cmp.Or(otherOperations[code], fmt.Sprint("operation ", code))
}

// listed is the number of operands of an operation whose next record says how many it has.
const listed = -1

// operandsOf returns the number of operands of an operation, or 0 for a code that the format lacks.
// supported says whether the operation can be part of a polynomial.
func operandsOf(code int) (count int, supported bool) {
	switch code {
	case plus, minus, times, over, power:
		return 2, true
	case negative, square:
		return 1, true
	case sum:
		return listed, true
	case 34: // not
		return 1, false
	case 4, 6, 48, 55, 56, 57, 58: // mod, less, atan2, div, precision, round, trunc
		return 2, false
	case 20, 21, 22, 23, 24, 28, 29, 30, 62, 63, 66, 67, 68, 69, 73: // comparisons and logic
		return 2, false
	case 35, 65, 72: // kinds of if-then-else
		return 3, false
	case 11, 12, 59, 60, 61, 70, 71, 74, 75, piecewiseLinear: // min, max, counts and logic over lists
		return listed, false
	}
	if _, known := functions[code]; known {
		return 1, true
	}
	return 0, false
}

// usualCode returns one code for all that mean the same.
func usualCode(code int) int {
	switch code {
	case constantExponent, constantBase, constantExponent + renumbered, constantBase + renumbered:
		return power
	case square + renumbered:
		return square
	}
	return code
}

// maxExponent is beyond any power whose values a float64 can tell apart.
const maxExponent = 1 << 20

// isPolynomialExponent reports whether a variable may be raised to the power k.
func isPolynomialExponent(k float64) bool { return k >= 0 && k == math.Floor(k) && k <= maxExponent }
