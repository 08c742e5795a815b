package bnb

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/parabolic/parabolic/bnb/internal/presolve"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/watchdog"
)

// Solve searches for a global optimum of the problem, which it does not change.
//
// A limit or the end of ctx is no error: the result then has the best point found and a valid
// bound. Errors are an invalid problem, invalid options, a checkpoint that does not fit, and a faulty branching rule.
// Any number of solves may run at once.
func Solve(ctx context.Context, problem *instances.Problem, options Options) (Result, error) {
	started := time.Now()
	options, err := checkInput(problem, options)
	if err != nil {
		return Result{}, err
	}
	if err := checkStart(problem, options.Start); err != nil {
		return Result{}, err
	}
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	s := newSearch(userModel(problem, options.tolerance()), options, started)
	if err := s.checkResumable(); err != nil {
		return Result{}, err
	}
	s.splitParts, s.watchdog = true, watchdog.From(ctx)
	result, err := s.run(ctx)
	if result.Status == Stalled && s.partsSolved {
		// The values of the parts cancel, so that the gaps left in them matter.
		s = s.again(result)
		result, err = s.run(ctx)
	}
	for range maxReframings {
		around := result.X
		if around == nil {
			around = s.tree.stall().point
		}
		if result.Status != Stalled || around == nil || slices.Equal(around, s.around) {
			break
		}
		s = s.again(result)
		s.around = around
		result, err = s.run(ctx)
	}
	return s.polished(ctx, result), err
}

// checkInput returns the options with their defaults, if they and the problem are valid.
func checkInput(problem *instances.Problem, options Options) (Options, error) {
	options, err := options.withDefaults()
	if err != nil {
		return options, err
	}
	if problem == nil {
		return options, errors.New("the problem is nil")
	}
	if err := problem.Validate(); err != nil {
		return options, fmt.Errorf("invalid problem: %w", err)
	}
	return options, nil
}

// maxReframings limits how often a stalled search starts again in a frame around its best point or,
// without one, around the place where it stalled.
const maxReframings = 2

// again returns a search that starts from the root, with the points, the bound and the counts of a stalled one.
func (s *search) again(stalled Result) *search {
	options := s.options
	options.Start = nil
	if !s.isPart() {
		options.Resume = nil
	}
	next := newSearch(s.model, options, s.started)
	next.fingerprints = s.fingerprints
	next.history = s.history
	next.pool = s.pool
	next.incumbent.Store(s.incumbent.Load())
	next.tree.carryOn(s.sense*stalled.Bound, stalled.Nodes, 0)
	next.tree.nodeLimit = s.tree.nodeLimit
	return next
}

func (s *search) run(ctx context.Context) (Result, error) {
	ctx, cancel := context.WithCancelCause(watchdog.With(ctx, s.watchdog))
	defer cancel(nil)
	s.inherit()
	stopMonitor := s.monitor(cancel)
	err := s.solve(ctx)
	stopMonitor()
	if s.options.OnCheckpoint != nil {
		s.options.OnCheckpoint(s.checkpoint())
	}
	if err != nil {
		return Result{}, err
	}
	return s.result(ctx), nil
}

// solve sets the tree up and searches it.
func (s *search) solve(ctx context.Context) error {
	if err := s.setUp(ctx); err != nil || !s.ready.Load() {
		return err
	}
	defer s.listen()()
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

// setUp presolves the problem, and makes the search ready unless that settles it or ctx ends.
func (s *search) setUp(ctx context.Context) error {
	s.clock.turnTo(presolving)
	defer s.clock.turnTo(waiting)
	var solvePart presolve.Solver
	if s.splitParts {
		solvePart = func(part *instances.Problem) ([]float64, float64, bool) { return s.solveComponent(ctx, part) }
	}
	s.offerOriginal(s.options.Start, "start")
	if ended(ctx) {
		return nil
	}
	s.frame = s.chooseFrame(ctx)
	if ended(ctx) {
		return nil
	}
	if s.watchdog != nil {
		s.watchdog.X = s.frame.Project(s.watchdog.X)
	}
	// A user's rule speaks of the user's variables, so all of them have to stay.
	reduction, feasible := presolve.Run(ctx, s.frame.Problem.Normalized(), s.hasUserRule(), solvePart)
	if !feasible {
		s.tree.replace(nil, math.Inf(1), "")
		s.refuted.Store(true)
	}
	if !feasible || ended(ctx) {
		return nil
	}
	if err := s.prepare(ctx, reduction); err != nil || ended(ctx) {
		return err
	}
	s.clock.turnTo(findingPoints)
	s.completeStart(ctx)
	s.clock.turnTo(waiting)
	if s.options.Resume != nil {
		s.resume(ctx, s.options.Resume.state)
	}
	s.scheduleReview()
	s.ready.Store(true)
	return nil
}

// result sums the search up.
func (s *search) result(ctx context.Context) Result {
	r := Result{Progress: s.progress(), Statistics: s.statistics()}
	r.Solutions = s.solutions()
	if r.Solutions != nil {
		r.X = r.Solutions[0].X
		r.Violation = s.worstViolation(r.X)
	}
	switch {
	case s.unbounded.Load():
		r.Status, r.Bound = Unbounded, s.sense*math.Inf(-1)
	case r.X != nil && s.closesGap(r.Objective, r.Bound):
		r.Status = Optimal
	case r.X == nil && math.IsInf(s.sense*r.Bound, 1):
		r.Status = Infeasible
	case r.OpenNodes == 0:
		r.Status, r.Detail = Stalled, s.tree.stall().reason
	case errors.Is(context.Cause(ctx), errMemoryLimit):
		r.Status = MemoryLimit
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		r.Status = TimeLimit
	case ctx.Err() != nil:
		r.Status = Interrupted
	default:
		r.Status = NodeLimit
	}
	return r
}
