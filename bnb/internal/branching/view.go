package branching

import (
	"cmp"
	"context"
	"slices"

	"github.com/parabolic/parabolic/bnb/internal/current"
)

// A View is the [NodeView] of a brancher's node, for the length of one choice.
type View struct {
	brancher *Brancher
	ctx      context.Context
	// badProbe is the fault of the first split that could not be probed.
	badProbe error
}

// Node returns the node that is to be split.
func (v *View) Node() *current.Node { return v.brancher.node }

// Bound returns the node's bound.
func (v *View) Bound() float64 { return v.Node().Bound }

// BoundKind names the relaxation behind the bound.
func (v *View) BoundKind() string { return v.Node().Relaxation.Kind.String() }

// Cutoff returns the bound that would close the node.
func (v *View) Cutoff() float64 { return v.Node().Cutoff() }

// Candidates returns a copy, which a rule may sort or overwrite.
func (v *View) Candidates() []Candidate { return slices.Clone(v.brancher.candidates) }

// Default returns the split of the built-in rule.
func (v *View) Default() Split { return v.brancher.builtIn.Branch(v) }

// Probe returns quick bounds on the children of a split, up to the cutoff.
func (v *View) Probe(s Split) (down, up float64) {
	b := v.brancher
	s, err := b.check(s)
	if err != nil {
		v.badProbe = cmp.Or(v.badProbe, err)
		return v.Bound(), v.Bound()
	}
	p := probe{split: s}
	cutoff := b.node.UseCutoff()
	for side, child := range s.Children(b.presolved.Problem) {
		p.bounds[side] = b.node.Probe(v.ctx, child, cutoff)
	}
	b.probes = append(b.probes, p)
	return min(p.bounds[Down], cutoff), min(p.bounds[Up], cutoff)
}

// Pseudocost returns the expected gain of one side of a candidate's split, and the outcomes that it rests on.
func (v *View) Pseudocost(c Candidate, side Side) (gain float64, outcomes int) {
	costs := v.brancher.builtIn.Costs
	costs.lock.Lock()
	defer costs.lock.Unlock()
	gain, count := costs.predict(c, side)
	return gain, int(count)
}
