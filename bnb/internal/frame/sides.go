package frame

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/extended"
	"github.com/parabolic/parabolic/internal/roundoff"
)

const (
	// harmlessError is the error in the side of a scaled equality that is left to the solvers' tolerances.
	harmlessError = 1e-10
	// straightShare is the share of a row's linear terms below which its products hardly bend it.
	straightShare = 1e-3
	// negligibleRadius is the share of a number below which its radius is covered by the allowances of all bounds.
	negligibleRadius = 0x1p-80
)

// safeSides returns a row's sides without its constant, moved outwards by what is not known of the row.
// An equality stays one while that is harmless.
func (b *builder) safeSides(r *row, unit float64) interval {
	uncertainty := b.uncertaintyOf(r.body) + r.allowance
	if r.inexact {
		// Decimal numbers that agree at a far origin may disagree in float64, by its spacing there.
		for _, t := range r.body.linear() {
			uncertainty += roundoff.Epsilon * math.Abs(t.Hi*b.axes[t.j].origin)
		}
	}
	lower, upper := r.sides()
	if r.lower == r.upper && uncertainty <= harmlessError*unit {
		if math.Abs(lower.Hi) <= uncertainty {
			return interval{}
		}
		return interval{lower.Hi, upper.Hi}
	}
	margin := extended.Of(uncertainty)
	return interval{shifted(lower, margin.Neg()).Down(), shifted(upper, margin).Up()}
}

// setAllowances lets curves with inexact numbers miss, by their last digits, a point that they were all meant
// to pass through. That only matters where there are more of them than the point needs, and where the frame
// shows so small a piece of each that it is nearly straight.
func (b *builder) setAllowances() {
	equalities := make([]int, len(b.axes))
	unknowns := make([][]int, len(b.rows))
	for i, r := range b.rows {
		if r.lower == r.upper {
			unknowns[i] = b.unknownsOf(r.body)
		}
		for _, j := range unknowns[i] {
			equalities[j]++
		}
	}
	for i := range b.rows {
		r := &b.rows[i]
		isNeeded := slices.ContainsFunc(unknowns[i], func(j int) bool { return equalities[j] <= len(unknowns[i]) })
		if r.inexact && unknowns[i] != nil && !isNeeded && b.isSlightlyCurved(r.body) {
			r.allowance = roundoff.Decimal * (r.writtenSize + squaredRadius(r.body))
		}
	}
}

// isSlightlyCurved reports whether a function has products, and those hardly bend it.
func (b *builder) isSlightlyCurved(function polynomial) bool {
	return len(function.products()) > 0 &&
		b.axes.largestOf(function.products()) <= straightShare*b.axes.largestOf(function.linear())
}

// unknownsOf returns the continuous variables of a function that their bounds do not fix.
func (b *builder) unknownsOf(function polynomial) (unknowns []int) {
	for _, t := range function.varying() {
		for _, j := range [...]int32{t.i, t.j} {
			if j != one && !b.axes[j].Integer && b.axes[j].Lower < b.axes[j].Upper {
				unknowns = append(unknowns, int(j))
			}
		}
	}
	slices.Sort(unknowns)
	return slices.Compact(unknowns)
}

// squaredRadius returns the side that a sphere through the origin had before it was multiplied out.
// It is 0 for any other function.
func squaredRadius(function polynomial) (side float64) {
	products := function.products()
	if len(products) < max(2, len(function.linear())) {
		return 0
	}
	for _, t := range products {
		if t.i != t.j || t.Hi != products[0].Hi {
			return 0
		}
		side += math.Abs(t.Hi) * math.Pow(vertexOf(function, t), 2)
	}
	return side
}

// uncertaintyOf returns how much of a function, where its variables have their sizes, has been lost to cancellation.
func (b *builder) uncertaintyOf(function polynomial) (uncertainty float64) {
	for _, t := range function {
		switch {
		case t.radius <= negligibleRadius*math.Abs(t.Hi):
		case t.j == one:
			uncertainty += t.radius
		default:
			uncertainty += b.axes.sizeOf(term{t.i, t.j, exactly(t.radius)})
		}
	}
	return uncertainty
}

// sizeAtOrigin returns the sum of the sizes of q's terms, where each variable is the constant of its form.
func sizeAtOrigin(q instances.Quadratic, forms []polynomial) float64 {
	size := math.Abs(q.Constant)
	for _, t := range q.Linear {
		size += math.Abs(t.Coef * forms[t.Var].constant().Hi)
	}
	for _, t := range q.Products {
		size += math.Abs(t.Coef * forms[t.I].constant().Hi * forms[t.J].constant().Hi)
	}
	return size
}
