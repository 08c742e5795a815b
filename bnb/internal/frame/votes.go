package frame

import (
	"cmp"
	"math"
	"slices"
)

// A vote is a size that one function or bound suggests for a variable. All votes follow any change of units.
type vote struct{ size, weight float64 }

// The weights of votes.
const (
	// forcingWeight is that of a row that the origin misses, and of the objective on a centred variable.
	forcingWeight = 3
	// limitWeight is that of a slack side, of an equality without a side, and of the objective otherwise.
	limitWeight = 2
	// weakWeight is that of an inequality without a side, and of the vertex of a parabola in a row.
	weakWeight = 1
	// unfoundedWeight is that of a bound, and of a row without a side whose terms have only the sizes of their bounds.
	unfoundedWeight = 0.1
	// halfLineWeight is that of the end of a half-line, which is often just a small positive number.
	halfLineWeight = 0.04
)

const (
	// hugeTerm is the size of a term of the objective that says that its variables' bounds are loose.
	hugeTerm = 1e4
	// mostYield is the factor by which the objective may lower a term whose size is founded.
	mostYield = 1024
	// dustSide is the share of a linear row's terms below which its side is a rounding error.
	dustSide = 1e-13
)

// castStandingVotes casts those that depend on no other size: of the bounds, and of the parabolas.
func (b *ballot) castStandingVotes() {
	for j := range b.axes {
		a := &b.axes[j]
		if finite(a.guess.farthest()) {
			b.cast(j, a.guess.farthest(), unfoundedWeight)
		} else if end := min(math.Abs(a.guess.lower), math.Abs(a.guess.upper)); finite(end) {
			b.cast(j, end, halfLineWeight)
		}
	}
	value := math.Abs(b.objective.constant().Hi)
	for _, t := range b.objective.products() {
		switch j := int(t.i); {
		case t.i != t.j:
		case b.axes[j].centred:
			b.cast(j, max(vertexOf(b.objective, t), math.Sqrt(max(value, leastValue)/math.Abs(t.Hi))), forcingWeight)
		case (t.Hi < 0) == b.source.Maximize:
			b.cast(j, max(vertexOf(b.objective, t), math.Sqrt(value/math.Abs(t.Hi))), limitWeight)
		}
	}
	for _, r := range b.rows {
		for _, t := range r.body.products() {
			if t.i == t.j {
				b.cast(int(t.i), vertexOf(r.body, t), weakWeight)
			}
		}
	}
}

// vertexOf returns how far from the origin the parabola of a function's square term turns.
func vertexOf(function polynomial, square term) float64 {
	return math.Abs(function.slope(int(square.i)) / (2 * square.Hi))
}

// hear casts a row's votes: for each variable the size at which its term equals the side or, without one,
// the largest other term. Terms whose sizes are founded come first, or loose bounds would confirm each other.
func (b *ballot) hear(r *row) {
	var all, founded rivals
	for k, t := range r.body.varying() {
		size := b.sizeOf(t)
		all.enter(k, size)
		if b.isFounded(t) {
			founded.enter(k, size)
		}
	}
	side, weight := r.sideAndWeight(all.second)
	if side == 0 && founded.largest == 0 {
		for k, t := range r.body.varying() {
			b.propose(t, all.of(k))
		}
		b.castProposals(unfoundedWeight)
		return
	}
	for k, t := range r.body.varying() {
		b.propose(t, cmp.Or(side, founded.of(k)))
	}
	b.castProposals(weight)
}

// rivals are the two largest sizes among some terms, and the place of the largest.
type rivals struct {
	largest, second float64
	place           int
}

func (r *rivals) enter(place int, size float64) {
	switch {
	case !finite(size):
	case size > r.largest:
		*r = rivals{size, r.largest, place}
	default:
		r.second = max(r.second, size)
	}
}

// of returns the largest size of the terms other than that at a place.
func (r *rivals) of(place int) float64 {
	if place == r.place {
		return r.second
	}
	return r.largest
}

// sideAndWeight returns the size of the side that tells most, or 0, and the weight of the row's votes.
func (r *row) sideAndWeight(secondTerm float64) (side, weight float64) {
	lower, upper := r.sides()
	sides := interval{lower.Hi, upper.Hi}
	side, weight = sides.nearest(), forcingWeight
	if side == 0 {
		side, weight = sides.farthest(), limitWeight
	}
	if side == math.Inf(1) {
		side = min(-sides.lower, sides.upper)
	}
	isDust := side <= dustSide*secondTerm && len(r.body.products()) == 0
	switch {
	case side > 0 && finite(side) && !isDust:
		return side, weight
	case r.lower == r.upper:
		return 0, limitWeight
	}
	return 0, weakWeight
}

// hearHugeTerms casts the objective's standing votes against bounds that stand for infinity, and reports
// whether there are any. An objective may well be huge, so founded sizes give way only so far.
func (b *ballot) hearHugeTerms() bool {
	largest := 0.0
	for _, t := range b.objective.varying() {
		if b.isFounded(t) {
			largest = max(largest, b.sizeOf(t))
		}
	}
	for _, t := range b.objective.varying() {
		var limit float64
		size := b.sizeOf(t)
		switch {
		case b.options.Around != nil:
			limit = max(math.Abs(b.objective.constant().Hi), leastValue)
		case b.isFounded(t):
			limit = max(hugeTerm, size/mostYield)
		default:
			limit = max(hugeTerm, largest/mostYield)
		}
		if size > limit && finite(size) {
			b.propose(t, limit)
		}
	}
	proposed := slices.Clone(b.proposed)
	b.castProposals(limitWeight)
	for _, j := range proposed {
		b.standing[j] = len(b.votes[j])
	}
	return len(proposed) > 0
}

func (b *ballot) isFounded(t term) bool { return b.founded[t.j] && (t.i == one || b.founded[t.i]) }

// sizeOf returns the size of a term. It is infinite or NaN if it is not known.
func (d *draft) sizeOf(t term) float64 {
	size := math.Abs(t.Hi) * d.axes[t.j].size
	if t.i != one {
		size *= d.axes[t.i].size
	}
	return size
}

// propose notes the sizes at which a term's variables make it reach a target.
func (b *ballot) propose(t term, target float64) {
	target /= math.Abs(t.Hi)
	switch t.i {
	case one:
		b.note(t.j, target)
	case t.j:
		b.note(t.j, math.Sqrt(target))
	default:
		b.note(t.i, b.axes[t.i].share(&b.axes[t.j], target))
		b.note(t.j, b.axes[t.j].share(&b.axes[t.i], target))
	}
}

// share returns the size that makes the variable's product with another reach a target.
// If both sizes can give way, each goes half of the way.
func (a *axis) share(other *axis, target float64) float64 {
	size := target / other.size
	if a.size == unknown || other.Integer {
		return size
	}
	return math.Sqrt(size * a.size)
}

func (b *ballot) note(j int32, size float64) {
	switch {
	case !(size > 0 && finite(size)):
	case b.proposals[j] == 0:
		b.proposals[j] = size
		b.proposed = append(b.proposed, j)
	default:
		b.proposals[j] = min(b.proposals[j], size)
	}
}

func (b *ballot) castProposals(weight float64) {
	for _, j := range b.proposed {
		b.cast(int(j), b.proposals[j], weight)
		b.founding[j] = b.founding[j] || weight > unfoundedWeight
		if a := &b.axes[j]; a.size == unknown {
			a.size = a.within(b.proposals[j])
		}
		b.proposals[j] = 0
	}
	b.proposed = b.proposed[:0]
}
