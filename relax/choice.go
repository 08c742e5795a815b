package relax

import (
	"context"
	"math"
	"sync"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/squares"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/conicform"
	"github.com/parabolic/parabolic/relax/internal/lifted"
)

const (
	// denseProducts is the number of products for each variable from which McCormick rows are known
	// to be too weak, and the search starts in the induced basis.
	denseProducts = 4
	// smallModel is the most variables of a sparse model with continuous products for which a matrix
	// over all of them is still cheap.
	smallModel = 200
	// leastTrialWork spares problems that the standard basis solves at once.
	leastTrialWork = 3e7
	// trialGain is the share of the gap, left by the search so far, that the root's SDP must close for
	// the search to start again with it.
	trialGain = 0.3
	// retrialFactor is how much longer the search goes on before an SDP that ran out of work is tried again.
	retrialFactor = 4
	// adoptionWork limits an SDP that has paid in an earlier search.
	adoptionWork = 6e10
)

// A trial is a way to compute a basis for a search that started without one.
type trial int

const (
	wholeSDP trial = iota // one basis for all variables, after which nodes are bounded in it
	blockSDP              // one for each block of products, whose rows join the standard relaxation
)

// choose starts a dense problem in the induced basis. Any other starts in the standard basis,
// with a trial of an SDP if that takes long and the structure lets one help.
func (m *Model) choose() {
	s := structureOf(m.problem)
	if s.products == 0 {
		return
	}
	cost, bounded := m.induced.Cost(node.NewDomain(m.problem))
	n := len(m.problem.Variables)
	switch {
	case bounded && !s.convex && (len(m.problem.Rows) == 0 || s.inObjective >= denseProducts*n):
		m.inInduced = true
	case 2*s.inProducts >= n && (s.binaryProducts == s.products || s.inObjective > 0 && n <= smallModel):
		m.trial, m.trialAfter = wholeSDP, max(cost, leastTrialWork)
	case s.continuousSquares && !s.convex:
		m.trial, m.trialAfter = blockSDP, leastTrialWork
	}
}

// A structure counts what decides the choice of basis. Its products are those that are not
// convex squares.
type structure struct {
	products, inObjective, binaryProducts int
	// inProducts counts the variables that are in one.
	inProducts        int
	continuousSquares bool
	// convex says that the objective is, that it is not all binary, and that no row has products.
	convex bool
}

func structureOf(p *instances.Problem) (s structure) {
	inProduct := make([]bool, len(p.Variables))
	count := func(q instances.Quadratic, concave float64) {
		for _, t := range q.Products {
			a, b := p.Variables[t.I], p.Variables[t.J]
			inProduct[t.I], inProduct[t.J] = true, true
			s.continuousSquares = s.continuousSquares || t.I == t.J && !a.IsBinary()
			if t.I != t.J || t.Coef*concave < 0 && !a.IsBinary() {
				s.products++
			}
			if t.I != t.J && a.IsBinary() && b.IsBinary() {
				s.binaryProducts++
			}
		}
	}
	count(p.Objective, 1)
	s.inObjective = s.products
	for _, r := range p.Rows {
		count(r.Body, 0)
	}
	for _, in := range inProduct {
		if in {
			s.inProducts++
		}
	}
	s.convex = s.products == s.inObjective && s.binaryProducts < s.products && squares.IsConvex(p.Objective.Products)
	return s
}

// A Choice is the outcome of a search's trials.
type Choice uint8

// The choices. Checkpoints store their values.
const (
	Undecided     Choice = iota
	StandardBasis        // no SDP has paid
	InducedBasis
	BlockBases // the standard basis, with the rows of an SDP on each block
)

// Choice returns what the model's trials have decided so far.
func (m *Model) Choice() Choice {
	switch {
	case m.policy != AutoPolicy || m.trialAfter < math.MaxInt64:
		return Undecided
	case m.inInduced:
		return InducedBasis
	case m.blockBases > 0:
		return BlockBases
	}
	return StandardBasis
}

// Adopt takes the choice of an earlier search over, in place of a trial. No bounder may have run yet.
func (b *Bounder) Adopt(ctx context.Context, root Request, choice Choice) {
	m := b.model
	if m.trialAfter == math.MaxInt64 || choice == Undecided {
		return
	}
	if choice == BlockBases && m.trial == blockSDP {
		root.Effort = adoptionWork
		b.Trial(ctx, root, math.Inf(-1))
	}
	m.inInduced, m.trialAfter = choice == InducedBasis && m.trial == wholeSDP, math.MaxInt64
}

// TrialAfter returns the work, of all workers together, after which the search should pause and
// call [Bounder.Trial].
func (m *Model) TrialAfter() int64 { return m.trialAfter }

// Trial bounds the root by an SDP, and switches the model to the basis that it induces if that is
// far better than the bound that the search has reached. The search should then start again, with
// the warm start that is returned. No other bounder of the model may be running.
func (b *Bounder) Trial(ctx context.Context, root Request, reached float64) (bound float64, warm any, switched bool) {
	m := b.model
	m.trialAfter = math.MaxInt64
	pays := func(bound float64) bool {
		gap := min(root.Search.Cutoff()-reached, max(math.Abs(reached), math.Abs(bound)))
		return bound > reached && (math.IsInf(reached, -1) || bound > reached+trialGain*gap)
	}
	if m.trial == wholeSDP {
		if _, bounded := m.induced.Cost(root.Domain); !bounded {
			return math.Inf(-1), nil, false
		}
		r := b.inInduced(ctx, root)
		m.inInduced = !r.Stalled && pays(r.Bound)
		return r.Bound, r.Warm, m.inInduced
	}
	r := conicform.Semidefinite(ctx, conicform.Spec{Problem: m.problem, Lower: root.Domain.Lower, Upper: root.Domain.Upper, WorkLimit: root.Effort})
	b.work += r.Work
	if r.Point != nil {
		root.Search.Suggest(r.Point)
	}
	if r.Status == conic.LimitReached {
		m.trialAfter = retrialFactor * root.Effort
	}
	switched = pays(r.Bound) && r.Status != conic.LimitReached
	if switched {
		m.addBlocks(r.Blocks)
	}
	return r.Bound, nil, switched
}

func (m *Model) addBlocks(blocks []conicform.Block) {
	var hessians [][]instances.Product
	for _, block := range blocks {
		if len(block.Variables) > 1 {
			hessians = append(hessians, block.Products())
		}
	}
	m.blockBases += int64(len(hessians))
	m.standard = sync.OnceValue(func() *lifted.Model { return lifted.NewModel(m.problem, hessians, m.off) })
}
