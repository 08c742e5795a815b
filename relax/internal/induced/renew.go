package induced

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/parabolic/parabolic/internal/storage"
	"github.com/parabolic/parabolic/relax/internal/bounding"
	"github.com/parabolic/parabolic/relax/internal/lowrank"
	"github.com/parabolic/parabolic/relax/internal/sdp"
	"github.com/parabolic/parabolic/relax/internal/sweep"
)

// renew bounds the node by an SDP of its own, and caches the basis if the node stays open.
func (b *Bounder) renew(ctx context.Context, parent *basis) bounding.Result {
	b.basis = nil
	b.saved = snapshots{}
	b.lagrangian.Bound = math.Inf(-1)
	b.solved++
	b.model.computed.Add(1)
	switch end := b.solve(ctx, parent); {
	case end == swept:
		return empty(bounding.Factored)
	case math.IsInf(b.lagrangian.Bound, -1):
		return failure()
	}
	return b.conclude(ctx)
}

// conclude turns the state of the SDP into the node's result.
func (b *Bounder) conclude(ctx context.Context) bounding.Result {
	p := &b.program
	bound := b.lagrangian.Bound
	y := b.solver.Moments()
	b.z = append(b.z[:0], y.Row(0)[:p.Order()]...)
	if floats.HasNaN(b.z) {
		return bounding.Result{Bound: unscaled(p, bound), Kind: bounding.Semidefinite, Stalled: true}
	}
	b.hasMatrix = true
	if bound >= b.target(p) {
		return b.result(bounding.Semidefinite, bound)
	}
	before := p.Scaled(b.request.Bound)
	b.warm.fruitless++
	if math.IsInf(before, 0) || bound-before > fruitlessShare*min(b.target(p)-before, 1+math.Abs(before)) {
		b.warm.fruitless = 0
	}
	b.store()
	result := b.result(bounding.Semidefinite, bound)
	if p.Equalities.Rows == 0 {
		b.multipliers = storage.Resized(b.multipliers, len(b.model.problem.Rows))
		b.pool.RowMultipliers(b.z, b.multipliers)
		result.Multipliers = b.multipliers
	}
	result.Stalled = b.warm.fruitless >= mostFruitless && !sweep.Applies(p)
	if !b.warm.plain && ctx.Err() == nil && !b.narrow() {
		return empty(bounding.Semidefinite)
	}
	result.Candidates = b.momentCandidates(y)
	return result
}

// certify turns the present multipliers into a Lagrangian, and keeps the best so far. It returns
// their bound, the more accurately the nearer its estimated value is to the target.
func (b *Bounder) certify(ctx context.Context, value float64) float64 {
	tolerance := 0.0
	if !math.IsInf(b.request.Search.Cutoff(), 1) {
		tolerance = certifyAccuracy * min(math.Abs(b.target(&b.program)-value), b.program.Ceiling())
	}
	b.watchCuts()
	b.certifier.Certify(ctx, &b.pool, b.solver.Diagonal, tolerance, &b.candidate)
	bound := b.candidate.Bound
	if bound > b.lagrangian.Bound {
		b.lagrangian, b.candidate = b.candidate, b.lagrangian
		b.request.Search.Raise(unscaled(&b.program, bound))
	}
	return bound
}

// start sets the solver and its pool up for the node, from its parent's basis if there is one.
func (b *Bounder) start(parent *basis, cuts bool) {
	if parent != nil {
		b.resume(parent.saved.nearest(cuts), b.images, cuts)
		return
	}
	b.pool.Reset(&b.program)
	b.solver.Start(&b.program, &b.pool, cuts)
}

// A snapshot is the state of an SDP's solution.
type snapshot struct {
	multipliers sdp.Multipliers
	state       *lowrank.State
}

func (s snapshot) bytes() int64 {
	if s.state == nil {
		return 0
	}
	return s.multipliers.Bytes() + s.state.Bytes()
}

// snapshots are those of a node's SDPs without and with cuts. It has at least one.
type snapshots struct{ plain, cuts snapshot }

// nearest returns the better start for an SDP with or without cuts.
func (s snapshots) nearest(cuts bool) snapshot {
	if s.plain.state == nil || cuts && s.cuts.state != nil {
		return s.cuts
	}
	return s.plain
}

func (b *Bounder) save() snapshot { return snapshot{b.pool.Save(), b.solver.Save()} }

// resume sets the solver and its pool up from a snapshot in a frame whose slots have the given images.
func (b *Bounder) resume(from snapshot, images []sdp.Image, cuts bool) {
	b.pool.Reset(&b.program)
	b.pool.Restore(from.multipliers, images, cuts)
	b.solver.Resume(&b.program, &b.pool, from.state, images, cuts)
}

// watchCuts shows the watchdog's point to each constraint of the SDP.
func (b *Bounder) watchCuts() {
	if dog := b.request.Watchdog; dog.Holds(b.request.Domain) {
		if violated := b.pool.Violated(dog.X); violated != "" {
			dog.Fail(violated)
		}
	}
}
