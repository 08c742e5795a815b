package mend

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

// mendedTightly mends x until the strictest judge accepts it.
func mendedTightly(ctx context.Context, p *instances.Problem, x []float64) bool {
	judge := instances.NewJudge(p, instances.Tolerance{Share: 1e-12})
	return Point(ctx, p, x, func() bool { return judge.Feasible(x) })
}

// planted returns a model, and a point at which all its rows are tight. The first variable is an integer and
// the second is fixed. Variables and rows have units within 2^±spread.
func planted(random *rand.Rand, variables, rows, spread int) (p *instances.Problem, x []float64) {
	unit := func() float64 { return math.Ldexp(1, random.IntN(2*spread+1)-spread) }
	p = &instances.Problem{Variables: []instances.Variable{{Upper: 9, Integer: true}, {Lower: 0.3, Upper: 0.3}}}
	x = []float64{3, 0.3}
	for len(x) < variables {
		value := (1 + random.Float64()) * unit()
		x = append(x, value)
		p.Variables = append(p.Variables, instances.Variable{Upper: 4 * value})
	}
	for i := range rows {
		size := unit()
		body := instances.Quadratic{Linear: []instances.Term{{Var: 2 + i, Coef: 5 * size / x[2+i]}}}
		for range 3 {
			j := random.IntN(variables)
			k := random.IntN(variables)
			coef := size * (random.Float64() - 0.5) / x[j] / x[k]
			body.Products = append(body.Products, instances.Product{I: j, J: k, Coef: coef})
		}
		row := instances.Row{Body: body, Lower: body.Value(x), Upper: body.Value(x)}
		if i > 0 && random.IntN(3) == 0 {
			row.Lower = math.Inf(-1)
		}
		p.Rows = append(p.Rows, row)
	}
	return p, x
}

func TestNearMissesAreMendedInAnyUnit(t *testing.T) {
	const noise = 1e-6
	random := rand.New(rand.NewPCG(1, 1))
	for _, spread := range []int{0, 10, 40} {
		failed := 0
		for trial := range 300 {
			variables := 3 + random.IntN(30)
			p, want := planted(random, variables, 1+random.IntN(variables-2), spread)
			x := slices.Clone(want)
			for j := 2; j < len(x); j++ {
				x[j] *= 1 + noise*random.NormFloat64()
			}
			if !mendedTightly(t.Context(), p, x) {
				failed++
				continue
			}
			near := func(a, b float64) bool { return math.Abs(a-b) <= 100*noise*b }
			if !slices.Equal(x[:2], want[:2]) || !slices.EqualFunc(x, want, near) {
				t.Fatalf("spread %d, trial %d: the point has moved from near %v to %v", spread, trial, want, x)
			}
		}
		if failed > 0 {
			t.Errorf("with units within 2^±%d, %d points are not mended", spread, failed)
		}
	}
}

