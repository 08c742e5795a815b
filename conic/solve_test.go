package conic

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var families = []struct {
	name               string
	variables, perCone int
	shapes             []shape
}{
	{"linear", 30, 4, []shape{{Zero, 10}, {Nonnegative, 60}}},
	{"equations", 8, 4, []shape{{Zero, 12}}},
	{"rank deficient", 30, 3, []shape{{Zero, 5}, {Nonnegative, 12}}},
	{"small cones", 20, 1, slices.Repeat([]shape{{SecondOrder, 2}, {SecondOrder, 3}, {SecondOrder, 4}}, 6)},
	{"large cones", 30, 4, []shape{{SecondOrder, 50}, {SecondOrder, maxSmallDimension + 1}, {Nonnegative, 10}}},
	{"semidefinite", 25, 4, []shape{matrixOfOrder(10)}},
	{"mixed", 30, 3, []shape{
		matrixOfOrder(1), {Zero, 4}, matrixOfOrder(2), {SecondOrder, 9}, matrixOfOrder(7),
		{Nonnegative, 15}, {SecondOrder, 3}, {SecondOrder, 1}, {Zero, 0},
	}},
}

// forEachProblem runs check on seeded problems of every family.
func forEachProblem(t *testing.T, check func(*testing.T, *rand.Rand, planted)) {
	for _, family := range families {
		t.Run(family.name, func(t *testing.T) {
			for seed := range uint64(30) {
				rng := rand.New(rand.NewPCG(seed, 7))
				check(t, rng, plant(rng, family.variables, family.perCone, family.shapes))
			}
		})
	}
}

