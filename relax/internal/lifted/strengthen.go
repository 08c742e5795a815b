package lifted

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
)

const (
	// rootPasses limits the passes of bound tightening at the root.
	rootPasses = 20
	// rootShrink is the share of the mean interval that a pass must remove for another to follow.
	rootShrink = 0.03
	// nodeTighteningShare is the share of all work that bound tightening may take in the tree.
	nodeTighteningShare = 0.12

	// rootCutRounds limits the rounds of those cuts that only the root looks for.
	rootCutRounds = 25
	// rootCutProgress is the share of the gap that such a round must close, or else it is idle.
	rootCutProgress = 0.003
	// idleRootCutRounds is the number of idle rounds in a row that ends them.
	idleRootCutRounds = 3
	// rootCutGain is the share of the gap that all the rounds must close for their cuts to be kept,
	// since they slow every node.
	rootCutGain = 0.01
)

// strengthenRoot spends on the root what every other node will gain from.
func (b *Bounder) strengthenRoot(ctx context.Context) {
	limit := b.Work() + b.request.Effort
	if b.hasOptimum() && b.canBranch() {
		b.request.Search.Suggest(b.point())
	}
	b.tightenRoot(ctx, limit)
	b.runRootSeparators(ctx)
	d := b.request.Domain
	b.rootWidths = b.rootWidths[:0]
	for j := range d.Lower {
		b.rootWidths = append(b.rootWidths, d.Upper[j]-d.Lower[j])
	}
}

// tightenRoot repeats bound tightening while it pays, and until the work reaches a limit. It tries
// the nonconvex variables, and while there is no bound the unbounded ones too.
func (b *Bounder) tightenRoot(ctx context.Context, limit int64) {
	d := b.request.Domain
	matters := func(j int) bool {
		return b.Nonconvex[j] || math.IsInf(d.Upper[j]-d.Lower[j], 0) && math.IsInf(b.result.Bound, -1)
	}
	for range rootPasses {
		if b.closed() || b.Work() > limit || ctx.Err() != nil || len(b.x) == 0 || b.exact() {
			return
		}
		if !b.chooseEnds(matters) || b.tightenByOptimisation(ctx, limit-b.Work()) < rootShrink {
			return
		}
	}
}

// exact reports whether the LP has a proven optimum that no split would cut off.
func (b *Bounder) exact() bool { return b.solved && b.proven > math.Inf(-1) && !b.canBranch() }

// runRootSeparators adds rounds of the cuts that only the root looks for, and keeps in the pool
// those that end up tight.
func (b *Bounder) runRootSeparators(ctx context.Context) {
	if !b.hasFractional() {
		return
	}
	limit := b.Work() + b.request.Effort
	firstObjective := b.objective
	firstPooled := len(b.lp.Pool)
	separate := b.startRootSeparators()
	for cutRound, idle := 0, 0; cutRound < rootCutRounds && idle < idleRootCutRounds; cutRound++ {
		if !b.hasFractional() || ctx.Err() != nil || b.Work() > limit {
			break
		}
		previous := b.objective
		b.lp.ageCuts(1)
		if !b.solve(ctx) || !separate() {
			break
		}
		b.runCutRounds(ctx)
		idle++
		if b.objective-previous > rootCutProgress*b.gap() {
			idle = 0
		}
	}
	if !b.hasOptimum() {
		return
	}
	b.lp.ageCuts(0)
	if paid := b.objective-firstObjective > rootCutGain*b.gap(); !paid {
		b.lp.deleteCuts(func(k int) bool { return pooledSince(b.lp.cuts[k], firstPooled) })
	}
	b.lp.prunePool(firstPooled)
	b.solve(ctx)
}

// startRootSeparators returns a function that adds one round of their cuts, and reports whether there were any.
func (b *Bounder) startRootSeparators() (separate func() bool) {
	root := cut.Root{
		Domain:     b.request.Domain,
		Cutoff:     b.cutoff(),
		Propagator: b.propagator,
		Tableau:    b.lp.solver,
		Row:        b.lp.row,
		Pooled:     b.lp.pooled,
	}
	ofFamily := make([]func(x []float64), len(b.lp.families))
	ask(b, func(f cut.RootSeparator) { ofFamily[b.lp.Family] = f.StartRoot(&b.lp.Host, root) })
	return func() bool {
		ask(b, func(cut.RootSeparator) { ofFamily[b.lp.Family](b.x) })
		return b.addNewCuts()
	}
}

// strengthenNode tightens the variables that the node would be split on, while that is within its share.
func (b *Bounder) strengthenNode(ctx context.Context) {
	if !b.hasOptimum() || float64(b.tightening.spent) > nodeTighteningShare*float64(b.Work()) {
		return
	}
	b.scoreProducts()
	if b.chooseEnds(func(j int) bool { return b.scores[j] > 0 }) {
		b.tightenByOptimisation(ctx, b.request.Effort)
	}
}
