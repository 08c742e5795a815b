package heuristics

import (
	"context"

	"github.com/parabolic/parabolic/heuristics/internal/localsearch"
	"github.com/parabolic/parabolic/heuristics/internal/moves"
	"github.com/parabolic/parabolic/internal/primal"
	"github.com/parabolic/parabolic/internal/technique"
)

const (
	// leastHeat is the lowest heat at which annealing starts. It stays near its start.
	leastHeat = 0.03
	// mostHeat is the highest. It forgets most of its start.
	mostHeat = 0.5
)

// annealing searches a problem with rows from the rounded point or from the walk's, and then
// solves for the continuous variables.
type annealing struct {
	hasContinuous bool

	annealer *localsearch.Annealer
	point    *moves.Point
	lengths  *searchLengths
	rounded  []float64
	start    *start
	solver   *localSolver
	walk     *walk
	random   randomSource
	meter    *meter
}

func newAnnealing(p *parts) *annealing {
	return &annealing{
		hasContinuous: p.shape.continuous > 0,

		annealer: p.annealer,
		point:    p.point,
		lengths:  p.lengths,
		rounded:  p.rounded,
		start:    p.start,
		solver:   p.solver,
		walk:     p.walk,
		random:   p.random,
		meter:    p.meter,
	}
}

func (*annealing) Technique() technique.ID { return technique.Annealing }

func (h *annealing) Run(ctx context.Context, _ *primal.Visit) int64 {
	h.start.set(h.rounded)
	if h.walk.x != nil && h.random.oneIn(2) {
		h.start.set(h.walk.x)
	}
	h.anneal(ctx, h.random.logUniform(leastHeat, mostHeat), h.lengths.next())
	if h.hasContinuous {
		h.start.set(h.point.X)
		h.solver.solve(ctx, nearBarrier, technique.Annealing)
	}
	return h.meter.spent()
}

// anneal searches from the start, and proposes the result if it is feasible.
func (h *annealing) anneal(ctx context.Context, heat float64, length int64) {
	for j, x := range h.start.x {
		h.start.x[j] = h.start.box.Clamp(j, x)
	}
	h.point.Reset(h.start.x)
	h.annealer.Run(ctx, heat, length)
	if h.point.Feasible() {
		h.walk.propose(h.point.X, h.point.Objective, technique.Annealing)
	}
}

// quickAnnealing makes a short, cool search from the rounded point.
type quickAnnealing struct{ *annealing }

func (h quickAnnealing) Run(ctx context.Context, _ *primal.Visit) int64 {
	h.start.set(h.rounded)
	h.anneal(ctx, leastHeat, h.lengths.quick())
	return h.meter.spent()
}
