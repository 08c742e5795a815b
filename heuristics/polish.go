package heuristics

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/internal/local"
)

const (
	// The local solver's first barrier: for a start that is nearly a solution, for one that is
	// worth following, and for one that is only a guess.
	exactBarrier, nearBarrier, farBarrier = 1e-7, 1e-4, 0.3
	// nearlyFeasible is the largest violation of a row at a start that is nearly a solution.
	nearlyFeasible = 1e-3
	// jitterShare is the share of the way to a random value that jitter goes.
	jitterShare = 0.01
	// penaltyRounds is enough for η to rise to where the trace vanishes, if it ever does.
	penaltyRounds = 12
	// exactRetries is how often a convex rest is solved from an exact point, in case a solve failed.
	exactRetries = 3
	// maxAssignments bounds the memory of integer assignments, which is emptied when full.
	maxAssignments = 1 << 16
	// leastSolveWork is what one local solve may always spend, in ticks. Beyond it a solve gets as
	// much as all before it, so that a huge model is not held up by its first.
	leastSolveWork int64 = 2e9
)

// polishNode polishes the node's point and the result of rounding it, by turns.
func (f *Finder) polishNode(ctx context.Context, v *Visit) {
	barrier := nearBarrier
	f.setStart(v.Point)
	f.polishes++
	if f.polishes > 1 {
		barrier = f.logUniform(nearBarrier, farBarrier)
	}
	if f.polishes%2 == 0 {
		f.setStart(f.rounded)
	}
	f.jitter()
	f.polish(ctx, barrier, "local solve")
}

// jitter moves the continuous variables of a nonconvex problem a little at random. The relaxation of
// a symmetric problem has a symmetric point, which is a saddle that Newton's method does not leave.
func (f *Finder) jitter() {
	if !f.shape.nonconvex {
		return
	}
	for j, x := range f.start {
		if !f.model.Integer[j] {
			f.start[j] += jitterShare * clampSize(f.drawValue(j)-x, max(1, math.Abs(x)))
		}
	}
	f.ticks += int64(20 * len(f.start))
}

func clampSize(x, size float64) float64 { return min(max(x, -size), size) }

// polishExact polishes a point at which the relaxation claims to be exact. If the point bears that
// out, the local solver must stay beside it, or the node might never get its own optimum.
func (f *Finder) polishExact(ctx context.Context, x []float64) {
	f.setStart(x)
	f.ticks += 3 * f.shape.terms
	barrier := exactBarrier
	for i := range f.problem.Rows {
		if f.problem.Rows[i].Violation(f.start) > nearlyFeasible {
			barrier = nearBarrier
			break
		}
	}
	f.polish(ctx, barrier, "local solve")
}

// penalize runs Algorithm 1 from the node's point until it is feasible, and polishes the result:
// from there on the local solver descends much faster than further rounds would.
func (f *Finder) penalize(ctx context.Context, v *Visit) {
	f.setStart(v.Point)
	result, err := Penalize(ctx, f.problem, f.start, PenaltyOptions{
		Box: f.fixer.root, Rounds: penaltyRounds, WorkLimit: 2 * v.Budget,
		OnRound: func(round PenaltyRound) bool { return !round.Feasible },
	})
	if err != nil {
		return // the other methods do not depend on this one
	}
	f.ticks += result.Work
	if result.Point == nil {
		return
	}
	if result.Feasible {
		f.propose(result.Point, result.Objective, "algorithm1")
	}
	f.setStart(result.Point)
	f.polish(ctx, nearBarrier, "algorithm1")
}

// polish fixes the integer variables near f.start and solves for the continuous ones from there.
func (f *Finder) polish(ctx context.Context, barrier float64, source string) {
	f.shuffle(f.integers)
	f.fixer.sortBySureness(f.integers, f.start)
	f.fixer.reset()
	f.complete(ctx, barrier, source)
}

// complete is polish after some fixings have been made, and for the present order of f.integers.
func (f *Finder) complete(ctx context.Context, barrier float64, source string) {
	f.ticks += int64(60*len(f.integers) + 100)
	if !f.fixer.fixAll(ctx, f.integers, f.start) {
		return
	}
	cutoff := f.walk.objective
	if !f.worthSolving(barrier == exactBarrier) || !f.fixer.promising(cutoff) {
		return
	}
	if f.solveLocally(ctx, barrier, cutoff) {
		f.propose(f.start, f.objectiveAt(f.start), source)
	}
}

// solveLocally moves f.start to a local minimum in the fixer's domain, and reports whether it
// meets the rows.
func (f *Finder) solveLocally(ctx context.Context, barrier, cutoff float64) bool {
	return f.solver.Solve(ctx, f.start, local.Options{
		Lower: f.fixer.domain.Lower, Upper: f.fixer.domain.Upper,
		Cutoff: cutoff, Barrier: barrier, MaxWork: max(leastSolveWork, f.solver.Work()),
	})
}

// worthSolving counts a visit to the fixer's integer assignment, and reports whether a local solve
// may give something new. Where the rest is convex, the first has said all. Otherwise each visit is
// less likely to be worth it than the last, unless the assignment is the best one known.
func (f *Finder) worthSolving(exact bool) bool {
	if len(f.integers) == 0 {
		return true
	}
	if len(f.visits) >= maxAssignments {
		clear(f.visits)
	}
	key := f.assignmentKey(f.fixer.domain.Lower)
	f.visits[key]++
	visits := f.visits[key]
	if visits == 1 || exact && (visits <= exactRetries || f.shape.nonconvex) {
		return true
	}
	return f.shape.nonconvex && (f.random.IntN(visits) == 0 || f.walk.x != nil && key == f.assignmentKey(f.walk.x))
}

// assignmentKey hashes the integer variables of x, in any order.
func (f *Finder) assignmentKey(x []float64) (key uint64) {
	const spread = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio
	for _, j := range f.integers {
		h := (uint64(int64(x[j]))*spread + uint64(j)) * spread
		h = (h ^ h>>32) * spread
		key += h ^ h>>29
	}
	return key
}

func (f *Finder) objectiveAt(x []float64) float64 {
	f.ticks += int64(len(f.problem.Objective.Linear) + 2*len(f.problem.Objective.Products))
	return f.problem.Objective.Value(x)
}

func (f *Finder) shuffle(variables []int) {
	f.random.Shuffle(len(variables), func(a, b int) { variables[a], variables[b] = variables[b], variables[a] })
}

// logUniform draws a number between low and high whose logarithm is uniform.
func (f *Finder) logUniform(low, high float64) float64 {
	return low * math.Pow(high/low, f.random.Float64())
}
