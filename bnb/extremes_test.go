package bnb_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// extremeModel returns a small model whose numbers span most of float64, and of which the origin is feasible.
func extremeModel(random *rand.Rand) *instances.Problem {
	size := func() float64 {
		decades := oneOf(random, 3, 20, 150)
		return math.Pow(10, float64(random.IntN(2*decades)-decades))
	}
	end := func() float64 { return oneOf(random, 0, size(), math.Inf(1)) }
	p := &instances.Problem{Maximize: random.IntN(2) == 0}
	function := func() (q instances.Quadratic) {
		variable := func() int { return random.IntN(len(p.Variables)) }
		for range 1 + random.IntN(3) {
			q.Linear = append(q.Linear, instances.Term{Var: variable(), Coef: random.NormFloat64() * size()})
		}
		for range random.IntN(3) {
			q.Products = append(q.Products, instances.Product{I: variable(), J: variable(), Coef: random.NormFloat64() * size()})
		}
		return q
	}
	for range 3 {
		p.Variables = append(p.Variables, instances.Variable{Lower: -end(), Upper: end(), Integer: random.IntN(4) == 0})
	}
	for range random.IntN(3) {
		helper := instances.Variable{Lower: math.Inf(-1), Upper: math.Inf(1), Definition: new(function())}
		p.Variables = append(p.Variables, helper)
	}
	p.Objective = function()
	for range random.IntN(4) {
		p.Rows = append(p.Rows, instances.Row{Body: function(), Lower: -end(), Upper: end()})
	}
	return p
}

func TestExtremeNumbersGiveNoWrongAnswer(t *testing.T) {
	for seed := range 10 * *models {
		p := extremeModel(rand.New(rand.NewPCG(seed, 3)))
		r, err := bnb.Solve(t.Context(), p, bnb.Options{Threads: 1, NodeLimit: 10})
		if err != nil || !(senseOf(p)*r.Bound <= 1e-6) || r.X != nil && !p.Feasible(r.X) {
			t.Errorf("seed %d: got %s with %+v and the error %v, where the origin has the value 0",
				seed, r.Status, r.Progress, err)
		}
	}
}
