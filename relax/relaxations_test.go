package relax_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

func sparseQuadratic(rng *rand.Rand, n int, density float64) (q instances.Quadratic) {
	for i := range n {
		q.Linear = append(q.Linear, instances.Term{Var: i, Coef: rng.NormFloat64()})
		for j := range i + 1 {
			if rng.Float64() < density {
				q.Products = append(q.Products, instances.Product{I: i, J: j, Coef: rng.NormFloat64()})
			}
		}
	}
	return q
}

// plantedModel returns a model of binary, integer and continuous variables, and a feasible point.
func plantedModel(rng *rand.Rand, n int) (*instances.Problem, []float64) {
	p := &instances.Problem{Objective: sparseQuadratic(rng, n, 0.5)}
	x := make([]float64, n)
	for j := range x {
		v := []instances.Variable{
			{Upper: 1, Integer: true},
			{Lower: -1, Upper: 2, Integer: true},
			{Lower: -3 * rng.Float64(), Upper: 1},
		}[rng.IntN(3)]
		x[j] = v.Lower + rng.Float64()*(v.Upper-v.Lower)
		if v.Integer {
			x[j] = math.Round(x[j])
		}
		p.Variables = append(p.Variables, v)
	}
	for i := range 3 {
		row := instances.Row{Body: sparseQuadratic(rng, n, 0.15*float64(i))}
		row.Lower, row.Upper = row.Body.Value(x)-rng.Float64(), row.Body.Value(x)+rng.Float64()
		if i == 2 {
			row.Lower, row.Upper = row.Body.Value(x), row.Body.Value(x)
		}
		p.Rows = append(p.Rows, row)
	}
	return p, x
}

func TestInducedBasisIsAsStrongAsSDP(t *testing.T) {
	stronger := 0
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p, x := plantedModel(rng, 3+rng.IntN(8))
		semidefinite := sdp(t, p, relax.Settings{})
		standard := parabolic(t, p, relax.Settings{})
		induced := parabolic(t, p, relax.Settings{Basis: semidefinite.InducedBasis})
		slack := 1e-5 * max(1, math.Abs(semidefinite.Value))
		if !(math.Abs(induced.Bound-semidefinite.Value) < slack && math.Abs(semidefinite.Bound-semidefinite.Value) < slack) {
			t.Errorf("seed %d: SDP value %.8g, its bound %.8g, induced bound %.8g",
				seed, semidefinite.Value, semidefinite.Bound, induced.Bound)
		}
		disordered := standard.Bound > semidefinite.Bound+slack || semidefinite.Bound > p.Objective.Value(x)
		if disordered || !(standard.Bound > standard.Value-slack) {
			t.Errorf("seed %d: standard %g (value %g), SDP %g, feasible %g",
				seed, standard.Bound, standard.Value, semidefinite.Bound, p.Objective.Value(x))
		}
		if standard.Bound < semidefinite.Bound-0.01 {
			stronger++
		}
	}
	if stronger < 10 {
		t.Errorf("the basis mattered in only %d models", stronger)
	}
}

func TestMaximisingMirrorsMinimising(t *testing.T) {
	p, _ := plantedModel(rand.New(rand.NewPCG(1, 2)), 6)
	minimum := parabolic(t, p, relax.Settings{})
	p.Maximize = true
	p.Objective = p.Objective.Scaled(-1)
	maximum := parabolic(t, p, relax.Settings{})
	if maximum.Bound != -minimum.Bound || maximum.Value != -minimum.Value || maximum.Multipliers[2] != -minimum.Multipliers[2] {
		t.Errorf("%+v does not mirror %+v", maximum, minimum)
	}
}

// Theorem 1: with a zero objective, the penalty returns the feasible point at its centre.
func TestPenaltyReturnsFeasibleCentre(t *testing.T) {
	for seed := range uint64(10) {
		p, x := plantedModel(rand.New(rand.NewPCG(seed, 3)), 6)
		p.Objective = instances.Quadratic{}
		s := parabolic(t, p, relax.Settings{Penalty: &relax.Penalty{Eta: 1, Center: x}})
		if s.Trace > 1e-7 || !floats.EqualApprox(s.Point, x, 1e-4) || !math.IsInf(s.Bound, -1) {
			t.Errorf("seed %d: point %v with trace %g and bound %g, want %v", seed, s.Point, s.Trace, s.Bound, x)
		}
	}
}

func TestRelaxationsRejectBadSettings(t *testing.T) {
	block := func(vectors *mat.Dense, variables ...int) relax.Settings {
		return relax.Settings{Basis: relax.Basis{{Variables: variables, Vectors: vectors}}}
	}
	nan := slices.Repeat([]float64{math.NaN()}, 5)
	for want, settings := range map[string]relax.Settings{
		"0 lower and 0 upper bounds": {Box: &node.Domain{}},
		"in the box is NaN":          {Box: &node.Domain{Lower: nan, Upper: nan}},
		"1 units for 5":              {Units: []float64{1}},
		"unit of variable 0 is 0":    {Units: make([]float64, 5)},
		"η is -1":                    {Penalty: &relax.Penalty{Eta: -1}},
		"centre has 0 entries":       {Penalty: &relax.Penalty{Eta: 1}},
		"centre is NaN":              {Penalty: &relax.Penalty{Eta: 1, Center: nan}},
		"needs a row for each":       block(nil, 0),
		"there is no variable 5":     block(mat.NewDense(1, 1, nil), 5),
		"variable 1 occurs twice":    block(mat.NewDense(2, 2, nil), 1, 1),
		"row 0 is not finite":        block(mat.NewDense(1, 1, nan[:1]), 0),
	} {
		_, err := relax.Solve(t.Context(), testmodels.Example2(), relax.Parabolic, settings)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestWorkLimitRefusesRelaxation(t *testing.T) {
	s := sdp(t, testmodels.Example2(), relax.Settings{WorkLimit: 1000})
	if s.Status != conic.TooCostly || s.Point != nil || !math.IsInf(s.Bound, -1) {
		t.Errorf("%+v", s)
	}
}
