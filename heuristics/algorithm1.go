package heuristics

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/matrix"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

const (
	defaultPenaltyRounds = 50

	// An adapted η starts at this share of the objective's typical slope: low, since rounds with a
	// small η move far, towards good points.
	firstEtaShare = 0.1
	// η rises by etaRise after a round that keeps more than slowTrace of the trace, and falls by
	// etaFall after a feasible one. It changes by etaLeap when there is no progress at all.
	etaRise, etaFall, etaLeap = 3, 2, 10
	slowTrace, stuckTrace     = 0.5, 0.9
	// With more variables than largeModel it leaps until the first feasible point: rounds are dear,
	// and the worst of many parts sets the η that is needed.
	largeModel = 5000
	// While a round keeps more than creepingTrace, the next centre runs ahead by momentum times its
	// move. Where constraints have small gradients, a round moves little however large η is.
	creepingTrace, momentum = 0.3, 2.0
	// Beyond this multiple of its first value, η would drown the objective in the solver's error.
	maxEtaGrowth = 1e7
	// The rounds end after so many that fail to lower the least trace, or to gain from a feasible point.
	maxStuckRounds, maxIdleRounds = 12, 4

	// A trace below this is the solver's error.
	vanishedTrace = 1e-7
	// With a fixed η the rounds end once no variable moves by more than this, relative to its size.
	// With an adapted η they end once a feasible round gains less than this of the objective.
	settledMove, settledGain = 1e-6, 1e-5
	// An interval says nothing about the size of its variable if it is wider than widestUnit, or
	// narrower than narrowestUnit relative to that size.
	widestUnit, narrowestUnit = 1e6, 1e-4
)

// PenaltyOptions steer [Penalize]. The zero value gives the defaults.
type PenaltyOptions struct {
	// Eta is the weight of the penalty. If it is 0 it is adapted: raised until tr(X − xxᵀ) vanishes,
	// and lowered while the points are feasible, so that they move faster. In the standard basis an
	// adapted penalty measures each continuous variable by the width of its interval. It spares
	// continuous variables that are in no product.
	Eta float64
	// Basis is that of the parabolic relaxation, such as [relax.Solution.InducedBasis].
	// If it is nil, the standard basis is used, and only the products that occur are lifted.
	Basis relax.Basis
	// Box, if not nil, replaces the variables' bounds in the relaxation.
	Box *node.Domain
	// Rounds limits the number of rounds. The default is 50.
	Rounds int
	// WorkLimit, if positive, is the ticks of about a nanosecond that all rounds together may take.
	WorkLimit int64
	// Seed chooses how an adapted run shakes its point when the trace is stuck.
	Seed uint64
	// OnRound, if not nil, is called after each round. It returns false to end the run.
	OnRound func(PenaltyRound) bool
}

// A PenaltyRound is the outcome of one penalized relaxation.
type PenaltyRound struct {
	// Number counts from 1.
	Number int
	Eta    float64
	// Point is the relaxation's x, with its integers rounded if that makes it Feasible. It is read only.
	Point    []float64
	Feasible bool
	// Trace is tr(X − xxᵀ), and Value is the objective at (x, X) without the penalty.
	Trace, Value float64
}

// A PenaltyResult is what [Penalize] found. It is never known to be optimal.
type PenaltyResult struct {
	// Point is the best feasible point of all rounds or, if Feasible is false, the last round's point.
	// It is nil if no round gave a point.
	Point    []float64
	Feasible bool
	// Objective is the problem's objective at Point.
	Objective float64
	Rounds    int
	// Status is what the conic solver made of the last relaxation. It tells why there is no Point.
	Status conic.Status
	// Work is the effort spent, in ticks.
	Work int64
}

// Penalize runs the sequential penalized parabolic relaxation. Each round solves the parabolic
// relaxation of p with η·(‖x − x̌‖² + tr(X − xxᵀ)) added to the objective, where x̌ is the point of the
// round before, or at first start. Where the trace vanishes, x is feasible.
//
// Start need not be feasible. If it is nil, the point of the relaxation without a penalty is used.
// The error is for bad input: when ctx ends, Penalize returns what it has.
func Penalize(ctx context.Context, p *instances.Problem, start []float64, options PenaltyOptions) (*PenaltyResult, error) {
	if p == nil {
		return nil, errors.New("heuristics: the problem is nil")
	}
	return (&penaltyRun{problem: p, options: options}).run(ctx, start)
}

