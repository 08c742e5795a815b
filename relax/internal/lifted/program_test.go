package lifted

import (
	"reflect"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/internal/technique"
	"github.com/parabolic/parabolic/internal/watchdog"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
	"github.com/parabolic/parabolic/relax/internal/lifted/families"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

// floor is a family with the one cut x[0] ≥ 1. Each worker has its own, which counts its calls.
type floor struct{ calls int64 }

func (*floor) Prepare(*lifting.Model) bool { return true }

func (*floor) Clone() cut.Family { return new(floor) }

func (f *floor) Separate(h *cut.Host, x []float64) {
	f.calls++
	h.Work += 7
	if x[0] < 1 {
		h.Propose(cut.Cut{}, 1-x[0])
	}
}

func (*floor) Build(_ *cut.Host, _ cut.Cut, row *simplex.Row) {
	cut.Push(row, 0, 1)
	row.Lower = 1
}

// withFloor returns the model min x over [0, 9], with floor as its only family, under the name of RLT.
func withFloor(t *testing.T) *Model {
	p := parse(t, "Minimize; x; Bounds; x <= 9")
	return &Model{lifting.New(p, nil), []families.Named{{ID: technique.RLT, Family: new(floor)}}}
}

func TestACutGoesAfterBeingSlackAtThreeNodesInARow(t *testing.T) {
	m := withFloor(t)
	b := newBounder(m)
	result := b.Bound(t.Context(), atRoot(m.Problem))
	// The cut is slack where the lower bound is 2.
	for k, lower := range []float64{2, 2, 0, 2, 2, 2} {
		if cuts := result.Warm.(*snapshot).cuts; len(cuts) != 1 {
			t.Fatalf("node %d inherits the cuts %v, want one", k, cuts)
		}
		request := below(result, m.Problem)
		request.Domain.Lower[0] = lower
		result = b.Bound(t.Context(), request)
	}
	if cuts := result.Warm.(*snapshot).cuts; len(cuts) != 0 {
		t.Errorf("the cuts %v are left", cuts)
	}
}

func TestTheLedgerCountsEachCallAndEachNewCut(t *testing.T) {
	m := withFloor(t)
	var ledger technique.Ledger
	request := atRoot(m.Problem)
	request.Ledger = &ledger
	first := newBounder(m)
	request = below(first.Bound(t.Context(), request), m.Problem)
	request.Ledger = &ledger
	second := newBounder(m)
	second.Bound(t.Context(), request)
	second.Probe(t.Context(), request.Domain)
	// The root looks twice. The child inherits the cut and looks once, and so does its probe.
	if got, want := ledger[technique.RLT], (technique.Tally{Calls: 4, Work: 28, Gains: 1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	for _, b := range []*Bounder{first, second} {
		if calls := b.lp.families[0].Family.(*floor).calls; calls != 2 {
			t.Errorf("a worker's own family was called %d times, want 2", calls)
		}
	}
}

func TestTheWatchdogNamesTheFamilyThatCutsItsPointOff(t *testing.T) {
	m := withFloor(t)
	var got string
	request := atRoot(m.Problem)
	request.Watchdog = &watchdog.Watchdog{X: []float64{0}, Report: func(step string) { got = step }}
	newBounder(m).Bound(t.Context(), request)
	if want := "a cut of the family rlt"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestASnapshotNeverChangesAndServesAnyWorker(t *testing.T) {
	p := parse(t, "Maximize; j + k + [ 2 x * y ] / 2; Subject To; 2 j + 2 k <= 7; x + y <= 1; "+
		"Bounds; x <= 1; y <= 1; General; j k")
	m := NewModel(p, nil, 0)
	first := newBounder(m)
	root := first.Bound(t.Context(), atRoot(p))
	warm := root.Warm.(*snapshot)
	if len(warm.pool) == 0 || cap(warm.pool) != len(warm.pool) {
		t.Fatalf("the pool has %d rows and room for %d, want some and no more room", len(warm.pool), cap(warm.pool))
	}
	before := snapshot{slices.Clone(warm.cuts), slices.Clone(warm.simplexBasis), slices.Clone(warm.pool)}
	for _, b := range []*Bounder{first, newBounder(m), first} {
		child := below(root, p)
		child.Domain.Upper[0] = 1
		if got := b.Bound(t.Context(), child).Bound; got < root.Bound-1e-9 || got > -3.25 {
			t.Errorf("a child has the bound %g, and the root %g", got, root.Bound)
		}
		b.Bound(t.Context(), atRoot(p))
	}
	if !reflect.DeepEqual(*warm, before) {
		t.Errorf("the snapshot went from %v to %v", before, *warm)
	}
}

func TestAProbeLeavesTheLPAsItWas(t *testing.T) {
	p := parse(t, triangle)
	b := newBounder(NewModel(p, nil, 0))
	request := atRoot(p)
	b.Bound(t.Context(), request)
	cuts := slices.Clone(b.lp.cuts)
	child := request.Domain.Clone()
	child.Lower[0] = 0.5
	first := b.Probe(t.Context(), child)
	if again := b.Probe(t.Context(), child); again != first || first < -2.5 {
		t.Errorf("the probes give %g and %g", first, again)
	}
	if !slices.Equal(b.lp.cuts, cuts) || !reflect.DeepEqual(b.lp.Box, b.NewBox(request.Domain)) {
		t.Errorf("the LP has the cuts %v on %v, want %v on the root", b.lp.cuts, b.lp.Box, cuts)
	}
}

func TestAskingTheFamiliesDoesNotAllocate(t *testing.T) {
	p := parse(t, triangle)
	b := newBounder(NewModel(p, nil, 0))
	b.Bound(t.Context(), atRoot(p))
	if allocations := testing.AllocsPerRun(10, func() { b.separate(b.x) }); allocations > 0 {
		t.Errorf("%g allocations for each round", allocations)
	}
}

func TestOnlyTheMostViolatedProposalsJoin(t *testing.T) {
	lp := newProgram(withFloor(t))
	for k := range int32(100) {
		lp.Propose(cut.Cut{Source: k}, float64(k))
	}
	if added := lp.addProposals(); len(added) != fewCuts+1 || added[0].Source != 99 || len(lp.Proposals) != 0 {
		t.Errorf("added %v, and left %v", added, lp.Proposals)
	}
}
