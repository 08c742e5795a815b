package heuristics

import (
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/internal/primal"
	"github.com/parabolic/parabolic/internal/scalar"
	"github.com/parabolic/parabolic/internal/technique"
)

const (
	// fractional is the distance from an integer at which a local solution counts as undecided.
	fractional = 1e-4
	// leastFreed is the least share of the integer variables that a dive around the walk's point frees.
	leastFreed = 0.15
	// mostFreed is the largest such share, which still keeps something of the point.
	mostFreed = 0.8
	// Each step of a dive fixes one in diveDivisor of the undecided variables, so that few steps are needed.
	diveDivisor = 3
	// maxDiveSteps is the number of steps after which a dive fixes the rest at once.
	maxDiveSteps = 20
)

// localDive solves locally with the integer variables relaxed, fixes some of them, and repeats. Unlike
// a dive on a convex relaxation, it stays on the nonconvex rows all the way down.
type localDive struct {
	chosen []int // the memory of the lists that undecided and kept return

	start     *start
	solver    *localSolver
	fixer     *fixer
	walk      *walk
	selection *selection
	random    randomSource
	meter     *meter
}

func newLocalDive(p *parts) *localDive {
	return &localDive{
		start:     p.start,
		solver:    p.solver,
		fixer:     p.solver.fixer,
		walk:      p.walk,
		selection: p.selection,
		random:    p.random,
		meter:     p.meter,
	}
}

func (*localDive) Technique() technique.ID { return technique.LocalDive }

func (h *localDive) Run(ctx context.Context, visit *primal.Visit) int64 {
	if h.begin(ctx, visit.Point) && h.descend(ctx) {
		h.fixer.sortBySureness(h.solver.integers, h.start.x)
		h.solver.complete(ctx, nearBarrier, technique.LocalDive)
	}
	return h.meter.spent()
}

// begin chooses the start: the walk's point with a part of its integers fixed, a random point, or
// the node's. It reports false if the fixings conflict.
func (h *localDive) begin(ctx context.Context, nodePoint []float64) bool {
	h.fixer.reset()
	h.start.set(nodePoint)
	if h.walk.x != nil && !h.random.oneIn(4) {
		if !h.fixer.fixAll(ctx, h.kept(), h.walk.x) {
			return false
		}
		h.start.set(h.walk.try())
	} else if h.random.oneIn(2) {
		h.start.redraw()
	}
	return true
}

// descend solves and fixes by turns, and reports whether the point that it reaches is worth completing.
// While no point is known, even that of a dive which has gone astray is.
func (h *localDive) descend(ctx context.Context) bool {
	barrier := h.random.logUniform(nearBarrier, farBarrier)
	for step := range maxDiveSteps {
		if !h.solver.minimize(ctx, barrier) || h.solver.objective() >= h.walk.objective {
			return step > 0 && h.walk.x == nil
		}
		undecided := h.undecided()
		if len(undecided) == 0 {
			break
		}
		for _, j := range undecided[:1+len(undecided)/diveDivisor] {
			if !h.fixer.fix(j, h.target(h.start.x[j])) {
				return false
			}
		}
		barrier = nearBarrier
	}
	return true
}

// undecided lists the integer variables that are fractional in the start, mostly with the surest first.
func (h *localDive) undecided() []int {
	x := h.start.x
	chosen := h.integersExcept(func(j int) bool { return !(scalar.Fractionality(x[j]) > fractional) })
	h.random.shuffle(chosen)
	if !h.random.oneIn(4) {
		h.fixer.sortBySureness(chosen, x)
	}
	return chosen
}

// target rounds x at random, with a lean upwards: a binary that switches a flow on is often
// far below ½ in a relaxation that needs it.
func (h *localDive) target(x float64) float64 {
	if u := h.random.Float64(); u*u*u < x-math.Floor(x) {
		return math.Ceil(x)
	}
	return math.Floor(x)
}

// kept lists the integer variables that stay as they are in the walk's point: those outside a random
// selection. Half of the time it leaves out those that are off, so that the relaxation may choose
// among all of them for the places that have come free.
func (h *localDive) kept() []int {
	share := h.random.logUniform(leastFreed, mostFreed)
	h.selection.draw(max(2, int(share*float64(len(h.solver.integers)))), true)
	onlyOn := h.random.oneIn(2)
	return h.integersExcept(func(j int) bool {
		return h.selection.marked[j] || onlyOn && h.walk.x[j] <= h.start.box.Lower[j]
	})
}

// integersExcept lists the integer variables that are not left out. The next call overwrites the list.
func (h *localDive) integersExcept(leftOut func(j int) bool) []int {
	h.chosen = slices.DeleteFunc(append(h.chosen[:0], h.solver.integers...), leftOut)
	return h.chosen
}
