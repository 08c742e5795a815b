package bnb_test

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/lp"
	"github.com/parabolic/parabolic/instances/modelfile"
	"github.com/parabolic/parabolic/internal/testmodels"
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

var parse = testmodels.Parse

// skipIfShort leaves out a slow test that adds nothing to what the others show the race detector.
func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("it is slow")
	}
}

func openModel(t *testing.T, path string) *instances.Problem {
	t.Helper()
	p, err := modelfile.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	return p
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

// senseOf returns the factor that turns the objective into one that is minimised.
func senseOf(p *instances.Problem) float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

func isDiscrete(p *instances.Problem) bool {
	return !slices.ContainsFunc(p.Variables, func(v instances.Variable) bool { return !v.Integer })
}

// isWorth reports whether a point is feasible, and has exactly the given objective.
func isWorth(p *instances.Problem, x []float64, objective float64) bool {
	return p.Feasible(x) && instances.NewJudge(p, instances.Tolerance{}).Objective(x) == objective
}

// solved returns the result of a solve that gives no error.
func solved(t *testing.T, p *instances.Problem, options bnb.Options) bnb.Result {
	t.Helper()
	r, err := bnb.Solve(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// checkBound fails if a result's point is not what it says, or its bound cuts off a known value.
func checkBound(t *testing.T, p *instances.Problem, r bnb.Result, known float64) {
	t.Helper()
	if r.X != nil && !isWorth(p, r.X, r.Objective) {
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
		t.Logf("with %d threads, %q bounds, the rule %T and the seed %d:\n%s",
			options.Threads, options.Bounds, options.Brancher, options.Seed, &text)
	}
}

// checkSolves fails unless the problem is solved, to a value no worse than a known one.
func checkSolves(t *testing.T, p *instances.Problem, options bnb.Options, known float64) bnb.Result {
	t.Helper()
	defer showIfFailed(t, p, options)
	options.TimeLimit = *patience // a hang fails the model that caused it
	r := solved(t, p, options)
	checkBound(t, p, r, known)
	if r.Status == bnb.Infeasible && math.IsInf(known, 1) {
		return r
	}
	allowedGap := max(bnb.DefaultAbsGap, bnb.DefaultGap*math.Abs(r.Objective))
	if r.Status != bnb.Optimal || math.Abs(r.Objective-r.Bound) > allowedGap {
		t.Fatalf("got %s %s with objective %g and bound %g; brute force has %g",
			r.Status, r.Detail, r.Objective, r.Bound, senseOf(p)*known)
	}
	return r
}

// checkOptimum fails unless a problem is solved to its known optimum, and to nothing better.
func checkOptimum(t *testing.T, p *instances.Problem, options bnb.Options, optimum float64) {
	t.Helper()
	options.Threads = 1
	r := checkSolves(t, p, options, senseOf(p)*optimum)
	if math.Abs(r.Objective-optimum) > 2e-6+1.01e-4*math.Abs(optimum) {
		t.Errorf("got %.10g, want %.10g", r.Objective, optimum)
	}
}
