package heuristics

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/heuristics/internal/localsearch"
	"github.com/parabolic/parabolic/heuristics/internal/moves"
	"github.com/parabolic/parabolic/internal/primal"
	"github.com/parabolic/parabolic/internal/technique"
)

// leastRedrawn is the least share of the variables that a restart redraws, so that it leaves the last minimum.
const leastRedrawn = 0.1

// tabu searches a problem without rows. It starts from the rounded point, and later from that or
// from the walk's point with a part of the variables redrawn.
type tabu struct {
	search  *localsearch.Tabu
	point   *moves.Point
	lengths *searchLengths
	rounded []float64
	start   *start
	walk    *walk
	random  randomSource
	meter   *meter
}

func newTabu(p *parts) *tabu {
	return &tabu{
		search:  p.tabu,
		point:   p.point,
		lengths: p.lengths,
		rounded: p.rounded,
		start:   p.start,
		walk:    p.walk,
		random:  p.random,
		meter:   p.meter,
	}
}

func (*tabu) Technique() technique.ID { return technique.Tabu }

func (h *tabu) Run(ctx context.Context, _ *primal.Visit) int64 {
	h.start.set(h.rounded)
	if h.lengths.searches > 0 && h.walk.x != nil {
		h.walk.tries++
		if !h.random.oneIn(3) {
			h.start.set(h.walk.x)
		}
		share := h.random.logUniform(leastRedrawn, 1)
		for j := range h.start.x {
			if h.random.Float64() < share {
				h.moveToRandomBound(j)
			}
		}
	}
	h.point.Reset(h.start.x)
	return h.finish(ctx, h.lengths.next())
}

// moveToRandomBound puts variable j of the start at one of its bounds, unless that is infinite.
func (h *tabu) moveToRandomBound(j int) {
	bound := h.point.Lower[j]
	if h.random.oneIn(2) {
		bound = h.point.Upper[j]
	}
	if !math.IsInf(bound, 0) {
		h.start.x[j] = bound
	}
}

// finish searches from the shared point, proposes the result, and returns the work of the whole run.
func (h *tabu) finish(ctx context.Context, length int64) int64 {
	h.search.Run(ctx, length)
	h.walk.propose(h.point.X, h.point.Objective, technique.Tabu)
	return h.meter.spent()
}

// quickTabu goes on from where rounding has left the shared point. With a length of 0 it only descends.
type quickTabu struct {
	*tabu
	length int64
}

func (h quickTabu) Run(ctx context.Context, _ *primal.Visit) int64 { return h.finish(ctx, h.length) }

// cooledTabu anneals from the rounded point, and ends with a short tabu search.
type cooledTabu struct{ *tabu }

func (h cooledTabu) Run(ctx context.Context, _ *primal.Visit) int64 {
	h.point.Reset(h.rounded)
	h.search.Cool(ctx, h.lengths.next())
	return h.finish(ctx, h.lengths.quick())
}
