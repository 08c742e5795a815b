package lifted

import (
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

const (
	// maxRays limits the unbounded LPs in a row that cuts are added to.
	maxRays = 60
	// A long solve reports its bound after pivotsAtOnce pivots, and whenever their number has doubled.
	pivotsAtOnce = 1000
	// cutoffMargin is the share by which the solver goes past the cutoff, so that the proof reaches it too.
	cutoffMargin = 1e-9
	// probePivots limits each solve of a probe, of which a node may have many.
	probePivots = 40
	// probeCutRounds limits the rounds of cuts of a probe, for the same reason.
	probeCutRounds = 1
)

// solve solves the LP and raises the result's bound. It reports whether the node is still open
// and there is an optimum to go on from.
func (b *Bounder) solve(ctx context.Context) bool {
	cutoff := b.cutoff()
	limits := b.limitsFor(cutoff, pivotsAtOnce)
	b.solved = false
	b.proven = math.Inf(-1)
	b.result.Ray = nil
	for rays := 0; rays < maxRays; {
		b.watchRows()
		status := b.lp.solver.Solve(ctx, limits)
		b.result.Bound = max(b.result.Bound, b.boundAfter(status))
		switch {
		case b.result.Bound >= cutoff:
			return false
		case status == simplex.Cutoff:
			limits.UseCutoff = false
		case status == simplex.Optimal:
			b.recordOptimum()
			return true
		case status == simplex.IterationLimit && limits.Iterations > 0:
			b.request.Search.Raise(b.result.Bound)
			limits.Iterations *= 2
			if limits.Iterations > 2*b.Columns() {
				limits.Iterations = 0 // from here the solver's own guard against cycling applies
			}
		case status == simplex.Unbounded && b.handleRay():
			rays++
		default:
			return false
		}
	}
	return false
}

func (b *Bounder) limitsFor(cutoff float64, pivots int) simplex.Limits {
	margin := cutoffMargin * (math.Abs(cutoff) + math.Abs(b.Offset))
	return simplex.Limits{Iterations: pivots, Cutoff: cutoff - b.Offset + margin, UseCutoff: !math.IsInf(cutoff, 1)}
}

// boundAfter returns what the solver's multipliers prove about the objective.
func (b *Bounder) boundAfter(status simplex.Status) float64 {
	switch status {
	case simplex.Infeasible:
		if b.proof.refutes(b.lp) {
			return math.Inf(1)
		}
	case simplex.Optimal, simplex.Cutoff, simplex.IterationLimit:
		b.proven = b.proof.prove(b.lp, b.Cost) + b.Offset - roundoff.Bound*math.Abs(b.Offset)
		return b.proven
	}
	return math.Inf(-1)
}

// recordOptimum keeps the optimum that the solver holds.
func (b *Bounder) recordOptimum() {
	b.solved = true
	b.objective = b.lp.solver.Objective() + b.Offset
	b.x = append(b.x[:0], b.lp.solver.Values()...)
	clear(b.multipliers)
	for i, y := range b.lp.solver.Multipliers() {
		if y != 0 && b.lp.origin(i) != lifting.None {
			b.multipliers[b.lp.origin(i)] -= y
		}
	}
	if b.request.Depth == 0 {
		b.request.Search.Raise(b.result.Bound)
	}
}

// handleRay puts the ray of an unbounded LP in the result, and reports whether cuts were added against it.
func (b *Bounder) handleRay() bool {
	ray := b.lp.solver.Ray()
	b.x = append(b.x[:0], b.lp.solver.Values()...)
	b.objective = math.Inf(-1)
	b.result.Ray = slices.Clone(ray[:len(b.Problem.Variables)])
	return b.cutRay(b.x, ray)
}

// Probe bounds a child of the last node by a few pivots from that node's optimum.
func (b *Bounder) Probe(ctx context.Context, child *node.Domain) float64 {
	bound := math.Inf(-1)
	if !b.solved {
		return bound
	}
	if !b.saved {
		b.lp.solver.Save()
		b.saved = true
	}
	cutoff := b.cutoff()
	cuts := len(b.lp.cuts)
	b.lp.enterChild(child)
	for cutRound := 0; cutRound == 0 || b.addNewCuts(); cutRound++ {
		status := b.lp.solver.Solve(ctx, b.limitsFor(cutoff, probePivots))
		bound = max(bound, b.boundAfter(status))
		if bound < cutoff && status == simplex.Optimal && cutRound < probeCutRounds {
			b.separate(b.lp.solver.Values())
		}
	}
	b.lp.leaveChild(cuts)
	return bound
}
