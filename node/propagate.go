package node

import (
	"math"

	"github.com/parabolic/parabolic/instances"
)

const (
	// leastShrink is the share of a continuous variable's interval that a new bound must remove.
	// Smaller steps start long chains that gain nothing. A wide interval counts only as far as the bound's own size.
	leastShrink = 0.01
	// leastStep is the same relative to the bound's size, so that intervals stay wider than rounding.
	leastStep = 1e-9
	// hugeBound is the size from which a derived bound does more harm to a relaxation than good.
	hugeBound = 1e15
	// integerSlack is how far past an integer a derived bound may lie and still round to it.
	integerSlack = 1e-6
	// curvedTolerance is by how much a box may miss an inequality with products, once there is a cutoff. Where
	// such a row has no interior, boxes as far off as the square root of its tolerance would stay open.
	curvedTolerance = 1e-10
	// maxVisits limits how often one call looks at a constraint, and maxLongVisits does so for one
	// of more than longConstraint terms. Bounds can creep without end.
	maxVisits, maxLongVisits, longConstraint = 12, 2, 400
	// ticksPerTerm converts terms looked at into work.
	ticksPerTerm = 6
)

// A Propagator narrows domains by interval arithmetic on the rows of a problem and on its
// objective. It never removes a point that meets the rows and lies below the cutoff.
// One goroutine may use it at a time.
type Propagator struct {
	problem     *instances.Problem
	constraints []constraint
	watchers    [][]int32 // the constraints of each variable
	objectives  []int32
	optimality  []oneVariable

	domain  *Domain
	cutoff  float64
	queue   []int32
	queued  []bool
	visits  []uint8
	ranges  []interval
	changes int
	work    int64
}

// NewPropagator returns a propagator for a problem that is [instances.Problem.Normalized].
func NewPropagator(problem *instances.Problem) *Propagator {
	p := &Propagator{problem: problem, watchers: make([][]int32, len(problem.Variables))}
	for _, r := range problem.Rows {
		for _, c := range constraintsOf(problem, r.Body, interval{r.Lower, r.Upper}) {
			c.tolerance = min(r.Tolerance(r.Lower), r.Tolerance(r.Upper), math.MaxFloat64)
			c.curved = r.Lower < r.Upper && len(r.Body.Products) > 0
			p.constraints = append(p.constraints, c)
		}
	}
	p.addObjective()
	for k := range p.constraints {
		p.constraints[k].variables(func(j int) {
			if w := p.watchers[j]; len(w) == 0 || w[len(w)-1] != int32(k) {
				p.watchers[j] = append(w, int32(k))
			}
		})
	}
	p.optimality = oneVariableProblems(problem)
	return p.Clone()
}

func (p *Propagator) addObjective() {
	// Any finite upper side will do: the cutoff takes its place.
	for _, c := range constraintsOf(p.problem, p.problem.Objective, interval{math.Inf(-1), 0}) {
		c.objective = true
		p.objectives = append(p.objectives, int32(len(p.constraints)))
		p.constraints = append(p.constraints, c)
	}
}

// Clone returns a propagator for another goroutine. It is much cheaper than a new one.
func (p *Propagator) Clone() *Propagator {
	return &Propagator{
		problem: p.problem, constraints: p.constraints, watchers: p.watchers,
		objectives: p.objectives, optimality: p.optimality,
		queued: make([]bool, len(p.constraints)), visits: make([]uint8, len(p.constraints)),
	}
}

// Work returns the effort spent so far, in ticks of about a nanosecond.
func (p *Propagator) Work() int64 { return p.work }

// Propagate narrows d through every row, and through objective ≤ cutoff; the cutoff may be +Inf.
// It returns false if no point is left, and d is then unspecified.
func (p *Propagator) Propagate(d *Domain, cutoff float64) bool {
	for j := range d.Lower {
		if d.Lower[j] > d.Upper[j] {
			return false
		}
	}
	for k := range p.constraints {
		p.enqueue(int32(k))
	}
	return p.run(d, cutoff)
}

