package instances_test

import (
	"math/rand/v2"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/filetest"
)

func TestIsRay(t *testing.T) {
	// Each model maximises x, which is free like y, and has an integer n of at least 0.
	type model func(b *instances.Builder, x, y, n instances.Var)
	type vectors = [][]float64
	free := func(*instances.Builder, instances.Var, instances.Var, instances.Var) {}
	third := func(b *instances.Builder, x, y, _ instances.Var) { b.Require("", x.Minus(y.Scale(3)).Equals(0)) }
	parabola := func(b *instances.Builder, x, y, _ instances.Var) { b.Require("", x.Squared().Minus(y).AtMost(0)) }
	steps := func(b *instances.Builder, x, _, n instances.Var) { b.Require("", x.Minus(n).AtMost(0)) }
	faint := func(b *instances.Builder, x, _, _ instances.Var) { b.Require("", x.Scale(1e-30).AtMost(1)) }
	hill := func(b *instances.Builder, x, _, _ instances.Var) { b.Maximize(x.Minus(x.Squared().Scale(1e-30))) }
	saddle := func(b *instances.Builder, x, y, _ instances.Var) { b.Minimize(x.Times(y)) }
	set := func(b *instances.Builder, x, y, _ instances.Var) { b.OrderedSet("", 1, x, y) }
	switched := func(b *instances.Builder, x, _, _ instances.Var) { b.RequireIf("", b.Binary("on"), 1, x.AtMost(5)) }
	between := func(lower, upper float64) model {
		return func(b *instances.Builder, x, y, _ instances.Var) {
			b.Require("", x.Squared().Minus(y.Squared()).Between(lower, upper))
		}
	}
	valley := func(b *instances.Builder, x, y, _ instances.Var) {
		b.Require("", x.Minus(y.Scale(3)).Squared().AtMost(1))
	}
	for _, c := range []struct {
		name       string
		model      model
		x          []float64
		directions vectors
		want       bool
	}{
		{"uphill", free, nil, vectors{{1}}, true},
		{"barely uphill", free, nil, vectors{{1e-200, 1}}, true},
		{"downhill", free, nil, vectors{{-1}}, false},
		{"level", free, nil, vectors{{0, 1}}, false},
		{"without a direction", free, nil, nil, false},
		{"infinitely fast", free, nil, vectors{{infinity}}, false},
		{"through a bound", free, nil, vectors{{1, 0, -1}}, false},
		{"along a row, rounded", third, nil, vectors{{1, 1.0 / 3}}, true},
		{"slowly off a row", third, nil, vectors{{1, 0.333333333333}}, false},
		{"from an infeasible point", third, []float64{1}, vectors{{3, 1}}, false},
		{"out of a parabola", parabola, nil, vectors{{1, 1e12}}, false},
		{"along a parabola", parabola, nil, vectors{{1}, {0, 1}}, true},
		{"along a flatter parabola", parabola, nil, vectors{{1}, {0, 0.999999999}}, false},
		{"along a valley, rounded", valley, []float64{0.5}, vectors{{1, 1.0 / 3}}, true},
		{"along a cone", between(-infinity, 0), []float64{1e9, 1e9}, vectors{{1, 1}}, true},
		{"beside a hyperbola", between(1, infinity), []float64{2, 1}, vectors{{1, 1}}, true},
		{"slowly through a hyperbola", between(1, 2), []float64{1e7 + 7e-8, 1e7}, vectors{{1, 1}}, false},
		{"along a hyperbola's asymptote", between(1, 1), []float64{1e9, 1e9}, vectors{{1, 1}}, false},
		{"in whole steps", steps, nil, vectors{{1, 0, 1}}, true},
		{"in half steps", steps, nil, vectors{{0.5, 0, 0.5}}, false},
		{"through a faint row", faint, nil, vectors{{1, 1}}, false},
		{"over a distant top", hill, nil, vectors{{1, 1}}, false},
		{"down a saddle", saddle, nil, vectors{{1, -1}}, true},
		{"up a saddle", saddle, nil, vectors{{1, 1}}, false},
		{"along a saddle's side", saddle, []float64{0, -2}, vectors{{1}}, true},
		{"with one member of a set", set, nil, vectors{{1}}, true},
		{"with two members of a set", set, nil, vectors{{1, 1e-20}}, false},
		{"beside a member of a set", set, []float64{0, 1}, vectors{{1}}, false},
		{"through a row that is off", switched, nil, vectors{{1}}, true},
		{"through a row that is on", switched, []float64{0, 0, 0, 1}, vectors{{1}}, false},
	} {
		var b instances.Builder
		x := b.Free("x")
		b.Maximize(x)
		c.model(&b, x, b.Free("y"), b.Integer("n", 0, infinity))
		p := build(t, &b)
		padded := func(values []float64) []float64 {
			return append(values, make([]float64, len(p.Variables)-len(values))...)
		}
		var directions vectors
		for _, direction := range c.directions {
			directions = append(directions, padded(direction))
		}
		if got := instances.NewJudge(p, instances.Tolerance{}).IsRay(padded(c.x), directions...); got != c.want {
			t.Errorf("%s: IsRay is %v", c.name, got)
		}
	}
}