// PenalizeMatrix is [Penalize] for a problem over a matrix, on the relaxation of [relax.SolveMatrix].
// Points are stacked, and the options have no box.
func PenalizeMatrix(ctx context.Context, p *matrix.Problem, start []float64, options PenaltyOptions) (*PenaltyResult, error) {
	stacked, err := p.Stacked()
	if err != nil {
		return nil, fmt.Errorf("heuristics: %w", err)
	}
	return (&penaltyRun{problem: stacked, matrix: p, options: options}).run(ctx, start)
}

func (r *penaltyRun) run(ctx context.Context, start []float64) (*PenaltyResult, error) {
	if r.options.Rounds < 0 {
		return nil, fmt.Errorf("heuristics: the number of rounds is %d", r.options.Rounds)
	}
	r.lastTrace, r.leastTrace, r.random = math.Inf(1), math.Inf(1), rand.New(rand.NewPCG(r.options.Seed, 0))
	if err := r.begin(ctx, start); err != nil {
		return nil, err
	}
	for r.result.Rounds < cmp.Or(r.options.Rounds, defaultPenaltyRounds) {
		solution, err := r.solve(ctx)
		if err != nil {
			return nil, err
		}
		r.result.Status = solution.Status
		if solution.Point == nil || solution.Status == conic.Canceled || solution.Status == conic.LimitReached {
			break
		}
		round, gain := r.record(solution)
		if r.options.OnRound != nil && !r.options.OnRound(round) || !r.prepareNext(round, solution.Excess, gain) {
			break
		}
	}
	return &r.result, nil
}

// A penaltyRun is the state of [Penalize] between rounds.
type penaltyRun struct {
	problem  *instances.Problem
	matrix   *matrix.Problem // if problem is its stacked form
	options  PenaltyOptions
	settings relax.Settings
	result   PenaltyResult

	// These adapt η.
	minEta, maxEta, bestEta float64
	lastTrace, leastTrace   float64
	stuck, idle             int
	lastPoint               []float64
	random                  *rand.Rand
}

func (r *penaltyRun) adaptive() bool { return r.options.Eta == 0 }

// begin chooses the first centre, the units and the first η.
func (r *penaltyRun) begin(ctx context.Context, start []float64) error {
	r.settings = relax.Settings{Box: r.options.Box, Basis: r.options.Basis}
	// With one tick to spend, the relaxation checks the input and solves nothing.
	check := r.settings
	check.WorkLimit = 1
	if start != nil {
		check.Penalty = &relax.Penalty{Center: start}
	}
	if _, err := r.relax(ctx, check); err != nil {
		return err
	}
	box := cmp.Or(r.options.Box, node.NewDomain(r.problem))
	if start == nil {
		solution, err := r.solve(ctx)
		if err != nil {
			return err
		}
		start = solution.Point
		if start == nil {
			start = make([]float64, len(r.problem.Variables))
		}
	}
	r.settings.Penalty = &relax.Penalty{Eta: r.options.Eta, Center: start, SpareLinear: r.adaptive()}
	if r.adaptive() {
		units := r.units(box, start)
		r.settings.Penalty.Eta = firstEtaShare * r.typicalSlope(start, units)
		r.maxEta = maxEtaGrowth * r.settings.Penalty.Eta
		if r.matrix == nil {
			r.settings.Units = units
		}
	}
	return nil
}

