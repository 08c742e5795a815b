package bnb_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

func TestPoolingEndsOnItsVertex(t *testing.T) {
	p := openModel(t, "../instances/examples/pooling.lp")
	for seed := range 2 * *models {
		var last bnb.Incumbent
		r := solved(t, p, bnb.Options{
			Seed:        seed,
			Threads:     1 + int(seed%4),
			OnIncumbent: func(found bnb.Incumbent) { last = found },
		})
		if r.Status != bnb.Optimal || r.Objective != 520 || r.Bound < 520 || last.Objective != 520 {
			t.Errorf("seed %d: %s with %v and the bound %v, after the incumbent %v",
				seed, r.Status, r.Objective, r.Bound, last.Objective)
		}
		for j, value := range r.X {
			if value != math.Round(100*value)/100 {
				t.Errorf("seed %d: %s is %v", seed, p.Variables[j].Name, value)
			}
		}
	}
}

// The points are in the order in which a model first names its variables.
func TestKnownPointsAndDuals(t *testing.T) {
	for _, c := range []struct {
		name, model string
		x, duals    []float64
	}{
		{"a maximum", "max; 3 x + 5 y; st; x <= 4; 2 y <= 12; 3 x + 2 y <= 18", []float64{2, 6}, []float64{0, 1.5, 1}},
		{"a minimum", "min; 2 x + 3 y; st; x + y >= 4; x <= 3; x - y >= -9", []float64{3, 1}, []float64{3, -1, 0}},
		{"decimals", "max; x + y; st; 0.1 x + 0.2 y <= 0.7; 0.3 x + 0.1 y <= 0.6", []float64{1, 3}, []float64{4, 2}},
		{"thirds", "max; x; st; 3 x <= 1", []float64{1.0 / 3}, []float64{1.0 / 3}},
		{"a disc", "max; 3 x + 4 y; st; [ x^2 + y^2 ] <= 25", []float64{3, 4}, []float64{0.5}},
		{"a hyperbola", "min; x + 4 y; st; [ x * y ] = 4; bounds; x <= 9; y <= 9", []float64{4, 1}, []float64{1}},
		{
			"a free zero",
			"min; x + 0 y; st; [ x^2 + y^2 ] <= 4; bounds; x free; y free",
			[]float64{-2, 0}, []float64{-0.25},
		},
		{
			"a fixed integer",
			"max; 2 x - 5 open; st; x - 10 open <= 0; open <= 1; bin; open",
			[]float64{10, 1}, []float64{2, 0},
		},
		{"integers alone", "max; a + 2 b; st; a + b <= 1; bin; a b", []float64{0, 1}, []float64{0}},
		{
			"indicators", "max; 2 x + b; st; b = 1 -> x <= 3; b = 0 -> x <= 1; bounds; x <= 9; bin; b",
			[]float64{3, 1}, []float64{2, 0},
		},
		{
			"an ordered set", "max; 2 x + 3 y; st; x <= 5; y <= 2; sos; s: S1:: x:1 y:2",
			[]float64{5, 0}, []float64{2, 0},
		},
		{
			"a semi-continuous zero", "min; x + 3 y; st; x + y >= 1; bounds; 5 <= x <= 9; semi; x",
			[]float64{0, 1}, []float64{3},
		},
		{"trace amounts", "min; 1e9 h + 4e9 oh; st; [ h * oh ] = 1e-14", []float64{2e-7, 5e-8}, []float64{2e16}},
		{
			"timestamps", "min; 3 late; st; start >= 1700000000; end - start >= 2.5; end - late <= 1700000001",
			[]float64{1.5, 1700000000, 1700000002.5}, []float64{3, 3, -3},
		},
		{"costs far apart", "max; 1e12 x + 1e-3 y; st; x + 0 y <= 2; 2 y <= 6", []float64{2, 3}, []float64{1e12, 5e-4}},
		{"the tip of a cone", "min; x + 0 y; st; [ x^2 + y^2 ] <= 0; bounds; x free; y free", []float64{0, 0}, nil},
	} {
		r := solved(t, parse(t, c.model), bnb.Options{})
		sameDuals := slices.Equal(r.Duals, c.duals) && (r.Duals == nil) == (c.duals == nil)
		if r.Status != bnb.Optimal || !slices.Equal(r.X, c.x) || !sameDuals {
			t.Errorf("%s: %s at %v with the duals %v, want %v and %v", c.name, r.Status, r.X, r.Duals, c.x, c.duals)
		}
	}
}

