package instances_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/filetest"
)

var infinity = math.Inf(1)

func constant(value float64) instances.Expr { return instances.Const(value) }

func fraction(value float64) *big.Rat { return new(big.Rat).SetFloat64(value) }

func nearestFloat(value *big.Rat) float64 {
	nearest, _ := value.Float64()
	return nearest
}

func fractionsOf(x []float64) (fractions []*big.Rat) {
	for _, value := range x {
		fractions = append(fractions, fraction(value))
	}
	return fractions
}

func timesExactly(factors ...*big.Rat) *big.Rat {
	product := big.NewRat(1, 1)
	for _, factor := range factors {
		product.Mul(product, factor)
	}
	return product
}

// anySize draws a number of either sign whose binary exponent is within ±spread.
func anySize(random *rand.Rand, spread int) float64 {
	return math.Ldexp((1+random.Float64())*float64(1-2*random.IntN(2)), random.IntN(2*spread+1)-spread)
}

func randomQuadratic(random *rand.Rand, variables int, coefficient func() float64) (q instances.Quadratic) {
	for range 1 + random.IntN(3) {
		q.Linear = append(q.Linear, instances.Term{Var: random.IntN(variables), Coef: coefficient()})
	}
	for range random.IntN(3) {
		q.Products = append(q.Products, instances.Product{
			I:    random.IntN(variables),
			J:    random.IntN(variables),
			Coef: coefficient(),
		})
	}
	return q.Simplified()
}

// nearMisses returns a model, and a point that misses each of its equations by 1e-9 to 1e-3 of the terms.
// Some values are zero or noise, and some sides are zero. Every variable has a bound that tells its size.
func nearMisses(random *rand.Rand, spread int) (p *instances.Problem, x []float64) {
	p = &instances.Problem{}
	for range 4 {
		value := anySize(random, spread)
		size := math.Abs(value)
		v := instances.Variable{Lower: -3 * size, Upper: infinity}
		switch random.IntN(6) {
		case 0:
			v.Lower = value - size/64
			v.Upper = value + size/64
		case 1:
			value *= 1e-8 * float64(random.IntN(2))
		}
		p.Variables = append(p.Variables, v)
		x = append(x, value)
	}
	for range 3 {
		body := randomQuadratic(random, len(x), func() float64 { return anySize(random, spread) })
		side := body.Value(x) * (1 + math.Pow(10, -3-6*random.Float64())*float64(1-2*random.IntN(2)))
		if j := random.IntN(2 * len(x)); j < len(x) && x[j] != 0 {
			body.Linear = append(body.Linear, instances.Term{Var: j, Coef: -side / x[j]})
			side = 0
		}
		p.Rows = append(p.Rows, instances.Row{Body: body, Lower: side, Upper: side})
	}
	return p, x
}

// refusedRows returns, for each row, whether the judge holds it against x.
func refusedRows(p *instances.Problem, tolerance instances.Tolerance, x []float64) []bool {
	refused := make([]bool, len(p.Rows))
	for _, v := range instances.NewJudge(p, tolerance).Violations(x) {
		if v.Kind == "row" {
			refused[v.Index] = !v.Tolerated()
		}
	}
	return refused
}

// inOtherUnits multiplies each variable by a power of two within 2^±40, and each row by one of at most 2^most.
func inOtherUnits(random *rand.Rand, p *instances.Problem, x []float64, most int) (*instances.Problem, []float64) {
	scaled := &instances.Problem{}
	var units, y []float64
	for j, v := range p.Variables {
		unit := math.Ldexp(1, random.IntN(81)-40)
		units = append(units, unit)
		y = append(y, x[j]*unit)
		scaled.Variables = append(scaled.Variables, instances.Variable{Lower: v.Lower * unit, Upper: v.Upper * unit})
	}
	for _, r := range p.Rows {
		unit := math.Ldexp(1, most-random.IntN(40))
		var body instances.Quadratic
		for _, t := range r.Body.Linear {
			body.Linear = append(body.Linear, instances.Term{Var: t.Var, Coef: t.Coef * unit / units[t.Var]})
		}
		for _, t := range r.Body.Products {
			t.Coef = t.Coef * unit / units[t.I] / units[t.J]
			body.Products = append(body.Products, t)
		}
		scaled.Rows = append(scaled.Rows, instances.Row{Body: body, Lower: r.Lower * unit, Upper: r.Upper * unit})
	}
	return scaled, y
}

