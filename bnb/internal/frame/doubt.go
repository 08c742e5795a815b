package frame

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/extended"
)

const (
	// harmless is the error in the side of a scaled equality that is left to the solvers' tolerances.
	harmless = 1e-10
	// straight is the share of a row's linear terms below which its products hardly bend it.
	straight = 1e-3
	// negligible is the share of a number below which its radius is covered by the allowances of all bounds.
	negligible = 0x1p-80
)

// safeSides returns a row's sides without its constant, moved outwards by what is not known of the row.
// An equality stays one while that is harmless.
func (d *draft) safeSides(r *row, unit float64) interval {
	doubt := d.doubtIn(r.body) + r.leeway
	if r.rounded {
		// Decimal numbers that agree at a far origin may disagree in float64, by its spacing there.
		for _, t := range r.body.linear() {
			doubt += 0x1p-52 * math.Abs(t.Hi*d.axes[t.j].origin)
		}
	}
	lower, upper := r.sides()
	if r.lower == r.upper && doubt <= harmless*unit {
		if math.Abs(lower.Hi) <= doubt {
			return interval{}
		}
		return interval{lower.Hi, upper.Hi}
	}
	if finite(lower.Hi) {
		lower = lower.Sub(extended.Of(doubt))
	}
	if finite(upper.Hi) {
		upper = upper.Add(extended.Of(doubt))
	}
	return interval{lower.Down(), upper.Up()}
}

// grantLeeway lets curves with rounded numbers miss, by their last digits, a point that they were all meant
// to pass through. That only matters where there are more of them than the point needs, and where the frame
// shows so small a piece of each that it is nearly straight.
func (d *draft) grantLeeway() {
	equalities := make([]int, len(d.axes))
	unknowns := make([][]int, len(d.rows))
	for i, r := range d.rows {
		if r.lower == r.upper {
			unknowns[i] = d.unknownsOf(r.body)
		}
		for _, j := range unknowns[i] {
			equalities[j]++
		}
	}
	for i := range d.rows {
		r := &d.rows[i]
		isNeeded := slices.ContainsFunc(unknowns[i], func(j int) bool { return equalities[j] <= len(unknowns[i]) })
		if !r.rounded || unknowns[i] == nil || isNeeded || len(r.body.products()) == 0 {
			continue
		}
		if d.largestOf(r.body.products()) <= straight*d.largestOf(r.body.linear()) {
			r.leeway = extended.DecimalError * (r.written + squaredRadius(r.body))
		}
	}
}

// unknownsOf returns the continuous variables of a function that their bounds do not fix.
func (d *draft) unknownsOf(function polynomial) (unknowns []int) {
	for _, t := range function.varying() {
		for _, j := range [...]int32{t.i, t.j} {
			if j != one && !d.axes[j].Integer && d.axes[j].Lower < d.axes[j].Upper {
				unknowns = append(unknowns, int(j))
			}
		}
	}
	slices.Sort(unknowns)
	return slices.Compact(unknowns)
}

func (d *draft) largestOf(terms []term) (size float64) {
	for _, t := range terms {
		size = max(size, d.sizeOf(t))
	}
	return size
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

// doubtIn returns how much of a function, where its variables have their sizes, has been lost to cancellation.
func (d *draft) doubtIn(function polynomial) (doubt float64) {
	for _, t := range function {
		switch {
		case t.radius <= negligible*math.Abs(t.Hi):
		case t.j == one:
			doubt += t.radius
		default:
			doubt += d.sizeOf(term{t.i, t.j, exactly(t.radius)})
		}
	}
	return doubt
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
