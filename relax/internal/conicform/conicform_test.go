package conicform

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/node"
)

var inf = math.Inf(1)

func specOf(p *instances.Problem) Spec {
	p = p.Normalized()
	box := node.NewDomain(p)
	return Spec{Problem: p, Lower: box.Lower, Upper: box.Upper}
}

func randomQuadratic(rng *rand.Rand, n int, density float64) (q instances.Quadratic) {
	for i := range n {
		q.Linear = append(q.Linear, instances.Term{Var: i, Coef: float64(rng.IntN(19) - 9)})
		for j := range i + 1 {
			if rng.Float64() < density {
				q.Products = append(q.Products, instances.Product{I: i, J: j, Coef: float64(rng.IntN(19) - 9)})
			}
		}
	}
	return q
}

// integerModel has integer data, so enumeration is exact. Some variables are fixed or far from 0,
// and about a third of the models are infeasible.
func integerModel(rng *rand.Rand, n int) *instances.Problem {
	p := &instances.Problem{Objective: randomQuadratic(rng, n, rng.Float64())}
	x := make([]float64, n)
	for j := range x {
		lower := []float64{0, 0, -1, 300}[rng.IntN(4)]
		width := []int{0, 1, 1, 1, 3}[rng.IntN(5)]
		p.Variables = append(p.Variables, instances.Variable{Lower: lower, Upper: lower + float64(width), Integer: true})
		x[j] = lower + float64(rng.IntN(width+1))
	}
	for range rng.IntN(4) {
		body := randomQuadratic(rng, n, 0.3*float64(rng.IntN(2)))
		side := body.Value(x) + float64(rng.IntN(3)/2*(rng.IntN(60)-30))
		sides := [][2]float64{{side, side}, {side, inf}, {-inf, side}, {side - 2, side}}[rng.IntN(4)]
		p.Rows = append(p.Rows, instances.Row{Body: body, Lower: sides[0], Upper: sides[1]})
	}
	return p
}

func enumerate(p *instances.Problem, x []float64) float64 {
	if len(x) == len(p.Variables) {
		if slices.ContainsFunc(p.Rows, func(r instances.Row) bool { return r.Violation(x) > 0 }) {
			return inf
		}
		return p.Objective.Value(x)
	}
	best := inf
	for v := p.Variables[len(x)]; v.Lower <= v.Upper; v.Lower++ {
		best = min(best, enumerate(p, append(x, v.Lower)))
	}
	return best
}

func randomBasis(rng *rand.Rand, n int) Basis {
	a := mat.NewDense(n, n, nil)
	a.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, a)
	var qr mat.QR
	qr.Factorize(a)
	qr.QTo(a)
	return Basis{Variables: rng.Perm(n), Vectors: kernel.Matrix{Rows: n, Cols: n, Stride: n, Data: a.RawMatrix().Data}}
}

func TestBoundsAreSafeAndTight(t *testing.T) {
	proofs := 0
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 1 + rng.IntN(8)
		spec := specOf(integerModel(rng, n))
		optimum := enumerate(spec.Problem, nil)
		rotated := spec
		rotated.Bases = []Basis{randomBasis(rng, n)}
		for name, r := range map[string]*Result{
			"SDP":      Semidefinite(t.Context(), spec),
			"standard": Parabolic(t.Context(), spec),
			"rotated":  Parabolic(t.Context(), rotated),
		} {
			switch {
			case !(r.Bound <= optimum):
				t.Errorf("seed %d, %s: bound %.17g above the optimum %.17g", seed, name, r.Bound, optimum)
			case r.Bound == inf:
				proofs++
			case r.Point == nil || r.Bound < r.Value-1e-4*max(1, math.Abs(r.Value)):
				t.Errorf("seed %d, %s: %v at accuracy %g, bound %.10g, value %.10g",
					seed, name, r.Status, r.Accuracy, r.Bound, r.Value)
			}
		}
	}
	if proofs < 30 {
		t.Errorf("only %d proofs of infeasibility", proofs)
	}
}

