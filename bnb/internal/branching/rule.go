package branching

import (
	"cmp"
	"math"
	"slices"

	"github.com/parabolic/parabolic/bnb/internal/model"
	"github.com/parabolic/parabolic/relax"
)

const (
	// reliableInteger is the number of outcomes on each side from which an integer's pseudocost is trusted.
	reliableInteger = 4
	// reliableSpatial is that number for a spatial split, whose probes cost more and tell less.
	reliableSpatial = 2
	// leastViolation is the share of the largest below which a spatial candidate is passed over. What its
	// split seems to gain comes from the child's further rounds of cuts.
	leastViolation = 0.02
	// lookahead is the number of probes in a row that may fail to find a better split.
	lookahead = 6
	// freeProbes is the number of candidates that a worker may probe, besides one for each split that it makes.
	freeProbes = 100
	// leastGain is the share of the mean gain below which gains count as equal.
	leastGain = 1e-3
)

// A Strategy is one of the built-in rules.
type Strategy int

// The built-in rules.
const (
	// Auto is Reliability in the standard basis. In an induced one it is MostViolated, since
	// that bounder ranks its candidates well.
	Auto Strategy = iota
	// MostViolated splits the candidate with the largest violation.
	MostViolated
	// Pseudocost predicts what a split will gain from what earlier splits of the same variable gained.
	Pseudocost
	// Reliability is Pseudocost, but probes the candidates that it has seen too few times.
	Reliability
)

// String returns the name by which users know the rule.
func (s Strategy) String() string {
	return [...]string{"auto", "most-violated", "pseudocost", "reliability"}[s]
}

// A NodeView is what a built-in rule needs of a node. Its bounds may be in either sense.
type NodeView interface {
	Bound() float64
	BoundKind() string
	Cutoff() float64
	Candidates() []Candidate
	Probe(s Split) (down, up float64)
}

// A Rule is one worker's instance of a built-in rule.
type Rule struct {
	Strategy Strategy
	// Costs may be shared with the instances of other workers.
	Costs *Pseudocosts

	ranked []scored
	// probes and splits count what the rule has done.
	probes, splits int
}

type scored struct {
	Candidate
	score    float64
	reliable bool
}

// Branch chooses a split.
func (r *Rule) Branch(n NodeView) Split {
	if !r.usesPseudocosts(n) {
		return slices.MaxFunc(n.Candidates(), func(a, b Candidate) int { return cmp.Compare(a.Violation, b.Violation) }).Split()
	}
	floor := r.rank(n)
	r.splits++
	best := -1
	failures := 0
	for k := range r.ranked {
		c := &r.ranked[k]
		mayProbe := failures < lookahead && len(r.ranked) > 1 && r.probes < freeProbes+r.splits
		if !c.reliable && mayProbe {
			if closes := r.probe(n, c, floor); closes && c.Integer {
				return c.Split()
			}
			failures++
		}
		if best < 0 || c.reliable && c.score > r.ranked[best].score {
			best = k
			failures = 0
		}
	}
	return r.ranked[best].Split()
}

// usesPseudocosts reports whether the rule goes by gains at a node. Without a bound there are none.
func (r *Rule) usesPseudocosts(n NodeView) bool {
	if r.Strategy == Auto && n.BoundKind() != relax.Standard.String() {
		return false
	}
	return r.Strategy != MostViolated && !math.IsInf(n.Bound(), 0)
}

// rank sorts the candidates by predicted score, and returns the gain that counts as none.
func (r *Rule) rank(n NodeView) (floor float64) {
	candidates := withoutSlight(n.Candidates())
	gap := math.Abs(n.Cutoff() - n.Bound())
	r.ranked = r.ranked[:0]
	r.Costs.lock.Lock()
	floor = max(leastGain*min(r.Costs.gains.or(0), gap), model.LeastGap*max(1, math.Abs(n.Bound())))
	for _, c := range candidates {
		downGain, downCount := r.Costs.predict(c, Down)
		upGain, upCount := r.Costs.predict(c, Up)
		needed := float64(reliableSpatial)
		if c.fraction() > 0 {
			needed = reliableInteger
		}
		reliable := r.Strategy == Pseudocost || min(downCount, upCount) >= needed
		r.ranked = append(r.ranked, scored{c, score(downGain, upGain, floor), reliable})
	}
	r.Costs.lock.Unlock()
	slices.SortStableFunc(r.ranked, func(a, b scored) int {
		return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(b.Violation, a.Violation))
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
	return slices.DeleteFunc(candidates, func(c Candidate) bool {
		return c.fraction() == 0 && c.Violation < leastViolation*largest
	})
}

// probe measures a candidate's score, and reports whether its split closes a child.
func (r *Rule) probe(n NodeView, c *scored, floor float64) (closes bool) {
	r.probes++
	downBound, upBound := n.Probe(c.Split())
	downGain, upGain := math.Abs(downBound-n.Bound()), math.Abs(upBound-n.Bound())
	r.Costs.Record(Outcome{c.Candidate, Down, downGain})
	r.Costs.Record(Outcome{c.Candidate, Up, upGain})
	c.score = score(downGain, upGain, floor)
	c.reliable = true
	return downBound == n.Cutoff() || upBound == n.Cutoff()
}

// score prefers splits that gain on both sides.
func score(downGain, upGain, floor float64) float64 {
	return max(downGain, floor) * max(upGain, floor)
}
