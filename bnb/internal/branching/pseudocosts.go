package branching

import (
	"math"
	"sync"

	"github.com/parabolic/parabolic/bnb/internal/checkpoint"
	"github.com/parabolic/parabolic/bnb/internal/presolve"
)

// Pseudocosts holds the mean gains of splits for each unit of violation. Goroutines may share it.
type Pseudocosts struct {
	// KeepsRecent says that the outcomes are kept until the next call of [Exchange].
	KeepsRecent bool

	lock sync.Mutex
	// variables has the means of each variable that has been split, and overall those of all together.
	variables [][kindsOfSplit]mean
	overall   [kindsOfSplit]mean
	// gains is the mean gain of a split, whatever its violation.
	gains  mean
	recent []Outcome
}

const (
	// kindsOfSplit counts the two sides of a fractional integer, and then those of a spatial split.
	kindsOfSplit = 4
	// firstSpatial is the kind of a spatial split's lower side.
	firstSpatial = 2
	// A spatial split gains in proportion to this power of its violation.
	violationPower = 0.85
	// spatialMemory is what is left of a variable's spatial outcomes at each new one. What a split gains
	// changes as the boxes shrink.
	spatialMemory = 0.85
	// overallShare is the weight of all variables' mean in the prediction for one. Without it, a few poor
	// outcomes keep a variable from ever being split again.
	overallShare = 0.25
)

// unitOf returns the kind of one side of a candidate's split, and the amount that its gain is proportional to.
func unitOf(c Candidate, side Side) (kind Side, amount float64) {
	if f := c.fraction(); f > 0 {
		return side, [2]float64{Down: f, Up: 1 - f}[side]
	}
	return firstSpatial + side, math.Pow(c.Violation, violationPower)
}

// Record learns from an outcome.
func (p *Pseudocosts) Record(o Outcome) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.add(o)
	if p.KeepsRecent {
		p.recent = append(p.recent, o)
	}
}

// Exchange lets each of several pseudocosts learn the recent outcomes of the others.
// No worker may be running, but a checkpoint may be taken.
func Exchange(all []*Pseudocosts) {
	for _, teacher := range all {
		for _, p := range all {
			if p != teacher {
				p.learn(teacher.recent)
			}
		}
		teacher.recent = nil
	}
}

func (p *Pseudocosts) learn(outcomes []Outcome) {
	p.lock.Lock()
	defer p.lock.Unlock()
	for _, o := range outcomes {
		p.add(o)
	}
}

// Stored returns the pseudocosts as a checkpoint has them. images has what each variable stands for.
func (p *Pseudocosts) Stored(images []presolve.Image) (costs []checkpoint.Pseudocost) {
	p.lock.Lock()
	defer p.lock.Unlock()
	for k, means := range p.variables {
		cost := checkpoint.Pseudocost{Variable: int32(images[k].Variable)}
		for kind, m := range means {
			cost.Sums[kind] = [3]float64{m.sum, m.weight, m.count}
		}
		if means != ([kindsOfSplit]mean{}) {
			costs = append(costs, cost)
		}
	}
	return costs
}

// Restore replaces all by stored pseudocosts. kept has the presolved index of a checkpoint's variables.
func (p *Pseudocosts) Restore(costs []checkpoint.Pseudocost, kept map[int32]int32) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.variables = nil
	p.overall = [kindsOfSplit]mean{}
	p.gains = mean{}
	for _, cost := range costs {
		for kind, sums := range cost.Sums {
			if k, found := kept[cost.Variable]; found && sums[1] > 0 {
				stored := mean{sums[0], sums[1], sums[2]}
				p.of(int(k))[kind] = stored
				p.overall[kind].merge(stored)
				p.gains.merge(mean{stored.sum, stored.count, stored.count})
			}
		}
	}
}

func (p *Pseudocosts) of(variable int) *[kindsOfSplit]mean {
	if missing := variable + 1 - len(p.variables); missing > 0 {
		p.variables = append(p.variables, make([][kindsOfSplit]mean, missing)...)
	}
	return &p.variables[variable]
}

func (p *Pseudocosts) add(o Outcome) {
	kind, amount := unitOf(o.Candidate, o.Side)
	if amount <= 0 || o.Candidate.Product {
		return
	}
	if math.IsInf(o.Gain, 1) {
		// An infeasible child is worth more than a usual one, by an amount that is unknown.
		o.Gain = 2 * p.gains.or(0)
	} else {
		p.gains.add(o.Gain, 1)
	}
	own := &p.of(o.Candidate.Var)[kind]
	if kind >= firstSpatial {
		own.sum *= spatialMemory
		own.weight *= spatialMemory
	}
	own.add(o.Gain, amount)
	p.overall[kind].add(o.Gain, amount)
}

// predict returns the expected gain of one side of a split, and the outcomes that it rests on.
// The caller holds the lock.
func (p *Pseudocosts) predict(c Candidate, side Side) (gain, count float64) {
	kind, amount := unitOf(c, side)
	var own mean
	if c.Var < len(p.variables) {
		own = p.variables[c.Var][kind]
	}
	overall := p.overall[kind].or(1)
	return amount * (overallShare*overall + (1-overallShare)*own.or(overall)), own.count
}

// A mean is a ratio of sums, which a tiny amount cannot blow up.
type mean struct{ sum, weight, count float64 }

func (m *mean) add(value, weight float64) { m.merge(mean{value, weight, 1}) }

func (m *mean) merge(other mean) {
	*m = mean{m.sum + other.sum, m.weight + other.weight, m.count + other.count}
}

func (m mean) or(unknown float64) float64 {
	if m.count == 0 {
		return unknown
	}
	return m.sum / m.weight
}
