package heuristics

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/internal/planted"
	"github.com/parabolic/parabolic/internal/primal"
	"github.com/parabolic/parabolic/internal/technique"
	"github.com/parabolic/parabolic/node"
)

// A recorder is a Sink that fails the test on an infeasible offer.
type recorder struct {
	t         testing.TB
	c         planted.Case
	x         []float64
	objective float64
	sources   []string // of the incumbents
	off       technique.Set
	ledger    technique.Ledger
}

func (r *recorder) Runner() primal.Runner { return primal.Runner{Off: r.off, Ledger: &r.ledger} }

func (r *recorder) Offer(x []float64, source string) bool {
	if !r.c.Feasible(x) {
		r.t.Errorf("%s offered the infeasible point %v", source, x)
		return false
	}
	objective := r.c.Objective.Value(x)
	if objective >= r.objective {
		return false
	}
	r.x = slices.Clone(x)
	r.objective = objective
	r.sources = append(r.sources, source)
	return true
}

func (r *recorder) Incumbent() ([]float64, float64) { return r.x, r.objective }

// atRoot returns a finder, its sink, and a visit to the root with every variable near 0.4.
func atRoot(t testing.TB, c planted.Case, seed uint64, off ...technique.ID) (*Finder, *recorder, Visit) {
	sink := &recorder{t: t, c: c, objective: math.Inf(1), off: technique.SetOf(off...)}
	v := Visit{Domain: node.NewDomain(c.Problem)}
	for j := range c.Variables {
		v.Point = append(v.Point, v.Domain.Clamp(j, 0.4))
	}
	return NewFinder(c.Problem, seed, sink), sink, v
}

// partsOf returns the parts of a new finder.
func partsOf(t testing.TB, c planted.Case) *parts {
	f, _, v := atRoot(t, c, 1)
	f.prepare(v.Point)
	return f.parts
}

// grant visits the node again and again with a growing allowance, up to total ticks or the optimum.
func grant(ctx context.Context, f *Finder, sink *recorder, v Visit, total int64) {
	for allowance := int64(1e5); allowance < total && !sink.c.Reached(sink.x); allowance += allowance / 4 {
		v.Budget = allowance - f.Work()
		f.AtNode(ctx, v)
	}
}

var plantedCases = map[string]planted.Case{
	"dense cut":        planted.Cut(150, 1, true),
	"sparse cut":       planted.Cut(300, 0.02, true),
	"box":              planted.Cut(60, 0.3, false),
	"cardinality":      planted.Clique(60, 12),
	"permutation":      planted.Path(8),
	"general integers": planted.Factors(),
	"pooling":          planted.Pools(5, 1),
	"packing":          planted.Spread(),
	"free variables":   planted.Sphere(10, 2),
	"complementarity":  planted.Complementary(6),
	"portfolio":        planted.Portfolio(25, 4),
}

func TestFinderReachesPlantedOptima(t *testing.T) {
	for name, c := range plantedCases {
		for seed := range uint64(3) {
			f, sink, v := atRoot(t, c, seed)
			grant(t.Context(), f, sink, v, 5e8)
			if !c.Reached(sink.x) {
				t.Errorf("%s, seed %d: objective %v, want %v", name, seed, sink.objective, c.Optimum)
			}
		}
	}
}

func TestRoundingAloneIsCheapAndMindsRows(t *testing.T) {
	for _, name := range []string{"dense cut", "box", "cardinality"} {
		c := plantedCases[name]
		f, sink, v := atRoot(t, c, 1)
		for j := range v.Point {
			v.Point[j] = 0.2
		}
		f.AtNode(t.Context(), v)
		if !slices.Equal(sink.sources, []string{"rounding"}) {
			t.Errorf("%s: points came from %v, want one from rounding", name, sink.sources)
		}
		if terms := int64(len(c.Objective.Products) + len(c.Variables)); f.unbudgeted > 30*terms || f.Work() != 0 {
			t.Errorf("%s: %d ticks for %d terms, and %d charged", name, f.unbudgeted, terms, f.Work())
		}
	}
}

