// Package induced bounds nodes in a cached SDP-induced basis.
package induced

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/parabolic/parabolic/basisCache"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/bounding"
)

// Options turn parts of the method off.
type Options struct{ NoSweeps, NoCompact, AlwaysNew, SingleSplits bool }

// A Model is what the bounders of one search share.
type Model struct{}

// NewModel prepares a normalized problem.
func NewModel(*instances.Problem, *basisCache.Cache, Options) *Model { return &Model{} }

// Cost declines every domain.
func (m *Model) Cost(*node.Domain) (ticks int64, ok bool) { return 0, false }

// A Bounder bounds nodes.
type Bounder struct{}

// NewBounder returns a bounder for one worker.
func (m *Model) NewBounder(uint64) *Bounder { return &Bounder{} }

// Bound declines the node.
func (b *Bounder) Bound(context.Context, bounding.Request) bounding.Result {
	return bounding.Result{Bound: math.Inf(-1), Stalled: true}
}

// Probe proves nothing.
func (b *Bounder) Probe(context.Context, *node.Domain) float64 { return math.Inf(-1) }

// Work returns the ticks spent.
func (b *Bounder) Work() int64 { return 0 }

// Basis returns no basis.
func (b *Bounder) Basis() (variables []int, W *mat.Dense) { return nil, nil }
