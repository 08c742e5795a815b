package local

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/internal/planted"
	"github.com/parabolic/parabolic/node"
)

func wholeBox(c planted.Case) Options {
	box := node.NewDomain(c.Problem)
	return Options{Lower: box.Lower, Upper: box.Upper, Cutoff: math.Inf(1), Barrier: 0.1}
}

// repeated returns n values that cycle through the pattern.
func repeated(n int, pattern ...float64) []float64 { return slices.Repeat(pattern, n/len(pattern)) }

func poolStart(copies int, scale float64) []float64 {
	return repeated(7*copies, 10*scale, 80*scale, 0, 50*scale, 0, 150*scale, 1.1)
}

func TestSolveReachesMinimumFromInfeasibleStart(t *testing.T) {
	for _, test := range []struct {
		name   string
		c      planted.Case
		start  []float64
		sparse bool
	}{
		{"one pool", planted.Pools(1, 1), poolStart(1, 1), false},
		{"large flows", planted.Pools(1, 1e3), poolStart(1, 1e3), false},
		{"small flows", planted.Pools(1, 1e-3), poolStart(1, 1e-3), false},
		{"many pools", planted.Pools(300, 1), poolStart(300, 1), true},
		{"free variables", planted.Sphere(5, 1), []float64{3, -1, 0, 2, 9}, false},
		{"vanishing gradient", planted.Sphere(5, 1), make([]float64, 5), false},
		{"dependent rows", planted.Sphere(5, 3), []float64{3, -1, 0, 2, 9}, false},
		{"dependent long rows", planted.Sphere(400, 3), repeated(400, 1, -2), true},
		{"complementarity", planted.Complementary(3), repeated(6, 1, 0.5), false},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := NewSolver(test.c.Problem)
			x := test.start
			if !s.Solve(t.Context(), x, wholeBox(test.c)) || !test.c.Reached(x) {
				t.Fatalf("objective %v, want %v; feasible: %v", test.c.Objective.Value(x), test.c.Optimum, test.c.Feasible(x))
			}
			for i := range test.c.Rows {
				if violation := test.c.Rows[i].Violation(x); violation > 1e-7 {
					t.Errorf("row %d is violated by %v", i, violation)
				}
			}
			if _, sparse := s.systems.chosen.(*sparseSystem); sparse != test.sparse {
				t.Errorf("sparse factorisation: %v, want %v", sparse, test.sparse)
			}
		})
	}
}

func TestSolveFollowsTheBox(t *testing.T) {
	const n = 6
	c := planted.Portfolio(n, 2)
	s := NewSolver(c.Problem)
	for _, test := range []struct {
		on   []float64
		want float64 // NaN if infeasible
	}{
		{[]float64{1, 1, 0, 0, 0, 0}, 2.0 / 3},
		{[]float64{0, 0, 1, 0, 0, 1}, 2},
		{[]float64{0, 0, 0, 0, 1, 0}, 5},
		{[]float64{1, 1, 1, 0, 0, 0}, math.NaN()},
	} {
		options := wholeBox(c)
		x := make([]float64, 2*n)
		copy(options.Lower[n:], test.on)
		copy(options.Upper[n:], test.on)
		feasible := s.Solve(t.Context(), x, options)
		if feasible == math.IsNaN(test.want) || feasible != c.Feasible(x) || math.Abs(c.Objective.Value(x)-test.want) > 1e-6 {
			t.Errorf("assets %v: feasible %v, objective %v, want %v", test.on, feasible, c.Objective.Value(x), test.want)
		}
	}
}

func TestSolveSnapsToActiveBounds(t *testing.T) {
	c := planted.Spread()
	x := []float64{0.1, 0.2, 0.9, 0.1, 0.2, 0.8, 0.8, 0.9, 0.4, 0.5, 0}
	options := wholeBox(c)
	options.Barrier = 1e-3
	NewSolver(c.Problem).Solve(t.Context(), x, options)
	if corners := []float64{0, 0, 1, 0, 0, 1, 1, 1}; !c.Reached(x) || !slices.Equal(x[:8], corners) {
		t.Errorf("got %v, want the corners exactly", x)
	}
}

