package instances

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// FeasibilityTolerance is the largest [Row.Violation] of a feasible point.
const FeasibilityTolerance = 1e-6

// Violation returns how far x lies outside the row, relative to max(1, |violated side|).
// It is infinite if the row's value at x is not a number.
func (r *Row) Violation(x []float64) float64 {
	if r.If != nil && math.Round(x[r.If.Var]) != float64(r.If.Value) {
		return 0
	}
	switch value := r.Body.Value(x); {
	case value < r.Lower:
		return (r.Lower - value) / r.unitOf(r.Lower)
	case value > r.Upper:
		return (value - r.Upper) / r.unitOf(r.Upper)
	case math.IsNaN(value):
		return math.Inf(1)
	}
	return 0
}

// Tolerance returns by how much a feasible point may miss a side of the row.
func (r *Row) Tolerance(side float64) float64 { return FeasibilityTolerance * r.unitOf(side) }

func (r *Row) unitOf(side float64) float64 {
	if r.unit > 0 {
		return min(r.unit, max(1, math.Abs(side)))
	}
	return max(1, math.Abs(side))
}

func outside(value, lower, upper float64) float64 {
	return (&Row{Body: Quadratic{Constant: value}, Lower: lower, Upper: upper}).Violation(nil)
}

// violation returns the largest size of a member outside the best choice of those that may be nonzero.
func (s OrderedSet) violation(x []float64) float64 {
	after := make([]float64, len(s.Vars)+s.Order)
	for k, j := range slices.Backward(s.Vars) {
		after[k] = max(after[k+1], math.Abs(x[j]))
	}
	least, before := after[0], 0.0
	for k, j := range s.Vars {
		least, before = min(least, max(before, after[k+s.Order])), max(before, math.Abs(x[j]))
	}
	return least
}

// A Violation is a requirement that a point misses.
type Violation struct {
	// Kind is "bound", "integrality" or "definition" for a variable, or else "row" or "set".
	Kind string
	// Index is the place of what is violated in the problem's Variables, Rows or Sets.
	Index int
	Name  string
	// Amount is relative to max(1, |side|) for a bound or a row.
	Amount float64
}

// Tolerated reports whether a feasible point may have the violation.
func (v Violation) Tolerated() bool {
	return v.Amount <= FeasibilityTolerance && v.Kind != "bound" && v.Kind != "integrality"
}

// Violations returns all that x misses by any amount, the worst first. x has a value for each variable.
func (p *Problem) Violations(x []float64) []Violation {
	return slices.SortedStableFunc(p.violations(x), func(a, b Violation) int { return cmp.Compare(b.Amount, a.Amount) })
}

func (p *Problem) violations(x []float64) iter.Seq[Violation] {
	return func(yield func(Violation) bool) {
		goOn := func(kind string, index int, name string, amount float64) bool {
			return amount == 0 || yield(Violation{kind, index, name, amount})
		}
		for j, v := range p.Variables {
			if !goOn("bound", j, v.Name, v.distance(x[j])) ||
				v.Integer && !goOn("integrality", j, v.Name, math.Abs(x[j]-math.Round(x[j]))) ||
				v.Definition != nil && !goOn("definition", j, v.Name, outside(v.Definition.Value(x), x[j], x[j])) {
				return
			}
		}
		for i := range p.Rows {
			if !goOn("row", i, p.Rows[i].Name, p.Rows[i].Violation(x)) {
				return
			}
		}
		for k, set := range p.Sets {
			if !goOn("set", k, set.Name, set.violation(x)) {
				return
			}
		}
	}
}

func (v Variable) distance(value float64) float64 {
	switch {
	case math.IsInf(value, 0) || math.IsNaN(value):
		return math.Inf(1)
	case v.Semi:
		return min(math.Abs(value), outside(value, v.Lower, v.Upper))
	}
	return outside(value, v.Lower, v.Upper)
}

// Feasible reports whether x meets bounds and integrality exactly, and all else within [FeasibilityTolerance].
func (p *Problem) Feasible(x []float64) bool {
	if len(x) != len(p.Variables) {
		return false
	}
	for v := range p.violations(x) {
		if !v.Tolerated() {
			return false
		}
	}
	return true
}

// Snap moves each value of x that misses a bound or an integer by at most [FeasibilityTolerance] onto
// it, and gives the helpers the values of their definitions.
func (p *Problem) Snap(x []float64) {
	for j, v := range p.Variables {
		if v.Definition != nil {
			x[j] = v.Definition.Value(x)
		}
		if whole := math.Round(x[j]); v.Integer && math.Abs(x[j]-whole) <= FeasibilityTolerance {
			x[j] = whole + 0 // adding zero turns −0 into 0
		}
		switch distance := v.distance(x[j]); {
		case distance == 0 || distance > FeasibilityTolerance:
		case distance == math.Abs(x[j]) && v.Semi:
			x[j] = 0
		default:
			x[j] = min(max(x[j], v.Lower), v.Upper)
		}
	}
}
