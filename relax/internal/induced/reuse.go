package induced

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/internal/storage"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/bounding"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// reuse bounds the node in its parent's basis, and reports whether that served.
func (b *Bounder) reuse(ctx context.Context, parent *basis) (result bounding.Result, served bool) {
	p := &b.program
	options := b.model.options
	sweepCost := b.warm.sweepCost
	b.warm.sweepCost = 0
	hasLagrangian := parent.lagrangian.H.Rows > 0
	worthTrying := sweepCost != 0 || !options.NoCompact && !b.warm.plain
	if options.AlwaysNew || !hasLagrangian || !worthTrying {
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
	z = storage.Resized(z, p.Order())
	for i, image := range images {
		if image.Slot > 0 {
			z[image.Slot] = min(max(image.Coordinate(c.point[i]), -1), 1)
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
	w := &b.probe
	p := &w.program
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
