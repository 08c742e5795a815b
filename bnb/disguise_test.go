package bnb_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// disguised returns a problem with the same optimal value: its variables are permuted, scaled and
// shifted, its rows are scaled, some bounds have become rows, and the objective may be behind a row.
// All factors are powers of two, up to 2^reach, so that no rounding moves a vertex.
func disguised(p *instances.Problem, random *rand.Rand, reach int) *instances.Problem {
	var b instances.Builder
	x := make([]instances.Expr, len(p.Variables))
	for _, j := range random.Perm(len(x)) {
		x[j] = disguisedVariable(&b, p.Variables[j], random, reach)
	}
	rewrite := func(q instances.Quadratic) instances.Expr {
		e := instances.Const(q.Constant)
		for _, t := range q.Linear {
			e = e.Plus(x[t.Var].Scale(t.Coef))
		}
		for _, t := range q.Products {
			e = e.Plus(x[t.I].Times(x[t.J]).Scale(t.Coef))
		}
		return e
	}
	for _, r := range p.Rows {
		scale := math.Ldexp(1, random.IntN(reach))
		b.Require("", rewrite(r.Body).Scale(scale).Between(scale*r.Lower, scale*r.Upper))
	}
	objective := rewrite(p.Objective).Scale(senseOf(p))
	if kind := random.IntN(4); kind < 2 {
		t := b.Free("")
		b.Require("", t.Minus(objective).Between(0, []float64{0, math.Inf(1)}[kind]))
		objective = t.Expr
	}
	b.Minimize(objective)
	result, _ := b.Build()
	return result
}

func disguisedVariable(b *instances.Builder, v instances.Variable, random *rand.Rand, reach int) instances.Expr {
	scale, shift := float64(1-2*random.IntN(2)), float64(random.IntN(2)*(random.IntN(41)-20))
	add := b.Integer
	if !v.Integer {
		scale, add = math.Ldexp(scale, random.IntN(2*reach+1)-reach), b.Continuous
	}
	lower, upper := (v.Lower-shift)/scale, (v.Upper-shift)/scale
	if random.IntN(4) > 0 {
		return add("", min(lower, upper), max(lower, upper)).Scale(scale).Plus(instances.Const(shift))
	}
	x := add("", math.Inf(-1), math.Inf(1)).Scale(scale).Plus(instances.Const(shift))
	b.Require("", x.Minus(instances.Const(v.Lower)).Times(x.Minus(instances.Const(v.Upper))).Scale(64).AtMost(0))
	return x
}

// reshuffled permutes a problem's rows, may add the sum of two of them, and may flip its sense.
func reshuffled(p *instances.Problem, random *rand.Rand) *instances.Problem {
	random.Shuffle(len(p.Rows), func(a, b int) { p.Rows[a], p.Rows[b] = p.Rows[b], p.Rows[a] })
	if len(p.Rows) > 0 && random.IntN(2) == 0 {
		a, b := p.Rows[0], p.Rows[len(p.Rows)-1]
		a.Body = instances.Quadratic{
			Constant: a.Body.Constant + b.Body.Constant,
			Linear:   slices.Concat(a.Body.Linear, b.Body.Linear), Products: slices.Concat(a.Body.Products, b.Body.Products),
		}
		a.Lower, a.Upper = a.Lower+b.Lower, a.Upper+b.Upper
		p.Rows = append(p.Rows, a)
	}
	if p.Maximize = random.IntN(2) == 0; p.Maximize {
		p.Objective = p.Objective.Scaled(-1)
	}
	return p
}

func randomOptions(t *testing.T, random *rand.Rand) bnb.Options {
	rule, err := bnb.BrancherNamed([]string{"auto", "auto", "most-violated", "pseudocost", "reliability"}[random.IntN(5)])
	if err != nil {
		t.Fatal(err)
	}
	kinds := append(bnb.AllBounds(), bnb.AutoBounds, bnb.AutoBounds)
	return bnb.Options{
		Threads: []int{1, 1, 2, 5}[random.IntN(4)], Deterministic: random.IntN(2) == 0, Seed: random.Uint64(),
		Brancher: rule, Bounds: kinds[random.IntN(len(kinds))],
	}
}

func checkDisguise(t *testing.T, p *instances.Problem, random *rand.Rand) {
	known := bruteForce(p)
	plain := checkSolves(t, p, bnb.Options{Threads: 1}, known)
	twin := reshuffled(disguised(p, random, 1+random.IntN(20)), random)
	r := checkSolves(t, twin, randomOptions(t, random), known)
	// A point may use the rows' tolerance, which is worth up to its square root where there is no interior.
	if a, b := senseOf(p)*plain.Objective, senseOf(twin)*r.Objective; a != b && !(math.Abs(a-b) <= 0.02*max(1, math.Abs(a))) {
		t.Errorf("the optimum %g has become %g", a, b)
	}
}

// For a long run: go test ./bnb -run Disguise -models 8400 -patience 2s.
func TestDisguiseKeepsTheOptimum(t *testing.T) { forEachModel(t, checkDisguise) }

// In these models a row's constant is huge, so a tolerance relative to its side after presolve would be far too wide,
// or a variable is left with an interval of rounding errors.
func TestRowsKeepTheirToleranceThroughPresolve(t *testing.T) {
	for _, s := range shapes {
		for _, seed := range map[string][]uint64{"continuous": {2481}, "on-off": {571, 2405}, "big-M": {90, 705, 6283, 7180}, "cones": {183, 1025, 1254, 2301}}[s.name] {
			checkDisguise(t, randomModel(s, seed), rand.New(rand.NewPCG(seed, 1)))
		}
	}
}

// In these models the induced basis keeps finding fault with a variable whose interval is a point already.
func TestInducedBasisSplitsWideVariables(t *testing.T) {
	for _, s := range shapes {
		for _, seed := range map[string][]uint64{"mixed": {717, 1313}, "continuous": {869}, "big-M": {467}, "cones": {812}}[s.name] {
			p := randomModel(s, seed)
			checkSolves(t, disguised(p, rand.New(rand.NewPCG(seed, 1)), 10), bnb.Options{Threads: 1, Bounds: bnb.SDPBounds}, bruteForce(p))
		}
	}
}

// Presolve fixes variables to within rounding and solves parts to within a gap. In these models
// that error decides between feasible and infeasible, or between an objective of zero and more.
func TestErrorsOfPresolveAreAllowedFor(t *testing.T) {
	for _, s := range shapes {
		for _, seed := range map[string][]uint64{"cones": {765}, "box": {2151}, "mixed": {2747, 2939}, "on-off": {864, 2388}}[s.name] {
			p := randomModel(s, seed)
			checkSolves(t, disguised(p, rand.New(rand.NewPCG(seed, 1)), 10), bnb.Options{Threads: 1}, bruteForce(p))
		}
	}
}
