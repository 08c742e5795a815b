// Package scalar has the arithmetic on single numbers that package math lacks.
package scalar

import "math"

// Finite reports whether a value is neither infinite nor NaN.
func Finite(value float64) bool { return math.Abs(value) <= math.MaxFloat64 }

// Fractionality returns the distance from a value to the nearest integer.
func Fractionality(value float64) float64 { return math.Abs(value - math.Round(value)) }

// Times multiplies ends of intervals, for which 0·∞ is 0.
func Times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

// ProductRange returns the range of x·y for x in [xLower, xUpper] and y in [yLower, yUpper].
// It makes no allowance for roundoff.
func ProductRange(xLower, xUpper, yLower, yUpper float64) (lower, upper float64) {
	lowLow := Times(xLower, yLower)
	lowHigh := Times(xLower, yUpper)
	highLow := Times(xUpper, yLower)
	highHigh := Times(xUpper, yUpper)
	return min(lowLow, lowHigh, highLow, highHigh), max(lowLow, lowHigh, highLow, highHigh)
}

// GCD returns the greatest common divisor of two numbers that are not negative. That of a and 0 is a.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
