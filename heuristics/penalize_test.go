package heuristics_test

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parabolic/parabolic/heuristics"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

func penalize(
	t testing.TB, p *instances.Problem, start []float64, options heuristics.PenaltyOptions,
) (*heuristics.PenaltyResult, []heuristics.PenaltyRound) {
	t.Helper()
	var iterations []heuristics.PenaltyRound
	options.OnRound = func(iteration heuristics.PenaltyRound) bool {
		iterations = append(iterations, iteration)
		return true
	}
	result, err := heuristics.Penalize(t.Context(), p, start, options)
	if err != nil {
		t.Fatal(err)
	}
	return result, iterations
}

func TestPenalizeReproducesTheTables(t *testing.T) {
	p := testmodels.Example2()
	middle := []float64{0, 0, 0, 0.5, 0.5}
	semidefinite, err := relax.Solve(t.Context(), p, relax.SDP, relax.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	for name, table := range map[string]struct {
		start   []float64
		options heuristics.PenaltyOptions
		rows    [][]float64 // x, the trace and the lifted objective
	}{
		"Table 1": {middle, heuristics.PenaltyOptions{Eta: 2}, [][]float64{
			{-0.2128, 0.3711, -0.6494, 1, 0.0309, 0.0300, -6.1633},
			{-0.2291, 0.5256, -0.6886, 1, 0.0098, 0.0097, -6.3847},
			{-0.2312, 0.5660, -0.6894, 1, 0, 0, -6.3822},
			{-0.2325, 0.5750, -0.6913, 1, 0, 0, -6.3831},
			{-0.2329, 0.5772, -0.6917, 1, 0, 0, -6.3832},
			{-0.2330, 0.5777, -0.6918, 1, 0, 0, -6.3832},
			{-0.2330, 0.5778, -0.6918, 1, 0, 0, -6.3832},
		}},
		"Table 2": {middle, heuristics.PenaltyOptions{Eta: 1, Basis: semidefinite.InducedBasis}, [][]float64{
			{-0.2308, 0.4533, -0.6968, 1, 0.0495, 0.0384, -6.3385},
			{-0.2352, 0.5550, -0.7020, 1, 0.0190, 0.0152, -6.3950},
			{-0.2330, 0.5745, -0.6926, 1, 0.0018, 0.0015, -6.3845},
			{-0.2329, 0.5774, -0.6917, 1, 0, 0, -6.3832},
			{-0.2330, 0.5778, -0.6918, 1, 0, 0, -6.3832},
		}},
		"Table 3": {[]float64{-0.3968, 0.2310, -1.2330, 0, 1}, heuristics.PenaltyOptions{Eta: 2}, [][]float64{
			// Every x₄ in [0, x₅] is optimal in this iteration. The paper prints 0.3420, with the trace
			// and the objective of 0.3534.
			{-0.3462, 0.3273, -1.0676, 0.3534, 0.6108, 0.4662, -5.3805},
			{-0.3167, 0.3987, -0.9677, 1, 0.4129, 0.2424, -6.5111},
			{-0.2875, 0.4627, -0.8707, 1, 0.2476, 0.1863, -6.5812},
			{-0.2641, 0.5117, -0.7939, 1, 0.1330, 0.1153, -6.5453},
			{-0.2482, 0.5443, -0.7420, 1, 0.0630, 0.0590, -6.4790},
			{-0.2386, 0.5640, -0.7106, 1, 0.0233, 0.0227, -6.4231},
			{-0.2331, 0.5751, -0.6928, 1, 0.0017, 0.0017, -6.3862},
			{-0.2329, 0.5773, -0.6917, 1, 0, 0, -6.3832},
			{-0.2330, 0.5778, -0.6918, 1, 0, 0, -6.3832},
		}},
	} {
		result, iterations := penalize(t, p, table.start, table.options)
		optimal := result.Feasible && math.Abs(result.Objective+6.3832) <= 1e-4
		if !optimal || len(iterations) < len(table.rows) || len(iterations) > 25 {
			t.Fatalf("%s: %+v", name, result)
		}
		for k, want := range table.rows {
			got := slices.Concat(iterations[k].Point, []float64{iterations[k].Trace, iterations[k].Value})
			if name == "Table 3" && k == 0 {
				slideAlongOptimalFace(got, want[3])
			}
			if floats.Distance(got, want, math.Inf(1)) > 1.5e-4 {
				t.Errorf("%s, iteration %d: %.5f, want %.4f", name, k+1, got, want)
			}
		}
	}
}

// slideAlongOptimalFace moves a row of Table 3 to another x₄. With X₄₅ = X₄₄ = x₄, the objective has
// the term −2x₄, which the penalty 2·X₄₄ cancels.
func slideAlongOptimalFace(row []float64, x4 float64) {
	row[5] += x4*(1-x4) - row[3]*(1-row[3])
	row[6] -= 2 * (x4 - row[3])
	row[3] = x4
}

// chainModel has quadratic equations between neighbours, and every third variable an integer.
// It is built around a feasible point, which it also returns.
func chainModel(rng *rand.Rand, n int) (*instances.Problem, []float64) {
	p := &instances.Problem{}
	x := make([]float64, n)
	for j := range x {
		v := instances.Variable{Lower: -2, Upper: 2}
		x[j] = 2*rng.Float64() - 1
		if j%3 == 0 {
			v = instances.Variable{Upper: float64(1 + j%2*4), Integer: true}
			x[j] = float64(rng.IntN(2))
		}
		p.Variables = append(p.Variables, v)
		p.Objective.Linear = append(p.Objective.Linear, instances.Term{Var: j, Coef: rng.NormFloat64()})
		p.Objective.Products = append(p.Objective.Products, instances.Product{I: j, J: (j + 2) % n, Coef: rng.NormFloat64()})
	}
	for j := 0; j+2 < n; j += 3 {
		body := instances.Quadratic{
			Linear: []instances.Term{{Var: j + 1, Coef: 3}},
			Products: []instances.Product{
				{I: j, J: j + 2, Coef: 0.3 * rng.NormFloat64()},
				{I: j + 2, J: j + 2, Coef: rng.NormFloat64()},
			},
		}
		p.Rows = append(p.Rows, instances.Row{Body: body, Lower: body.Value(x), Upper: body.Value(x)})
	}
	return p, x
}

func TestAdaptedPenaltyReachesFeasibility(t *testing.T) {
	result, _ := penalize(t, testmodels.Example2(), nil, heuristics.PenaltyOptions{})
	if !result.Feasible || result.Objective > -6.383 {
		t.Errorf("the paper's example: %+v", result)
	}
	for seed := range uint64(10) {
		p, planted := chainModel(rand.New(rand.NewPCG(seed, 1)), 24)
		p.Maximize = seed%2 == 1
		result, _ := penalize(t, p, nil, heuristics.PenaltyOptions{})
		better := result.Objective > p.Objective.Value(planted) == p.Maximize
		if !result.Feasible || !p.Feasible(result.Point) || !better {
			t.Errorf("seed %d: %+v, and %g at the planted point", seed, result, p.Objective.Value(planted))
		}
	}
}

func TestLargePenaltyKeepsFeasibilityAndDescends(t *testing.T) {
	for seed := range uint64(5) {
		p, start := chainModel(rand.New(rand.NewPCG(seed, 2)), 12)
		_, iterations := penalize(t, p, start, heuristics.PenaltyOptions{Eta: 30, Rounds: 8})
		last := p.Objective.Value(start)
		for _, iteration := range iterations {
			if !iteration.Feasible || iteration.Value > last+1e-6 {
				t.Errorf("seed %d, iteration %d: feasible %v, objective %g after %g",
					seed, iteration.Number, iteration.Feasible, iteration.Value, last)
			}
			last = iteration.Value
		}
		if len(iterations) != 8 {
			t.Errorf("seed %d: %d iterations", seed, len(iterations))
		}
	}
}

func TestPenalizeKeepsToItsLimits(t *testing.T) {
	p := testmodels.Example2()
	start := make([]float64, 5)
	full, _ := penalize(t, p, start, heuristics.PenaltyOptions{Eta: 2})
	short, _ := penalize(t, p, start, heuristics.PenaltyOptions{Eta: 2, WorkLimit: full.Work / 2})
	if short.Rounds == 0 || short.Work > full.Work*6/10 {
		t.Errorf("with half of %d ticks: %+v", full.Work, short)
	}
	box := node.NewDomain(p)
	box.Upper[3] = 0
	box.Lower[4] = 1
	leaf, _ := penalize(t, p, start, heuristics.PenaltyOptions{Box: box})
	if !leaf.Feasible || math.Abs(leaf.Objective+3.5175) > 1e-3 {
		t.Errorf("in a leaf: %+v", leaf)
	}
	once := heuristics.PenaltyOptions{OnRound: func(heuristics.PenaltyRound) bool { return false }}
	if result, err := heuristics.Penalize(t.Context(), p, start, once); err != nil || result.Rounds != 1 {
		t.Errorf("stopped by the callback: %+v, %v", result, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if result, err := heuristics.Penalize(ctx, p, start, heuristics.PenaltyOptions{}); err != nil || result.Point != nil {
		t.Errorf("with an ended context: %+v, %v", result, err)
	}
}

func TestPenalizeRejectsBadInput(t *testing.T) {
	for name, test := range map[string]struct {
		problem *instances.Problem
		start   []float64
		options heuristics.PenaltyOptions
	}{
		"no problem":      {},
		"short start":     {testmodels.Example2(), []float64{1}, heuristics.PenaltyOptions{}},
		"negative η":      {testmodels.Example2(), nil, heuristics.PenaltyOptions{Eta: -1}},
		"negative rounds": {testmodels.Example2(), nil, heuristics.PenaltyOptions{Rounds: -1}},
		"empty box":       {testmodels.Example2(), make([]float64, 5), heuristics.PenaltyOptions{Box: &node.Domain{}}},
	} {
		if _, err := heuristics.Penalize(t.Context(), test.problem, test.start, test.options); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func BenchmarkPenalize(b *testing.B) {
	p, _ := chainModel(rand.New(rand.NewPCG(1, 3)), 300)
	var result *heuristics.PenaltyResult
	for b.Loop() {
		result, _ = penalize(b, p, nil, heuristics.PenaltyOptions{})
	}
	b.ReportMetric(float64(result.Work), "ticks/op")
	b.ReportMetric(float64(result.Rounds), "rounds")
}

// BenchmarkPenalizePooling shows the time and memory up to a first feasible point of a large sparse model.
func BenchmarkPenalizePooling(b *testing.B) {
	p := testmodels.Pooling(10000)
	var memory runtime.MemStats
	for b.Loop() {
		result, err := heuristics.Penalize(b.Context(), p, nil, heuristics.PenaltyOptions{
			OnRound: func(iteration heuristics.PenaltyRound) bool { return !iteration.Feasible },
		})
		if err != nil || !result.Feasible {
			b.Fatal(result, err)
		}
		b.ReportMetric(float64(result.Rounds), "rounds")
	}
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "MB")
}
