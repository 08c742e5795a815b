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
	// forcingWeight is that of a row that the origin misses.
	forcingWeight = 3
	// limitWeight is that of a slack side, an equality without a side, and the objective.
	limitWeight = 2
	// weakWeight is that of a bound, of an inequality without a side, and of the vertex of a parabola in a row.
	weakWeight = 1
	// halfLineWeight is that of the end of a half-line, which is often just a small positive number.
	halfLineWeight = 0.5
	// unfoundedWeight is that of a row without a side whose terms have only the sizes of their bounds.
	unfoundedWeight = 0.1
	// decisiveWeight is that of the objective on a variable that has been centred.
	decisiveWeight = 1000
)

const (
	// votingPasses is ample for sizes to settle to within a factor of two.
	votingPasses = 12
	// quorum is the share of the weight that elects a size. It is below a half because a size that is too
	// large drowns the variable in absolute tolerances, while one that is too small does little harm.
	quorum = 0.35
	// looseBound is how many times the elected size a bound may be and still give the size.
	looseBound = 16
	// hugeTerm is the size of a term of the objective that says that its variables' bounds are loose.
	hugeTerm = 1e4
	// dustSide is the share of a linear row's terms below which its side is a rounding error.
	dustSide = 1e-13
)

// unknown is the size of a variable that has had no vote.
var unknown = math.Inf(1)

// A ballot finds the sizes of a draft's variables.
type ballot struct {
	*draft
	hugeTerm float64
	// votes has those of this pass. The first standing[j] for variable j count in every pass.
	votes    [][]vote
	standing []int
	// founded marks the variables whose sizes go back to a side or to the objective, and founding those that will next.
	founded, founding []bool
	// proposals has the least size that the terms of one function suggest for each variable in proposed.
	proposals []float64
	proposed  []int32
}

// voteOnSizes gives each variable the size that the functions and its bounds elect.
func (d *draft) voteOnSizes() {
	count := len(d.axes)
	b := &ballot{
		draft: d, votes: make([][]vote, count), standing: make([]int, count), proposals: make([]float64, count),
		founded: make([]bool, count), founding: make([]bool, count),
	}
	b.hugeTerm = hugeTerm
	if d.options.Around != nil {
		b.hugeTerm = max(math.Abs(d.objective.constant().Hi), leastValue)
	}
	b.castStandingVotes()
	if !slices.ContainsFunc(d.axes, func(a axis) bool { return a.takesVotes() }) {
		return
	}
	b.settle()
	if b.seedByObjective() {
		b.settle()
	}
	if b.seedByDefault() {
		b.settle()
	}
	for j := range d.axes {
		a := &d.axes[j]
		if farthest := a.guess.farthest(); a.takesVotes() && farthest <= looseBound*a.size {
			a.size = farthest
		}
	}
}

func (a *axis) takesVotes() bool { return !a.point && !a.IsBinary() }

// within returns the size nearest to a given one that the variable's interval allows.
func (a *axis) within(size float64) float64 {
	if a.Integer {
		size = max(size, 1)
	}
	return min(max(size, a.guess.nearest()), a.guess.farthest())
}

