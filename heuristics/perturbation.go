package heuristics

import (
	"context"

	"github.com/parabolic/parabolic/internal/primal"
	"github.com/parabolic/parabolic/internal/technique"
)

const (
	// leastPull is the least share of the way to a random value that all variables go when shaken.
	leastPull = 0.03
	// mostPull is the largest such share. Beyond it the start is as good as random.
	mostPull = 0.5
	// mostPerturbationBarrier is low enough for the local solver to remember the start.
	mostPerturbationBarrier = 1e-2
)

// perturbation solves locally from the walk's point, after shaking all continuous variables a little
// or redrawing a few.
type perturbation struct {
	start     *start
	solver    *localSolver
	walk      *walk
	selection *selection
	random    randomSource
	meter     *meter
}

func newPerturbation(p *parts) *perturbation {
	return &perturbation{
		start:     p.start,
		solver:    p.solver,
		walk:      p.walk,
		selection: p.selection,
		random:    p.random,
		meter:     p.meter,
	}
}

func (*perturbation) Technique() technique.ID { return technique.Perturbation }

func (h *perturbation) Run(ctx context.Context, _ *primal.Visit) int64 {
	h.start.set(h.walk.try())
	x := h.start.x
	pull := 1.0
	if h.random.oneIn(3) {
		pull = h.random.logUniform(leastPull, mostPull)
		h.selection.draw(len(x), false)
	} else {
		h.selection.draw(int(h.random.logUniform(2, 2+float64(len(x))/2)), false)
	}
	for j, marked := range h.selection.marked {
		if marked && !h.start.integer[j] {
			x[j] += pull * (h.start.drawValue(j) - x[j])
		}
	}
	h.solver.solve(ctx, h.random.logUniform(nearBarrier, mostPerturbationBarrier), technique.Perturbation)
	return h.meter.spent()
}