// The proof must not lean on the solver.
func TestAnyMultipliersGiveASafeBound(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 2))
		spec := specOf(integerModel(rng, 1+rng.IntN(6)))
		r, _ := newRelaxation(spec)
		if r == nil {
			continue
		}
		multipliers := make([]float64, len(r.conditions))
		size := math.Pow(10, 8*rng.Float64()-4)
		for k := range multipliers {
			multipliers[k] = size * rng.NormFloat64()
		}
		optimum := enumerate(spec.Problem, nil)
		if bound := newLagrangian(r, multipliers, true).minimum(t.Context(), spec.Upper); !(bound <= optimum) || bound == -inf {
			t.Errorf("seed %d: bound %g, optimum %g", seed, bound, optimum)
		}
		if proof := newLagrangian(r, multipliers, false).minimum(t.Context(), spec.Lower); proof > 0 && optimum < inf {
			t.Errorf("seed %d: a feasible model was proved infeasible", seed)
		}
	}
}

func TestUnboundedVariables(t *testing.T) {
	type products = []instances.Product
	type terms = []instances.Term
	free := instances.Variable{Lower: -inf, Upper: inf}
	positive := instances.Variable{Upper: inf}
	wide := instances.Variable{Lower: -1e9, Upper: 1e9}
	alone := func(x instances.Variable, objective instances.Quadratic) *instances.Problem {
		return &instances.Problem{Variables: []instances.Variable{x}, Objective: objective}
	}
	// Minimise 0.7·y subject to 0.3·y ≥ x² − 2x + 2, with the minimum 7/3 at x = 1.
	epigraph := func(x, y instances.Variable, upper float64) *instances.Problem {
		return &instances.Problem{
			Variables: []instances.Variable{x, y}, Objective: instances.Quadratic{Linear: terms{{Var: 1, Coef: 0.7}}},
			Rows: []instances.Row{{Lower: 2, Upper: upper, Body: instances.Quadratic{
				Linear: terms{{Var: 0, Coef: 2}, {Var: 1, Coef: 0.3}}, Products: products{{Coef: -1}},
			}}},
		}
	}
	for name, test := range map[string]struct {
		problem *instances.Problem
		want    float64
	}{
		"free":       {epigraph(free, free, inf), 7.0 / 3},
		"equation":   {epigraph(free, free, 2), 7.0 / 3},
		"half-lines": {epigraph(positive, positive, inf), 7.0 / 3},
		"wide":       {epigraph(wide, wide, inf), 7.0 / 3},
		"infeasible": {epigraph(free, instances.Variable{Lower: -inf, Upper: 1}, inf), inf},
		"concave":    {alone(positive, instances.Quadratic{Products: products{{Coef: -1e-12}}}), -inf},
		"faint":      {alone(free, instances.Quadratic{Linear: terms{{Coef: 1e-30}}}), -inf},
	} {
		for _, solve := range []func(context.Context, Spec) *Result{Parabolic, Semidefinite} {
			if r := solve(t.Context(), specOf(test.problem)); !(r.Bound <= test.want && r.Bound >= test.want-1e-5) {
				t.Errorf("%s: %v with bound %.10g, want %g", name, r.Status, r.Bound, test.want)
			}
		}
	}
}

func boxProblem(rng *rand.Rand, n int, density float64) Spec {
	return specOf(&instances.Problem{
		Objective: randomQuadratic(rng, n, density),
		Variables: slices.Repeat([]instances.Variable{{Upper: 1}}, n),
	})
}

// Deep in a tree the box is tiny, and both relaxations must close in on the point that it holds.
func TestNarrowBoxes(t *testing.T) {
	const n = 6
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 4))
		width := math.Pow(10, -2-float64(seed%12))
		x := make([]float64, n)
		p := &instances.Problem{Objective: randomQuadratic(rng, n, 0.6)}
		for j := range x {
			x[j] = 5 * rng.NormFloat64()
			v := instances.Variable{Lower: x[j] - width*rng.Float64(), Upper: x[j] + width*rng.Float64()}
			p.Variables = append(p.Variables, v)
		}
		body := randomQuadratic(rng, n, 0.6)
		p.Rows = []instances.Row{{Body: body, Lower: body.Value(x), Upper: body.Value(x)}}
		spec := specOf(p)
		value := p.Objective.Value(x)
		spec.Bases = []Basis{randomBasis(rng, n)}
		for _, r := range []*Result{Parabolic(t.Context(), spec), Semidefinite(t.Context(), spec)} {
			if !(r.Bound <= value && r.Bound > value-1e3*width-1e-5) {
				t.Errorf("seed %d, width %g: %v with bound %.12g, and %.12g inside", seed, width, r.Status, r.Bound, value)
			}
		}
	}
}

