package instances

import "math"

// FeasibilityTolerance is the largest [Row.Violation] of a feasible point.
const FeasibilityTolerance = 1e-6

// Violation returns how far x lies outside the row, relative to max(1, |violated side|).
// It is infinite if the row's value at x is not a number.
func (r *Row) Violation(x []float64) float64 {
	switch value := r.Body.Value(x); {
	case value < r.Lower:
		return (r.Lower - value) / max(1, math.Abs(r.Lower))
	case value > r.Upper:
		return (value - r.Upper) / max(1, math.Abs(r.Upper))
	case math.IsNaN(value):
		return math.Inf(1)
	}
	return 0
}

// Feasible reports whether x meets bounds and integrality exactly, and every row within
// [FeasibilityTolerance].
func (p *Problem) Feasible(x []float64) bool {
	if len(x) != len(p.Variables) {
		return false
	}
	for j, v := range p.Variables {
		inside := x[j] >= v.Lower && x[j] <= v.Upper && !math.IsInf(x[j], 0)
		if !inside || v.Integer && x[j] != math.Floor(x[j]) {
			return false
		}
	}
	for i := range p.Rows {
		if p.Rows[i].Violation(x) > FeasibilityTolerance {
			return false
		}
	}
	return true
}