// PropagateFrom is like Propagate for a domain that was propagated before, and in which only the
// given variables and the links have changed since.
func (p *Propagator) PropagateFrom(d *Domain, cutoff float64, changed ...int) bool {
	for _, j := range changed {
		if d.Lower[j] > d.Upper[j] {
			p.reset()
			return false
		}
		p.wake(j)
	}
	for _, k := range p.objectives {
		p.enqueue(k)
	}
	return p.run(d, cutoff)
}

func (p *Propagator) wake(j int) {
	p.work += int64(len(p.watchers[j]))
	for _, k := range p.watchers[j] {
		p.enqueue(k)
	}
}

func (p *Propagator) enqueue(k int32) {
	if p.queued[k] || p.visits[k] >= maxVisits || p.visits[k] >= maxLongVisits && p.constraints[k].size > longConstraint {
		return
	}
	p.queued[k] = true
	p.visits[k]++
	p.queue = append(p.queue, k)
}

func (p *Propagator) reset() {
	for _, k := range p.queue {
		p.queued[k], p.visits[k] = false, 0
	}
	p.queue = p.queue[:0]
}

// run works the queue off.
func (p *Propagator) run(d *Domain, cutoff float64) bool {
	p.domain, p.cutoff = d, cutoff
	defer p.reset()
	for next := 0; ; {
		if !p.followLinks() {
			return false
		}
		if next == len(p.queue) {
			return true
		}
		for ; next < len(p.queue); next++ {
			k := p.queue[next]
			p.queued[k] = false
			if !p.revise(&p.constraints[k]) {
				return false
			}
		}
	}
}

// followLinks fixes every binary that is linked to a fixed one.
func (p *Propagator) followLinks() bool {
	d := p.domain
	for before := -1; before != p.changes; {
		before = p.changes
		for _, l := range d.Links {
			from, to := l.A, l.B
			if !d.Fixed(from) {
				from, to = to, from
			}
			if !d.Fixed(from) {
				continue
			}
			value := d.Lower[from]
			if l.Opposite {
				value = 1 - value
			}
			if d.Clamp(to, value) != value {
				return false
			}
			p.narrowVariable(to, interval{value, value})
		}
	}
	return true
}

// narrowVariable intersects a variable's interval with v, where that is a step worth taking.
// It stops at the opposite bound: whether the rest is within tolerance is for the row to say.
func (p *Propagator) narrowVariable(j int, v interval) {
	lower, upper := p.domain.Lower[j], p.domain.Upper[j]
	integer := p.problem.Variables[j].Integer
	if integer {
		v = interval{math.Ceil(v.lo - integerSlack), math.Floor(v.hi + integerSlack)}
	}
	v = interval{min(v.lo, hugeBound), max(v.hi, -hugeBound)} // a variable that must be huge goes as far as it may
	before := p.changes
	if v.lo > lower && worthwhile(lower, min(v.lo, upper), upper, integer) {
		lower = min(v.lo, upper) + 0 // adding zero turns −0 into 0
		p.changes++
	}
	if v.hi < upper && worthwhile(upper, max(v.hi, lower), lower, integer) {
		upper = max(v.hi, lower) + 0
		p.changes++
	}
	if p.changes != before {
		p.domain.Lower[j], p.domain.Upper[j] = lower, upper
		p.wake(j)
	}
}

// worthwhile reports whether to move a bound from one value to another.
func worthwhile(from, to, opposite float64, integer bool) bool {
	step, size := math.Abs(to-from), max(1, math.Abs(from))
	switch {
	case step == 0 || math.Abs(to) > hugeBound:
		return false
	case integer || to == opposite || math.IsInf(from, 0):
		return true
	case math.IsInf(opposite, 0):
		return step > leastShrink*size || from*to <= 0
	}
	return step > max(leastShrink*min(size, math.Abs(opposite-from)), leastStep*size)
}
