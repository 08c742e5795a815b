package heuristics

import (
	"context"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/primal"
	"github.com/parabolic/parabolic/internal/technique"
	"github.com/parabolic/parabolic/node"
)

// A Sink receives the points that a [Finder] proposes.
type Sink interface {
	// Offer checks x against the model and reports whether it became the incumbent. It does not
	// keep x. The source names the heuristic that found the point.
	Offer(x []float64, source string) bool
	// Incumbent returns the best point so far, which is read only, and its objective.
	// Without one it returns nil and +Inf.
	Incumbent() (x []float64, objective float64)
}

// A Visit describes a node of the search tree to [Finder.AtNode].
type Visit struct {
	// Domain is the node's box. Points outside it may be proposed too.
	Domain *node.Domain
	// Point is the x of the node's relaxation. It need not be feasible or integral.
	Point []float64
	// Multipliers has one entry for each row, for the Lagrangian
	// objective + Σ multiplier·(body − side). It may be nil.
	Multipliers []float64
	// Exact says that the relaxation is nearly exact at Point, from which a local solve therefore
	// starts whatever the budget.
	Exact bool
	// Budget is the work, in ticks, that heuristics other than rounding may spend now. It may be negative.
	Budget int64
}

// A Finder looks for good feasible points of one problem. It belongs to one worker.
type Finder struct {
	problem *instances.Problem
	seed    uint64
	sink    Sink
	runner  primal.Runner

	// parts is what the heuristics share. It is nil until the first visit.
	parts *parts
	// listed has, for each occasion, the heuristics that suit the problem and are not switched off.
	listed [occasions][]entry
	// visit is the latest. It is kept here so that handing it to a heuristic does not allocate.
	visit primal.Visit

	meter      meter
	unbudgeted int64 // the part of the meter's total that Work leaves out
}

// NewFinder returns a Finder for a normalized problem (see [instances.Problem.Normalized]).
// Finders with equal seeds that are asked the same questions propose the same points.
func NewFinder(problem *instances.Problem, seed uint64, sink Sink) *Finder {
	runner := primal.Runner{Ledger: new(technique.Ledger)}
	if host, ok := sink.(primal.Host); ok {
		runner = host.Runner()
	}
	return &Finder{problem: problem, seed: seed, sink: sink, runner: runner}
}

// AtNode rounds the node's point, and spends the visit's budget on the other heuristics. One that
// has started runs to its end, so the budget may be overdrawn; [Finder.Work] tells by how much.
func (f *Finder) AtNode(ctx context.Context, v Visit) {
	if !f.prepare(v.Point) {
		return
	}
	if len(v.Multipliers) != len(f.problem.Rows) {
		v.Multipliers = nil
	}
	before := f.Work()
	f.round(ctx, primal.Visit{Domain: v.Domain, Point: v.Point, Multipliers: v.Multipliers})
	if v.Exact {
		for _, e := range f.listed[exactPoint] {
			f.run(ctx, e.heuristic)
		}
	}
	f.unbudgeted += f.Work() - before
	f.spend(ctx, v.Budget)
}

// Improve rounds start, which need not be feasible or integral, and then makes one short search or
// one local solve.
func (f *Finder) Improve(ctx context.Context, start []float64) {
	if !f.prepare(start) {
		return
	}
	f.round(ctx, primal.Visit{Domain: f.parts.start.bounds, Point: start})
	for _, e := range f.listed[suggestedStart] {
		f.run(ctx, e.heuristic)
		if f.parts.point.Feasible() {
			return
		}
	}
}

// Work returns the effort spent so far, in ticks of about a nanosecond. It leaves out what
// is done whatever the budget: rounding, and the local solve from an exact point.
func (f *Finder) Work() int64 { return f.meter.total() - f.unbudgeted }

// prepare readies the finder for a visit, and reports whether x has a value for each variable.
func (f *Finder) prepare(x []float64) bool {
	if len(x) != len(f.problem.Variables) || len(x) == 0 {
		return false
	}
	if f.parts == nil {
		f.parts = newParts(f.problem, f.seed, f.sink, &f.meter)
		for _, e := range list(f.parts) {
			if e.suits && !f.runner.Off.Has(e.heuristic.Technique()) {
				f.listed[e.when] = append(f.listed[e.when], e)
			}
		}
	}
	f.parts.walk.steer()
	return true
}

// round begins a visit. It leaves the rounded point from which other heuristics start.
func (f *Finder) round(ctx context.Context, visit primal.Visit) {
	f.visit = visit
	if f.runner.Off.Has(technique.Rounding) {
		f.parts.skipRounding(visit.Point)
	}
	for _, e := range f.listed[everyVisit] {
		f.meter.beginRun()
		f.runner.Run(ctx, e.heuristic, &f.visit)
	}
}

// run runs a heuristic that may use any of the parts, and returns its work.
func (f *Finder) run(ctx context.Context, h primal.Heuristic) int64 {
	f.parts.solver.fixer.prepare()
	f.meter.beginRun()
	return f.runner.Run(ctx, h, &f.visit)
}
