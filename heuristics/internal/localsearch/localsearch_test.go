package localsearch

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/parabolic/parabolic/heuristics/internal/moves"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/planted"
)

// atLowerBounds returns a point of p and a random source.
func atLowerBounds(p *instances.Problem) (*moves.Point, *rand.Rand) {
	point := moves.NewPoint(moves.NewModel(p))
	point.Reset(point.Lower)
	return point, rand.New(rand.NewPCG(1, 2))
}

// randomBoxProblem has n variables in [0, upper] and dense random terms.
func randomBoxProblem(random *rand.Rand, n int, upper float64) *instances.Problem {
	p := &instances.Problem{}
	for i := range n {
		p.Variables = append(p.Variables, instances.Variable{Upper: upper, Integer: true})
		p.Objective.Linear = append(p.Objective.Linear, instances.Term{Var: i, Coef: upper * random.NormFloat64()})
		for j := range i + 1 {
			p.Objective.Products = append(p.Objective.Products, instances.Product{I: j, J: i, Coef: random.NormFloat64()})
		}
	}
	return p.Normalized()
}

// enumerate returns the least objective over all values of the variables from j on.
func enumerate(p *instances.Problem, x []float64, j int) float64 {
	if j == len(x) {
		return p.Objective.Value(x)
	}
	least := math.Inf(1)
	for x[j] = 0; x[j] <= p.Variables[j].Upper; x[j]++ {
		least = min(least, enumerate(p, x, j+1))
	}
	return least
}

func TestTabuAgreesWithEnumeration(t *testing.T) {
	for seed := range uint64(20) {
		n, upper := 12, 1.0
		if seed%2 == 1 {
			n, upper = 7, 2
		}
		p := randomBoxProblem(rand.New(rand.NewPCG(seed, 0)), n, upper)
		c := planted.Case{Problem: p, Optimum: enumerate(p, make([]float64, n), 0)}
		tabu := NewTabu(atLowerBounds(p))
		tabu.Run(t.Context(), 1e6)
		if !c.Reached(tabu.X) {
			t.Errorf("seed %d: objective %v, want %v", seed, tabu.Objective, c.Optimum)
		}
	}
}

func TestDescentFindsInteriorMinimum(t *testing.T) {
	// x² + xy + y² − 3x is least at (2, −1).
	p := &instances.Problem{
		Variables: []instances.Variable{{Lower: -5, Upper: math.Inf(1)}, {Lower: -5, Upper: 5}},
		Objective: instances.Quadratic{
			Linear:   []instances.Term{{Var: 0, Coef: -3}},
			Products: []instances.Product{{I: 0, J: 0, Coef: 1}, {I: 0, J: 1, Coef: 1}, {I: 1, J: 1, Coef: 1}},
		},
	}
	tabu := NewTabu(atLowerBounds(p))
	tabu.Run(t.Context(), 0)
	if math.Abs(tabu.X[0]-2)+math.Abs(tabu.X[1]+1) > 1e-5 {
		t.Errorf("got %v, want (2, −1)", tabu.X)
	}
}

func TestCoolFindsSparseCut(t *testing.T) {
	c := planted.Cut(300, 0.02, true)
	tabu := NewTabu(atLowerBounds(c.Problem))
	tabu.Cool(t.Context(), 5e6)
	tabu.Run(t.Context(), 0)
	if !c.Reached(tabu.X) {
		t.Errorf("objective %v, want %v", tabu.Objective, c.Optimum)
	}
}

func TestAnnealerReachesOptimumFromInfeasibleStart(t *testing.T) {
	for name, c := range map[string]planted.Case{
		"cardinality":      planted.Clique(60, 12),
		"permutation":      planted.Path(8),
		"general integers": planted.Factors(),
	} {
		point, random := atLowerBounds(c.Problem)
		NewAnnealer(point, point.Lower, point.Upper, random).Run(t.Context(), 0.5, 2e7)
		if !c.Reached(point.X) {
			t.Errorf("%s: objective %v, want %v; feasible: %v", name, point.Objective, c.Optimum, c.Feasible(point.X))
		}
	}
}

func BenchmarkTabu(b *testing.B) {
	tabu := NewTabu(atLowerBounds(randomBoxProblem(rand.New(rand.NewPCG(1, 0)), 1000, 1)))
	for b.Loop() {
		tabu.Run(b.Context(), 1e7)
	}
	b.ReportMetric(float64(tabu.Work)/float64(b.N), "ticks/op")
}
