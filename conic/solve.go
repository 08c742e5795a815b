package conic

import (
	"cmp"
	"context"
	"fmt"
)

const (
	// defaultTolerance is half of float64's digits, about as many as the method can reach.
	defaultTolerance = 1e-8
	// defaultIterationLimit is several times what a well-posed problem takes.
	defaultIterationLimit = 100

	// fewestIterations is what even an easy problem takes. A work limit that would not cover so
	// many refuses the problem.
	fewestIterations = 10
)

// Options steer [Solve]. The zero value gives the defaults.
type Options struct {
	// Tolerance bounds the relative residuals and duality gap of an optimal solution.
	// The default is 1e-8.
	Tolerance float64
	// IterationLimit is 100 by default.
	IterationLimit int
	// WorkLimit, if positive, is the number of ticks after which no new iteration starts.
	// A tick is a count of operations, weighted to take about a nanosecond.
	WorkLimit int64
}

// A Status says why [Solve] stopped.
type Status int

// The statuses. With Stalled, LimitReached and Canceled, the solution is the best iterate, and its
// Accuracy says what it is worth.
const (
	// Optimal means that the residuals and the gap are within the tolerance.
	Optimal Status = iota
	// Infeasible means that the multipliers are a certificate: Σ Aₖᵀzₖ = 0 within the tolerance,
	// and Σ⟨bₖ, zₖ⟩ = −1.
	Infeasible
	// Unbounded means that X is a ray: cᵀx = −1, and Aₖx ∈ Kₖ within the tolerance. The dual is
	// infeasible, and the problem is unbounded if it is feasible.
	Unbounded
	// Stalled means that rounding errors stopped progress short of the tolerance.
	Stalled
	// LimitReached means that the iterations or the work ran out.
	LimitReached
	// Canceled means that the context ended.
	Canceled
	// TooCostly means that the work limit would not cover a solve, and none was started.
	TooCostly
)

// String returns the status in lower-case words.
func (s Status) String() string {
	names := [...]string{"optimal", "infeasible", "unbounded", "stalled", "limit reached", "canceled", "too costly"}
	if s < 0 || int(s) >= len(names) {
		return fmt.Sprintf("Status(%d)", int(s))
	}
	return names[s]
}

// A Solution is what [Solve] found.
type Solution struct {
	Status Status
	// X is the point, or the ray. It is nil if the status is Infeasible, or no iteration began.
	X []float64
	// Multipliers has a slice for each constraint, with an entry for each row. It is nil if the
	// status is Unbounded, or no iteration began.
	Multipliers [][]float64
	// Objective and DualObjective are the values at X and at Multipliers. Neither is a rigorous
	// bound. Both are +Inf if the status is Infeasible, and −Inf if it is Unbounded.
	Objective, DualObjective float64
	// Accuracy is the largest of the relative residuals and gap, or a certificate's relative residual.
	Accuracy float64
	// Iterations is the number of steps taken.
	Iterations int
	// Work is the effort spent, in ticks.
	Work int64
}

// Solve solves p. It returns an error only for a malformed problem or options: every other outcome,
// the end of ctx included, is a [Status].
func Solve(ctx context.Context, p *Problem, options Options) (*Solution, error) {
	if !(options.Tolerance >= 0) || options.IterationLimit < 0 {
		return nil, fmt.Errorf("conic: tolerance %g and iteration limit %d must not be negative",
			options.Tolerance, options.IterationLimit)
	}
	if err := p.validate(); err != nil {
		return nil, err
	}
	options.Tolerance = cmp.Or(options.Tolerance, defaultTolerance)
	options.IterationLimit = cmp.Or(options.IterationLimit, defaultIterationLimit)

	form := newStandardForm(p)
	if !options.affords(form.leastIterationTicks()) {
		return unstarted(TooCostly, form.work), nil
	}
	form.equilibrate(ctx)
	if ended(ctx) {
		return unstarted(Canceled, form.work), nil
	}
	system := newNewtonSystem(form)
	if !options.affords(system.iterationTicks()) {
		return unstarted(TooCostly, form.work), nil
	}
	return newEmbedding(form, system).run(ctx, options), nil
}

// affords reports whether the work limit covers an easy solve at the given work for each iteration.
func (o Options) affords(iterationTicks float64) bool {
	return o.WorkLimit <= 0 || fewestIterations*iterationTicks <= float64(o.WorkLimit)
}

func ended(ctx context.Context) bool { return ctx.Err() != nil }

// unstarted returns the solution of a solve that stopped before its first iteration.
func unstarted(status Status, work int64) *Solution {
	return &Solution{Status: status, Objective: infinity, DualObjective: -infinity, Accuracy: infinity, Work: work}
}
