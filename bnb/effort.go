package bnb

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/parabolic/parabolic/heuristics"
	"github.com/parabolic/parabolic/internal/tune"
)

// An allowance is the work that a way of finding points may do: a start, and a share of the
// work on bounds that grows while it finds points.
type allowance struct {
	start, share float64
}

var (
	localSearches  = allowance{start: 3e5, share: tune.Get("ls", 0.18)}
	dives          = allowance{start: 0, share: tune.Get("dive", 0.04)}
	neighbourhoods = allowance{start: -2e7, share: tune.Get("lns", 0.08)}
)

// withoutIncumbent multiplies all shares until there is a point, since nothing is pruned before.
const withoutIncumbent = 3

// effort is what a worker has spent on finding points, and with what success.
type effort struct {
	random                      *rand.Rand
	diveWork, neighbourhoodWork int64
	diveWins, neighbourhoodWins int
	diveRuns, neighbourhoodRuns int
	// fixedShare is the share of variables that the next neighbourhood fixes.
	fixedShare float64
}

func (e *effort) seed(seed uint64) {
	e.random, e.fixedShare = rand.New(rand.NewPCG(seed, 1)), firstFixedShare
}

// budget returns the ticks that are left of an allowance.
func (w *worker) budget(a allowance, spent int64, wins int) int64 {
	share := a.share * (1 + 0.5*float64(min(wins, 4)))
	if math.IsInf(w.cutoff.Load(), 1) {
		share *= withoutIncumbent
	}
	onBounds := w.narrower.Work() + w.bounder.Work() - w.effort.diveWork
	return int64(a.start+share*float64(onBounds)) - spent
}

// round looks for points near the relaxation's, at a node that is still open.
func (w *worker) round(ctx context.Context) {
	if w.node.Bound >= w.cutoff.Load() {
		return
	}
	exact := w.relaxation.Point != nil && len(w.relaxation.Candidates) == 0
	if exact {
		sink{w}.Offer(w.point, "relaxation")
	}
	if w.node.Bound < w.cutoff.Load() {
		w.finder.AtNode(ctx, heuristics.Visit{
			Domain: w.domain, Point: w.point, Multipliers: w.relaxation.Multipliers,
			Exact: exact, Budget: w.budget(localSearches, w.finder.Work(), 0),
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
	if budget := w.budget(localSearches, w.finder.Work(), 0); budget > longNode {
		w.ensurePoint()
		w.finder.AtNode(ctx, heuristics.Visit{Domain: w.domain, Point: w.point, Budget: budget})
	}
}

// explore spends what dives and neighbourhoods have been granted, starting from a node that
// has been split. It overwrites the current node.
func (w *worker) explore(ctx context.Context) {
	e := &w.effort
	if !w.inNeighbourhood && w.budget(neighbourhoods, e.neighbourhoodWork, e.neighbourhoodWins) > 0 {
		w.searchNeighbourhood(ctx)
	}
	if w.budget(dives, e.diveWork, e.diveWins) > 0 {
		w.dive(ctx)
	}
}
