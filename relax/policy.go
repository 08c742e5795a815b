package relax

import (
	"math"
	"sync"

	"github.com/parabolic/parabolic/basisCache"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/technique"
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
	// Off has the families of cuts that are not used.
	Off technique.Set
}

// A Model is what the bounders of one search share: the relaxations of a problem, the cache of
// bases, and the choice between the standard and the induced basis.
type Model struct {
	problem  *instances.Problem
	policy   Policy
	off      technique.Set
	cache    *basisCache.Cache
	standard func() *lifted.Model
	induced  *induced.Model

	// These change only in Trial.
	inInduced  bool
	trialAfter int64
	trial      trial
	blockBases int64
}

// NewModel prepares the relaxations of a problem that is [instances.Problem.Normalized].
func NewModel(problem *instances.Problem, options Options) *Model {
	m := &Model{problem: problem, policy: options.Policy, off: options.Off, cache: basisCache.New(options.BasisMemory), trialAfter: math.MaxInt64}
	m.standard = sync.OnceValue(func() *lifted.Model { return lifted.NewModel(problem, nil, options.Off) })
	if m.policy == StandardPolicy {
		return m
	}
	m.induced = induced.NewModel(problem, m.cache, induced.Options{
		NoSweeps:     options.NoSweeps || m.policy == CompactPolicy || m.policy == FullPolicy || m.policy == SDPPolicy,
		NoCompact:    m.policy == FullPolicy,
		AlwaysNew:    m.policy == SDPPolicy,
		SingleSplits: options.SingleSplits,
	})
	m.inInduced = m.policy != AutoPolicy
	if !m.inInduced {
		m.choose()
	}
	return m
}

// Cache returns the cache of bases.
func (m *Model) Cache() *basisCache.Cache { return m.cache }

// CacheStats returns the counts of the cache of bases.
func (m *Model) CacheStats() basisCache.Stats {
	stats := m.cache.Stats()
	stats.Computed = m.blockBases
	if m.induced != nil {
		stats.Computed += m.induced.Computed()
	}
	return stats
}
