package induced

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/parabolic/parabolic/basisCache"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/bounding"
)

// randomCut returns the maximum cut problem of a graph with weights ±1, as a minimisation.
func randomCut(n int, density float64) *instances.Problem {
	random := rand.New(rand.NewPCG(uint64(n), 1))
	p := &instances.Problem{}
	for i := range n {
		p.Variables = append(p.Variables, instances.Variable{Upper: 1, Integer: true})
		for j := range i {
			weight := float64(2*random.IntN(2) - 1)
			if random.Float64() < density {
				p.Objective.Linear = append(p.Objective.Linear,
					instances.Term{Var: i, Coef: -weight}, instances.Term{Var: j, Coef: -weight})
				p.Objective.Products = append(p.Objective.Products, instances.Product{I: i, J: j, Coef: 2 * weight})
			}
		}
	}
	return p.Normalized()
}

// tabuOptimum returns the best point of a long tabu search on a QUBO.
func tabuOptimum(p *instances.Problem) witness {
	n := len(p.Variables)
	random := rand.New(rand.NewPCG(1, 1))
	x := make([]float64, n)
	slope := make([]float64, n)
	coupling := make([]float64, n*n)
	tabu := make([]int, n)
	for _, t := range p.Objective.Linear {
		slope[t.Var] = t.Coef
	}
	for _, t := range p.Objective.Products {
		coupling[t.I*n+t.J], coupling[t.J*n+t.I] = t.Coef, t.Coef
	}
	best := witness{}
	value := 0.0
	for step := range 30000 {
		flip, change := 0, math.Inf(1)
		for j := range x {
			if c := slope[j] * (1 - 2*x[j]); c < change && tabu[j] <= step {
				flip, change = j, c
			}
		}
		for j, c := range coupling[flip*n:][:n] {
			slope[j] += c * (1 - 2*x[flip])
		}
		x[flip] = 1 - x[flip]
		tabu[flip] = step + 3 + random.IntN(n/5)
		value += change
		if value < best.value {
			best = witness{slices.Clone(x), value}
		}
	}
	return best
}

// These problems are beyond brute force, and large enough for plain subtrees, cuts, blended sweeps and
// shared ones. With a cutoff just above a known point, the search must find one as good.
func TestFindsWhatTabuSearchFinds(t *testing.T) {
	for _, test := range []struct {
		n        int
		density  float64
		starving bool
	}{{85, 1, false}, {140, 0.04, false}, {150, 0.04, true}} {
		problem := randomCut(test.n, test.density)
		known := tabuOptimum(problem)
		cache := basisCache.New(0)
		a := audit{
			T:         t,
			search:    newSearch(problem),
			random:    rand.New(rand.NewPCG(1, 1)),
			bounder:   NewModel(problem, cache, Options{}).NewBounder(1),
			nodesLeft: 1000,
			closedBy:  map[bounding.Kind]int{},
		}
		a.cutoff = known.value + 0.5
		a.starving = test.starving
		a.explore(node.NewDomain(problem), bounding.Request{Bound: math.Inf(-1)}, nil)
		if a.best > known.value || a.nodesLeft < 0 {
			t.Errorf("%+v: found %v with %d nodes to spare, want %v", test, a.best, a.nodesLeft, known.value)
		}
	}
}

func TestBasisDiagonalisesTheHessian(t *testing.T) {
	problem := shape{binaries: 3, continuous: 5}.draw(rand.New(rand.NewPCG(3, 3)))
	problem.Variables[0].Upper = 0
	b, _ := boundRoot(context.Background(), newSearch(problem))
	variables, vectors := b.Basis()
	if !slices.Equal(variables, []int{1, 2, 3, 4, 5, 6, 7}) {
		t.Fatalf("the basis is over the variables %v", variables)
	}
	hessian := mat.NewDense(len(variables), len(variables), nil)
	hessian.Apply(func(i, j int, _ float64) float64 {
		radius := func(k int) float64 { return (problem.Variables[k].Upper - problem.Variables[k].Lower) / 2 }
		return b.lagrangian.H.At(i+1, j+1) / radius(variables[i]) / radius(variables[j])
	}, hessian)
	W := mat.NewDense(vectors.Rows, vectors.Cols, vectors.Data).T()
	var diagonal mat.Dense
	diagonal.Product(W.T(), hessian, W)
	for i := range variables {
		for j := range variables {
			if entry := diagonal.At(i, j) / mat.Norm(hessian, 2); i == j && entry < -1e-9 || i != j && math.Abs(entry) > 1e-9 {
				t.Errorf("entry (%d, %d) of WᵀHW is %v", i, j, diagonal.At(i, j))
			}
		}
	}
}

func BenchmarkRoot(b *testing.B) {
	problem := randomCut(120, 0.5)
	cutoff := tabuOptimum(problem).value
	work := int64(0)
	for b.Loop() {
		s := newSearch(problem)
		s.cutoff = cutoff
		bounder, _ := boundRoot(context.Background(), s)
		work = bounder.Work()
	}
	b.ReportMetric(float64(work), "ticks/op")
}
