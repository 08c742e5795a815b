package induced

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/bounding"
	"github.com/parabolic/parabolic/relax/internal/compact"
	"github.com/parabolic/parabolic/relax/internal/lowrank"
	"github.com/parabolic/parabolic/relax/internal/sdp"
	"github.com/parabolic/parabolic/relax/internal/sweep"
)

// A Bounder bounds nodes for one worker. It implements [bounding.Bounder].
type Bounder struct {
	model  *Model
	random *rand.Rand

	// The current node.
	request bounding.Request
	warm    warm
	started int64 // the work before it
	program sdp.Program
	images  []sdp.Image // of the inherited basis's slots
	// basis is the one that bounds the node, and lagrangian is its Lagrangian in the node's frame.
	basis      *basis
	lagrangian sdp.Lagrangian
	z          []float64 // the relaxation's point
	// hasMatrix says that z is that of an SDP on this node, whose factor the solver still holds.
	hasMatrix bool

	pool             sdp.Pool
	solver           *lowrank.Solver
	certifier        sdp.Certifier
	candidate, plain sdp.Lagrangian // the latest, and the best without cuts
	saved            snapshots
	compact          compact.Solver
	sweeper          *sweep.Sweeper
	ellipsoid        sdp.Ellipsoid
	probe            probe

	solved int // counts the SDPs

	point, multipliers, sample, scores, weights []float64
	candidates                                  []bounding.Candidate
}

// NewBounder returns a bounder whose random choices follow from the seed.
func (m *Model) NewBounder(seed uint64) *Bounder {
	random := rand.New(rand.NewPCG(seed, 0))
	return &Bounder{model: m, random: random, solver: lowrank.New(random), sweeper: sweep.New(random)}
}

// Work returns the ticks spent so far.
func (b *Bounder) Work() int64 { return b.program.Work + b.probe.program.Work }

// Bound relaxes a node.
func (b *Bounder) Bound(ctx context.Context, request bounding.Request) bounding.Result {
	b.request, b.basis, b.started = request, nil, b.program.Work
	b.hasMatrix = false
	b.warm, _ = request.Warm.(warm)
	if _, ok := b.model.Cost(request.Domain); !ok {
		return failure()
	}
	if !b.program.Set(b.model.problem, request.Domain) || b.breakSymmetry() && !b.program.Set(b.model.problem, request.Domain) {
		return empty(bounding.Compact)
	}
	if b.program.Order() == 1 {
		b.offer([]float64{1})
		return empty(bounding.Compact)
	}
	parent, inherited := b.inherit(), b.warm
	b.warm.depth = request.Depth
	if parent == nil {
		return b.renew(ctx, nil)
	}
	result, served := b.reuse(ctx, parent)
	if !served {
		result = b.renew(ctx, parent)
	}
	b.release(parent, inherited, served && result.Candidates != nil)
	return result
}

// Product returns the value that the last node's SDP has for x[i]·x[j]. It is not ok if the node had no SDP of its own.
func (b *Bounder) Product(i, j int) (value float64, ok bool) {
	if !b.hasMatrix {
		return 0, false
	}
	return b.program.Product(b.solver.Factor(), i, j), true
}

func failure() bounding.Result { return bounding.Result{Bound: math.Inf(-1), Stalled: true} }

// empty is the result for a node that has no point below the cutoff.
func empty(kind bounding.Kind) bounding.Result {
	return bounding.Result{Bound: math.Inf(1), Kind: kind}
}

// target returns the scaled bound that closes a program's node.
func (b *Bounder) target(p *sdp.Program) float64 {
	return min(p.Scaled(b.request.Search.Cutoff()), p.Ceiling())
}

// unscaled returns a scaled bound in the problem's units.
func unscaled(p *sdp.Program, bound float64) float64 {
	if bound >= p.Ceiling() {
		return math.Inf(1)
	}
	return p.Unscaled(bound)
}

// result describes the node at the point b.z.
func (b *Bounder) result(kind bounding.Kind, bound float64) bounding.Result {
	b.point = b.program.Point(b.point[:0], b.z)
	for j, x := range b.point {
		b.point[j] = b.request.Domain.Clamp(j, x)
	}
	return bounding.Result{Bound: unscaled(&b.program, bound), Kind: kind, Point: b.point, Warm: b.warm}
}

// reuse bounds the node in its parent's basis, and reports whether that served.
func (b *Bounder) reuse(ctx context.Context, parent *basis) (result bounding.Result, served bool) {
	p, options := &b.program, b.model.options
	sweepCost := b.warm.sweepCost
	b.warm.sweepCost = 0
	worthTrying := !options.NoCompact && !b.warm.plain
	if options.AlwaysNew || parent.lagrangian.H.Rows == 0 || !worthTrying && sweepCost == 0 {
		return result, false
	}
	b.basis = parent
	b.z = parent.restrict(p, b.images, &b.lagrangian, b.z)
	target := b.target(p)
	bound := b.compact.Minimize(p, &b.lagrangian, b.z, target, compactPasses)
	if bound >= target {
		return b.result(bounding.Compact, bound), true
	}
	end := open
	if sweepCost > 0 {
		end, _ = b.sweep(ctx, &b.lagrangian, max(bound, p.Scaled(parent.bound)), sweepCost, sweepCost)
	}
	before := p.Scaled(b.request.Bound)
	good := bound-before >= freshShare*(target-before) || b.request.Quick
	switch {
	case end == swept:
		return empty(bounding.Factored), true
	case end == open && (options.NoCompact || !good), math.IsInf(bound, 0):
		return result, false
	}
	result = b.result(bounding.Compact, bound)
	result.Candidates = b.compactCandidates()
	return result, true
}

// restrict sets l to the basis's Lagrangian in the frame of a program below it, and returns its
// point in that frame, in the storage of z.
func (c *basis) restrict(p *sdp.Program, images []sdp.Image, l *sdp.Lagrangian, z []float64) []float64 {
	l.Restrict(p, &c.lagrangian, c.bound, c.scale, images)
	z = sdp.Resized(z, p.Order())
	for i, image := range images {
		if image.Slot > 0 {
			z[image.Slot] = min(max((c.point[i]-image.Offset)/image.Gain, -1), 1)
		}
	}
	z[0] = 1
	return z
}

// probe is the workspace of Probe, which must leave the node's own as it is.
type probe struct {
	program    sdp.Program
	images     []sdp.Image
	lagrangian sdp.Lagrangian
	z          []float64
}

// Probe returns the compact bound of a child in the basis of the last node.
func (b *Bounder) Probe(_ context.Context, child *node.Domain) float64 {
	if b.basis == nil {
		return math.Inf(-1)
	}
	w, p := &b.probe, &b.probe.program
	if !p.Set(b.model.problem, child) {
		return math.Inf(1)
	}
	var within bool
	w.images, within = p.Within(b.basis.frame, w.images[:0])
	if !within {
		return math.Inf(-1)
	}
	w.z = b.basis.restrict(p, w.images, &w.lagrangian, w.z)
	return max(b.basis.bound, unscaled(p, b.compact.Minimize(p, &w.lagrangian, w.z, b.target(p), compactPasses)))
}
