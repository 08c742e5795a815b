package heuristics

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/internal/planted"
	"github.com/parabolic/parabolic/internal/technique"
)

// A sample is a small model with a poor feasible point, for the heuristics that need one to start from.
type sample struct {
	name string
	planted.Case
	poor []float64
}

// samples has a model of each shape. Each heuristic must succeed on one that it suits.
var samples = []sample{
	{"without rows", planted.Cut(30, 0.5, true), make([]float64, 30)},
	{"integer", planted.Path(4), []float64{1: 1, 7: 1, 8: 1, 14: 1, 15: 0}},
	{"nonconvex", planted.Pools(2, 1), []float64{6: 2, 13: 2}},
	{"mixed", planted.Portfolio(8, 3), []float64{7: 1, 15: 1}},
}

// heuristicsExcept lists the heuristics of the table, but for the given ones.
func heuristicsExcept(spared ...technique.ID) []technique.ID {
	return slices.DeleteFunc(technique.All(), func(id technique.ID) bool {
		return id.Kind() != technique.Heuristic || slices.Contains(spared, id)
	})
}

// visitOnEachOccasion gives the finder a start, an exact point and a budget, a few times over.
func visitOnEachOccasion(ctx context.Context, f *Finder, v Visit) {
	v.Exact = true
	v.Budget = 3e6
	for range 3 {
		f.Improve(ctx, v.Point)
		f.AtNode(ctx, v)
	}
}

// runAlone visits the root of a sample with a finder that has only entry k of the list.
func runAlone(t *testing.T, s sample, k int) *recorder {
	e := list(partsOf(t, s.Case))[k]
	f, sink, v := atRoot(t, s.Case, 1, heuristicsExcept(e.heuristic.Technique())...)
	if e.needsWalk {
		sink.Offer(s.poor, "test")
		sink.sources = nil
	}
	f.prepare(v.Point)
	f.listed = [occasions][]entry{}
	f.listed[e.when] = list(f.parts)[k : k+1]
	visitOnEachOccasion(t.Context(), f, v)
	return sink
}

func TestEachEntryFindsAPointAloneAndIsCounted(t *testing.T) {
	succeeded := make([]bool, len(list(partsOf(t, samples[0].Case))))
	for _, s := range samples {
		for k, e := range list(partsOf(t, s.Case)) {
			if !e.suits {
				continue
			}
			id := e.heuristic.Technique()
			sink := runAlone(t, s, k)
			if slices.ContainsFunc(sink.sources, func(source string) bool { return source != id.Source() }) {
				t.Errorf("%T, %s: points came from %v, want only %q", e.heuristic, s.name, sink.sources, id.Source())
			}
			var want technique.Ledger
			want[id] = sink.ledger[id]
			if tally := want[id]; tally.Calls == 0 || tally.Work <= 0 || sink.ledger != want {
				t.Errorf("%T, %s: its tally is %+v, want calls and work in it alone", e.heuristic, s.name, tally)
			}
			succeeded[k] = succeeded[k] || len(sink.sources) > 0
		}
	}
	for k, e := range list(partsOf(t, samples[0].Case)) {
		if !succeeded[k] {
			t.Errorf("entry %d, %T, found no point of any sample", k, e.heuristic)
		}
	}
}

func TestHeuristicThatIsOffIsNotRunAndTheOthersGoOn(t *testing.T) {
	for _, s := range samples {
		for _, id := range heuristicsExcept() {
			f, sink, v := atRoot(t, s.Case, 1, id)
			visitOnEachOccasion(t.Context(), f, v)
			if sink.ledger[id].Calls > 0 || slices.Contains(sink.sources, id.Source()) {
				t.Errorf("%s, without %s: tally %+v, and points from %v", s.name, id.Name(), sink.ledger[id], sink.sources)
			}
			if slices.ContainsFunc(f.listed[scheduled], func(e entry) bool { return e.heuristic.Technique() == id }) {
				t.Errorf("%s, without %s: it is scheduled", s.name, id.Name())
			}
			if sink.x == nil {
				t.Errorf("%s, without %s: no point", s.name, id.Name())
			}
		}
	}
}

func TestFinderWithAllOffDoesNothing(t *testing.T) {
	for _, s := range samples {
		f, sink, v := atRoot(t, s.Case, 1, heuristicsExcept()...)
		v.Exact = true
		v.Budget = math.MaxInt64
		f.AtNode(t.Context(), v)
		f.Improve(t.Context(), v.Point)
		if sink.x != nil || sink.ledger != (technique.Ledger{}) {
			t.Errorf("%s: a heuristic ran, with points from %v", s.name, sink.sources)
		}
	}
}

func TestPlantedOptimaAreReachedWithoutRounding(t *testing.T) {
	for name, c := range plantedCases {
		f, sink, v := atRoot(t, c, 1, technique.Rounding)
		grant(t.Context(), f, sink, v, 5e8)
		if !c.Reached(sink.x) {
			t.Errorf("%s: objective %v, want %v", name, sink.objective, c.Optimum)
		}
	}
}

func TestLedgerHasTheWorkOfTheRuns(t *testing.T) {
	for _, s := range samples {
		f, sink, v := atRoot(t, s.Case, 1)
		f.prepare(v.Point)
		f.parts.solver.fixer.prepare()
		before := f.meter.total()
		v.Budget = 1e7
		f.AtNode(t.Context(), v)
		want := -turnTicks * sink.ledger[technique.Rounding].Calls // rounding takes no turn
		for _, tally := range sink.ledger {
			want += tally.Work + turnTicks*tally.Calls
		}
		if got := f.meter.total() - before; got != want {
			t.Errorf("%s: spent %d ticks, but the ledger and the turns make %d", s.name, got, want)
		}
	}
}
