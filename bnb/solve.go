package bnb

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/parabolic/parabolic/bnb/internal/model"
	"github.com/parabolic/parabolic/bnb/internal/search"
	"github.com/parabolic/parabolic/instances"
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
	config, err := options.config(problem)
	if err != nil {
		return Result{}, err
	}
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	m := model.New(problem, options.tolerance())
	found, err := search.Solve(ctx, m, config, started)
	if err != nil {
		return Result{}, err
	}
	result := resultOf(found, m)
	result.Statistics = statisticsOf(found.Statistics, config, options.Brancher)
	p := polisher{model: m, options: options, frame: found.Frame, searchWork: found.Work}
	return p.polished(ctx, result), nil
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

// resultOf returns the result of a search as users get it, without its statistics.
func resultOf(found search.Result, m *model.Model) Result {
	r := Result{
		Status:   statusOf(found),
		Detail:   found.Detail,
		X:        found.X(),
		Progress: Progress(found.Progress),
	}
	for _, p := range found.Points {
		r.Solutions = append(r.Solutions, Solution{p.X, m.InOwnSense(p.Objective)})
	}
	if r.X != nil {
		r.Violation = m.WorstViolation(r.X)
	}
	return r
}

func statusOf(r search.Result) Status {
	switch {
	case errors.Is(r.Stop, search.ErrMemoryLimit):
		return MemoryLimit
	case errors.Is(r.Stop, context.DeadlineExceeded):
		return TimeLimit
	case r.Stop != nil:
		return Interrupted
	}
	return [...]Status{
		search.Unfinished: NodeLimit,
		search.Optimal:    Optimal,
		search.Infeasible: Infeasible,
		search.Unbounded:  Unbounded,
		search.Stalled:    Stalled,
	}[r.Verdict]
}
