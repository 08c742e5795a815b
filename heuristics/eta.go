package heuristics

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

const (
	// firstEtaShare is the share of the objective's typical slope at which an adapted η starts. It is
	// low, since iterations with a small η move far, towards good points.
	firstEtaShare = 0.1
	// maxEtaGrowth is the multiple of its first value beyond which η would drown the objective in the solver's error.
	maxEtaGrowth = 1e7
	// etaRise multiplies η after an iteration that is slow to lower the trace.
	etaRise = 3
	// etaFall divides η after a feasible iteration that gains, so that the next moves further.
	etaFall = 2
	// etaLeap is the factor by which η changes when there is no progress at all.
	etaLeap = 10
	// With more variables than largeModel, η leaps until the first feasible point: iterations are dear,
	// and the worst of many parts sets the η that is needed.
	largeModel = 5000

	// vanishedTrace is the trace that is put down to the solver's error.
	vanishedTrace = 1e-7
	// An iteration that keeps more than stuckTrace of the trace has made no progress.
	stuckTrace = 0.9
	// One that keeps more than slowTrace is slow.
	slowTrace = 0.5
	// One that keeps more than creepingTrace creeps: where constraints have small gradients, it moves
	// little however large η is.
	creepingTrace = 0.3
	// momentum is the multiple of a creeping move by which the next centre runs ahead.
	momentum = 2.0

	// settledGain is the share of the objective below which a feasible iteration has gained nothing.
	settledGain = 1e-5
	// maxStuckIterations ends a run that fails so often to lower the least trace.
	maxStuckIterations = 12
	// maxIdleIterations ends a run that fails so often to gain from a feasible point.
	maxIdleIterations = 4

	// An interval that is wider than widestUnit says nothing about the size of its variable.
	widestUnit = 1e6
	// Nor does one that is narrower than narrowestUnit, relative to that size.
	narrowestUnit = 1e-4
)

// units returns the length by which an adapted penalty measures each variable.
func (r *penaltyRun) units(start []float64) []float64 {
	box := cmp.Or(r.options.Box, node.NewDomain(r.problem))
	units := make([]float64, len(start))
	for j, v := range r.problem.Variables {
		switch width := box.Upper[j] - box.Lower[j]; {
		case v.Integer || r.options.Basis != nil || r.matrix != nil:
			units[j] = 1
		case width > narrowestUnit*max(1, math.Abs(start[j])) && width <= widestUnit:
			units[j] = width
		default:
			units[j] = max(1, math.Abs(start[j]))
		}
	}
	return units
}

// typicalSlope returns the mean, over the variables, of how far the objective's terms can change
// in a step of one unit from x. It is 1 for a constant objective.
func (r *penaltyRun) typicalSlope(x, units []float64) float64 {
	total := 0.0
	for _, t := range r.problem.Objective.Linear {
		total += math.Abs(t.Coef) * units[t.Var]
	}
	for _, p := range r.problem.Objective.Products {
		total += math.Abs(p.Coef) * (units[p.I]*units[p.J] + math.Abs(x[p.I])*units[p.J] + units[p.I]*math.Abs(x[p.J]))
	}
	if total == 0 || math.IsInf(total, 1) {
		return 1
	}
	return total / float64(len(x))
}

// An etaAdapter raises η until the trace vanishes, and lowers it while the points are feasible.
type etaAdapter struct {
	problem *instances.Problem
	penalty *relax.Penalty // whose η and centre it changes
	best    *PenaltyResult // read only
	random  *rand.Rand

	minEta, maxEta float64
	bestEta        float64   // the η that found the best point
	lastPoint      []float64 // of the iteration before
	idle           int       // the feasible iterations since the last that gained
	traces         traces
}

// traces sums up the iterations since the trace last vanished.
type traces struct {
	last  float64
	least float64
	stuck int // the iterations that failed to lower the least
}

var noTraces = traces{last: math.Inf(1), least: math.Inf(1)}

func newEtaAdapter(p *instances.Problem, penalty *relax.Penalty, best *PenaltyResult, seed uint64) *etaAdapter {
	return &etaAdapter{
		problem: p,
		penalty: penalty,
		best:    best,
		random:  rand.New(rand.NewPCG(seed, 0)),
		maxEta:  maxEtaGrowth * penalty.Eta,
		traces:  noTraces,
	}
}

// adapt follows an iteration whose point has become the centre, and reports whether another is worth
// its while. The excess is X[j][j] − x[j]² of each variable.
func (a *etaAdapter) adapt(iteration PenaltyRound, excess []float64, gain float64) bool {
	before := a.lastPoint
	a.lastPoint = iteration.Point
	if iteration.Trace <= vanishedTrace {
		return a.lower(gain)
	}
	kept := iteration.Trace / a.traces.last
	if iteration.Trace > stuckTrace*a.traces.least {
		a.traces.stuck++
	}
	a.traces.last = iteration.Trace
	a.traces.least = min(a.traces.least, iteration.Trace)
	switch {
	case kept > stuckTrace, len(excess) > largeModel && !a.best.Feasible:
		a.penalty.Eta = min(a.penalty.Eta*etaLeap, a.maxEta)
	case kept > slowTrace:
		a.penalty.Eta = min(a.penalty.Eta*etaRise, a.maxEta)
	}
	switch {
	case stuckTrace < kept && kept < 1/stuckTrace:
		a.penalty.Center = a.shaken(iteration.Point, excess)
	case creepingTrace < kept && kept <= stuckTrace && iteration.Number > 2:
		a.penalty.Center = slices.Clone(iteration.Point)
		floats.AddScaled(a.penalty.Center, momentum, iteration.Point)
		floats.AddScaled(a.penalty.Center, -momentum, before)
	}
	return a.traces.stuck < maxStuckIterations
}

// lower follows an iteration whose trace vanished. If a lower η has twice led through infeasible points
// to a worse one, the run returns to the best point, and stays at or above the η that found it.
func (a *etaAdapter) lower(gain float64) bool {
	a.traces = noTraces
	a.idle++
	switch {
	case gain > settledGain:
		a.bestEta = a.penalty.Eta
		a.idle = 0
		a.penalty.Eta = max(a.penalty.Eta/etaFall, a.minEta)
	case gain < -settledGain && a.idle > 1:
		a.penalty.Center = a.best.Point
		a.penalty.Eta = a.bestEta
		a.minEta = a.bestEta
	default:
		a.penalty.Eta = max(a.penalty.Eta/etaLeap, a.minEta)
	}
	return a.idle < maxIdleIterations
}

// shaken returns a point drawn around x, with the variance X[j][j] − x[j]² that the relaxation itself
// gives each variable. A fractional integer goes to either neighbour. This leaves the saddles and
// local minima of the trace, such as a binary at ½ or two circles with one centre.
func (a *etaAdapter) shaken(x, excess []float64) []float64 {
	shaken := slices.Clone(x)
	for j, v := range a.problem.Variables {
		switch {
		case excess[j] <= vanishedTrace:
		case v.Integer:
			shaken[j] = math.Floor(x[j]) + float64(a.random.IntN(2))
		default:
			shaken[j] += math.Sqrt(excess[j]) * a.random.NormFloat64()
		}
	}
	return shaken
}
