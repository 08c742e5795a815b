package bnb

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/relax"
)

const (
	// firstFixedShare is the share of variables that the first neighbourhood fixes. It then
	// falls while neighbourhoods are exhausted, and rises while they are not.
	firstFixedShare = 0.6
	// neighbourhoodNodes limits the search of one neighbourhood.
	neighbourhoodNodes = 300
	// leastNeighbourhoodWork limits the first. Later ones may take longer, as the whole search does.
	leastNeighbourhoodWork = 5e7
	// neighbourhoodGap is the relative improvement that a neighbourhood is searched for.
	neighbourhoodGap = 2e-4
)

// searchNeighbourhood fixes a share of the variables at the incumbent's values, or without one at
// the relaxation's, and searches what is left with a small tree of its own.
func (w *worker) searchNeighbourhood(ctx context.Context) {
	if w.relaxation.Kind != relax.Standard {
		return
	}
	e := &w.effort
	e.neighbourhoodRuns++
	sub := w.subsearch(w.neighbourhood(), leastNeighbourhoodWork+e.neighbourhoodWork/4, func(o *Options) {
		o.NodeLimit, o.Bounds, o.Seed, o.Gap = neighbourhoodNodes, StandardBounds, e.random.Uint64(), max(o.Gap, neighbourhoodGap)
		o.OnIncumbent = func(found Incumbent) { sink{w}.Offer(found.X, "neighbourhood") }
	})
	sub.inNeighbourhood = true
	sub.cutoff.Store(w.cutoff.Load())
	objective := w.objective()
	open := sub.finish(ctx).OpenNodes
	e.neighbourhoodWork += sub.tree.workDone() + setUpTicks*int64(size(w.problem))
	if w.objective() < objective {
		e.neighbourhoodWins++
	} else if open == 0 {
		e.fixedShare = max(0.1, e.fixedShare-0.07)
	} else {
		e.fixedShare = min(0.95, e.fixedShare+0.07)
	}
}

// setUpTicks is the work, for each term of a problem, of presolving it and building its relaxations.
const setUpTicks = 1000

func size(p *instances.Problem) int {
	terms := len(p.Variables) + len(p.Objective.Products)
	for _, r := range p.Rows {
		terms += len(r.Body.Linear) + len(r.Body.Products)
	}
	return terms
}

// neighbourhood returns the problem with some variables fixed: the integers if there are any, and
// otherwise the variables of products. Those on which incumbent and relaxation agree go first.
func (w *worker) neighbourhood() *instances.Problem {
	p := *w.problem
	p.Variables = slices.Clone(p.Variables)
	discrete := slices.ContainsFunc(p.Variables, func(v instances.Variable) bool { return v.Integer })
	target := w.point
	if best := w.incumbent.Load(); best != nil {
		target = best.reduced
	}
	type choice struct {
		variable        int
		value, distance float64
	}
	var choices []choice
	noise := []float64{0.05, 0.5, 5}[w.effort.neighbourhoodRuns%3]
	for j, v := range p.Variables {
		if v.Integer || !discrete && w.inProduct[j] {
			value := target[j]
			if v.Integer {
				value = math.Round(value)
			}
			distance := math.Abs(value-w.point[j]) / max(1, math.Abs(value), math.Abs(w.point[j]))
			choices = append(choices, choice{j, w.root.Clamp(j, value), distance + noise*w.effort.random.Float64()})
		}
	}
	slices.SortFunc(choices, func(a, b choice) int { return cmp.Compare(a.distance, b.distance) })
	for _, c := range choices[:int(w.effort.fixedShare*float64(len(choices)))] {
		p.Variables[c.variable].Lower, p.Variables[c.variable].Upper = c.value, c.value
	}
	return &p
}