func TestDeferredRowsReachTheFullBound(t *testing.T) {
	spec := boxProblem(rand.New(rand.NewPCG(1, 3)), 16, 0.9)
	r, _ := newRelaxation(spec)
	all := &dualForm{relaxation: r, blocks: r.connectedBlocks()}
	for k := range r.conditions {
		all.active = append(all.active, k)
	}
	want, _ := all.solveActive(t.Context())
	got := Semidefinite(t.Context(), spec)
	if len(all.active) < 2*rowBatch || got.Status != conic.Optimal || math.Abs(got.Bound-want.Bound) > 1e-5 {
		t.Errorf("%v with bound %g, want %g from %d rows", got.Status, got.Bound, want.Bound, len(all.active))
	}
	spec.WorkLimit = got.Work / 3
	short := Semidefinite(t.Context(), spec)
	if short.Status != conic.LimitReached || short.Bound == -inf || short.Bound > got.Bound {
		t.Errorf("with a third of the work: %v with bound %g", short.Status, short.Bound)
	}
}

func TestBlocksAreConvexAndSparse(t *testing.T) {
	spec := boxProblem(rand.New(rand.NewPCG(2, 3)), 30, 0.04)
	blocks := Semidefinite(t.Context(), spec).Blocks
	if len(blocks) < 3 {
		t.Fatalf("%d blocks", len(blocks))
	}
	for _, b := range blocks {
		if !kernel.Cholesky(b.scaled(nil)) {
			t.Errorf("H on %v is not positive definite", b.Variables)
		}
		for _, p := range b.Products() {
			occurs := func(q instances.Product) bool { return p.I == q.I && p.J == q.J }
			if p.I != p.J && !slices.ContainsFunc(spec.Problem.Objective.Products, occurs) {
				t.Errorf("H has %+v, which the problem does not", p)
			}
		}
	}
}

func TestEndedContextGivesASafeBound(t *testing.T) {
	spec := boxProblem(rand.New(rand.NewPCG(3, 3)), 16, 0.9)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r := Semidefinite(ctx, spec); r.Status != conic.Canceled || !(r.Bound <= Semidefinite(t.Context(), spec).Bound) {
		t.Errorf("%v with bound %g", r.Status, r.Bound)
	}
}

func BenchmarkRelaxations(b *testing.B) {
	rng := rand.New(rand.NewPCG(4, 3))
	rotated := func(n int) Spec {
		spec := boxProblem(rng, n, 0.5)
		spec.Bases = []Basis{randomBasis(rng, n)}
		return spec
	}
	for _, test := range []struct {
		name  string
		solve func(context.Context, Spec) *Result
		spec  Spec
	}{
		{"standard50", Parabolic, boxProblem(rng, 50, 0.5)},
		{"standard2000", Parabolic, boxProblem(rng, 2000, 0.001)},
		{"full10", Parabolic, rotated(10)},
		{"full20", Parabolic, rotated(20)},
		{"full30", Parabolic, rotated(30)},
		{"sdp10", Semidefinite, boxProblem(rng, 10, 0.5)},
		{"sdp50", Semidefinite, boxProblem(rng, 50, 0.5)},
	} {
		b.Run(test.name, func(b *testing.B) {
			var r *Result
			for b.Loop() {
				r = test.solve(b.Context(), test.spec)
			}
			b.ReportMetric(float64(r.Work), "ticks/op")
			b.ReportMetric(-math.Log10(math.Abs(r.Bound/r.Value-1)), "digits")
		})
	}
}