// units returns the length by which an adapted penalty measures each variable.
func (r *penaltyRun) units(box *node.Domain, start []float64) []float64 {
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

func (r *penaltyRun) solve(ctx context.Context) (*relax.Solution, error) {
	if r.options.WorkLimit > 0 {
		r.settings.WorkLimit = max(1, r.options.WorkLimit-r.result.Work)
	}
	solution, err := r.relax(ctx, r.settings)
	if err == nil {
		r.result.Work += solution.Work
	}
	return solution, err
}

func (r *penaltyRun) relax(ctx context.Context, settings relax.Settings) (*relax.Solution, error) {
	if r.matrix != nil {
		return relax.SolveMatrix(ctx, r.matrix, relax.Parabolic, settings)
	}
	return relax.Solve(ctx, r.problem, relax.Parabolic, settings)
}

// record keeps the round's point if it is the best so far. It returns the round, and its relative
// gain over the best feasible point before it.
func (r *penaltyRun) record(solution *relax.Solution) (round PenaltyRound, gain float64) {
	r.result.Rounds++
	round = PenaltyRound{
		Number: r.result.Rounds, Eta: r.settings.Penalty.Eta,
		Point: solution.Point, Trace: solution.Trace, Value: solution.Value,
	}
	if rounded := r.withRoundedIntegers(solution.Point); r.problem.Feasible(rounded) {
		if settles(solution.Point, rounded) {
			round.Point, round.Feasible = rounded, true
		}
		return round, r.keep(rounded)
	}
	if !r.result.Feasible {
		r.result.Point, r.result.Objective = round.Point, r.problem.Objective.Value(round.Point)
	}
	return round, 0
}

// keep takes a feasible point if it is the best so far, and returns its relative gain.
func (r *penaltyRun) keep(x []float64) float64 {
	objective, gain := r.problem.Objective.Value(x), math.Inf(1)
	if r.result.Feasible {
		gain = (r.result.Objective - objective) / max(1, math.Abs(objective))
		if r.problem.Maximize {
			gain = -gain
		}
	}
	if gain > 0 {
		r.result.Point, r.result.Objective, r.result.Feasible = x, objective, true
	}
	return gain
}

func (r *penaltyRun) withRoundedIntegers(x []float64) []float64 {
	rounded := slices.Clone(x)
	for j, v := range r.problem.Variables {
		if v.Integer {
			rounded[j] = math.Round(x[j])
		}
	}
	return rounded
}

// settles reports whether two points differ by no more than the solver's error.
func settles(x, y []float64) bool {
	return slices.EqualFunc(x, y, func(a, b float64) bool { return math.Abs(a-b) <= settledMove*max(1, math.Abs(a)) })
}

// prepareNext moves the centre and adapts η. It reports whether another round is worth its while.
func (r *penaltyRun) prepareNext(round PenaltyRound, excess []float64, gain float64) bool {
	penalty := r.settings.Penalty
	settled := settles(penalty.Center, round.Point)
	before := r.lastPoint
	penalty.Center, r.lastPoint = round.Point, round.Point
	switch {
	case !r.adaptive():
		return !settled
	case round.Trace <= vanishedTrace:
		return r.lowerEta(gain)
	}
	kept := round.Trace / r.lastTrace
	if round.Trace > stuckTrace*r.leastTrace {
		r.stuck++
	}
	r.lastTrace, r.leastTrace = round.Trace, min(r.leastTrace, round.Trace)
	switch {
	case kept > stuckTrace:
		penalty.Eta *= etaLeap
		if kept < 1/stuckTrace {
			penalty.Center = r.shaken(round.Point, excess)
		}
	case len(excess) > largeModel && !r.result.Feasible:
		penalty.Eta *= etaLeap
	case kept > slowTrace:
		penalty.Eta *= etaRise
	}
	if kept <= stuckTrace && kept > creepingTrace && round.Number > 2 {
		penalty.Center = slices.Clone(round.Point)
		floats.AddScaled(penalty.Center, momentum, round.Point)
		floats.AddScaled(penalty.Center, -momentum, before)
	}
	penalty.Eta = min(penalty.Eta, r.maxEta)
	return r.stuck < maxStuckRounds
}

// lowerEta follows a round whose trace vanished. If a lower η has twice led through infeasible points
// to a worse one, the run returns to the best point, and stays at or above the η that found it.
func (r *penaltyRun) lowerEta(gain float64) bool {
	penalty := r.settings.Penalty
	r.lastTrace, r.leastTrace, r.stuck = math.Inf(1), math.Inf(1), 0
	r.idle++
	switch {
	case gain > settledGain:
		r.bestEta, r.idle = penalty.Eta, 0
		penalty.Eta /= etaFall
	case gain < -settledGain && r.idle > 1:
		penalty.Center, penalty.Eta, r.minEta = r.result.Point, r.bestEta, r.bestEta
	default:
		penalty.Eta /= etaLeap
	}
	penalty.Eta = max(penalty.Eta, r.minEta)
	return r.idle < maxIdleRounds
}

// shaken returns a point drawn around x, with the variance X[j][j] − x[j]² that the relaxation itself
// gives each variable. A fractional integer goes to either neighbour. This leaves the saddles and
// local minima of the trace, such as a binary at ½ or two circles with one centre.
func (r *penaltyRun) shaken(x, excess []float64) []float64 {
	shaken := slices.Clone(x)
	for j, v := range r.problem.Variables {
		switch {
		case excess[j] <= vanishedTrace:
		case v.Integer:
			shaken[j] = math.Floor(x[j]) + float64(r.random.IntN(2))
		default:
			shaken[j] += math.Sqrt(excess[j]) * r.random.NormFloat64()
		}
	}
	return shaken
}
