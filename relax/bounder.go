package relax

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/bounding"
	"github.com/parabolic/parabolic/relax/internal/induced"
	"github.com/parabolic/parabolic/relax/internal/lifted"
)

type (
	// A Request asks for the bound of one node: its domain, depth, known bound, the warm start
	// from its parent's result, and the search that it belongs to.
	Request = bounding.Request
	// Search is what a bounder sees of the search that it serves.
	Search = bounding.Search
	// A Result has a node's bound, the relaxation's point and multipliers, the splits that would
	// cut that point off, and a warm start for the node's children.
	Result = bounding.Result
	// A Kind names the relaxation behind a bound.
	Kind = bounding.Kind
)

// Standard is the kind of a bound in the standard basis.
const Standard = bounding.Standard

// A Bounder turns nodes into bounds, in the basis that its model has chosen.
// One goroutine may use it at a time.
type Bounder struct {
	model      *Model
	propagator *node.Propagator
	seed       uint64

	// These are made on first use.
	standard *lifted.Bounder
	induced  *induced.Bounder
	// last is the one that bounded the last node.
	last bounding.Bounder
	work int64
}

// NewBounder returns a bounder that has the given propagator to itself.
func (m *Model) NewBounder(propagator *node.Propagator, seed uint64) *Bounder {
	return &Bounder{model: m, propagator: propagator, seed: seed}
}

// bothWarm is the warm start of a node that was bounded in both bases.
type bothWarm struct{ induced, standard any }

// Bound relaxes a node, and may narrow its domain. The result's slices are valid until the next
// call. If ctx ends, Bound soon returns with what it has proved so far.
func (b *Bounder) Bound(ctx context.Context, request Request) Result {
	if !b.model.inInduced {
		return b.inStandard(ctx, request)
	}
	warm, both := request.Warm.(bothWarm)
	if !both {
		warm = bothWarm{request.Warm, request.Warm}
	}
	first := Result{Bound: math.Inf(-1), Stalled: true}
	if _, bounded := b.model.induced.Cost(request.Domain); bounded {
		request.Warm = warm.induced
		first = b.inInduced(ctx, request)
	}
	if !first.Stalled && first.Point != nil || first.Bound >= request.Search.Cutoff() || ctx.Err() != nil {
		return first
	}
	request.Warm = warm.standard
	second := b.inStandard(ctx, request)
	second.Bound, second.Warm = max(first.Bound, second.Bound), bothWarm{first.Warm, second.Warm}
	return second
}

func (b *Bounder) inStandard(ctx context.Context, request Request) Result {
	if b.standard == nil {
		b.standard = b.model.standard().NewBounder(b.propagator)
	}
	b.last = b.standard
	return b.standard.Bound(ctx, request)
}

func (b *Bounder) inInduced(ctx context.Context, request Request) Result {
	if b.induced == nil {
		b.induced = b.model.induced.NewBounder(b.seed)
	}
	b.last = b.induced
	return b.induced.Bound(ctx, request)
}

// Probe returns a quick bound for a child of the node that was last given to Bound,
// or +Inf if the child holds no point below the cutoff.
func (b *Bounder) Probe(ctx context.Context, child *node.Domain) float64 {
	return b.last.Probe(ctx, child)
}

// Work returns the effort spent so far, in ticks of about a nanosecond.
func (b *Bounder) Work() int64 {
	work := b.work
	if b.standard != nil {
		work += b.standard.Work()
	}
	if b.induced != nil {
		work += b.induced.Work()
	}
	return work
}

// trialGain is the share of the gap, left by the search so far, that the root's SDP must close for
// the search to start again in the induced basis.
const trialGain = 0.3

// Trial bounds the root in the induced basis, and switches the model to it if that is far better
// than the bound that the search has reached. The search should then start again, with the warm
// start that is returned. No other bounder of the model may be running.
func (b *Bounder) Trial(ctx context.Context, root Request, reached float64) (bound float64, warm any, switched bool) {
	m := b.model
	m.trialAfter = math.MaxInt64
	if _, bounded := m.induced.Cost(root.Domain); !bounded {
		return math.Inf(-1), nil, false
	}
	r := b.inInduced(ctx, root)
	gap := min(root.Search.Cutoff()-reached, max(math.Abs(reached), math.Abs(r.Bound)))
	m.inInduced = !r.Stalled && r.Bound > reached+trialGain*gap
	return r.Bound, r.Warm, m.inInduced
}
