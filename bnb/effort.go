package bnb

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/parabolic/parabolic/heuristics"
	"github.com/parabolic/parabolic/relax"
)

// An account is the work that a way of finding points may do. It earns a share of the work on bounds.
type account struct {
	share, earned float64
	spent         int64
}

func (a *account) budget() int64 { return int64(a.earned) - a.spent }

// effort is what a worker may spend on finding points.
type effort struct {
	random                               *rand.Rand
	localSearches, dives, neighbourhoods account
	// onBounds is the work that the accounts have earned from, improvedAt what it was when the
	// incumbent was last seen to improve, and objective that incumbent's value.
	onBounds, improvedAt int64
	objective            float64

	diveRuns, neighbourhoodRuns int
	// freeShares has, for each kind of neighbourhood, the share of variables that the next leaves free.
	freeShares [kindsOfNeighbourhood]float64
}

func newEffort(seed uint64) effort {
	return effort{
		random: rand.New(rand.NewPCG(seed, 1)), objective: math.Inf(1),
		localSearches: account{share: 0.14, earned: 3e5},
		dives:         account{share: 0.04},
		// The debt spares problems that are solved at once.
		neighbourhoods: account{share: 0.12, earned: -1e7},
	}
}

const (
	// All shares are multiplied by these: without an incumbent, since nothing is pruned before there is
	// one; while it has improved in the last two thirds of the work; and after that.
	withoutIncumbent, improving, settled = 3, 2, 0.6
	// While the gap is above wideGap, a proof is far off and a good point is all that a user will get.
	wideGap, whileWide = 0.1, 2
)

// earn credits the accounts for the work on bounds since the last call.
func (w *worker) earn() {
	e := &w.effort
	onBounds, factor := w.narrower.Work()+w.bounder.Work()-e.dives.spent, settled
	if objective := w.objective(); objective < e.objective {
		e.objective, e.improvedAt = objective, onBounds
	}
	switch cutoff := w.cutoff.Load(); {
	case math.IsInf(cutoff, 1):
		factor = withoutIncumbent
	case 3*e.improvedAt > onBounds:
		factor = improving
	case cutoff-w.node.Bound > wideGap*math.Abs(cutoff):
		factor *= whileWide
	}
	for _, a := range []*account{&e.localSearches, &e.dives, &e.neighbourhoods} {
		a.earned += factor * a.share * float64(onBounds-e.onBounds)
	}
	e.onBounds, e.localSearches.spent = onBounds, w.finder.Work()
}

// round looks for points near the relaxation's, at a node that is still open.
func (w *worker) round(ctx context.Context) {
	if w.node.Bound >= w.cutoff.Load() || ended(ctx) {
		return
	}
	defer w.clock.turnTo(w.clock.turnTo(findingPoints))
	exact := w.relaxation.Point != nil && len(w.relaxation.Candidates) == 0
	if exact {
		sink{w}.Offer(w.point, "relaxation")
	}
	w.earn()
	if w.node.Bound < w.cutoff.Load() {
		w.finder.AtNode(ctx, heuristics.Visit{
			Domain: w.domain, Point: w.point, Multipliers: w.relaxation.Multipliers,
			Exact: exact, Budget: w.effort.localSearches.budget(),
		})
	}
	if math.IsInf(w.node.Bound, -1) {
		w.lookForRay()
	}
}

// longNode is the unspent budget at which heuristics no longer wait for a node's bound to be done.
const longNode = 5e6

// searchMeanwhile looks for points in a pause of a long node.
func (w *worker) searchMeanwhile(ctx context.Context) {
	defer w.clock.turnTo(w.clock.turnTo(findingPoints))
	w.earn()
	if budget := w.effort.localSearches.budget(); budget > longNode && !ended(ctx) {
		w.ensurePoint()
		w.finder.AtNode(ctx, heuristics.Visit{Domain: w.domain, Point: w.point, Budget: budget})
	}
}

// explore spends what dives and neighbourhoods have been granted, starting from a node that
// has been split. It overwrites the current node.
func (w *worker) explore(ctx context.Context) {
	defer w.clock.turnTo(w.clock.turnTo(findingPoints))
	e := &w.effort
	if w.relaxation.Kind != relax.Standard {
		return
	}
	if !w.inNeighbourhood && e.neighbourhoods.budget() > 0 {
		w.searchNeighbourhood(ctx)
	}
	if e.dives.budget() > 0 {
		w.dive(ctx)
	}
}
