package polish

import (
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/internal/simplexrow"
)

const (
	// stationaryShare is the share of its terms below which a reduced cost counts as zero.
	stationaryShare = 1e-7
	// leastCost is the size below which it does so whatever its terms. The objective's largest coefficient is about 1.
	leastCost = 1e-12
	// visibleShare lowers leastCost to a share of the smallest cost of a variable, so that none is overlooked.
	visibleShare = 1e-6
	// leastSlope is the slope of a row below which it is what roundoff has left of a zero. A multiplier
	// that relied on it would have no correct digit.
	leastSlope = 1e-13
	// vanishingSlope is that limit for a curved row, as a multiple of the root of what the point misses it by.
	vanishingSlope = 8
	// pivotsAtOnce is the number of simplex iterations between two looks at the work that is left.
	pivotsAtOnce = 50
)

// fitMultipliers returns the multipliers of the active rows, with the right signs, that come closest to making
// the face's point stationary. They are the duals of the linear program that looks for the steepest feasible
// direction in a box, so rows may depend on each other. It returns nil if that program is not solved.
func (p *Polisher) fitMultipliers(ctx context.Context, f *face) []float64 {
	multipliers := make([]float64, len(f.Rows))
	program, active := p.directionProgram(f)
	if len(active) > 0 {
		if !p.solve(ctx, program) {
			return nil
		}
		for k, multiplier := range program.Multipliers() {
			multipliers[active[k]] = multiplier
		}
		f.dropWrongSigns(multipliers)
	}
	costs, _ := f.reducedCosts(multipliers)
	f.applyChainRule(costs, multipliers)
	return multipliers
}

// solve reports whether the work that is left has sufficed to solve a program.
func (p *Polisher) solve(ctx context.Context, program *simplex.Solver) bool {
	status := simplex.IterationLimit
	var counted int64
	for status == simplex.IterationLimit && p.Work > 0 {
		status = program.Solve(ctx, simplex.Limits{Iterations: pivotsAtOnce})
		p.Work -= program.Work() - counted
		counted = program.Work()
	}
	return status == simplex.Optimal
}

// dropWrongSigns sets each multiplier to zero whose sign an optimum cannot have.
func (f *face) dropWrongSigns(multipliers []float64) {
	for i, s := range f.active.rows {
		if !s.allows(multipliers[i]) {
			multipliers[i] = 0
		}
	}
}

// directionProgram returns the program of fitMultipliers, and the index in the face of each of its rows.
// Helpers are left out of it, since a least squares has thousands. It is incomplete if the work has run out.
func (p *Polisher) directionProgram(f *face) (program *simplex.Solver, active []int) {
	lower := make([]float64, len(f.z))
	upper := make([]float64, len(f.z))
	for k, s := range f.active.variables {
		lower[k], upper[k] = s.directions(1)
	}
	var rows []simplex.Row
	for i, s := range f.active.rows {
		if s == inactive || f.rowSources[i] == ofHelper {
			continue
		}
		gradient, ticks := f.withoutHelpers(f.gradients[i])
		gradient = slices.DeleteFunc(slices.Clone(gradient), func(t instances.Term) bool {
			return !(math.Abs(t.Coef) > leastSlope)
		})
		least, most := s.directions(math.Inf(1))
		rows = append(rows, simplexrow.Of(gradient, least, most))
		active = append(active, i)
		if !p.spend(ticks) {
			break
		}
	}
	costs := slices.Clone(f.objectiveGradient)
	f.applyChainRule(costs, make([]float64, len(f.Rows)))
	program = simplex.New(costs, lower, upper, rows)
	program.SetBasis(f.simplexBasis(active))
	return program, active
}

// simplexBasis returns the simplex basis that is optimal if the face is a vertex without degeneracy.
func (f *face) simplexBasis(active []int) (states []simplex.State) {
	stateOf := [...]simplex.State{
		inactive: simplex.Basic,
		atLower:  simplex.AtLower,
		atUpper:  simplex.AtUpper,
		atBoth:   simplex.AtLower,
		atZero:   simplex.Basic,
	}
	for k, s := range f.active.variables {
		if f.columns[k].isHelper {
			s = atLower
		}
		states = append(states, stateOf[s])
	}
	for _, i := range active {
		states = append(states, stateOf[f.active.rows[i]])
	}
	return states
}

// directions returns the range of the changes, up to a length, that a side leaves feasible.
func (s side) directions(length float64) (lower, upper float64) {
	switch s {
	case atLower:
		return 0, length
	case atUpper:
		return -length, 0
	case atBoth:
		return 0, 0
	}
	return -length, length
}

// allows reports whether a multiplier or a reduced cost has a sign that an optimum may have at this side.
func (s side) allows(multiplier float64) bool {
	return multiplier == 0 || s == atBoth || s == atLower && multiplier > 0 || s == atUpper && multiplier < 0
}

// isOptimalWith reports whether the face's point meets the first-order conditions with multipliers of the right signs.
func (f *face) isOptimalWith(multipliers []float64) bool {
	for i, multiplier := range multipliers {
		if multiplier != 0 && f.reliesOnVanishingSlope(i, multiplier) {
			return false
		}
	}
	costs, sizes := f.reducedCosts(multipliers)
	least := min(leastCost, visibleShare*f.smallestCost())
	for k, cost := range costs {
		vanishes := math.Abs(cost) <= max(stationaryShare*sizes[k], least)
		if !vanishes && !f.active.variables[k].allows(cost) {
			return false
		}
	}
	return true
}

// smallestCost returns the least size that a variable has in the objective, of those that have any.
func (f *face) smallestCost() float64 {
	sizes := make([]float64, len(f.z))
	for _, t := range f.Objective.Linear {
		sizes[t.Var] += math.Abs(t.Coef)
	}
	for _, t := range f.Objective.Products {
		sizes[t.I] += math.Abs(t.Coef)
		sizes[t.J] += math.Abs(t.Coef)
	}
	smallest := math.Inf(1)
	for _, size := range sizes {
		if size > 0 {
			smallest = min(smallest, size)
		}
	}
	return smallest
}

// reliesOnVanishingSlope reports whether a multiplier works through a slope that the row has only because the point
// misses its side a little. So it is with x² ≤ 0, where the slope is twice the root of the miss, and no
// multiplier exists.
func (f *face) reliesOnVanishingSlope(i int, multiplier float64) bool {
	if len(f.Rows[i].Body.Products) == 0 {
		return false
	}
	slope := 0.0
	for _, t := range f.gradients[i] {
		if f.active.variables[t.Var] == inactive {
			slope = max(slope, math.Abs(t.Coef))
		}
	}
	miss := math.Abs(f.miss(i)) + roundoff.Spacing*math.Abs(f.values[i])
	return slope <= vanishingSlope*math.Sqrt(miss) && math.Abs(multiplier*slope) > leastCost
}
