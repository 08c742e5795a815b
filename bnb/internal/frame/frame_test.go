package frame_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/bnb/internal/frame"
	"github.com/parabolic/parabolic/instances"
)

// randomModel returns a model whose variables live in boxes of width 4 that start at origins, with products
// of sums and a helper of higher degree.
func randomModel(random *rand.Rand, origins []float64) *instances.Problem {
	p := &instances.Problem{}
	for j, origin := range origins {
		p.Variables = append(p.Variables, instances.Variable{Lower: origin, Upper: origin + 4, Integer: j == 0})
	}
	define := func(q instances.Quadratic) int {
		p.Variables = append(p.Variables, instances.Variable{Lower: math.Inf(-1), Upper: math.Inf(1), Definition: &q})
		return len(p.Variables) - 1
	}
	sum := func() int {
		var q instances.Quadratic
		for _, j := range random.Perm(len(origins))[:2] {
			coef := float64(1+random.IntN(9)) / 4
			q.Linear = append(q.Linear, instances.Term{Var: j, Coef: coef})
			q.Constant -= coef * origins[j]
		}
		return define(q)
	}
	product := func(i, j int) instances.Quadratic {
		return instances.Quadratic{
			Constant: random.Float64(),
			Products: []instances.Product{{I: i, J: j, Coef: random.NormFloat64()}},
		}
	}
	p.Objective = product(define(product(sum(), sum())), sum())
	for range 3 {
		p.Rows = append(p.Rows, instances.Row{Body: product(sum(), sum()), Lower: -900, Upper: 900})
	}
	return p
}

// exactValues returns the variables and helpers of p at x, in fractions.
func exactValues(p *instances.Problem, x []float64) (values []*big.Rat) {
	for j, v := range p.Variables {
		if v.Definition != nil {
			values = append(values, exactValue(*v.Definition, values))
		} else {
			values = append(values, new(big.Rat).SetFloat64(x[j]))
		}
	}
	return values
}

func exactValue(q instances.Quadratic, x []*big.Rat) *big.Rat {
	sum := new(big.Rat).SetFloat64(q.Constant)
	for _, t := range q.Linear {
		term := new(big.Rat).SetFloat64(t.Coef)
		sum.Add(sum, term.Mul(term, x[t.Var]))
	}
	for _, t := range q.Products {
		term := new(big.Rat).SetFloat64(t.Coef)
		sum.Add(sum, term.Mul(term.Mul(term, x[t.I]), x[t.J]))
	}
	return sum
}

// checkSamePoint fails unless a feasible x is feasible in the frame, has its exact value there, and comes back.
func checkSamePoint(t *testing.T, p *instances.Problem, f *frame.Frame, x []float64) {
	t.Helper()
	y := f.Project(x)
	want, _ := exactValue(p.Objective, exactValues(p, x)).Float64()
	if got := f.Problem.Objective.Value(y); math.Abs(got-want) > 1e-10*max(1, math.Abs(want)) {
		t.Errorf("the objective at %v is %.15g in the frame, want %.15g", x, got, want)
	}
	if !f.Problem.Feasible(y) {
		t.Errorf("%v is not feasible in the frame: %+v", x, f.Problem.Violations(y)[0])
	}
	if back := f.Recover(y)[:len(x)]; !slices.Equal(back, x) {
		t.Errorf("%v comes back as %v", x, back)
	}
}

func TestFrameKeepsPointsAndValues(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 1))
		origins := make([]float64, 4)
		for j := range origins {
			origins[j] = math.Round(random.NormFloat64() * math.Pow(10, float64(random.IntN(12))))
		}
		p := randomModel(random, origins)
		x := slices.Clone(origins)
		for j := range x {
			x[j] += float64(random.IntN(4))
		}
		if !p.Feasible(snapped(p, x)) {
			continue
		}
		for _, options := range []frame.Options{{}, {Keep: len(p.Variables)}, {Around: x}} {
			t.Run(fmt.Sprint(seed), func(t *testing.T) { checkSamePoint(t, p, frame.Choose(t.Context(), p, options), x) })
		}
	}
}

func snapped(p *instances.Problem, x []float64) []float64 {
	full := slices.Concat(x, make([]float64, len(p.Variables)-len(x)))
	p.Snap(full)
	return full
}

