package heuristics

import (
	"context"
	"math"
)

const (
	// A method's claim on the budget is its prior times 1 + reward. A new incumbent or a step of the
	// walk adds to the reward, and each run multiplies it by rewardDecay.
	incumbentReward, walkReward, rewardDecay = 4, 0.5, 0.95
	// A first local solve is expected to take this many ticks for each term of the model.
	solveTicksPerTerm int64 = 600
	// Algorithm 1 takes about this many more for each product, which it lifts into two cones.
	liftingTicks int64 = 50000
)

// A method is a way to look for points that costs more than rounding.
type method struct {
	run       func(*Finder, context.Context, *Visit)
	prior     float64 // its share of the budget while nothing succeeds
	needsWalk bool

	cost    int64   // what a run is expected to take
	reward  float64 // recent success
	charged float64 // the work spent, each run's divided by the claim at that time
}

// chooseMethods lists the methods that suit the problem, with priors that follow their measured
// success for each tick.
func (f *Finder) chooseMethods() {
	s, solve := f.shape, solveTicksPerTerm*f.shape.terms
	add := func(suits bool, m method) {
		if suits {
			f.methods = append(f.methods, m)
		}
	}
	if len(f.problem.Rows) == 0 {
		add(true, method{run: (*Finder).tabu, prior: 1, cost: f.shortSearch()})
		add(true, method{run: (*Finder).cool, prior: 1, cost: 2 * f.shortSearch()})
		return
	}
	mixed := s.continuous > 0 && len(f.integers) > 0
	annealing, restarting := 1.0, 1.5
	if s.continuous == 0 {
		annealing = 12
	} else if s.balanced {
		annealing = 0.2
	}
	if mixed {
		restarting = 0.4
	}
	add(true, method{run: (*Finder).polishNode, prior: 1, cost: solve * int64(s.continuous+1) / int64(len(f.start)+1)})
	add(true, method{run: (*Finder).anneal, prior: annealing, cost: f.shortSearch()})
	add(s.nonconvex, method{run: (*Finder).multistart, prior: restarting, cost: solve})
	add(s.nonconvex, method{run: (*Finder).perturb, prior: 1, cost: solve, needsWalk: true})
	add(mixed, method{run: (*Finder).flip, prior: 3, cost: solve, needsWalk: true})
	add(mixed, method{run: (*Finder).dive, prior: 1, cost: 4 * solve})
	add(true, method{run: (*Finder).penalize, prior: 0.3, cost: 6*solve + liftingTicks*s.products})
}

// spend runs methods until the visit's budget is gone. The method that is furthest behind its claim
// goes next; if it is too dear, the budget is saved up for it.
func (f *Finder) spend(ctx context.Context, v *Visit) {
	for ctx.Err() == nil {
		f.steerWalk()
		m := f.nextMethod()
		if m == nil || m.cost > v.Budget {
			return
		}
		f.engage()
		before, incumbents, steps := f.Work(), f.incumbents, f.steps
		f.ticks += 200
		m.run(f, ctx, v)
		spent := f.Work() - before
		v.Budget -= spent
		m.cost = (m.cost + spent) / 2
		m.reward *= rewardDecay
		if f.incumbents > incumbents {
			m.reward += incumbentReward
		} else if f.steps > steps {
			m.reward += walkReward
		}
		m.charged += float64(spent) / (m.prior * (1 + m.reward))
	}
}

// nextMethod returns the method that would be charged least after its next run.
func (f *Finder) nextMethod() (next *method) {
	least := math.Inf(1)
	for k := range f.methods {
		m := &f.methods[k]
		if due := m.charged + float64(m.cost)/(m.prior*(1+m.reward)); due < least && (f.walk.x != nil || !m.needsWalk) {
			next, least = m, due
		}
	}
	// A method that had to wait for a first point does not make up for the time.
	for k := range f.methods {
		if m := &f.methods[k]; m.needsWalk && f.walk.x == nil && next != nil {
			m.charged = next.charged
		}
	}
	return next
}
