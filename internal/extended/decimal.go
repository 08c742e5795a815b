package extended

import "math"

// LooksInexact reports whether a number fills float64's digits, as 0.1 and 1/3 do. Whole numbers and
// short binary fractions do not, and are taken to be exact.
func LooksInexact(value float64) bool {
	const lastDigits = 1<<12 - 1
	return value != math.Trunc(value) && math.Float64bits(value)&lastDigits != 0
}
