package model

import "math"

// LeastGap is the relative gap that is granted whatever the options say: bounds carry
// allowances for rounding error of about this size.
const LeastGap = 1e-9

// A Gap says how near a bound must come to a point's value to prove it optimal.
type Gap struct{ Relative, Absolute float64 }

// At returns how far from an objective value a bound may stay.
func (g Gap) At(objective float64) float64 {
	size := math.Abs(objective)
	return max(g.Absolute, g.Relative*size, LeastGap*max(1, size))
}

// Closed reports whether a bound proves an objective value optimal. Both are minimised.
func (g Gap) Closed(objective, bound float64) bool { return objective-bound <= g.At(objective) }