func TestDualsOfAModelAsWritten(t *testing.T) {
	const noon = 1700000000
	var b instances.Builder
	arrival := b.Free("arrival")
	b.Minimize(arrival.Minus(instances.Const(noon)).Squared())
	b.Require("train", arrival.AtLeast(noon+3))
	r := solved(t, testmodels.Built(&b), bnb.Options{})
	if r.Objective != 9 || !slices.Equal(r.Duals, []float64{6}) {
		t.Errorf("the objective is %v and the duals are %v, want 9 and 6", r.Objective, r.Duals)
	}
}

// The rows leave x and y one value each, so the frame finds no room for them to move.
func TestDualsOfRowsThatPinAVariable(t *testing.T) {
	p := parse(t, "min; - z - 18 y; st; 3 x = 1.5; y - x <= 0; y >= 0.5; bounds; z <= 4")
	r := solved(t, p, bnb.Options{})
	if r.Duals == nil || !slices.Equal(r.X, []float64{4, 0.5, 0.5}) {
		t.Fatalf("the point is %v, with the duals %v", r.X, r.Duals)
	}
	checkDuals(t, p, r)
}

// The fit of 0 and 4 would be 2. Held at 3, the objective x² + (x − 4)² rises by 4x − 8.
func TestDualsPassThroughHelpers(t *testing.T) {
	const far = 1e9
	var b instances.Builder
	x := b.Free("x")
	b.Minimize(x.Minus(instances.Const(far)).Squared().Plus(x.Minus(instances.Const(far + 4)).Squared()))
	b.Require("ring", x.Minus(instances.Const(far-7)).Squared().AtLeast(100))
	if r := solved(t, testmodels.Built(&b), bnb.Options{}); r.X[0] != far+3 || !slices.Equal(r.Duals, []float64{4.0 / 20}) {
		t.Errorf("the point is %v, with the duals %v", r.X, r.Duals)
	}
}

func gradientOf(q instances.Quadratic, x []float64) []float64 {
	gradient := make([]float64, len(x))
	for _, t := range q.Linear {
		gradient[t.Var] += t.Coef
	}
	for _, t := range q.Products {
		gradient[t.I] += t.Coef * x[t.J]
		gradient[t.J] += t.Coef * x[t.I]
	}
	return gradient
}

// checkDuals fails unless a result meets the first-order conditions of a plain model with small data.
func checkDuals(t *testing.T, p *instances.Problem, r bnb.Result) {
	t.Helper()
	const room = 1e-6
	// mayPush reports whether a force that raises the minimised objective is taken up by an active side.
	mayPush := func(force, value, lower, upper float64) bool {
		force *= senseOf(p)
		return force == 0 || force > 0 && value <= lower+room || force < 0 && value >= upper-room
	}
	costs := gradientOf(p.Objective, r.X)
	size := 1.0
	for i, row := range p.Rows {
		if !mayPush(r.Duals[i], row.Body.Value(r.X), row.Lower, row.Upper) {
			t.Errorf("row %d is at %v in [%v, %v], and has the dual %v", i, row.Body.Value(r.X), row.Lower, row.Upper, r.Duals[i])
		}
		for j, slope := range gradientOf(row.Body, r.X) {
			costs[j] -= r.Duals[i] * slope
			size = max(size, math.Abs(r.Duals[i]*slope))
		}
	}
	for j, v := range p.Variables {
		if !v.Integer && math.Abs(costs[j]) > room*size && !mayPush(costs[j], r.X[j], v.Lower, v.Upper) {
			t.Errorf("variable %d is %v in [%v, %v], and has the reduced cost %v", j, r.X[j], v.Lower, v.Upper, costs[j])
		}
	}
}