func TestPoint(t *testing.T) {
	// Each model has x in [0, 1], y in [0, 10] and an integer n.
	type model func(b *instances.Builder, x, y, n instances.Var)
	sum := func(b *instances.Builder, x, y, _ instances.Var) { b.Require("", x.Plus(y).Equals(2)) }
	twice := func(b *instances.Builder, x, y, n instances.Var) {
		sum(b, x, y, n)
		b.Require("", x.Plus(y).Scale(3).Equals(6))
	}
	wedge := func(b *instances.Builder, x, y, n instances.Var) {
		sum(b, x, y, n)
		b.Require("", y.AtMost(1.5))
	}
	contrary := func(b *instances.Builder, x, y, n instances.Var) {
		sum(b, x, y, n)
		b.Require("", x.Plus(y).AtLeast(2.00001))
	}
	whole := func(b *instances.Builder, _, _, n instances.Var) { b.Require("", n.Equals(1e6+1)) }
	beyond := func(b *instances.Builder, x, _, _ instances.Var) { b.Require("", x.AtLeast(1.00001)) }
	trace := func(b *instances.Builder, x, _, _ instances.Var) { b.Require("", x.AtLeast(1e-9)) }
	for _, c := range []struct {
		name  string
		model model
		x     []float64
		want  bool
	}{
		{"a near miss", sum, []float64{0.5, 1.50001, 0}, true},
		{"a far miss", sum, []float64{0.5, 1.6, 0}, false},
		{"a step against a bound", sum, []float64{1, 0.99999, 0}, true},
		{"rows that depend on each other", twice, []float64{0.5, 1.50001, 0}, true},
		{"a step against another row", wedge, []float64{0.49999, 1.5, 0}, true},
		{"rows that contradict each other", contrary, []float64{0.5, 1.5, 0}, false},
		{"a row of integers", whole, []float64{0.5, 1, 1e6}, false},
		{"a row beyond a bound", beyond, []float64{1, 1, 0}, false},
		{"a variable at zero", trace, []float64{0, 1, 0}, true},
		{"a value that is no number", sum, []float64{math.NaN(), 1, 0}, false},
	} {
		var b instances.Builder
		c.model(&b, b.Continuous("x", 0, 1), b.Continuous("y", 0, 10), b.Integer("n", 0, 1e7))
		x := slices.Clone(c.x)
		got := mendedTightly(t.Context(), testmodels.Built(&b), x)
		if got != c.want || x[0] < 0 || x[0] > 1 || x[2] != c.x[2] {
			t.Errorf("%s: got %v at %v", c.name, got, x)
		}
	}
}

func TestADiscFarFromTheOriginIsMetToTheLastDigit(t *testing.T) {
	p := &instances.Problem{
		Variables: []instances.Variable{{Upper: math.Inf(1)}, {Upper: math.Inf(1)}},
		Rows: []instances.Row{{Body: instances.Quadratic{
			Constant: 3e5*3e5 + 5e6*5e6 - 400,
			Linear:   []instances.Term{{Var: 0, Coef: -6e5}, {Var: 1, Coef: -1e7}},
			Products: []instances.Product{{I: 0, J: 0, Coef: 1}, {I: 1, J: 1, Coef: 1}},
		}}},
	}
	x := []float64{3e5 + 12, 5e6 + 16.01}
	if !mendedTightly(t.Context(), p, x) || math.Abs(math.Hypot(x[0]-3e5, x[1]-5e6)-20) > 1e-8 {
		t.Errorf("the point becomes %v", x)
	}
}

func TestOnlyTheCallerAccepts(t *testing.T) {
	p, x := planted(rand.New(rand.NewPCG(2, 1)), 10, 5, 0)
	x[2] *= 1 + 1e-6
	asked := 0
	refuse := func() bool {
		asked++
		return false
	}
	if Point(t.Context(), p, x, refuse) || asked == 0 || asked > maxSteps {
		t.Errorf("the caller was asked %d times, and always refused", asked)
	}
}

// The point is at the apex of u² ≤ t², where t has no slope, and another row holds u.
func TestConeIsLeftAtItsApex(t *testing.T) {
	inf := math.Inf(1)
	p := &instances.Problem{
		Variables: []instances.Variable{{Upper: inf}, {Lower: -inf, Upper: inf}},
		Rows: []instances.Row{
			{
				Body:  instances.Quadratic{Products: []instances.Product{{I: 0, J: 0, Coef: 1}, {I: 1, J: 1, Coef: -1}}},
				Upper: inf,
			},
			{Body: instances.Quadratic{Linear: []instances.Term{{Var: 1, Coef: 1}}}, Lower: 1e-4, Upper: 1e-4},
		},
	}
	x := []float64{0, 1e-4}
	if !Point(t.Context(), p, x, func() bool { return p.Feasible(x) }) || math.Abs(x[0]-1e-4) > 1e-9 {
		t.Errorf("got %v", x)
	}
}
