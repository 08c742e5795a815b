package bnb_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// disguised returns a problem with the same optimal value: its variables are permuted, scaled and
// shifted, its rows are scaled, some bounds have become rows, and the objective may be behind a row.
// All factors are powers of two, so that no rounding moves a vertex.
func disguised(p *instances.Problem, random *rand.Rand) *instances.Problem {
	var b instances.Builder
	x := make([]instances.Expr, len(p.Variables))
	for _, j := range random.Perm(len(x)) {
		x[j] = disguisedVariable(&b, p.Variables[j], random)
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
		scale := math.Ldexp(1, random.IntN(10))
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

func disguisedVariable(b *instances.Builder, v instances.Variable, random *rand.Rand) instances.Expr {
	scale, shift := float64(1-2*random.IntN(2)), float64(random.IntN(2)*(random.IntN(41)-20))
	add := b.Integer
	if !v.Integer {
		scale, add = math.Ldexp(scale, random.IntN(21)-10), b.Continuous
	}
	lower, upper := (v.Lower-shift)/scale, (v.Upper-shift)/scale
	if random.IntN(4) > 0 {
		return add("", min(lower, upper), max(lower, upper)).Scale(scale).Plus(instances.Const(shift))
	}
	x := add("", math.Inf(-1), math.Inf(1)).Scale(scale).Plus(instances.Const(shift))
	b.Require("", x.Minus(instances.Const(v.Lower)).Times(x.Minus(instances.Const(v.Upper))).Scale(64).AtMost(0))
	return x
}

func TestDisguiseKeepsTheOptimum(t *testing.T) {
	for _, s := range shapes {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			for seed := range *models {
				t.Run(fmt.Sprint(seed), func(t *testing.T) {
					p, kinds := randomModel(s, seed), bnb.AllBounds()
					options := bnb.Options{Threads: 1, Bounds: kinds[seed%uint64(len(kinds))]}
					checkSolves(t, disguised(p, rand.New(rand.NewPCG(seed, 1))), options, bruteForce(p))
				})
			}
		})
	}
}

// In these models the induced basis keeps finding fault with a variable whose interval is a point already.
func TestInducedBasisSplitsWideVariables(t *testing.T) {
	for _, s := range shapes {
		for _, seed := range map[string][]uint64{"mixed": {717, 1313}, "continuous": {869}, "big-M": {467}, "cones": {812}}[s.name] {
			p := randomModel(s, seed)
			checkSolves(t, disguised(p, rand.New(rand.NewPCG(seed, 1))), bnb.Options{Threads: 1, Bounds: bnb.SDPBounds}, bruteForce(p))
		}
	}
}

// Presolve fixes variables to within rounding and solves parts to within a gap. In these models
// that error decides between feasible and infeasible, or between an objective of zero and more.
func TestErrorsOfPresolveAreAllowedFor(t *testing.T) {
	for _, s := range shapes {
		for _, seed := range map[string][]uint64{"cones": {765}, "box": {2151}, "mixed": {2747, 2939}, "on-off": {864, 2388}}[s.name] {
			p := randomModel(s, seed)
			checkSolves(t, disguised(p, rand.New(rand.NewPCG(seed, 1))), bnb.Options{Threads: 1}, bruteForce(p))
		}
	}
}
