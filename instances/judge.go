package instances

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/parabolic/parabolic/internal/extended"
)

// A Tolerance says by how much a feasible point may miss a row. Its zero value is the default.
//
// It asks how far the point would have to move for the row to hold. A row may be missed by
//
//	Share · Σ |∂row/∂xⱼ| · sⱼ   over the continuous variables,
//
// where sⱼ is the smaller of |xⱼ| and the width of its domain, and no less than a tenth of the smallest
// size at which the variable matters. So no unit changes a verdict, and a row of integers is exact.
// The result is capped at Share · max(1, |side|), and is never less than float64 can deliver at the point.
type Tolerance struct {
	// Share is [FeasibilityTolerance] if it is 0.
	Share float64
	// BySides allows each row its whole cap. Searches that release 0.1.0 stored were pruned so.
	BySides bool
}

// A Judge says whether a point is feasible and what it is worth. It works on the model as it was written,
// in extended precision, and computes the helpers anew. Any number of goroutines may use it at once.
type Judge struct {
	problem   *Problem // as written
	variables int      // of the problem as it was given
	tolerance Tolerance
	ownSizes  func() []float64
}

// NewJudge returns the judge of a valid problem, which must not change while the judge is in use.
func NewJudge(p *Problem, tolerance Tolerance) *Judge {
	written := p.AsWritten()
	tolerance.Share = cmp.Or(tolerance.Share, FeasibilityTolerance)
	return &Judge{
		problem: written, variables: len(p.Variables), tolerance: tolerance,
		ownSizes: sync.OnceValue(written.ownSizes),
	}
}

// Objective returns the objective at x, which has a value for each variable.
func (j *Judge) Objective(x []float64) float64 {
	return j.problem.Objective.preciseValue(j.values(x)).Hi + 0 // adding zero turns −0 into 0
}

// Feasible reports whether x meets bounds and integrality exactly, and all else within the tolerance.
func (j *Judge) Feasible(x []float64) bool {
	if len(x) != j.variables {
		return false
	}
	for v := range j.violations(x) {
		if !v.Tolerated() {
			return false
		}
	}
	return true
}

// Violations returns all that x misses by any amount, the worst first: those that are not tolerated, and
// then the others. x has a value for each variable.
func (j *Judge) Violations(x []float64) []Violation {
	return slices.SortedStableFunc(j.violations(x), func(a, b Violation) int {
		switch {
		case a.Tolerated() == b.Tolerated():
			return cmp.Compare(b.Amount, a.Amount)
		case a.Tolerated():
			return 1
		}
		return -1
	})
}

// Snap moves each value of x that misses a bound or an integer by no more than the tolerance onto it,
// and gives the helpers the values of their definitions.
func (j *Judge) Snap(x []float64) {
	variables := j.problem.Variables[:j.variables]
	hasHelpers := false
	for k, v := range variables {
		if v.Definition == nil {
			x[k] = j.snapped(k, x[k])
		}
		hasHelpers = hasHelpers || v.Definition != nil
	}
	if !hasHelpers {
		return
	}
	values := j.values(x)
	for k, v := range variables {
		if v.Definition != nil {
			x[k] = j.snapped(k, values[k].Hi)
		}
	}
}

func (j *Judge) snapped(k int, value float64) float64 {
	v := j.problem.Variables[k]
	if whole := math.Round(value); v.Integer && math.Abs(value-whole) <= j.tolerance.Share {
		value = whole + 0 // adding zero turns −0 into 0
	}
	if v.distance(value) == 0 || !finite(value) {
		return value
	}
	target := v.nearest(value)
	if j.allows(math.Abs(value-target), max(1, math.Abs(target)), j.playOf(k, value)) {
		return target
	}
	return value
}

// values returns the variables of x, and all helpers as they follow from those.
func (j *Judge) values(x []float64) []extended.Number {
	values := make([]extended.Number, len(j.problem.Variables))
	for k, v := range j.problem.Variables {
		if v.Definition != nil {
			values[k] = v.Definition.preciseValue(values)
		} else {
			values[k] = extended.Of(x[k])
		}
	}
	return values
}

func (q *Quadratic) preciseValue(x []extended.Number) extended.Number {
	return extended.Quadratic(q.Constant, q.Linear, q.Products, x)
}

// A hearing is the examination of one point.
type hearing struct {
	*Judge
	x      []float64
	values []extended.Number
	// plays is computed when a row is first missed.
	plays    []play
	gradient gradient
}

func (j *Judge) violations(x []float64) iter.Seq[Violation] {
	return func(yield func(Violation) bool) {
		h := &hearing{Judge: j, x: x, values: j.values(x)}
		report := func(v Violation) bool { return v.Amount == 0 || yield(v) }
		for k := range j.variables {
			if !report(h.bound(k)) || !report(h.integrality(k)) || !report(h.definition(k)) {
				return
			}
		}
		for i := range j.problem.Rows {
			if !report(h.row(i)) {
				return
			}
		}
		for k := range j.problem.Sets {
			if !report(h.set(k)) {
				return
			}
		}
	}
}

func (h *hearing) bound(k int) Violation {
	v := &h.problem.Variables[k]
	return Violation{Kind: "bound", Index: k, Name: v.Name, Amount: v.distance(h.x[k])}
}

func (h *hearing) integrality(k int) Violation {
	v := &h.problem.Variables[k]
	if !v.Integer || !finite(h.x[k]) {
		return Violation{}
	}
	return Violation{Kind: "integrality", Index: k, Name: v.Name, Amount: math.Abs(h.x[k] - math.Round(h.x[k]))}
}

func (h *hearing) definition(k int) Violation {
	v := &h.problem.Variables[k]
	if v.Definition == nil || h.x[k] == h.values[k].Hi {
		return Violation{}
	}
	found := Violation{Kind: "definition", Index: k, Name: v.Name, Amount: math.Inf(1)}
	miss := math.Abs(h.x[k] - h.values[k].Hi)
	if !finite(miss) {
		return found
	}
	unit := max(1, math.Abs(h.x[k]))
	p := h.playOfFunction(v.Definition, 0)
	p.spacing += spacing * math.Abs(h.x[k])
	found.Amount = miss / unit
	return found.ruled(h.allows(miss, unit, p))
}

func (h *hearing) row(i int) Violation {
	r := &h.problem.Rows[i]
	if !r.appliesAt(h.x) {
		return Violation{}
	}
	found := Violation{Kind: "row", Index: i, Name: r.Name, Amount: math.Inf(1)}
	value := r.Body.preciseValue(h.values)
	side := r.Upper
	switch {
	case !finite(value.Hi):
		return found
	case value.Down() < r.Lower:
		side = r.Lower
	case value.Up() <= r.Upper:
		return Violation{}
	}
	miss := math.Abs(value.Sub(extended.Of(side)).Hi)
	found.Amount = miss / r.unitOf(side)
	return found.ruled(h.allows(miss, r.unitOf(side), h.playOfRow(r, side)))
}

func (h *hearing) set(k int) Violation {
	set := h.problem.Sets[k]
	size := func(j int) float64 { return math.Abs(h.x[j]) }
	beyondDust := func(j int) float64 {
		if h.allows(size(j), 1, h.playOf(j, 0)) {
			return 0
		}
		return size(j)
	}
	found := Violation{Kind: "set", Index: k, Name: set.Name, Amount: set.violation(size)}
	return found.ruled(found.Amount == 0 || set.violation(beyondDust) == 0)
}

// ruled returns v with a verdict.
func (v Violation) ruled(tolerated bool) Violation {
	v.overruled = v.Tolerated() != tolerated
	return v
}
