package bnb

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/parabolic/parabolic/bnb/internal/presolve"
	"github.com/parabolic/parabolic/instances"
)

// Solve searches for a global optimum of the problem, which it does not change.
//
// A limit or the end of ctx is no error: the result then has the best point found and a valid
// bound. Errors are an invalid problem, invalid options, and a faulty branching rule.
// Any number of solves may run at once.
func Solve(ctx context.Context, problem *instances.Problem, options Options) (Result, error) {
	started := time.Now()
	options, err := options.withDefaults()
	if err != nil {
		return Result{}, err
	}
	if problem == nil {
		return Result{}, errors.New("the problem is nil")
	}
	if err := problem.Validate(); err != nil {
		return Result{}, fmt.Errorf("invalid problem: %w", err)
	}
	if err := checkStart(problem, options.Start); err != nil {
		return Result{}, err
	}
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	s := newSearch(problem, options, started)
	s.splitParts = true
	result, err := s.run(ctx)
	if result.Status == Stalled && s.partsSolved {
		// The values of the parts cancel, so that the gaps left in them matter.
		options.Start = result.X
		return newSearch(problem, options, started).run(ctx)
	}
	return result, err
}

func (s *search) run(ctx context.Context) (Result, error) {
	defer s.reportProgress()()
	if err := s.solve(ctx); err != nil {
		return Result{}, err
	}
	return s.result(ctx), nil
}

// solve presolves the problem and searches its tree.
func (s *search) solve(ctx context.Context) error {
	var solvePart presolve.Solver
	if s.splitParts {
		solvePart = func(part *instances.Problem) ([]float64, float64, bool) { return s.solveComponent(ctx, part) }
	}
	s.clock.turnTo(presolving)
	defer s.clock.turnTo(waiting)
	// A user's rule speaks of the user's variables, so all of them have to stay.
	reduction, feasible := presolve.Run(ctx, s.original.Normalized(), s.hasUserRule(), solvePart)
	if !feasible {
		s.tree.clear()
		return nil
	}
	if err := s.prepare(reduction); err != nil {
		return err
	}
	s.clock.turnTo(findingPoints)
	s.useStart(ctx)
	s.clock.turnTo(waiting)
	for {
		if err := s.runWorkers(ctx); err != nil {
			return err
		}
		if !s.paused(ctx) {
			return nil
		}
		s.review(ctx)
	}
}

// result sums the search up.
func (s *search) result(ctx context.Context) Result {
	r := Result{Progress: s.progress(), Statistics: s.statistics()}
	if best := s.incumbent.Load(); best != nil {
		r.X, r.Solutions = best.original, s.pool.after(best)
	}
	switch {
	case s.unbounded.Load():
		r.Status, r.Bound = Unbounded, s.sense*math.Inf(-1)
	case r.X != nil && s.sense*(r.Objective-r.Bound) <= s.tolerance(r.Objective):
		r.Status = Optimal
	case r.X == nil && math.IsInf(s.sense*r.Bound, 1):
		r.Status = Infeasible
	case r.OpenNodes == 0:
		r.Status, r.Detail = Stalled, s.tree.stall()
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		r.Status = TimeLimit
	case ctx.Err() != nil:
		r.Status = Interrupted
	default:
		r.Status = NodeLimit
	}
	return r
}
