package induced

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/parabolic/parabolic/basisCache"
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// A basis is what an SDP leaves to the nodes below it. Once it is cached, only readers changes.
type basis struct {
	// frame is that of the SDP's node.
	frame *sdp.Frame
	// lagrangian is in units of scale. It is empty if children would not gain from it.
	lagrangian sdp.Lagrangian
	scale      float64
	// bound is the Lagrangian's, in the problem's units.
	bound float64
	// point is the SDP's z.
	point []float64
	// saved has the states from which the next SDPs start.
	saved snapshots

	// readers counts the nodes that are expected to inherit the basis still.
	readers atomic.Int32
}

// Bytes returns the memory that the basis holds.
func (c *basis) Bytes() int64 {
	return int64(24*len(c.frame.Images)+24*len(c.point)) + c.lagrangian.Bytes() + c.saved.plain.bytes() + c.saved.cuts.bytes()
}

// A warmStart is what a node leaves to its children.
type warmStart struct {
	// model tells this warm start from one of another search.
	model *Model
	// handle finds the node's basis in the cache.
	handle basisCache.Handle
	// depth is the node's.
	depth int
	// sweepCost is the estimate of a sweep that the node left to its children to share, or 0.
	sweepCost float64
	// plain says that the subtree does without cuts, which would make its sweeps longer.
	plain bool
	// value is the estimate of the bound that the last SDP with cuts reached.
	value float64
	// fruitless counts the SDPs in a row, down to this node, that have hardly raised the bound.
	fruitless int
}

// inherit returns the basis of the node's parent, and sets b.images. It returns nil if there is
// none, or if it has been evicted.
func (b *Bounder) inherit() *basis {
	if b.warm.model != b.model {
		return nil
	}
	parent, found := b.model.cache.Get(b.warm.handle).(*basis)
	if !found {
		return nil
	}
	b.images, found = b.program.Within(parent.frame, b.images[:0])
	if !found {
		return nil
	}
	return parent
}

// children is the number of nodes that a split makes.
const children = 2

// release frees the memory of an inherited basis after its last reader. Eviction frees those whose
// readers never come.
func (b *Bounder) release(parent *basis, from warmStart, passedOn bool) {
	if passedOn {
		parent.readers.Add(children)
	}
	if b.request.Depth > from.depth && !b.request.Quick && parent.readers.Add(-1) == 0 {
		b.model.cache.Remove(from.handle)
	}
}

// store caches the basis that has just been computed. Where children would not gain from its
// Lagrangian, it keeps only the far smaller start of their SDPs. A plain Lagrangian is too flat for
// its compact bound to rise with one split.
func (b *Bounder) store() {
	p := &b.program
	if b.warm.plain {
		b.saved = snapshots{plain: b.save()}
	} else {
		b.saved.cuts = b.save()
	}
	b.basis = &basis{
		frame:      p.Clone(),
		lagrangian: b.lagrangian,
		scale:      p.Scale,
		bound:      p.Unscaled(b.lagrangian.Bound),
		point:      slices.Clone(b.z),
	}
	cached := &basis{frame: b.basis.frame, scale: p.Scale, bound: b.basis.bound, point: b.basis.point, saved: b.saved}
	compactServes := !b.warm.plain && (p.Order() <= mostReused || b.model.options.NoSweeps)
	if compactServes || b.warm.sweepCost > 0 {
		cached.lagrangian.CopyFrom(&b.lagrangian)
	}
	cached.readers.Store(int32(max(children, b.request.Heirs)))
	b.warm.model = b.model
	b.warm.handle = b.model.cache.Put(cached)
	p.Work += cached.Bytes() / 4
}

// Basis returns the free variables of the last node, one for each class of linked ones, and a
// matrix whose rows are the eigenvectors, over those variables, of the Hessian that bounded it.
// The variables are nil if there is none.
func (b *Bounder) Basis() (variables []int, vectors kernel.Matrix) {
	p := &b.program
	n := p.Order() - 1
	if b.basis == nil || n <= 0 || math.IsInf(b.lagrangian.Bound, 0) {
		return nil, kernel.Matrix{}
	}
	variables = slices.Clone(p.Variables[1:])
	h := kernel.NewMatrix(n, n)
	for i, first := range variables {
		for j, second := range variables[:i+1] {
			h.Set(i, j, b.lagrangian.H.At(i+1, j+1)/(p.Images[first].Gain*p.Images[second].Gain))
		}
	}
	p.Work += 30 * sdp.CholeskyCost(n)
	if !kernel.SymmetricEigen(h, make([]float64, n), h, make([]float64, kernel.EigenWork(n))) {
		return nil, kernel.Matrix{}
	}
	return variables, h
}
