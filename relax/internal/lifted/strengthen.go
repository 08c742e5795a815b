package lifted

import (
	"context"
	"math"
)

const (
	// rootPasses limits the passes of bound tightening at the root, which end once one removes less
	// than rootShrink of the mean interval.
	rootPasses, rootShrink = 20, 0.03
	// nodeTighteningShare is the share of all work that bound tightening may take in the tree.
	nodeTighteningShare = 0.12
)

// strengthenRoot spends on the root what every other node will gain from.
func (b *Bounder) strengthenRoot(ctx context.Context) {
	d, t, limit := b.request.Domain, &b.tightening, b.Work()+b.request.Effort
	if b.solved && !b.closed() && b.canBranch() {
		b.request.Search.Suggest(b.x[:len(b.problem.Variables)])
	}
	for range rootPasses {
		if b.closed() || b.Work() > limit || ctx.Err() != nil || len(b.x) == 0 || b.solved && b.proven > math.Inf(-1) && !b.canBranch() {
			break
		}
		if !b.want(func(j int) bool {
			return b.nonconvex[j] || math.IsInf(d.Upper[j]-d.Lower[j], 0) && b.result.Bound == math.Inf(-1)
		}) {
			break
		}
		if b.tightenByOptimisation(ctx, limit-b.Work()) < rootShrink {
			break
		}
	}
	b.roundRows(ctx)
	t.widths = t.widths[:0]
	for j := range d.Lower {
		t.widths = append(t.widths, d.Upper[j]-d.Lower[j])
	}
}

// strengthenNode tightens the variables that the node would be split on, while that is within its share.
func (b *Bounder) strengthenNode(ctx context.Context) {
	if !b.solved || b.closed() || float64(b.tightening.spent) > nodeTighteningShare*float64(b.Work()) {
		return
	}
	b.scoreProducts()
	if b.want(func(j int) bool { return b.scores[j] > 0 }) {
		b.tightenByOptimisation(ctx, b.request.Effort)
	}
}
