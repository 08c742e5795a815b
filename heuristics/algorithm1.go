package heuristics

import (
	"context"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/primal"
	"github.com/parabolic/parabolic/internal/technique"
)

// penaltyIterations is enough for η to rise to where the trace vanishes, if it ever does.
const penaltyIterations = 12

// algorithm1 runs [Penalize] from the node's point until it is feasible, and solves locally from the
// result: from there on the local solver descends much faster than further iterations would.
type algorithm1 struct {
	problem *instances.Problem
	start   *start
	solver  *localSolver
	walk    *walk
	meter   *meter
}

func newAlgorithm1(p *parts) *algorithm1 {
	return &algorithm1{problem: p.problem, start: p.start, solver: p.solver, walk: p.walk, meter: p.meter}
}

func (*algorithm1) Technique() technique.ID { return technique.Algorithm1 }

func (h *algorithm1) Run(ctx context.Context, visit *primal.Visit) int64 {
	h.start.set(visit.Point)
	result, err := Penalize(ctx, h.problem, h.start.x, PenaltyOptions{
		Box:       h.start.box,
		Rounds:    penaltyIterations,
		WorkLimit: 2 * h.meter.budget,
		OnRound:   func(iteration PenaltyRound) bool { return !iteration.Feasible },
	})
	if err != nil {
		return h.meter.spent() // the other heuristics do not depend on this one
	}
	h.meter.ticks += result.Work
	if result.Feasible {
		h.walk.propose(result.Point, result.Objective, technique.Algorithm1)
	}
	if result.Point != nil {
		h.start.set(result.Point)
		h.solver.solve(ctx, nearBarrier, technique.Algorithm1)
	}
	return h.meter.spent()
}
