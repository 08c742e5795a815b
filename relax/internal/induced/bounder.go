package induced

import (
	"context"
	"math"
	"math/rand/v2"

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

	// These describe the current node.
	request bounding.Request
	// warm is the parent's warm start at first, and becomes the node's own.
	warm warmStart
	// workBefore is the work that had been done when the node began.
	workBefore int64
	// program is the node's problem in the node's frame.
	program sdp.Program
	// images has the slots of the inherited basis in that frame.
	images []sdp.Image
	// basis is the one that bounds the node.
	basis *basis
	// lagrangian is the best that is known, in the node's frame.
	lagrangian sdp.Lagrangian
	// z is the relaxation's point.
	z []float64
	// hasMatrix says that z is that of an SDP on this node, whose factor the solver still holds.
	hasMatrix bool

	// These solve the node's SDP.
	pool      sdp.Pool
	solver    *lowrank.Solver
	certifier sdp.Certifier
	// candidate is the latest Lagrangian, which may replace the best.
	candidate sdp.Lagrangian
	// plain is the best Lagrangian without cuts.
	plain sdp.Lagrangian
	// saved has the states from which the children's SDPs will start.
	saved snapshots
	// solved counts the SDPs of all nodes so far.
	solved int

	// These use a Lagrangian.
	compact   compact.Solver
	sweeper   *sweep.Sweeper
	ellipsoid sdp.Ellipsoid
	probe     probe

	// These are the storage of a result.
	point, multipliers []float64
	candidates         []bounding.Candidate
	// These are the workspace of suggestions and of scoring, with an entry for each slot.
	sample, scores, weights []float64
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
	b.request = request
	b.basis = nil
	b.workBefore = b.program.Work
	b.hasMatrix = false
	b.warm, _ = request.Warm.(warmStart)
	if _, ok := b.model.Cost(request.Domain); !ok {
		return failure()
	}
	feasible := b.program.Set(b.model.problem, request.Domain)
	if feasible && b.breakSymmetry() {
		feasible = b.program.Set(b.model.problem, request.Domain)
	}
	if !feasible {
		return empty(bounding.Compact)
	}
	if b.program.Order() == 1 { // every variable is fixed
		b.offer([]float64{1})
		return empty(bounding.Compact)
	}
	parent := b.inherit()
	inherited := b.warm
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

// failure is the result for a node on which this basis gives nothing.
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