// inOtherUnits returns p with its continuous variables, helpers and rows scaled by random powers of two.
func inOtherUnits(p *instances.Problem, random *rand.Rand) *instances.Problem {
	units := make([]float64, len(p.Variables))
	scaled := func(q instances.Quadratic, factor float64) instances.Quadratic {
		q = q.Scaled(factor)
		for k, t := range q.Linear {
			q.Linear[k].Coef *= units[t.Var]
		}
		for k, t := range q.Products {
			q.Products[k].Coef *= units[t.I] * units[t.J]
		}
		return q
	}
	other := &instances.Problem{}
	for j, v := range p.Variables {
		units[j] = 1
		if !v.Integer {
			units[j] = math.Ldexp(1, random.IntN(81)-40)
		}
		v.Lower, v.Upper = v.Lower/units[j], v.Upper/units[j]
		if v.Definition != nil {
			v.Definition = new(scaled(*v.Definition, 1/units[j]))
		}
		other.Variables = append(other.Variables, v)
	}
	other.Objective = scaled(p.Objective, 1)
	for _, r := range p.Rows {
		factor := math.Ldexp(1, random.IntN(101)-50)
		other.Rows = append(other.Rows, instances.Row{
			Body:  scaled(r.Body, factor),
			Lower: factor * r.Lower,
			Upper: factor * r.Upper,
		})
	}
	return other
}

func TestFrameIsTheSameInAnyUnits(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 2))
		p := randomModel(random, []float64{0, -2, 1e9, 30})
		want := frame.Choose(t.Context(), p, frame.Options{}).Problem
		if got := frame.Choose(t.Context(), inOtherUnits(p, random), frame.Options{}).Problem; !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d: got\n%+v\nwant\n%+v", seed, got, want)
		}
	}
}

func TestValleyIsSheared(t *testing.T) {
	for _, limit := range []float64{math.Inf(1), 1e12} {
		var b instances.Builder
		slope := b.Continuous("slope", -limit, limit)
		level := b.Continuous("level", -limit, limit)
		var sum instances.Expr
		for k, observed := range []float64{1, 3, 2, 4} {
			sum = sum.Plus(slope.Scale(1.6e9+float64(k)).Plus(level, instances.Const(-observed)).Squared())
		}
		b.Minimize(sum)
		built, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		p := built.AsWritten()
		f := frame.Choose(t.Context(), p, frame.Options{})
		checkSamePoint(t, p, f, []float64{0.75, 1.25 - 1.2e9})
		for _, product := range f.Problem.Objective.Products {
			size := math.Abs(product.Coef)
			isSquare := product.I == product.J
			if isSquare && (size < 0.1 || size > 1e3) || !isSquare && size > 1e-3 {
				t.Errorf("with the limit %g, the objective is %+v", limit, f.Problem.Objective)
			}
		}
	}
}

// One row in a unit of its own would make any two columns look parallel.
func TestUnitOfARowCausesNoShear(t *testing.T) {
	p := &instances.Problem{Variables: slices.Repeat([]instances.Variable{{Lower: math.Inf(-1), Upper: math.Inf(1)}}, 2)}
	for _, coefs := range [][2]float64{{1e9, 2e9}, {3, -1}, {-1, -1}} {
		body := instances.Quadratic{Linear: []instances.Term{{Var: 0, Coef: coefs[0]}, {Var: 1, Coef: coefs[1]}}}
		p.Rows = append(p.Rows, instances.Row{Body: body, Lower: math.Inf(-1), Upper: 1})
	}
	if got := frame.Choose(t.Context(), p, frame.Options{}).Problem; len(got.Variables) != 2 {
		t.Errorf("got %+v", got)
	}
}

// Each helper of the chain adds a variable to the one before it, and is squared.
func TestLongChainStaysLinear(t *testing.T) {
	const length = 20_000
	p := &instances.Problem{Variables: slices.Repeat([]instances.Variable{{Upper: 1}}, length)}
	for j := range length {
		last := len(p.Variables) - 1
		definition := instances.Quadratic{Linear: []instances.Term{{Var: j, Coef: 1}, {Var: last, Coef: 1}}}
		p.Variables = append(p.Variables, instances.Variable{Lower: math.Inf(-1), Upper: math.Inf(1), Definition: &definition})
		p.Objective.Products = append(p.Objective.Products, instances.Product{I: last + 1, J: last + 1, Coef: 1})
	}
	f := frame.Choose(t.Context(), p, frame.Options{})
	if terms := len(f.Problem.Objective.Products); terms > 50*length {
		t.Errorf("the objective has %d products", terms)
	}
	checkSamePoint(t, p, f, slices.Repeat([]float64{0.5}, length))
}

func TestOverflowLeavesTheModelAsItIs(t *testing.T) {
	p := &instances.Problem{
		Variables: []instances.Variable{{Lower: 1e200, Upper: 1e200}},
		Objective: instances.Quadratic{Products: []instances.Product{{Coef: 1}}},
	}
	if got := frame.Choose(t.Context(), p, frame.Options{}).Problem; got != p {
		t.Errorf("got %+v", got)
	}
}
