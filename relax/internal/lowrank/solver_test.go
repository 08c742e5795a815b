package lowrank_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/lowrank"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// randomProblem has dense rows that pass through the middle of the box.
func randomProblem(random *rand.Rand, n int, integer bool, equalities, inequalities, quadratics int) *instances.Problem {
	draw := func(products bool) (q instances.Quadratic) {
		for i := range n {
			q.Linear = append(q.Linear, instances.Term{Var: i, Coef: random.NormFloat64()})
			for j := 0; j <= i && products; j++ {
				q.Products = append(q.Products, instances.Product{I: j, J: i, Coef: random.NormFloat64()})
			}
		}
		return q
	}
	p := &instances.Problem{Objective: draw(true)}
	middle := make([]float64, n)
	for j := range middle {
		p.Variables = append(p.Variables, instances.Variable{Upper: 1, Integer: integer})
		middle[j] = 0.5
	}
	for k := range equalities + inequalities + quadratics {
		row := instances.Row{Body: draw(k >= equalities+inequalities), Lower: math.Inf(-1)}
		row.Upper = row.Body.Value(middle)
		if k < equalities {
			row.Lower = row.Upper
		}
		p.Rows = append(p.Rows, row)
	}
	return p.Normalized()
}

// started returns a solver at the start of a problem's root, with its program and pool.
func started(problem *instances.Problem, random *rand.Rand) (*sdp.Program, *sdp.Pool, *lowrank.Solver) {
	var program sdp.Program
	var pool sdp.Pool
	program.Set(problem, node.NewDomain(problem))
	pool.Reset(&program)
	solver := lowrank.New(random)
	solver.Start(&program, &pool, true)
	return &program, &pool, solver
}

func certified(pool *sdp.Pool, diagonal []float64) float64 {
	var l sdp.Lagrangian
	new(sdp.Certifier).Certify(context.Background(), pool, diagonal, 0, &l)
	return l.Bound
}

func TestAgreesWithInteriorPoint(t *testing.T) {
	for name, test := range map[string]struct {
		integer                              bool
		equalities, inequalities, quadratics int
	}{
		"binary":               {integer: true},
		"binary, equalities":   {integer: true, equalities: 2},
		"box":                  {},
		"linear rows":          {equalities: 1, inequalities: 2},
		"quadratic rows":       {quadratics: 3},
		"binary with all rows": {true, 1, 1, 1},
	} {
		ctx := context.Background()
		random := rand.New(rand.NewPCG(5, 6))
		problem := randomProblem(random, 11, test.integer, test.equalities, test.inequalities, test.quadratics)
		program, pool, solver := started(problem, random)
		for iteration := range 200 {
			solver.Iterate(ctx, 30)
			if iteration == 2 || iteration == 4 {
				pool.Separate(ctx, solver.Moments(), 1e-3)
			}
		}
		got := certified(pool, solver.Diagonal)
		diagonal, y := pool.SolveInterior(ctx)
		if diagonal == nil || y.Rows == 0 {
			t.Fatalf("%s: the interior-point solver failed", name)
		}
		primal := 0.0
		for i := range y.Rows {
			for j, c := range program.Objective.Row(i)[:i+1] {
				primal += c * y.At(i, j)
			}
		}
		if interior := certified(pool, diagonal); math.Abs(interior-primal) > 1e-4 || got > primal+1e-6 || got < primal-0.05 {
			t.Errorf("%s: the bounds are %v in low rank and %v by interior point, and the SDP's value is %v",
				name, got, interior, primal)
		}
	}
}

func BenchmarkIterate(b *testing.B) {
	ctx := context.Background()
	random := rand.New(rand.NewPCG(7, 8))
	problem := randomProblem(random, 100, true, 0, 0, 0)
	program, pool, solver := started(problem, random)
	for range 5 {
		solver.Iterate(ctx, 20)
		pool.Separate(ctx, solver.Moments(), 1e-3)
	}
	program.Work = 0
	for b.Loop() {
		solver.Perturb(0.1)
		solver.Iterate(ctx, 12)
	}
	b.ReportMetric(float64(program.Work)/float64(b.N), "ticks/op")
}
