package bnb_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// gridStep is the spacing on which brute force tries continuous variables.
const gridStep = 0.25

// gridStepOf returns the spacing on which brute force tries a variable.
func gridStepOf(v instances.Variable) float64 {
	if v.Integer {
		return 1
	}
	return gridStep
}

// bruteForce returns the least minimised objective over the grid, or +Inf if no point of it is
// feasible. Without continuous variables that is the optimum.
func bruteForce(p *instances.Problem) float64 {
	best, _ := bestOnGrid(p)
	return best
}

// bestOnGrid also returns the points that have that value.
func bestOnGrid(p *instances.Problem) (best float64, points [][]float64) {
	best = math.Inf(1)
	judge := instances.NewJudge(p, instances.Tolerance{})
	forEachGridPoint(p, func(x []float64) {
		judge.Snap(x)
		if value := senseOf(p) * p.Objective.Value(x); value <= best && judge.Feasible(x) {
			if value < best {
				best = value
				points = nil
			}
			points = append(points, slices.Clone(x))
		}
	})
	return best, points
}

// forEachGridPoint visits all points of the grid in one slice, whose helpers are left for visit to fill in.
func forEachGridPoint(p *instances.Problem, visit func(x []float64)) {
	x := make([]float64, len(p.Variables))
	var setFrom func(j int)
	setFrom = func(j int) {
		if j == len(x) {
			visit(x)
			return
		}
		v := p.Variables[j]
		x[j] = 0
		if v.Semi || v.Definition != nil {
			setFrom(j + 1)
		}
		for x[j] = v.Lower; v.Definition == nil && x[j] <= v.Upper; x[j] += gridStepOf(v) {
			setFrom(j + 1)
		}
	}
	setFrom(0)
}

func TestAgreesWithBruteForce(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *instances.Problem, _ *rand.Rand) {
		known := bruteForce(p)
		for _, bounds := range bnb.AllBounds() {
			for _, threads := range []int{1, 16} {
				t.Run(fmt.Sprint(bounds, "-", threads), func(t *testing.T) {
					checkSolves(t, p, bnb.Options{Threads: threads, Bounds: bounds}, known)
				})
			}
		}
	})
}
