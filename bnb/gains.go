package bnb

import (
	"math"
	"sync"

	"github.com/parabolic/parabolic/bnb/internal/checkpoint"
	"github.com/parabolic/parabolic/bnb/internal/presolve"
)

// pseudocosts holds mean gains for each unit of violation.
type pseudocosts struct {
	sync.Mutex
	variables [][kindsOfSplit]mean
	overall   [kindsOfSplit]mean
	gains     mean
	// news has the outcomes since the last exchange, if keepsNews is set.
	news      []Outcome
	keepsNews bool
}

const (
	// kindsOfSplit counts down and up, first by rounding and from firstSpatial on in space.
	kindsOfSplit, firstSpatial = 4, 2
	// A spatial split gains in proportion to this power of its violation.
	violationPower = 0.85
	// spatialMemory is what is left of a variable's spatial outcomes at each new one. What a split gains
	// changes as the boxes shrink.
	spatialMemory = 0.85
	// overallShare is the weight of all variables' mean in the prediction for one. Without it, a few poor
	// outcomes keep a variable from ever being split again.
	overallShare = 0.25
)

// unitOf returns the kind of a candidate's split, and the amount that its gain is proportional to.
func unitOf(c Candidate, up bool) (kind int, amount float64) {
	switch f := c.fraction(); {
	case f > 0 && up:
		return 1, 1 - f
	case f > 0:
		return 0, f
	case up:
		return firstSpatial + 1, math.Pow(c.Violation, violationPower)
	}
	return firstSpatial, math.Pow(c.Violation, violationPower)
}

func (p *pseudocosts) record(o Outcome) {
	p.Lock()
	defer p.Unlock()
	p.add(o)
	if p.keepsNews {
		p.news = append(p.news, o)
	}
}

func (p *pseudocosts) takeNews() (news []Outcome) {
	p.Lock()
	defer p.Unlock()
	news, p.news = p.news, nil
	return news
}

// learn takes in the news of another worker.
func (p *pseudocosts) learn(news []Outcome) {
	p.Lock()
	defer p.Unlock()
	for _, o := range news {
		p.add(o)
	}
}

// stored returns the pseudocosts of the user's variables.
func (p *pseudocosts) stored(images []presolve.Image) (costs []checkpoint.Pseudocost) {
	p.Lock()
	defer p.Unlock()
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

// restore replaces all by stored pseudocosts. kept has the presolved index of the user's variables.
func (p *pseudocosts) restore(costs []checkpoint.Pseudocost, kept map[int32]int32) {
	p.Lock()
	defer p.Unlock()
	p.variables, p.overall, p.gains = nil, [kindsOfSplit]mean{}, mean{}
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

func (p *pseudocosts) of(variable int) *[kindsOfSplit]mean {
	if missing := variable + 1 - len(p.variables); missing > 0 {
		p.variables = append(p.variables, make([][kindsOfSplit]mean, missing)...)
	}
	return &p.variables[variable]
}

func (p *pseudocosts) add(o Outcome) {
	kind, amount := unitOf(o.Candidate, o.Up)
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
		own.sum, own.weight = spatialMemory*own.sum, spatialMemory*own.weight
	}
	own.add(o.Gain, amount)
	p.overall[kind].add(o.Gain, amount)
}

// predict returns the expected gain of one side of a split, and the outcomes that it rests on.
func (p *pseudocosts) predict(c Candidate, up bool) (gain, count float64) {
	kind, amount := unitOf(c, up)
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
