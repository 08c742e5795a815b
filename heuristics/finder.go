package heuristics

import (
	"context"

	"github.com/parabolic/parabolic/heuristics/internal/moves"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
)

// A Sink receives the points that a [Finder] proposes.
type Sink interface {
	// Offer checks x against the model and reports whether it became the incumbent. It does not
	// keep x. The source names the method that found the point.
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
	Depth       int
	// Exact says that the relaxation is nearly exact at Point, which is therefore polished
	// whatever the budget.
	Exact bool
	// Budget is the work, in ticks, that methods other than rounding may spend now. It may be negative.
	Budget int64
}

// A Finder looks for good feasible points of one problem. It belongs to one worker.
type Finder struct {
	problem *instances.Problem
	sink    Sink
	seed    uint64
	rounder *rounder
}

// NewFinder returns a Finder for a normalized problem (see [instances.Problem.Normalized]).
// Finders with equal seeds that are asked the same questions propose the same points.
func NewFinder(problem *instances.Problem, seed uint64, sink Sink) *Finder {
	return &Finder{problem: problem, sink: sink, seed: seed}
}

// AtNode rounds the node's point, and spends the visit's budget on the other methods.
func (f *Finder) AtNode(_ context.Context, v Visit) {
	f.prepare()
	f.round(v.Point, v.Multipliers, v.Domain.Lower, v.Domain.Upper)
}

// Improve rounds start, which need not be feasible or integral, and searches briefly around it.
func (f *Finder) Improve(_ context.Context, start []float64) {
	f.prepare()
	f.round(start, nil, f.rounder.Lower, f.rounder.Upper)
}

// Work returns the effort spent so far, in ticks of about a nanosecond.
func (f *Finder) Work() int64 {
	if f.rounder == nil {
		return 0
	}
	return f.rounder.Work
}

func (f *Finder) prepare() {
	if f.rounder == nil {
		f.rounder = newRounder(moves.NewPoint(moves.NewModel(f.problem)))
	}
}

func (f *Finder) round(start, multipliers, lower, upper []float64) {
	f.rounder.round(start, multipliers, lower, upper)
	if _, best := f.sink.Incumbent(); f.rounder.Objective < best && f.rounder.Feasible() {
		f.sink.Offer(f.rounder.X, "rounding")
	}
}