func TestRoundingStaysInTheNodeAndDoesNotAllocate(t *testing.T) {
	f, sink, v := atRoot(t, planted.Cut(20, 1, true), 1)
	for j := range 10 {
		v.Domain.Lower[j] = 1
		v.Point[j] = 1
	}
	if allocations := testing.AllocsPerRun(5, func() { f.AtNode(t.Context(), v) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
	if slices.Contains(sink.x[:10], 0) {
		t.Errorf("%v leaves the node", sink.x)
	}
}

func TestExactPointIsSolvedLocallyWithoutBudget(t *testing.T) {
	c := planted.Pools(1, 1)
	f, sink, v := atRoot(t, c, 1)
	v.Point = []float64{0.01, 100.02, 0, 99.99, 0, 100, 1.0001}
	v.Exact = true
	v.Budget = -1e9
	f.AtNode(t.Context(), v)
	if !c.Reached(sink.x) {
		t.Errorf("objective %v, want %v", sink.objective, c.Optimum)
	}
}

func TestImproveFindsAPointFromAnyStart(t *testing.T) {
	for name, c := range plantedCases {
		for _, value := range []float64{0.5, math.NaN(), math.Inf(-1)} {
			f, sink, _ := atRoot(t, c, 1)
			f.Improve(t.Context(), nil)
			f.Improve(t.Context(), slices.Repeat([]float64{value}, len(c.Variables)))
			if sink.x == nil {
				t.Errorf("%s: no point from a start at %v", name, value)
			}
		}
	}
}

func TestImproveLeavesASymmetricStart(t *testing.T) {
	c := planted.Spread()
	f, sink, _ := atRoot(t, c, 1)
	f.Improve(t.Context(), slices.Repeat([]float64{0.5}, len(c.Variables)))
	if sink.objective > c.Optimum/2 {
		t.Errorf("objective %v: the points have not spread", sink.objective)
	}
}

func TestIncumbentWithoutAPointIsACutoff(t *testing.T) {
	c := planted.Portfolio(10, 3)
	f, sink, v := atRoot(t, c, 1)
	v.Budget = 1e6
	f.AtNode(t.Context(), v)
	sink.x = nil
	sink.objective = c.Optimum / 2
	f.AtNode(t.Context(), v)
	if sink.x != nil {
		t.Errorf("%v is below the optimum", sink.x)
	}
}

func TestBudgetAndContextAreRespected(t *testing.T) {
	const budget = 1e7
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range plantedCases {
		f, _, v := atRoot(t, c, 1)
		v.Budget = math.MaxInt64
		f.AtNode(ended, v)
		if f.Work() > budget/10 {
			t.Errorf("%s: spent %d ticks after the context had ended", name, f.Work())
		}
		v.Budget = budget
		f.AtNode(t.Context(), v)
		if f.Work() < budget/4 || f.Work() > 2*budget {
			t.Errorf("%s: spent %d ticks of %v", name, f.Work(), budget)
		}
	}
}

func TestEqualSeedsGiveEqualRuns(t *testing.T) {
	for name, c := range plantedCases {
		first, firstSink, v := atRoot(t, c, 7)
		second, secondSink, _ := atRoot(t, c, 7)
		v.Budget = 5e6
		first.AtNode(t.Context(), v)
		second.AtNode(t.Context(), v)
		if first.Work() != second.Work() || !slices.Equal(firstSink.x, secondSink.x) {
			t.Errorf("%s: the runs differ", name)
		}
	}
}

func TestFixerRepairsARounding(t *testing.T) {
	c := planted.Path(4)
	f := &fixer{problem: c.Problem, meter: new(meter), root: node.NewDomain(c.Problem)}
	f.prepare()
	all := make([]int, 16)
	for j := range all {
		all[j] = j
	}
	for _, target := range []float64{0, 1} {
		f.reset()
		if !f.fixAll(t.Context(), all, slices.Repeat([]float64{target}, 16)) || !c.Feasible(f.domain.Lower) {
			t.Errorf("fixing near %v gave %v, want a permutation", target, f.domain.Lower)
		}
	}
}

func TestConvexAssignmentIsSolvedOnce(t *testing.T) {
	p := partsOf(t, planted.Portfolio(8, 3))
	p.solver.fixer.prepare()
	var work [2]int64
	for k := range work {
		p.start.set([]float64{8: 1, 9: 1, 10: 1, 15: 0})
		p.solver.solve(t.Context(), nearBarrier, technique.LocalSolve)
		work[k] = p.solver.engine.Work()
	}
	if work[0] == 0 || work[1] != work[0] {
		t.Errorf("the local solver's work after each solve is %v", work)
	}
}

func TestLuby(t *testing.T) {
	for k, want := range []int64{1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8, 1} {
		if got := luby(k + 1); got != want {
			t.Errorf("luby(%d) = %d, want %d", k+1, got, want)
		}
	}
}

func BenchmarkRounding(b *testing.B) {
	f, _, v := atRoot(b, planted.Pools(50, 1), 1)
	for b.Loop() {
		f.AtNode(b.Context(), v)
	}
	b.ReportMetric(float64(f.unbudgeted)/float64(b.N), "ticks/op")
}
