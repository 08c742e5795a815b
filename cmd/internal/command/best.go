package command

import (
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/mend"
)

// nearlyWhole is how far from a whole number the conic solver's error may leave an integer.
const nearlyWhole = 1e-6

// A bestPoint keeps the best feasible point of a problem, out of points of its plain form.
type bestPoint struct {
	problem, plain *instances.Problem
	judge          *instances.Judge

	// x is nil until a point is feasible.
	x         []float64
	objective float64
}

// offer takes a point of the plain form, which may be nil. It returns the feasible point of the problem
// that this stands for, mended if it just misses some rows, or else nil.
func (b *bestPoint) offer(ctx context.Context, point []float64) []float64 {
	if point == nil {
		return nil
	}
	x := b.accepted(point)
	if x == nil {
		x = b.mended(ctx, point)
	}
	if x == nil {
		return nil
	}
	if objective := b.judge.Objective(x); b.x == nil || isBetter(b.problem, objective, b.objective) {
		b.x = x
		b.objective = objective
	}
	return x
}

// accepted returns the problem's own part of a point if the judge accepts it, or else nil.
func (b *bestPoint) accepted(point []float64) []float64 {
	x := slices.Clone(point[:len(b.problem.Variables)])
	b.judge.Snap(x)
	if !b.judge.Feasible(x) {
		return nil
	}
	return x
}

// mended returns a point nearby that the judge accepts, or nil. A fractional integer is no near miss.
func (b *bestPoint) mended(ctx context.Context, point []float64) (x []float64) {
	point = slices.Clone(point)
	for j, v := range b.plain.Variables {
		if v.Integer {
			whole := math.Round(point[j])
			if math.Abs(point[j]-whole) > nearlyWhole {
				return nil
			}
			point[j] = whole
		}
		point[j] = min(max(point[j], v.Lower), v.Upper)
	}
	accept := func() bool {
		x = b.accepted(point)
		return x != nil
	}
	if !accept() {
		mend.Point(ctx, b.plain, point, accept)
	}
	return x
}