func TestUnitsChangeNoVerdictBelowTheCap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	verdicts := map[bool]int{}
	for trial := range 2000 {
		p, x := nearMisses(random, 3)
		verdictsIn := func(most int) []bool {
			scaled, y := inOtherUnits(random, p, x, most)
			return refusedRows(scaled, instances.Tolerance{}, y)
		}
		// In rows this small no term reaches 1, so that the cap never binds.
		const small = -50
		first := verdictsIn(small)
		if second := verdictsIn(small); !slices.Equal(first, second) {
			t.Fatalf("trial %d: the rows that are refused are %v, and in other units %v", trial, first, second)
		}
		for i, refused := range verdictsIn(50) {
			verdicts[first[i]]++
			if first[i] && !refused {
				t.Fatalf("trial %d: row %d is tolerated only in large units", trial, i)
			}
		}
	}
	if verdicts[true] < 1000 || verdicts[false] < 1000 {
		t.Errorf("the verdicts are one-sided: %v", verdicts)
	}
}

// sizeOfTerms sums the sizes of the terms of q at x.
func sizeOfTerms(q instances.Quadratic, x []float64) (size float64) {
	for _, t := range q.Linear {
		size += math.Abs(t.Coef * x[t.Var])
	}
	for _, t := range q.Products {
		size += math.Abs(t.Coef * x[t.I] * x[t.J])
	}
	return size
}

func TestTheRuleBySidesIsTheCap(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	for trial := range 2000 {
		p, x := nearMisses(random, 12)
		share := []float64{1e-8, 1e-6, 1e-4}[trial%3]
		refused := refusedRows(p, instances.Tolerance{Share: share}, x)
		refusedBySides := refusedRows(p, instances.Tolerance{Share: share, BySides: true}, x)
		for i, r := range p.Rows {
			value := filetest.ExactValue(r.Body, fractionsOf(x))
			miss := math.Abs(nearestFloat(value.Sub(value, fraction(r.Lower))))
			allowed := share * max(1, math.Abs(r.Lower))
			spacing := 0x1p-50 * sizeOfTerms(r.Body, x)
			if miss > max(allowed, spacing) && (!refused[i] || !refusedBySides[i]) {
				t.Fatalf("trial %d: row %d may miss %g by %g", trial, i, r.Lower, miss)
			}
			if miss < allowed && refusedBySides[i] {
				t.Fatalf("trial %d: by its sides row %d may not miss %g by %g", trial, i, r.Lower, miss)
			}
		}
	}
}

func TestTheNearestPointToAFeasibleOneIsFeasible(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	for trial := range 2000 {
		const variables = 4
		p := &instances.Problem{}
		var exact []*big.Rat
		for range variables {
			exact = append(exact, timesExactly(fraction(anySize(random, 40)), big.NewRat(1, 3+random.Int64N(1000))))
		}
		// Each equation has a variable of its own, whose value makes it hold exactly.
		for range 3 {
			body := randomQuadratic(random, len(exact), func() float64 { return anySize(random, 30) })
			side := float64(random.IntN(2)) * nearestFloat(filetest.ExactValue(body, exact))
			coef := anySize(random, 30)
			rest := new(big.Rat).Sub(fraction(side), filetest.ExactValue(body, exact))
			body.Linear = append(body.Linear, instances.Term{Var: len(exact), Coef: coef})
			exact = append(exact, rest.Quo(rest, fraction(coef)))
			p.Rows = append(p.Rows, instances.Row{Body: body, Lower: side, Upper: side})
		}
		var x []float64
		for _, value := range exact {
			x = append(x, nearestFloat(value))
			p.Variables = append(p.Variables, instances.Variable{Lower: -infinity, Upper: infinity})
		}
		if judge := instances.NewJudge(p, instances.Tolerance{Share: 1e-12}); !judge.Feasible(x) {
			t.Fatalf("trial %d: %+v", trial, judge.Violations(x)[0])
		}
	}
}

