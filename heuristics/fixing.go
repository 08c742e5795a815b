package heuristics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
)

// maxConflicts is the number of fixings that may be taken back before a point is given up.
const maxConflicts = 30

// A fixer fixes integer variables one by one and propagates each fixing. That repairs a rounding
// which breaks a row, and fixes the continuous variables that the integers switch off.
type fixer struct {
	propagator *node.Propagator
	root       *node.Domain // the problem's box, propagated
	domain     *node.Domain // the box under the fixings so far
	// Propagating the variables in recent, which are fixed in checkpoint, gives domain again.
	checkpoint *node.Domain
	recent     []int
	conflicts  int
	copies     int64
}

func newFixer(problem *instances.Problem) *fixer {
	f := &fixer{propagator: node.NewPropagator(problem), root: node.NewDomain(problem)}
	if !f.propagator.Propagate(f.root, math.Inf(1)) {
		f.root = node.NewDomain(problem)
	}
	f.domain, f.checkpoint = f.root.Clone(), f.root.Clone()
	return f
}

func (f *fixer) work() int64 { return f.propagator.Work() + f.copies*int64(len(f.root.Lower))/2 }

// reset frees all variables.
func (f *fixer) reset() {
	f.domain.Set(f.root)
	f.conflicts = 0
	f.mark()
}

func (f *fixer) mark() {
	f.checkpoint.Set(f.domain)
	f.recent = f.recent[:0]
	f.copies++
}

// fixAll fixes the given variables in turn, as near to target as the earlier ones allow.
// If it reports false, the domain is unspecified until the next reset.
func (f *fixer) fixAll(ctx context.Context, variables []int, target []float64) bool {
	for _, j := range variables {
		if !f.domain.Fixed(j) && (ctx.Err() != nil || !f.fix(j, target[j])) {
			return false
		}
	}
	return true
}

// fix fixes variable j at the integer nearest to target, or after a conflict at one next to that.
func (f *fixer) fix(j int, target float64) bool {
	near := f.domain.Clamp(j, math.Round(target))
	side := math.Copysign(1, target-near)
	for _, value := range [3]float64{near, near + side, near - side} {
		if f.domain.Clamp(j, value) != value {
			continue
		}
		f.domain.Lower[j], f.domain.Upper[j] = value, value
		if f.propagator.PropagateFrom(f.domain, math.Inf(1), j) {
			f.checkpoint.Lower[j], f.checkpoint.Upper[j] = value, value
			f.recent = append(f.recent, j)
			return true
		}
		if f.conflicts++; f.conflicts > maxConflicts || !f.takeBack() {
			return false
		}
	}
	return false
}

// takeBack restores the domain as it was before the fixing that failed.
func (f *fixer) takeBack() bool {
	f.domain.Set(f.checkpoint)
	if !f.propagator.PropagateFrom(f.domain, math.Inf(1), f.recent...) {
		return false
	}
	f.mark()
	return true
}

// promising reports whether propagation leaves a point below cutoff in the domain.
func (f *fixer) promising(cutoff float64) bool {
	if math.IsInf(cutoff, 1) {
		return true
	}
	f.checkpoint.Set(f.domain)
	possible := f.propagator.PropagateFrom(f.checkpoint, cutoff)
	f.mark()
	return possible
}

// sortBySureness puts first the variables that x most clearly switches on. Fixing those decides
// most: one 1 settles an assignment row, where a 0 settles nothing.
func (f *fixer) sortBySureness(variables []int, x []float64) {
	sureness := func(j int) float64 {
		if f.root.Upper[j]-f.root.Lower[j] == 1 {
			return x[j] - f.root.Lower[j]
		}
		return 1 - 2*math.Abs(x[j]-math.Round(x[j]))
	}
	slices.SortStableFunc(variables, func(a, b int) int { return cmp.Compare(sureness(b), sureness(a)) })
}
