package bnb_test

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/lp"
)

var (
	models   = flag.Uint64("models", 0, "random models of each shape (default 10, or 1 with -short)")
	patience = flag.Duration("patience", 2*time.Minute, "time after which a solve counts as hung")
)

func TestMain(m *testing.M) {
	flag.Parse()
	if testing.Short() {
		*models = cmp.Or(*models, 1)
	}
	*models = cmp.Or(*models, 10)
	m.Run()
}

// checkBound fails if a result's point is not what it says, or its bound cuts off a known value.
func checkBound(t *testing.T, p *instances.Problem, r bnb.Result, known float64) {
	t.Helper()
	if r.X != nil && (!p.Feasible(r.X) || instances.NewJudge(p, instances.Tolerance{}).Objective(r.X) != r.Objective) {
		t.Fatalf("point %v is infeasible, or its objective is not %g", r.X, r.Objective)
	}
	if senseOf(p)*r.Bound > known+1e-9*max(1, math.Abs(known)) {
		t.Fatalf("bound %g cuts off the value %g", r.Bound, senseOf(p)*known)
	}
}

// showIfFailed logs a small model, so that the command can be run on it.
func showIfFailed(t *testing.T, p *instances.Problem, options bnb.Options) {
	var text strings.Builder
	if t.Failed() && len(p.Variables) < 30 && lp.Write(&text, p) == nil {
		t.Logf("with %d threads, %q bounds, the rule %T and the seed %d:\n%s", options.Threads, options.Bounds, options.Brancher, options.Seed, &text)
	}
}

// checkSolves fails unless the problem is solved, to a value no worse than a known one.
func checkSolves(t *testing.T, p *instances.Problem, options bnb.Options, known float64) bnb.Result {
	t.Helper()
	defer showIfFailed(t, p, options)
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

// forEachModel runs a test on random models of every shape.
func forEachModel(t *testing.T, test func(*testing.T, *instances.Problem, *rand.Rand)) {
	for _, s := range shapes {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			for seed := range *models {
				t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, randomModel(s, seed), rand.New(rand.NewPCG(seed, 1))) })
			}
		})
	}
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