// Multiplied out in float64, a sum of squares over Unix times may well fall along its valley.
func TestTheValleyOfLeastSquaresIsNoRay(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 1))
	fallsWhenExpanded := 0
	for trial := range 200 {
		var b instances.Builder
		slope := b.Free("slope")
		offset := b.Free("offset")
		var sum instances.Expr
		const readings = 10
		mean := 0.0
		for range readings {
			time := 1.7e9 + 10*random.Float64()
			sum = sum.Plus(slope.Scale(time).Plus(offset, constant(random.NormFloat64())).Squared())
			mean += time / readings
		}
		b.Minimize(sum)
		p := build(t, &b)
		judge := instances.NewJudge(p, instances.Tolerance{})
		for _, direction := range [][]float64{{1, -mean}, {-1, mean}, {1 / mean, -1}, {-1 / mean, 1}} {
			if judge.IsRay([]float64{0, 0}, direction) {
				t.Fatalf("trial %d: %v is a ray", trial, direction)
			}
			if filetest.ExactValue(instances.Quadratic{Products: p.Objective.Products}, fractionsOf(direction)).Sign() < 0 {
				fallsWhenExpanded++
			}
		}
	}
	if fallsWhenExpanded == 0 {
		t.Error("no direction would have deceived the expansion")
	}
}

// Two Unix times that are close make a valley whose curvature is far below the rounding of its terms.
func TestANarrowValleyEndsAndAFlatOneDoesNot(t *testing.T) {
	for _, apart := range []float64{0, 0x1p-10, 1, 60} {
		var b instances.Builder
		slope := b.Free("slope")
		offset := b.Free("offset")
		first := slope.Scale(1.7e9).Plus(offset)
		second := slope.Scale(1.7e9 + apart).Plus(offset)
		b.Minimize(first.Squared().Plus(second.Squared()).Minus(slope))
		judge := instances.NewJudge(build(t, &b), instances.Tolerance{})
		if got := judge.IsRay([]float64{0, 0}, []float64{1, -1.7e9}); got != (apart == 0) {
			t.Errorf("with times %v apart IsRay is %v", apart, got)
		}
	}
}

func TestHelpersFollowARay(t *testing.T) {
	square := &instances.Quadratic{Products: []instances.Product{{I: 0, J: 0, Coef: 1}}}
	for _, c := range []struct {
		direction, mostSquare float64
		want                  bool
	}{{-1, infinity, true}, {1, infinity, false}, {-1, 1e30, false}} {
		cube := &instances.Problem{
			Variables: []instances.Variable{{Lower: -infinity, Upper: infinity}, {Upper: c.mostSquare, Definition: square}},
			Objective: instances.Quadratic{Products: []instances.Product{{I: 0, J: 1, Coef: 1}}},
		}
		judge := instances.NewJudge(cube, instances.Tolerance{})
		// The helper's own entry in the direction does not count.
		if got := judge.IsRay([]float64{0, 0}, []float64{c.direction, -5}); got != c.want {
			t.Errorf("%+v: IsRay is %v", c, got)
		}
	}
}

func TestARayHasAValueForEachVariable(t *testing.T) {
	var b instances.Builder
	b.Maximize(b.Free("x"))
	judge := instances.NewJudge(build(t, &b), instances.Tolerance{})
	if judge.IsRay(nil, []float64{1}) || judge.IsRay([]float64{0}, nil) || judge.IsRay([]float64{0}, []float64{1, 1}) {
		t.Error("a vector of another length is accepted")
	}
}
