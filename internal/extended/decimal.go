package extended

import "math"

// DecimalError is the relative error allowed for in a number that stands for a decimal one. It covers
// the fifteen digits that many programs print.
const DecimalError = 1e-14

// LooksRounded reports whether a number fills float64's digits, as 0.1 and 1/3 do. Whole numbers and
// short binary fractions do not, and are taken to be exact.
func LooksRounded(value float64) bool {
	const lastDigits = 1<<12 - 1
	return value != math.Trunc(value) && math.Float64bits(value)&lastDigits != 0
}