func mustSolve(t testing.TB, p *Problem, options Options) *Solution {
	t.Helper()
	s, err := Solve(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}

func TestFindsPlantedOptimum(t *testing.T) {
	forEachProblem(t, func(t *testing.T, _ *rand.Rand, p planted) {
		s := mustSolve(t, p.Problem, Options{})
		if s.Status != Optimal || !near(s.Objective, p.optimum, 1e-6) || s.Iterations > 30 {
			t.Errorf("%v after %d iterations at accuracy %g: %g, want %g",
				s.Status, s.Iterations, s.Accuracy, s.Objective, p.optimum)
			return
		}
		dual, objective := dualViolation(p.Problem, s.Multipliers, 1)
		if primal := primalViolation(p.Problem, s.X, 1); primal > 1e-5 || dual > 1e-5 || !near(objective, p.optimum, 1e-6) {
			t.Errorf("violations %g and %g, dual objective %g, want %g", primal, dual, objective, p.optimum)
		}
	})
}

func TestBadScalingDoesNotMatter(t *testing.T) {
	forEachProblem(t, func(t *testing.T, rng *rand.Rand, p planted) {
		p.distort(rng, 2)
		if s := mustSolve(t, p.Problem, Options{}); s.Accuracy > 1e-6 || !near(s.Objective, p.optimum, 1e-5) {
			t.Errorf("%v at accuracy %g: %g, want %g", s.Status, s.Accuracy, s.Objective, p.optimum)
		}
	})
}

func TestProvesInfeasibility(t *testing.T) {
	forEachProblem(t, func(t *testing.T, _ *rand.Rand, p planted) {
		better := Affine{Constant: p.optimum - 0.5}
		for j, cost := range p.Cost {
			better.Terms = append(better.Terms, Term{j, -cost})
		}
		p.Constraints = append(p.Constraints, Constraint{Nonnegative, []Affine{better}})
		s := mustSolve(t, p.Problem, Options{})
		if s.Status != Infeasible {
			t.Errorf("%v after %d iterations", s.Status, s.Iterations)
			return
		}
		violation, objective := dualViolation(p.Problem, s.Multipliers, 0)
		if violation > 1e-6 || !near(objective, 1, 1e-8) {
			t.Errorf("certificate with violation %g and objective %g", violation, objective)
		}
	})
}

func TestFindsRay(t *testing.T) {
	forEachProblem(t, func(t *testing.T, _ *rand.Rand, p planted) {
		// A new variable multiplies the constants, so that the planted point becomes a ray.
		for _, c := range p.Constraints {
			for i, row := range c.Rows {
				c.Rows[i].Terms = append(c.Rows[i].Terms, Term{len(p.Cost), row.Constant})
			}
		}
		p.Cost = append(p.Cost, -p.optimum-0.5)
		s := mustSolve(t, p.Problem, Options{})
		if s.Status != Unbounded {
			t.Errorf("%v after %d iterations", s.Status, s.Iterations)
			return
		}
		slope := 0.0
		for j, cost := range p.Cost {
			slope += cost * s.X[j]
		}
		if violation := primalViolation(p.Problem, s.X, 0); violation > 1e-6 || !near(slope, -1, 1e-8) {
			t.Errorf("ray with violation %g and slope %g", violation, slope)
		}
	})
}

func TestDegenerateProblems(t *testing.T) {
	constant := func(c Cone, value float64) []Constraint { return []Constraint{{c, []Affine{{Constant: value}}}} }
	for name, test := range map[string]struct {
		problem Problem
		want    Status
	}{
		"empty":             {Problem{}, Optimal},
		"free without cost": {Problem{Cost: []float64{0}}, Optimal},
		"free with cost":    {Problem{Cost: []float64{1}}, Unbounded},
		"true constant":     {Problem{Constraints: constant(Nonnegative, 1)}, Optimal},
		"false inequality":  {Problem{Constraints: constant(Nonnegative, -1)}, Infeasible},
		"false equation":    {Problem{Constraints: constant(Zero, 1)}, Infeasible},
	} {
		if s := mustSolve(t, &test.problem, Options{}); s.Status != test.want {
			t.Errorf("%s: %v, want %v", name, s.Status, test.want)
		}
	}
}

func TestStopsEarlyWithAnIterate(t *testing.T) {
	p := plant(rand.New(rand.NewPCG(1, 8)), 60, 4, []shape{matrixOfOrder(15)})
	full := mustSolve(t, p.Problem, Options{})
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if s, _ := Solve(ended, p.Problem, Options{}); s.Status != Canceled || s.Iterations > 0 {
		t.Errorf("with an ended context: %v after %d iterations", s.Status, s.Iterations)
	}
	if s := mustSolve(t, p.Problem, Options{IterationLimit: 3}); s.Status != LimitReached || s.Accuracy <= full.Accuracy {
		t.Errorf("with 3 iterations: %v at accuracy %g", s.Status, s.Accuracy)
	}
	if s := mustSolve(t, p.Problem, Options{WorkLimit: full.Work / 10}); s.Status != TooCostly || s.Work > full.Work/10 {
		t.Errorf("with a tenth of the work: %v after %d of %d ticks", s.Status, s.Work, full.Work)
	}
	if s := mustSolve(t, p.Problem, Options{Tolerance: 1e-30}); s.Status != Stalled || s.Accuracy > full.Accuracy {
		t.Errorf("with a tolerance out of reach: %v at accuracy %g", s.Status, s.Accuracy)
	}
}

func TestRejectsMalformedProblems(t *testing.T) {
	one := func(c Cone, rows ...Affine) Problem { return Problem{[]float64{1}, []Constraint{{c, rows}}} }
	for want, p := range map[string]Problem{
		"cost of variable 0 is NaN":         {Cost: []float64{math.NaN()}},
		"no cone of kind 9":                 one(9),
		"2 rows are not the triangle":       one(Semidefinite, Affine{}, Affine{}),
		"row 0: the constant is +Inf":       one(Zero, Affine{Constant: math.Inf(1)}),
		"row 0: there is no variable 1":     one(Zero, Affine{Terms: []Term{{1, 1}}}),
		"coefficient of variable 0 is -Inf": one(Zero, Affine{Terms: []Term{{0, math.Inf(-1)}}}),
	} {
		if _, err := Solve(t.Context(), &p, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, size := range []struct {
		name               string
		variables, perCone int
		shapes             []shape
	}{
		{"linear50", 50, 3, []shape{{Nonnegative, 100}}},
		{"linear1000", 1000, 3, []shape{{Nonnegative, 2000}}},
		{"smallCones200", 10, 1, slices.Repeat([]shape{{SecondOrder, 3}}, 200)},
		{"largeCone20000", 2000, 3, []shape{{SecondOrder, 20_000}}},
		{"order10x25", 25, 4, []shape{matrixOfOrder(10)}},
		{"order50x500", 500, 4, []shape{matrixOfOrder(50)}},
		{"order100x100", 100, 4, []shape{matrixOfOrder(100)}},
		{"order100x2000", 2000, 4, []shape{matrixOfOrder(100)}},
	} {
		b.Run(size.name, func(b *testing.B) {
			p := plant(rand.New(rand.NewPCG(1, 9)), size.variables, size.perCone, size.shapes)
			var s *Solution
			for b.Loop() {
				s = mustSolve(b, p.Problem, Options{})
			}
			b.ReportMetric(float64(s.Work), "ticks/op")
			b.ReportMetric(float64(s.Iterations), "iterations")
			b.ReportMetric(-math.Log10(s.Accuracy), "digits")
		})
	}
}