func TestDualsMeetTheOptimalityConditions(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *instances.Problem, random *rand.Rand) {
		options := bnb.Options{Threads: 1, Seed: random.Uint64(), NodeLimit: 10_000}
		defer showIfFailed(t, p, options)
		r := solved(t, p, options)
		isLinear := !slices.ContainsFunc(p.Rows, func(row instances.Row) bool { return len(row.Body.Products) > 0 })
		switch {
		case r.Duals != nil:
			checkDuals(t, p, r)
		case r.X != nil && isLinear:
			t.Error("there are no duals, though linear rows always have some")
		}
	})
}

func TestPolishGoesOnToTheLocalOptimum(t *testing.T) {
	p := parse(t, "max; 3 x + 4 y; st; [ x^2 + y^2 ] <= 25")
	rough := bnb.Result{Status: bnb.NodeLimit, X: []float64{0, 1}, Progress: bnb.Progress{Objective: 4, Bound: 25.001}}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for _, ctx := range []context.Context{t.Context(), stopped} {
		r, err := bnb.Polish(ctx, p, rough, bnb.Options{})
		atOptimum := r.Status == bnb.Optimal && r.Objective == 25 && slices.Equal(r.X, []float64{3, 4})
		if err != nil || !atOptimum || r.Duals[0] != 0.5 {
			t.Errorf("%+v, %v", r, err)
		}
	}
	rough.X = []float64{1}
	if _, err := bnb.Polish(t.Context(), p, rough, bnb.Options{}); err == nil {
		t.Error("a point of another problem is polished")
	}
}

// The point leans on the tolerance of its row, and the exact one is worse.
func TestPolishStaysWithinTheGap(t *testing.T) {
	p := parse(t, "max; x; st; x <= 1")
	const leaning = 1 + 5e-7
	for _, c := range []struct {
		name       string
		bound, gap float64
		want       float64
	}{
		{"room in the gap", leaning, 1e-6, 1},
		{"a loss beyond the gap", leaning, 1e-7, leaning},
		{"a loss that opens the gap", leaning + 9e-7, 1e-6, leaning},
	} {
		given := bnb.Result{
			Status:   bnb.Optimal,
			X:        []float64{leaning},
			Progress: bnb.Progress{Objective: leaning, Bound: c.bound},
		}
		r, err := bnb.Polish(t.Context(), p, given, bnb.Options{Gap: c.gap, AbsGap: c.gap})
		if err != nil || r.Status != bnb.Optimal || r.X[0] != c.want || r.Objective != c.want || r.Bound != c.bound {
			t.Errorf("%s: %+v, %v", c.name, r, err)
		}
	}
}

func TestPolishKeepsSolutionsDistinct(t *testing.T) {
	p := parse(t, "max; [ 2 x^2 ] / 2; bounds; -1 <= x <= 2")
	given := bnb.Result{Status: bnb.NodeLimit, X: []float64{1.9}, Progress: bnb.Progress{Objective: 3.61, Bound: 5}}
	for _, x := range []float64{1.9, 1.5, -0.9} {
		given.Solutions = append(given.Solutions, bnb.Solution{X: []float64{x}, Objective: x * x})
	}
	r, err := bnb.Polish(t.Context(), p, given, bnb.Options{})
	var points []float64
	for _, s := range r.Solutions {
		points = append(points, s.X[0])
	}
	if err != nil || !slices.Equal(points, []float64{2, 1.5, -1}) {
		t.Errorf("the points are %v, %v", points, err)
	}
}
