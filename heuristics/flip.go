package heuristics

import (
	"context"
	"slices"

	"github.com/parabolic/parabolic/internal/primal"
	"github.com/parabolic/parabolic/internal/technique"
)

// flip changes one or two integer variables of the walk's point, lets propagation adjust the
// others, and solves for the continuous ones.
type flip struct {
	start  *start
	solver *localSolver
	walk   *walk
	random randomSource
	meter  *meter
}

func newFlip(p *parts) *flip {
	return &flip{start: p.start, solver: p.solver, walk: p.walk, random: p.random, meter: p.meter}
}

func (*flip) Technique() technique.ID { return technique.Flip }

func (h *flip) Run(ctx context.Context, _ *primal.Visit) int64 {
	h.start.set(h.walk.try())
	x := h.start.x
	box := h.start.box
	changed := h.choose()
	for _, j := range changed {
		if x[j] >= box.Upper[j] || x[j] > box.Lower[j] && h.random.oneIn(2) {
			x[j]--
		} else {
			x[j]++
		}
	}
	h.solver.fixer.reset()
	if h.solver.fixer.fixAll(ctx, changed, x) {
		h.solver.complete(ctx, h.random.logUniform(nearBarrier, farBarrier), technique.Flip)
	}
	return h.meter.spent()
}

// choose shuffles the solver's integer variables, and returns the first one or two.
func (h *flip) choose() []int {
	integers := h.solver.integers
	h.random.shuffle(integers)
	if h.random.oneIn(2) || len(integers) == 1 {
		return integers[:1]
	}
	// Most binaries are off, so the second change looks for one that is on.
	if k := slices.IndexFunc(integers[1:], func(j int) bool { return h.start.x[j] > h.start.box.Lower[j] }); k >= 0 {
		integers[1], integers[1+k] = integers[1+k], integers[1]
	}
	return integers[:2]
}
