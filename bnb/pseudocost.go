package bnb

import (
	"cmp"
	"math"
	"slices"
	"sync"
)

const (
	// reliableAfter is the number of outcomes on each side after which a pseudocost is trusted.
	reliableAfter = 2
	// lookahead is the number of probes in a row that may fail to find a better split.
	lookahead = 6
	// A worker may probe firstProbes candidates, and probesPerSplit more for each split that it makes.
	firstProbes, probesPerSplit = 100, 1
	// leastGain is the share of the mean gain below which gains count as equal.
	leastGain = 1e-3
)

// A pseudocostRule predicts what a split will gain from what earlier splits of the same variable
// gained for each unit of violation. It probes those that it has seen too few times.
type pseudocostRule struct {
	reliableAfter float64
	// standardOnly leaves nodes that were bounded in an induced basis to their bounder's ranking.
	standardOnly bool

	costs          *pseudocosts
	ranked         []scored
	probes, splits int
}

type scored struct {
	Candidate
	score    float64
	reliable bool
}

// Fork returns rules that share what they learn.
func (r *pseudocostRule) Fork(workers int) []Brancher {
	costs, rules := &pseudocosts{}, make([]Brancher, workers)
	for k := range rules {
		rules[k] = &pseudocostRule{reliableAfter: r.reliableAfter, standardOnly: r.standardOnly, costs: costs}
	}
	return rules
}

func (r *pseudocostRule) Observe(o Outcome) {
	if r.costs != nil {
		r.costs.record(o)
	}
}

func (r *pseudocostRule) Branch(n NodeView) Split {
	if r.costs == nil { // called from within another rule, which did not fork it
		return r.Fork(1)[0].Branch(n)
	}
	if r.standardOnly && n.BoundKind() != "standard" || math.IsInf(n.Bound(), 0) {
		return mostViolated{}.Branch(n)
	}
	floor := r.rank(n)
	r.splits++
	best, failures := -1, 0
	for k := range r.ranked {
		c := &r.ranked[k]
		if !c.reliable && failures < lookahead && len(r.ranked) > 1 && r.probes < firstProbes+probesPerSplit*r.splits {
			r.probes++
			var closes bool
			if c.score, closes = r.probe(n, c.Candidate, floor); closes {
				return c.Split()
			}
			c.reliable = true
			failures++
		}
		if best < 0 || c.reliable && c.score > r.ranked[best].score {
			best, failures = k, 0
		}
	}
	return r.ranked[best].Split()
}

// rank sorts the candidates by predicted score, and returns the gain that counts as none.
func (r *pseudocostRule) rank(n NodeView) (floor float64) {
	candidates := n.Candidates()
	gap := math.Abs(n.Cutoff() - n.Bound())
	r.ranked = r.ranked[:0]
	r.costs.Lock()
	floor = max(leastGain*min(r.costs.gains.or(0), gap), leastGap*max(1, math.Abs(n.Bound())))
	for _, c := range candidates {
		downGain, downCount := r.costs.predict(c, false)
		upGain, upCount := r.costs.predict(c, true)
		r.ranked = append(r.ranked, scored{c, score(downGain, upGain, floor), min(downCount, upCount) >= r.reliableAfter})
	}
	r.costs.Unlock()
	slices.SortStableFunc(r.ranked, func(a, b scored) int {
		if a.score != b.score {
			return cmp.Compare(b.score, a.score)
		}
		return cmp.Compare(b.Violation, a.Violation)
	})
	return floor
}

// probe measures a candidate's score, and reports whether its split closes a child.
func (r *pseudocostRule) probe(n NodeView, c Candidate, floor float64) (measured float64, closes bool) {
	downBound, upBound := n.Probe(c.Split())
	downGain, upGain := math.Abs(downBound-n.Bound()), math.Abs(upBound-n.Bound())
	r.costs.record(Outcome{c, false, downGain})
	r.costs.record(Outcome{c, true, upGain})
	closes = downBound == n.Cutoff() || upBound == n.Cutoff()
	return score(downGain, upGain, floor), closes && c.Integer
}

// score prefers splits that gain on both sides.
func score(downGain, upGain, floor float64) float64 {
	return max(downGain, floor) * max(upGain, floor)
}

// pseudocosts holds mean gains for each unit of violation.
type pseudocosts struct {
	sync.Mutex
	variables [][kindsOfSplit]mean
	overall   [kindsOfSplit]mean
	gains     mean
}

// kindsOfSplit counts down and up, each by rounding and spatial.
const kindsOfSplit = 4

// unitOf returns the kind of a candidate's split, and the amount that its gain is proportional to.
func unitOf(c Candidate, up bool) (kind int, amount float64) {
	switch f := c.fraction(); {
	case f > 0 && up:
		return 1, 1 - f
	case f > 0:
		return 0, f
	case up:
		return 3, c.Violation
	}
	return 2, c.Violation
}

func (p *pseudocosts) record(o Outcome) {
	kind, amount := unitOf(o.Candidate, o.Up)
	if amount <= 0 || o.Candidate.Product {
		return
	}
	p.Lock()
	defer p.Unlock()
	if math.IsInf(o.Gain, 1) {
		// An infeasible child is worth more than a usual one, by an amount that is unknown.
		o.Gain = 2 * p.gains.or(0)
	} else {
		p.gains.add(o.Gain, 1)
	}
	if missing := o.Candidate.Var + 1 - len(p.variables); missing > 0 {
		p.variables = append(p.variables, make([][kindsOfSplit]mean, missing)...)
	}
	p.variables[o.Candidate.Var][kind].add(o.Gain, amount)
	p.overall[kind].add(o.Gain, amount)
}

// predict returns the expected gain of one side of a split, and the outcomes that it rests on.
func (p *pseudocosts) predict(c Candidate, up bool) (gain, count float64) {
	kind, amount := unitOf(c, up)
	var own mean
	if c.Var < len(p.variables) {
		own = p.variables[c.Var][kind]
	}
	return amount * own.or(p.overall[kind].or(1)), own.count
}

// A mean is a ratio of sums, which a tiny amount cannot blow up.
type mean struct{ sum, weight, count float64 }

func (m *mean) add(value, weight float64) {
	m.sum += value
	m.weight += weight
	m.count++
}

func (m mean) or(unknown float64) float64 {
	if m.count == 0 {
		return unknown
	}
	return m.sum / m.weight
}
