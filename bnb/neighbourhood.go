package bnb

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
)

// A neighbourhood leaves free the variables on which incumbent and relaxation disagree, or those
// near a random one in the graph of rows, or random ones.
const (
	disagreeing = iota
	nearby
	scattered
	kindsOfNeighbourhood
)

const (
	// The first neighbourhood of a kind leaves firstFreeShare of the variables free, and at most
	// firstFree. The share then grows by freeGrowth while they are exhausted, and shrinks while not.
	firstFreeShare, firstFree, freeGrowth = 0.4, 60, 1.2
	// neighbourhoodNodes limits the search of one neighbourhood.
	neighbourhoodNodes = 300
	// leastNeighbourhoodWork limits the first. Later ones may take longer, as the whole search does.
	leastNeighbourhoodWork = 5e7
	// neighbourhoodGap is the relative improvement that a neighbourhood is searched for.
	neighbourhoodGap = 1e-4
	// setUpTicks is the work, for each term of a problem, of presolving it and building its relaxations.
	setUpTicks = 500
)

// searchNeighbourhood fixes some variables at the incumbent's values, or without one at the
// relaxation's, and searches what is left with a small tree of its own.
func (w *worker) searchNeighbourhood(ctx context.Context) {
	e := &w.effort
	kind := e.neighbourhoodRuns % kindsOfNeighbourhood
	sub := w.subsearch(framedModel(w.neighbourhood(kind)), leastNeighbourhoodWork+e.neighbourhoods.spent/10, func(o *Options) {
		o.NodeLimit, o.Bounds, o.Seed, o.Gap = neighbourhoodNodes, StandardBounds, e.random.Uint64(), max(o.Gap, neighbourhoodGap)
		o.OnIncumbent = func(found Incumbent) { sink{w}.Offer(found.X, "neighbourhood") }
	})
	sub.inNeighbourhood = true
	sub.cutoff.Store(w.cutoff.Load())
	objective := w.objective()
	exhausted := sub.finish(ctx).OpenNodes == 0
	e.neighbourhoods.spent += sub.tree.workDone() + setUpTicks*int64(size(w.problem))
	if w.objective() < objective {
		return // a kind that succeeds gets the next turn too
	}
	e.neighbourhoodRuns++
	if share := &e.freeShares[kind]; exhausted {
		*share = min(0.9, *share*freeGrowth)
	} else {
		*share /= freeGrowth
	}
}

func size(p *instances.Problem) int {
	terms := len(p.Variables) + len(p.Objective.Products)
	for _, r := range p.Rows {
		terms += len(r.Body.Linear) + len(r.Body.Products)
	}
	return terms
}

// neighbourhood returns the problem with some variables fixed: integers if there are any, and
// otherwise variables of products.
func (w *worker) neighbourhood(kind int) *instances.Problem {
	p, e := *w.problem, &w.effort
	p.Variables = slices.Clone(p.Variables)
	target := w.point
	if best := w.incumbent.Load(); best != nil {
		target = best.reduced
	}
	discrete := slices.ContainsFunc(p.Variables, func(v instances.Variable) bool { return v.Integer })
	order := slices.DeleteFunc(w.freeFirst(kind, target), func(j int) bool {
		return !p.Variables[j].Integer && (discrete || !w.inProduct[j])
	})
	if e.freeShares[kind] == 0 {
		e.freeShares[kind] = min(firstFreeShare, firstFree/float64(len(order)))
	}
	for _, j := range order[int(math.Ceil(e.freeShares[kind]*float64(len(order)))):] {
		v, value := &p.Variables[j], target[j]
		if v.Integer {
			value = math.Round(value)
		}
		v.Lower = w.root.Clamp(j, value)
		v.Upper = v.Lower
	}
	return &p
}

// freeFirst returns all variables, in the order in which a kind of neighbourhood leaves them free.
func (w *worker) freeFirst(kind int, target []float64) []int {
	order := w.effort.random.Perm(len(target))
	switch kind {
	case nearby:
		return w.graph().breadthFirst(order)
	case disagreeing:
		distance := func(j int) float64 {
			// Rounding to one digit leaves ties to chance.
			return math.Ceil(10*math.Abs(target[j]-w.point[j])/max(1, math.Abs(target[j]), math.Abs(w.point[j])) - 0.1)
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(distance(b), distance(a)) })
	}
	return order
}

// A graph joins variables and the rows that they are in.
type graph struct{ rowsOf, variablesOf [][]int }

func graphOf(p *instances.Problem) *graph {
	g := &graph{make([][]int, len(p.Variables)), make([][]int, len(p.Rows))}
	for i, r := range p.Rows {
		for _, t := range r.Body.Linear {
			g.variablesOf[i] = append(g.variablesOf[i], t.Var)
		}
		for _, t := range r.Body.Products {
			g.variablesOf[i] = append(g.variablesOf[i], t.I, t.J)
		}
		for _, j := range g.variablesOf[i] {
			g.rowsOf[j] = append(g.rowsOf[j], i)
		}
	}
	return g
}

// breadthFirst lists all variables by their distance from the first root that reaches them.
func (g *graph) breadthFirst(roots []int) []int {
	order, seen, crossed := make([]int, 0, len(roots)), make([]bool, len(roots)), make([]bool, len(g.variablesOf))
	visit := func(variables ...int) {
		for _, j := range variables {
			if !seen[j] {
				seen[j], order = true, append(order, j)
			}
		}
	}
	next := 0
	for _, root := range roots {
		for visit(root); next < len(order); next++ {
			for _, i := range g.rowsOf[order[next]] {
				if !crossed[i] {
					crossed[i] = true
					visit(g.variablesOf[i]...)
				}
			}
		}
	}
	return order
}
