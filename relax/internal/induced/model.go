// Package induced bounds nodes in a cached SDP-induced basis.
//
// A node first tries the basis that it inherits, in compact form, which costs microseconds. If
// that has gone stale it computes a new one, starting from the old one's multipliers, and works on
// it for as long as the measured progress beats branching. Where all variables are discrete, it
// sweeps the subtree in the factored basis as soon as that is estimated to be cheaper still.
package induced

import (
	"math"
	"sync/atomic"

	"github.com/parabolic/parabolic/basisCache"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/quadratic"
	"github.com/parabolic/parabolic/node"
)

// Options turn parts of the method off.
type Options struct {
	// NoSweeps turns off the factored form.
	NoSweeps bool
	// NoCompact turns off the compact form.
	NoCompact bool
	// AlwaysNew solves an SDP at every node, and reuses nothing of a basis but the warm start.
	AlwaysNew bool
	// SingleSplits keeps a product from being the candidate with the largest violation.
	SingleSplits bool
}

// A Model is what the bounders of one search share. They change only its count.
type Model struct {
	problem *instances.Problem
	cache   *basisCache.Cache
	options Options
	// inProduct tells the variables that a spatial split can be on.
	inProduct []bool
	// size counts the problem's terms.
	size int64
	// largest is the largest absolute value of a coefficient.
	largest float64
	// computed counts the SDPs of all bounders.
	computed atomic.Int64
}

// NewModel prepares a problem that is [instances.Problem.Normalized].
func NewModel(problem *instances.Problem, cache *basisCache.Cache, options Options) *Model {
	m := &Model{problem: problem, cache: cache, options: options, inProduct: quadratic.InProducts(problem)}
	for q := range quadratic.Functions(problem) {
		m.largest = max(m.largest, quadratic.LargestCoefficient(*q))
		m.size += int64(1 + quadratic.Terms(*q))
	}
	return m
}

// Cost returns the rough cost in ticks of a root's SDP. It is not ok if the domain is unbounded, has
// too many free variables, or the numbers are too large to be squared.
func (m *Model) Cost(domain *node.Domain) (ticks int64, ok bool) {
	// An evaluation is two thin products and a pass over the cuts, and a root takes about a thousand.
	const evaluations = 1000
	free := int64(0)
	for j, lower := range domain.Lower {
		if !domain.Fixed(j) {
			free++
		}
		if !(math.Abs(lower) <= farthest && math.Abs(domain.Upper[j]) <= farthest) {
			return 0, false
		}
	}
	ticks = evaluations * (1000 + 100*free + free*free*3/2 + m.size/4)
	return ticks, free <= mostVariables && m.largest <= largestCoefficient
}

// Computed returns the number of bases so far, those that closed their node and were never cached included.
func (m *Model) Computed() int64 { return m.computed.Load() }

// binary reports whether variable j may be part of a link.
func (m *Model) binary(j int) bool { return m.problem.Variables[j].IsBinary() }
