package heuristics

import (
	"context"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/primal"
	"github.com/parabolic/parabolic/internal/technique"
)

// nearlyFeasible is the largest violation of a row at a start that is nearly a solution.
const nearlyFeasible = 1e-3

// localSolve solves locally from the node's point and from the rounded point, by turns.
type localSolve struct {
	runs int

	rows    []instances.Row
	terms   int64
	rounded []float64
	start   *start
	solver  *localSolver
	random  randomSource
	meter   *meter
}

func newLocalSolve(p *parts) *localSolve {
	return &localSolve{
		rows:    p.problem.Rows,
		terms:   p.shape.terms,
		rounded: p.rounded,
		start:   p.start,
		solver:  p.solver,
		random:  p.random,
		meter:   p.meter,
	}
}

func (*localSolve) Technique() technique.ID { return technique.LocalSolve }

func (h *localSolve) Run(ctx context.Context, visit *primal.Visit) int64 {
	h.runs++
	barrier := nearBarrier
	if h.runs > 1 {
		barrier = h.random.logUniform(nearBarrier, farBarrier)
	}
	h.start.set(visit.Point)
	if h.runs%2 == 0 {
		h.start.set(h.rounded)
	}
	h.start.jitter()
	h.solver.solve(ctx, barrier, technique.LocalSolve)
	return h.meter.spent()
}

// quickLocalSolve solves locally from the visit's point, and stays near it.
type quickLocalSolve struct{ *localSolve }

func (h quickLocalSolve) Run(ctx context.Context, visit *primal.Visit) int64 {
	h.start.set(visit.Point)
	h.start.jitter()
	h.solver.solve(ctx, nearBarrier, technique.LocalSolve)
	return h.meter.spent()
}

// exactLocalSolve solves locally from a point at which the relaxation claims to be exact. If the point
// bears that out, the local solver must stay beside it, or the node might never get its own optimum.
type exactLocalSolve struct{ *localSolve }

func (h exactLocalSolve) Run(ctx context.Context, visit *primal.Visit) int64 {
	h.start.set(visit.Point)
	h.meter.ticks += 3 * h.terms
	barrier := exactBarrier
	if slices.ContainsFunc(h.rows, func(r instances.Row) bool { return r.Violation(h.start.x) > nearlyFeasible }) {
		barrier = nearBarrier
	}
	h.solver.solve(ctx, barrier, technique.LocalSolve)
	return h.meter.spent()
}