func TestSolveGivesUpEarly(t *testing.T) {
	c := planted.Pools(20, 1)
	work := func(ctx context.Context, options Options) (int64, bool) {
		s := NewSolver(c.Problem)
		feasible := s.Solve(ctx, poolStart(20, 1), options)
		return s.Work(), feasible
	}
	full, _ := work(t.Context(), wholeBox(c))
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	cutOff := wholeBox(c)
	limited := wholeBox(c)
	cutOff.Cutoff = 2 * c.Optimum
	limited.MaxWork = full / 4
	for name, stop := range map[string]struct {
		ctx     context.Context
		options Options
	}{"cutoff": {t.Context(), cutOff}, "work limit": {t.Context(), limited}, "context": {ended, wholeBox(c)}} {
		if spent, _ := work(stop.ctx, stop.options); spent >= full {
			t.Errorf("%s: spent %d ticks, and a full solve %d", name, spent, full)
		}
	}
	// Nothing sweet enough flows into the first pool, yet its second product must be made.
	impossible := wholeBox(c)
	impossible.Upper[1] = 0
	impossible.Lower[3] = 50
	if spent, feasible := work(t.Context(), impossible); feasible || spent > 5*full {
		t.Errorf("impossible box: feasible %v after %d ticks, and a full solve takes %d", feasible, spent, full)
	}
}

func TestRestoreStepsOntoTheRowsNearby(t *testing.T) {
	c := planted.Sphere(4, 2)
	start := []float64{1.01, -1, 1.02, -1}
	s := NewSolver(c.Problem)
	s.Solve(t.Context(), slices.Clone(start), wholeBox(c))
	s.restore(t.Context(), start)
	if !c.Feasible(s.x) || !slices.EqualFunc(s.x, start, func(a, b float64) bool { return math.Abs(a-b) < 0.02 }) {
		t.Errorf("went from %v to %v, want a feasible point beside it", start, s.x)
	}
}

func TestSolveEndsOnUnboundedProblem(t *testing.T) {
	c := planted.Sphere(3, 0)
	x := make([]float64, 3)
	NewSolver(c.Problem).Solve(t.Context(), x, wholeBox(c))
	if !c.Feasible(x) || c.Objective.Value(x) > -1e6 {
		t.Errorf("got %v, want a finite point far down", x)
	}
}

func TestSparseAndDenseSystemsAgree(t *testing.T) {
	c := planted.Pools(3, 1)
	random := rand.New(rand.NewPCG(1, 2))
	s := NewSolver(c.Problem)
	s.Solve(t.Context(), poolStart(3, 1), wholeBox(c))
	draw := func(n int, shift float64) []float64 {
		v := make([]float64, n)
		for k := range v {
			v[k] = shift + random.Float64()
		}
		return v
	}
	n, m := len(s.x), len(s.y)
	dense := &denseSystem{program: &s.program}
	dense.allocate()
	multipliers := draw(m+1, 5)
	jacobian := draw(len(s.columns), -0.5)
	dual := draw(m, 1)
	b := draw(n+m, 0)
	for _, shift := range []float64{0, 100} {
		primal := draw(n, shift)
		var steps [][]float64
		for _, system := range []linearSystem{dense, newSparseSystem(&s.program)} {
			system.load(multipliers, jacobian, dual)
			if definite := system.factor(t.Context(), primal); definite != (shift > 0) {
				t.Fatalf("%T with shift %v: positive definite: %v", system, shift, definite)
			} else if definite {
				steps = append(steps, slices.Clone(b))
				system.solve(steps[len(steps)-1])
			}
		}
		if len(steps) > 0 && !slices.EqualFunc(steps[0], steps[1], func(a, b float64) bool { return math.Abs(a-b) < 1e-10 }) {
			t.Errorf("the steps differ: %v", steps)
		}
	}
}

func TestRepeatedSolveDoesNotAllocate(t *testing.T) {
	for _, copies := range []int{1, 40} {
		c := planted.Pools(copies, 1)
		start := poolStart(copies, 1)
		s := NewSolver(c.Problem)
		x := slices.Clone(start)
		options := wholeBox(c)
		s.Solve(t.Context(), x, options)
		if allocations := testing.AllocsPerRun(2, func() { copy(x, start); s.Solve(t.Context(), x, options) }); allocations > 0 {
			t.Errorf("%d pools: %v allocations", copies, allocations)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	c := planted.Pools(100, 1)
	start := poolStart(100, 1)
	s := NewSolver(c.Problem)
	x := slices.Clone(start)
	options := wholeBox(c)
	for b.Loop() {
		copy(x, start)
		s.Solve(b.Context(), x, options)
	}
	b.ReportMetric(float64(s.Work())/float64(b.N), "ticks/op")
}
