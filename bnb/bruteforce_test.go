package bnb_test

import (
	"flag"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

var (
	models   = flag.Uint64("models", 10, "random models of each shape")
	patience = flag.Duration("patience", 2*time.Minute, "time after which a solve counts as hung")
)

// checkBound fails if a result's point is not what it says, or its bound cuts off a known value.
func checkBound(t *testing.T, p *instances.Problem, r bnb.Result, known float64) {
	t.Helper()
	if r.X != nil && (!p.Feasible(r.X) || p.Objective.Value(r.X) != r.Objective) {
		t.Fatalf("point %v is infeasible, or its objective is not %g", r.X, r.Objective)
	}
	if senseOf(p)*r.Bound > known+1e-9*max(1, math.Abs(known)) {
		t.Fatalf("bound %g cuts off the value %g", r.Bound, senseOf(p)*known)
	}
}

// checkSolves fails unless the problem is solved, to a value no worse than a known one.
func checkSolves(t *testing.T, p *instances.Problem, options bnb.Options, known float64) bnb.Result {
	t.Helper()
	options.TimeLimit = *patience // a hang fails the model that caused it
	r, err := bnb.Solve(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	checkBound(t, p, r, known)
	if r.Status == bnb.Infeasible && math.IsInf(known, 1) {
		return r
	}
	if r.Status != bnb.Optimal || math.Abs(r.Objective-r.Bound) > max(bnb.DefaultAbsGap, bnb.DefaultGap*math.Abs(r.Objective)) {
		t.Fatalf("got %s %s with objective %g and bound %g; brute force has %g", r.Status, r.Detail, r.Objective, r.Bound, senseOf(p)*known)
	}
	return r
}

func TestAgreesWithBruteForce(t *testing.T) {
	for _, s := range shapes {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			for seed := range *models {
				p := randomModel(s, seed)
				known := bruteForce(p)
				for _, bounds := range bnb.AllBounds() {
					for _, threads := range []int{1, 16} {
						t.Run(fmt.Sprint(seed, "-", bounds, "-", threads), func(t *testing.T) {
							checkSolves(t, p, bnb.Options{Threads: threads, Bounds: bounds}, known)
						})
					}
				}
			}
		})
	}
}