func TestRowsOfIntegersAreExact(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 1))
	for trial := range 1000 {
		p := &instances.Problem{}
		var x []float64
		for range 4 {
			p.Variables = append(p.Variables, instances.Variable{Lower: -infinity, Upper: infinity, Integer: true})
			x = append(x, math.Round(anySize(random, 16)))
		}
		unit := math.Ldexp(1, random.IntN(60)-30)
		body := randomQuadratic(random, len(x), func() float64 { return unit * float64(1+random.IntN(999)) })
		for _, miss := range []float64{-1, 0, 1} {
			side := body.Value(x) + miss*unit
			p.Rows = []instances.Row{{Body: body, Lower: side, Upper: side}}
			if got := instances.NewJudge(p, instances.Tolerance{Share: 0.01}).Feasible(x); got != (miss == 0) {
				t.Fatalf("trial %d: Feasible is %v where %v misses %v by %v", trial, got, x, side, miss*unit)
			}
		}
	}
}

func TestVerdictsOnOrdinaryRows(t *testing.T) {
	integers := func(row func(m, n instances.Var) instances.Condition) *instances.Problem {
		var b instances.Builder
		b.Require("row", row(b.Integer("m", 0, infinity), b.Integer("n", 0, infinity)))
		return build(t, &b)
	}
	continuous := func(row func(x, y instances.Var) instances.Condition) *instances.Problem {
		var b instances.Builder
		b.Require("row", row(b.Continuous("x", 0, infinity), b.Continuous("y", 0, infinity)))
		return build(t, &b)
	}
	tenths := integers(func(m, n instances.Var) instances.Condition { return m.Scale(0.1).Plus(n.Scale(0.2)).Equals(0.3) })
	cents := integers(func(m, n instances.Var) instances.Condition { return m.Scale(0.01).Plus(n).Equals(500000.01) })
	factors := integers(func(m, n instances.Var) instances.Condition { return m.Times(n).Equals(9999 * 10001) })
	water := continuous(func(x, y instances.Var) instances.Condition { return x.Times(y).Equals(1e-14) })
	pascals := continuous(func(x, y instances.Var) instances.Condition {
		return x.Squared().Minus(y.Squared().Scale(2)).Equals(0)
	})
	disc := continuous(func(x, y instances.Var) instances.Condition {
		return x.Minus(constant(3e5 + 0.1)).Squared().Plus(y.Minus(constant(5e6 + 0.1)).Squared()).AtMost(400)
	})
	for _, c := range []struct {
		name              string
		p                 *instances.Problem
		x                 []float64
		feasible, bySides bool
	}{
		{"tenths", tenths, []float64{1, 1}, true, true},
		{"tenths", tenths, []float64{3, 0}, true, true},
		{"tenths", tenths, []float64{2, 1}, false, false},
		{"cents", cents, []float64{50000001, 0}, true, true},
		{"cents", cents, []float64{50000000, 0}, false, true},
		{"factors", factors, []float64{9999, 10001}, true, true},
		{"factors", factors, []float64{10000, 10000}, false, true},
		{"water", water, []float64{1e-7, 1e-7}, true, true},
		{"water", water, []float64{1e-3, 1e-11}, true, true},
		{"water", water, []float64{1e-7, 1.001e-7}, false, true},
		{"water", water, []float64{0, 0}, false, true},
		{"pascals", pascals, []float64{7e6 * math.Sqrt2, 7e6}, true, true},
		{"pascals", pascals, []float64{7e6*math.Sqrt2 + 1e-7, 7e6}, false, false},
		{"disc", disc, []float64{3e5 + 12.1, 5e6 + 16.1}, true, true},
		{"disc", disc, []float64{3e5 + 12.1, 5e6 + 16.101}, false, false},
	} {
		for bySides, want := range map[bool]bool{false: c.feasible, true: c.bySides} {
			if got := instances.NewJudge(c.p, instances.Tolerance{BySides: bySides}).Feasible(c.x); got != want {
				t.Errorf("%s at %v, with BySides %v: Feasible is %v", c.name, c.x, bySides, got)
			}
		}
	}
}

