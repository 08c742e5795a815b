package bnb

import (
	"cmp"
	"math"
	"slices"
)

const (
	// A pseudocost is trusted after this many outcomes on each side. Spatial probes cost more, and tell less.
	reliableRoundings, reliableSpatial = 4, 2
	// leastViolation is the share of the largest below which a spatial candidate is passed over. What its
	// split seems to gain comes from the child's further rounds of cuts.
	leastViolation = 0.02
	// lookahead is the number of probes in a row that may fail to find a better split.
	lookahead = 6
	// A worker may probe firstProbes candidates, and probesPerSplit more for each split that it makes.
	firstProbes, probesPerSplit = 100, 1
	// leastGain is the share of the mean gain below which gains count as equal.
	leastGain = 1e-3
)

// A pseudocostRule predicts what a split will gain from what earlier splits of the same variable
// gained for each unit of violation. It probes those that it has seen too few times, if probing is set.
type pseudocostRule struct {
	probing bool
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
		rules[k] = &pseudocostRule{probing: r.probing, standardOnly: r.standardOnly, costs: costs}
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
			c.score, closes = r.probe(n, c.Candidate, floor)
			if closes {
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
	candidates := withoutSlight(n.Candidates())
	gap := math.Abs(n.Cutoff() - n.Bound())
	r.ranked = r.ranked[:0]
	r.costs.Lock()
	floor = max(leastGain*min(r.costs.gains.or(0), gap), leastGap*max(1, math.Abs(n.Bound())))
	for _, c := range candidates {
		downGain, downCount := r.costs.predict(c, false)
		upGain, upCount := r.costs.predict(c, true)
		needed := float64(reliableSpatial)
		if c.fraction() > 0 {
			needed = reliableRoundings
		}
		r.ranked = append(r.ranked, scored{c, score(downGain, upGain, floor), !r.probing || min(downCount, upCount) >= needed})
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

// withoutSlight drops the spatial candidates that are hardly violated.
func withoutSlight(candidates []Candidate) []Candidate {
	largest := 0.0
	for _, c := range candidates {
		if c.fraction() == 0 {
			largest = max(largest, c.Violation)
		}
	}
	return slices.DeleteFunc(candidates, func(c Candidate) bool { return c.fraction() == 0 && c.Violation < leastViolation*largest })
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
