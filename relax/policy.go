package relax

import (
	"math"
	"sync"

	"github.com/parabolic/parabolic/basisCache"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/induced"
	"github.com/parabolic/parabolic/relax/internal/lifted"
)

// A Policy says which bounds the nodes of a search get.
type Policy string

// The policies. All but the first force one kind of bound where it applies.
const (
	AutoPolicy     Policy = "auto"
	StandardPolicy Policy = "standard"
	FullPolicy     Policy = "full"
	CompactPolicy  Policy = "compact"
	FactoredPolicy Policy = "factored"
	SDPPolicy      Policy = "sdp"
)

// Options steer the bounders of one search.
type Options struct {
	Policy Policy
	// NoSweeps keeps subtrees from being enumerated.
	NoSweeps bool
	// SingleSplits keeps a product of binaries from being the first candidate.
	SingleSplits bool
	// BasisMemory caps the bytes of the cached bases.
	BasisMemory int64
}

// A Model is what the bounders of one search share: the relaxations of a problem, the cache of
// bases, and the choice between the standard and the induced basis.
type Model struct {
	problem  *instances.Problem
	policy   Policy
	cache    *basisCache.Cache
	standard func() *lifted.Model
	induced  *induced.Model

	// These change only in Trial.
	inInduced  bool
	trialAfter int64
}

// NewModel prepares the relaxations of a problem that is [instances.Problem.Normalized].
func NewModel(problem *instances.Problem, options Options) *Model {
	m := &Model{problem: problem, policy: options.Policy, cache: basisCache.New(options.BasisMemory), trialAfter: math.MaxInt64}
	m.standard = sync.OnceValue(func() *lifted.Model { return lifted.NewModel(problem) })
	if m.policy == StandardPolicy {
		return m
	}
	m.induced = induced.NewModel(problem, m.cache, induced.Options{
		NoSweeps:     options.NoSweeps || m.policy == CompactPolicy || m.policy == FullPolicy || m.policy == SDPPolicy,
		NoCompact:    m.policy == FullPolicy,
		AlwaysNew:    m.policy == SDPPolicy,
		SingleSplits: options.SingleSplits,
	})
	if m.inInduced = m.policy != AutoPolicy; !m.inInduced {
		m.choose()
	}
	return m
}

// CacheStats returns the counts of the cache of bases.
func (m *Model) CacheStats() basisCache.Stats { return m.cache.Stats() }

const (
	// denseProducts is the number of nonconvex products for each variable from which McCormick rows
	// are known to be too weak, and the search starts in the induced basis.
	denseProducts = 4
	// trialFactor is how many times the cost of an SDP the standard basis may spend before one is tried.
	trialFactor = 1
	// leastTrialWork spares problems that the standard basis solves at once.
	leastTrialWork = 3e7
)

// choose starts a dense problem in the induced basis. Any other starts in the standard basis,
// with a trial of the induced one if that takes long.
func (m *Model) choose() {
	s := structureOf(m.problem)
	if s.products == 0 {
		return
	}
	cost, bounded := m.induced.Cost(node.NewDomain(m.problem))
	if bounded && s.dense() {
		m.inInduced = true
		return
	}
	m.trialAfter = max(trialFactor*cost, leastTrialWork)
}

// A structure counts what decides the first choice of basis.
type structure struct {
	variables, rows int
	// products counts those of two different variables in the objective, and inRows those in rows.
	products, inRows int
}

func structureOf(p *instances.Problem) structure {
	s := structure{variables: len(p.Variables), rows: len(p.Rows)}
	count := func(q instances.Quadratic) (n int) {
		for _, t := range q.Products {
			if t.I != t.J {
				n++
			}
		}
		return n
	}
	for _, r := range p.Rows {
		s.inRows += count(r.Body)
	}
	s.products = count(p.Objective) + s.inRows
	return s
}

func (s structure) dense() bool {
	return s.rows == 0 || s.products-s.inRows >= denseProducts*s.variables
}

// TrialAfter returns the work, of all workers together, after which the search should pause and
// call [Bounder.Trial].
func (m *Model) TrialAfter() int64 { return m.trialAfter }
