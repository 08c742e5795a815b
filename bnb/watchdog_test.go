package bnb_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
	"github.com/parabolic/parabolic/internal/watchdog"
)

// watched solves a problem with a watchdog on x, and returns the step that lost it, if any.
func watched(t *testing.T, p *instances.Problem, x []float64, unique bool, options bnb.Options) (lost string) {
	t.Helper()
	watch := &watchdog.Watchdog{
		X:      slices.Clone(x),
		Value:  senseOf(p) * p.Objective.Value(x),
		Unique: unique,
		Report: func(step string) { lost = step },
	}
	options.NodeLimit = 200
	if _, err := bnb.Solve(watchdog.With(t.Context(), watch), p, options); err != nil {
		t.Fatal(err)
	}
	return lost
}

func TestNoStepLosesTheOptimum(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *instances.Problem, random *rand.Rand) {
		_, best := bestOnGrid(p)
		for _, x := range best[:min(1, len(best))] {
			for range 3 {
				options := randomOptions(t, random)
				if step := watched(t, p, x, isDiscrete(p) && len(best) == 1, options); step != "" {
					t.Errorf("%v was lost by %s, with %+v", x, step, options)
				}
			}
		}
	})
}

// Each point here is no optimum, so a step that rightly loses it must be named.
func TestWatchdogNamesTheStep(t *testing.T) {
	var linear, convex instances.Builder
	linear.Minimize(linear.Continuous("x", 0, 1))
	x := convex.Continuous("x", -2, 2)
	y := convex.Continuous("y", -2, 2)
	convex.Minimize(x.Squared().Plus(y.Squared(), x.Times(y).Scale(0.25)))
	for want, c := range map[string]struct {
		problem *instances.Problem
		x       []float64
	}{
		"presolve, in fixing by the objective": {testmodels.Built(&linear), []float64{1}},
		"dropping dominated values":            {testmodels.Built(&convex), []float64{2, 2}},
	} {
		if step := watched(t, c.problem, c.x, true, bnb.Options{Threads: 1}); !strings.Contains(step, want) {
			t.Errorf("got %q, want %q", step, want)
		}
	}
}
