package heuristics

import (
	"context"

	"github.com/parabolic/parabolic/internal/primal"
	"github.com/parabolic/parabolic/internal/technique"
)

// multistart solves locally from a random point. Its integers are random too, or those of the
// node's point or of the walk's.
type multistart struct {
	start  *start
	solver *localSolver
	walk   *walk
	random randomSource
	meter  *meter
}

func newMultistart(p *parts) *multistart {
	return &multistart{start: p.start, solver: p.solver, walk: p.walk, random: p.random, meter: p.meter}
}

func (*multistart) Technique() technique.ID { return technique.Multistart }

func (h *multistart) Run(ctx context.Context, visit *primal.Visit) int64 {
	h.start.set(visit.Point)
	h.start.redraw()
	choices := [...][]float64{nil, visit.Point, h.walk.x}
	if from := choices[h.random.IntN(len(choices))]; from != nil {
		for _, j := range h.solver.integers {
			h.start.x[j] = from[j]
		}
		h.start.set(h.start.x) // the node's values may be out of bounds
	}
	h.solver.solve(ctx, h.random.logUniform(nearBarrier, 1), technique.Multistart)
	return h.meter.spent()
}