func (b *ballot) castStandingVotes() {
	for j := range b.axes {
		a := &b.axes[j]
		if finite(a.guess.farthest()) {
			b.cast(j, a.guess.farthest(), weakWeight)
		} else if end := min(math.Abs(a.guess.lower), math.Abs(a.guess.upper)); finite(end) {
			b.cast(j, end, halfLineWeight)
		}
	}
	value := math.Abs(b.objective.constant().Hi)
	for _, t := range b.objective.products() {
		switch j := int(t.i); {
		case t.i != t.j:
		case b.axes[j].centred:
			b.cast(j, max(vertexOf(b.objective, t), math.Sqrt(max(value, leastValue)/math.Abs(t.Hi))), decisiveWeight)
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
	for j := range b.axes {
		a := &b.axes[j]
		b.standing[j] = len(b.votes[j])
		a.voted = elect(b.votes[j])
		switch {
		case a.point:
			a.size = 0
		case a.IsBinary():
			a.size = 1
		default:
			a.size = a.within(a.voted)
		}
	}
}

// vertexOf returns how far from the origin the parabola of a function's square term turns.
func vertexOf(function polynomial, square term) float64 {
	return math.Abs(function.slope(int(square.i)) / (2 * square.Hi))
}

func (b *ballot) cast(j int, size, weight float64) {
	if size > 0 && finite(size) && b.axes[j].takesVotes() {
		b.votes[j] = append(b.votes[j], vote{size, weight})
	}
}

// elect returns the least size that has a quorum of the weight at or below it, or unknown.
func elect(votes []vote) float64 {
	var room [16]vote
	sorted := append(room[:0], votes...)
	slices.SortFunc(sorted, func(a, b vote) int { return cmp.Compare(a.size, b.size) })
	total := 0.0
	for _, v := range sorted {
		total += v.weight
	}
	below := 0.0
	for _, v := range sorted {
		below += v.weight
		if below >= quorum*total {
			return v.size
		}
	}
	return unknown
}

// settle lets the rows vote until the sizes stand. The passes take turns in their direction, and a variable
// takes its first vote at once, so that sizes travel along chains of rows.
func (b *ballot) settle() {
	for pass := range votingPasses {
		for k := range b.rows {
			if pass%2 == 1 {
				k = len(b.rows) - 1 - k
			}
			b.hear(&b.rows[k])
		}
		b.hearHugeTerms()
		if !b.count() {
			return
		}
	}
}

// count lowers each size to the elected one, or raises it half of the way, and reports whether one is still on its way.
func (b *ballot) count() (moving bool) {
	for j := range b.axes {
		a := &b.axes[j]
		if len(b.votes[j]) == 0 {
			continue
		}
		first := a.voted == unknown || b.founding[j] && !b.founded[j]
		b.founded[j] = b.founding[j]
		a.voted = elect(b.votes[j])
		b.votes[j] = b.votes[j][:b.standing[j]]
		target := a.within(a.voted)
		moving = moving || first || target > 3*a.size || a.size > 3*target
		a.size = min(target, math.Sqrt(a.size*target))
	}
	return moving
}

// hear casts a row's votes: for each variable the size at which its term equals the side or, without one,
// the largest other term. Terms whose sizes are founded come first, or loose bounds would confirm each other.
func (b *ballot) hear(r *row) {
	var all, founded rivals
	for k, t := range r.body.varying() {
		size := b.sizeOf(t)
		all.enter(k, size)
		if b.founded[t.j] && (t.i == one || b.founded[t.i]) {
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

// hearHugeTerms casts the objective's votes against bounds that stand for infinity.
func (b *ballot) hearHugeTerms() {
	for _, t := range b.objective.varying() {
		if size := b.sizeOf(t); size > b.hugeTerm/4 && finite(size) {
			b.propose(t, b.hugeTerm)
		}
	}
	b.castProposals(limitWeight)
}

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

// seedByObjective gives each variable of unknown size that at which its term equals the objective's
// largest, or 1. It reports whether there was such a variable.
func (b *ballot) seedByObjective() bool {
	largest := math.Abs(b.objective.constant().Hi)
	for _, t := range b.objective.varying() {
		if size := b.sizeOf(t); finite(size) {
			largest = max(largest, size)
		}
	}
	for _, t := range b.objective.varying() {
		if b.sizeOf(t) == unknown {
			b.propose(t, cmp.Or(largest, 1))
		}
	}
	seeded := len(b.proposed) > 0
	b.castProposals(weakWeight)
	return seeded
}

// seedByDefault gives size 1 to the variables of which nothing tells, and reports whether there was one.
func (b *ballot) seedByDefault() (seeded bool) {
	for j := range b.axes {
		if a := &b.axes[j]; a.size == unknown {
			a.size = a.within(1)
			seeded = true
		}
	}
	return seeded
}
