package relax_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parabolic/parabolic/instances/matrix"
	"github.com/parabolic/parabolic/relax"
)

func randomMatrixQuadratic(rng *rand.Rand, n, m int) (q matrix.Quadratic) {
	for i := range n {
		q.Linear = append(q.Linear, matrix.Entry{Row: i, Col: rng.IntN(m), Coef: rng.NormFloat64()})
		for j := range i + 1 {
			q.Products = append(q.Products, matrix.Product{I: i, J: j, Coef: rng.NormFloat64()})
		}
	}
	return q
}

// plantedMatrix returns a problem that limits the length of each row, and a stacked feasible point.
func plantedMatrix(t *testing.T, seed uint64) (*matrix.Problem, []float64) {
	t.Helper()
	rng := rand.New(rand.NewPCG(seed, 7))
	p := &matrix.Problem{N: 3 + rng.IntN(3), M: 2 + rng.IntN(2)}
	p.Objective = randomMatrixQuadratic(rng, p.N, p.M)
	p.Constraints = []matrix.Constraint{{Body: randomMatrixQuadratic(rng, p.N, p.M)}}
	for i := range p.N {
		length := matrix.Quadratic{Products: []matrix.Product{{I: i, J: i, Coef: 1}}}
		p.Constraints = append(p.Constraints, matrix.Constraint{Body: length, Lower: math.Inf(-1), Upper: 4})
	}
	stacked, err := p.Stacked()
	if err != nil {
		t.Fatal(err)
	}
	x := make([]float64, p.N*p.M)
	for j := range x {
		x[j] = 2*rng.Float64() - 1
	}
	p.Constraints[0].Body.Constant = -stacked.Rows[0].Body.Value(x)
	return p, x
}

func solvedMatrix(t *testing.T, p *matrix.Problem, r relax.Relaxation, settings relax.Settings) *relax.Solution {
	t.Helper()
	s, err := relax.SolveMatrix(t.Context(), p, r, settings)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestMatrixRelaxations(t *testing.T) {
	strict := map[relax.Relaxation]int{}
	for seed := range uint64(15) {
		p, x := plantedMatrix(t, seed)
		stacked, _ := p.Stacked()
		checkChains(t, strict, func(r relax.Relaxation) *relax.Solution { return solvedMatrix(t, p, r, relax.Settings{}) })
		semidefinite := solvedMatrix(t, p, relax.SDP, relax.Settings{})
		standard := solvedMatrix(t, p, relax.Parabolic, relax.Settings{})
		if want := p.N*p.M + p.N*(p.N+1)/2; standard.Variables != want {
			t.Errorf("seed %d: %d variables, but Y and X have %d", seed, standard.Variables, want)
		}
		for name, pair := range map[string][2]*relax.Solution{
			"stacked":      {standard, parabolic(t, stacked, relax.Settings{})},
			"induced":      {semidefinite, solvedMatrix(t, p, relax.Induced, relax.Settings{})},
			"passed basis": {semidefinite, solvedMatrix(t, p, relax.Parabolic, relax.Settings{Basis: semidefinite.InducedBasis})},
		} {
			a, b := pair[0].Value, pair[1].Value
			if math.Abs(a-b) > 1e-5*max(1, math.Abs(a)) || pair[1].Bound > stacked.Objective.Value(x) {
				t.Errorf("seed %d, %s: %g and %g, with the bound %g", seed, name, a, b, pair[1].Bound)
			}
		}
		// The variant that keeps the matrix bounds X[i][i] by each square of row i, and the other by their sum.
		kept := solvedMatrix(t, p, relax.SOCP, relax.Settings{})
		other := solved(t, stacked, relax.SOCP, relax.Settings{})
		if other.Value > semidefinite.Value+1e-5 || kept.Variables >= other.Variables {
			t.Errorf("seed %d: the SOCP variants are %+v and %+v", seed, kept, other)
		}
	}
	if strict[relax.Parabolic] == 0 || strict[relax.SOCP] == 0 {
		t.Errorf("the relaxations differ only so often: %v", strict)
	}
}

func TestMatrixPenaltyReturnsFeasibleCentre(t *testing.T) {
	for seed := range uint64(10) {
		p, x := plantedMatrix(t, seed)
		p.Objective = matrix.Quadratic{}
		s := solvedMatrix(t, p, relax.Parabolic, relax.Settings{Penalty: &relax.Penalty{Eta: 1, Center: x}})
		if s.Trace > 1e-7 || !floats.EqualApprox(s.Point, x, 1e-4) {
			t.Errorf("seed %d: point %v with trace %g, want %v", seed, s.Point, s.Trace, x)
		}
	}
}

func TestMatrixProblemsAreChecked(t *testing.T) {
	secondRow := matrix.Quadratic{Products: []matrix.Product{{J: 1}}}
	for want, p := range map[string]*matrix.Problem{
		"is nil":              nil,
		"0×2":                 {M: 2},
		"no entry (0, 2)":     {N: 1, M: 2, Objective: matrix.Quadratic{Linear: []matrix.Entry{{Col: 2}}}},
		"rows 0 and 1":        {N: 1, M: 2, Constraints: []matrix.Constraint{{Body: secondRow}}},
		"the constant is NaN": {N: 1, M: 1, Objective: matrix.Quadratic{Constant: math.NaN()}},
	} {
		_, err := relax.SolveMatrix(t.Context(), p, relax.SDP, relax.Settings{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}