func TestTheObjectiveAgreesWithFractions(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 1))
	for trial := range 200 {
		var b instances.Builder
		slope := b.Free("slope")
		offset := b.Free("offset")
		x := []float64{random.NormFloat64(), 0}
		x[1] = -1.7e9 * x[0]
		var objective instances.Expr
		want := new(big.Rat)
		for range 1 + random.IntN(8) {
			time := 1.7e9 + 100*random.Float64()
			reading := 100 * random.NormFloat64()
			weight := random.Float64()
			residual := slope.Scale(time).Plus(offset, constant(-reading))
			terms := []instances.Term{{Var: 0, Coef: time}, {Var: 1, Coef: 1}}
			value := filetest.ExactValue(instances.Quadratic{Constant: -reading, Linear: terms}, fractionsOf(x))
			objective = objective.Plus(residual.Squared().Scale(weight))
			want.Add(want, timesExactly(value, value, fraction(weight)))
		}
		b.Minimize(objective)
		p := build(t, &b)
		if got := instances.NewJudge(p, instances.Tolerance{}).Objective(x); got != nearestFloat(want) {
			t.Fatalf("trial %d: the objective is %v, want %v", trial, got, nearestFloat(want))
		}
		written := p.AsWritten()
		for len(x) < len(written.Variables) {
			x = append(x, math.NaN()) // the judge computes the helpers
		}
		if got := instances.NewJudge(written, instances.Tolerance{}).Objective(x); got != nearestFloat(want) {
			t.Fatalf("trial %d: that of the written form is %v, want %v", trial, got, nearestFloat(want))
		}
	}
}

func TestSnap(t *testing.T) {
	whole := instances.Variable{Lower: -5, Upper: 5, Integer: true}
	semi := instances.Variable{Lower: 2, Upper: 5, Semi: true}
	for _, c := range []struct {
		variable    instances.Variable
		tolerance   instances.Tolerance
		value, want float64
	}{
		{whole, instances.Tolerance{}, 2 + 1e-7, 2},
		{whole, instances.Tolerance{}, -1e-7, 0},
		{whole, instances.Tolerance{}, 2.0001, 2.0001},
		{whole, instances.Tolerance{Share: 1e-3}, 2.0001, 2},
		{whole, instances.Tolerance{Share: 1e-9}, 2 + 1e-7, 2 + 1e-7},
		{whole, instances.Tolerance{}, 6, 6},
		{instances.Variable{Upper: 1}, instances.Tolerance{}, 1 + 1e-7, 1},
		{instances.Variable{Upper: 1}, instances.Tolerance{}, 1 - 1e-7, 1 - 1e-7},
		{instances.Variable{Upper: 1}, instances.Tolerance{}, -1e-9, 0},
		{instances.Variable{Upper: 1}, instances.Tolerance{}, 1.001, 1.001},
		{instances.Variable{Upper: 1}, instances.Tolerance{}, infinity, infinity},
		{instances.Variable{Upper: 1e-12}, instances.Tolerance{}, 2e-12, 2e-12},
		{instances.Variable{Upper: 1e-12}, instances.Tolerance{}, -1e-21, 0},
		{instances.Variable{Upper: 1e-12}, instances.Tolerance{BySides: true}, 2e-12, 1e-12},
		{instances.Variable{Lower: 1.7e9, Upper: 1.7e9 + 60}, instances.Tolerance{}, 1.7e9 + 61, 1.7e9 + 61},
		{instances.Variable{Lower: 1.7e9, Upper: 1.7e9 + 60}, instances.Tolerance{}, 1.7e9 + 60.00001, 1.7e9 + 60},
		{semi, instances.Tolerance{}, 1e-9, 0},
		{semi, instances.Tolerance{}, 2 - 1e-7, 2},
		{semi, instances.Tolerance{}, 1, 1},
	} {
		judge := instances.NewJudge(&instances.Problem{Variables: []instances.Variable{c.variable}}, c.tolerance)
		x := []float64{c.value}
		if c.value != c.want && judge.Feasible(x) {
			t.Errorf("%+v: %v is feasible before it is moved", c.variable, c.value)
		}
		judge.Snap(x)
		if math.Float64bits(x[0]) != math.Float64bits(c.want) {
			t.Errorf("%+v with %+v: %v becomes %v, want %v", c.variable, c.tolerance, c.value, x[0], c.want)
		}
	}
}

