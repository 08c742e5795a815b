package lifted

import (
	"context"
	"math"
)

const (
	// maxAge is the number of nodes in a row at which a cut may be slack.
	maxAge = 2
	// maxCutRounds limits the rounds at a node where only cuts can make progress.
	maxCutRounds = 300
	// maxIdleCutRounds limits the rounds in a row at such a node that make little progress.
	maxIdleCutRounds = 40
	// overBudgetProgress is the share of the gap that a round must close once the budget is spent.
	overBudgetProgress = 0.02
	// ageEvery is the number of rounds after which slack cuts go, in a long run of rounds.
	ageEvery = 4
)

// cutLimits say when a node that can be split stops adding cuts.
type cutLimits struct {
	cutRounds int
	// progress is the share of the gap that a round must close, or else it is idle.
	progress float64
	// The rounds end once idleRounds in a row were idle, and took idleWork ticks together.
	idleRounds int
	idleWork   int64
	// budget is the ticks after which only rounds with much progress go on.
	budget int64
}

// cutLimits are generous at the root, whose cuts serve the whole tree.
func (b *Bounder) cutLimits() cutLimits {
	if b.request.Depth == 0 {
		return cutLimits{cutRounds: 100, progress: 0.002, idleRounds: 4, idleWork: 1e6, budget: 2 * b.request.Effort}
	}
	limits := cutLimits{cutRounds: 5, progress: 0.1, idleRounds: 1, budget: math.MaxInt64}
	if b.request.Quick {
		limits.cutRounds = 1
	}
	return limits
}

// A cutRun follows the progress of one run of rounds of cuts.
type cutRun struct {
	limits   cutLimits
	cutRound int
	// started is the work at which the run began.
	started int64
	// objective is the LP's value after the last round.
	objective float64
	// idle counts the idle rounds in a row.
	idle int
	// idleSince is the work at which they began.
	idleSince int64
	// overBudget says that the budget is spent, and the last round has not made up for that.
	overBudget bool
}

// note takes in the outcome of a round.
func (r *cutRun) note(objective, gap float64, work int64) {
	gain := objective - r.objective
	r.objective = objective
	r.idle++
	if gain > r.limits.progress*gap {
		r.idle = 0
		r.idleSince = work
	}
	r.overBudget = r.cutRound >= r.limits.idleRounds && work-r.started > r.limits.budget && gain < overBudgetProgress*gap
}

// exhausted reports whether branching promises more than another round.
func (r *cutRun) exhausted(work int64) bool {
	stalled := r.idle >= r.limits.idleRounds && work-r.idleSince >= r.limits.idleWork
	return stalled || r.overBudget || r.cutRound >= r.limits.cutRounds
}

// runCutRounds solves the LP, and adds violated cuts until there are none or branching is the better step.
func (b *Bounder) runCutRounds(ctx context.Context) {
	run := cutRun{limits: b.cutLimits(), started: b.Work(), objective: math.Inf(-1), idleSince: b.Work()}
	suggested := false
	for ; b.solve(ctx) && run.cutRound < maxCutRounds; run.cutRound++ {
		run.note(b.objective, b.gap(), b.Work())
		if run.cutRound%ageEvery == ageEvery-1 && run.idle == 0 {
			b.lp.ageCuts(1)
		}
		if !b.separate(b.x) {
			return
		}
		if run.exhausted(b.Work()) {
			if b.canBranch() || run.idle > maxIdleCutRounds {
				b.lp.Proposals = b.lp.Proposals[:0]
				return
			}
			// Only cuts can close this node, and a better cutoff lets them do so sooner.
			if !suggested {
				b.request.Search.Suggest(b.point())
				suggested = true
			}
		}
		b.addNewCuts()
	}
}