func TestAHelperCannotHideAMiss(t *testing.T) {
	square := &instances.Quadratic{Products: []instances.Product{{I: 0, J: 0, Coef: 1}}}
	p := &instances.Problem{
		Variables: []instances.Variable{{Upper: 9}, {Upper: 81, Definition: square}},
		Rows:      []instances.Row{{Body: instances.Quadratic{Products: []instances.Product{{I: 0, J: 1, Coef: 1}}}, Upper: 8}},
	}
	judge := instances.NewJudge(p, instances.Tolerance{})
	var kinds []string
	for _, v := range judge.Violations([]float64{3, 1}) {
		kinds = append(kinds, v.Kind)
	}
	if !slices.Equal(kinds, []string{"definition", "row"}) {
		t.Errorf("3³ ≤ 8 with a false square misses %v", kinds)
	}
	x := []float64{2, math.NaN()}
	if judge.Feasible(x) {
		t.Error("a point without its helper is feasible")
	}
	judge.Snap(x)
	if x[1] != 4 || !judge.Feasible(x) {
		t.Errorf("the point becomes %v", x)
	}
}

func TestSetsAndIndicatorsInAnyUnit(t *testing.T) {
	for _, unit := range []float64{1, 0x1p-20, 0x1p-60} {
		for _, c := range []struct {
			order    int
			x        []float64
			on       float64
			feasible bool
		}{
			{1, []float64{0, 1, 0}, 0, true},
			{1, []float64{1e-9, 1, 1e-9}, 0, true},
			{1, []float64{1e-4, 1, 0}, 0, false},
			{2, []float64{1, 1, 1e-9}, 0, true},
			{2, []float64{1, 0, 1e-4}, 0, false},
			{2, []float64{0, 0.5, 0}, 1, true},
			{2, []float64{0, 0.5 + 1e-8, 0}, 1, true},
			{2, []float64{0, 0.5001, 0}, 1, false},
			{2, []float64{0, 0.5001, 0}, 0, true},
		} {
			var b instances.Builder
			members := []instances.Var{b.Continuous("a", 0, unit), b.Continuous("b", 0, unit), b.Continuous("c", 0, unit)}
			b.OrderedSet("set", c.order, members...)
			b.RequireIf("half", b.Binary("on"), 1, members[1].AtMost(unit/2))
			x := []float64{c.x[0] * unit, c.x[1] * unit, c.x[2] * unit, c.on}
			if got := build(t, &b).Feasible(x); got != c.feasible {
				t.Errorf("%+v in units of %g: Feasible is %v", c, unit, got)
			}
		}
	}
}

func TestFaultsComeBeforeLargerMissesThatAreTolerated(t *testing.T) {
	var b instances.Builder
	b.Require("loose", b.Free("x").AtMost(1))
	b.Require("tiny", b.Free("y").AtMost(1e-12))
	b.Require("small", b.Free("z").AtMost(1e-10))
	var names []string
	for _, v := range build(t, &b).Violations([]float64{1 + 1e-7, 2e-12, 2e-10}) {
		if v.Tolerated() != (v.Name == "loose") {
			t.Errorf("%+v", v)
		}
		names = append(names, v.Name)
	}
	if !slices.Equal(names, []string{"small", "tiny", "loose"}) {
		t.Errorf("the order is %v", names)
	}
}

func TestAnOverflowIsNeverFeasible(t *testing.T) {
	var b instances.Builder
	x := b.Free("x")
	y := b.Free("y")
	b.Require("row", x.Squared().Minus(y.Squared()).AtMost(0))
	p := build(t, &b)
	for _, point := range [][]float64{{2e200, 1e200}, {1e200, 0}, {math.NaN(), 0}, {0, infinity}, {0}, nil} {
		if p.Feasible(point) {
			t.Errorf("%v is feasible", point)
		}
	}
}

func TestOneJudgeServesManyGoroutines(t *testing.T) {
	p, x := nearMisses(rand.New(rand.NewPCG(6, 1)), 3)
	want := p.Violations(x)
	judge := instances.NewJudge(p, instances.Tolerance{})
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			if got := judge.Violations(x); !slices.Equal(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		})
	}
	group.Wait()
}
