package command

import (
	"context"
	"errors"
	"runtime/debug"
	"sync"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// grace is how long the command waits for a search that has been told to stop. Setting a model of
// millions of terms up has steps that take longer.
const grace = 100 * time.Millisecond

// solve runs the search with its log and its files. All times in the result count from the start of the run.
func (r *Run) solve(ctx context.Context, problem *instances.Problem, start []float64) (result bnb.Result, err error) {
	if r.options.Resume, err = readInput(r.resume, bnb.ReadCheckpoint); err != nil {
		return result, err
	}
	// Another solver may have a stored search of its own, which goes before the checkpoint.
	if r.options.Resume != nil && r.Solver == nil {
		r.WarnOfTolerance("the checkpoint", r.options.Resume.Tolerance())
	}
	priorities, err := r.choosePriorities(problem)
	if err != nil {
		return result, err
	}
	r.useJudge(problem)
	r.options.Start = start
	if r.checkpoint != "" {
		r.options.OnCheckpoint = r.saveCheckpoint
	}
	if r.options.MemoryLimit > 0 && r.ownsProcess {
		debug.SetMemoryLimit(r.options.MemoryLimit / 10 * 9)
	}
	r.log.setup(r.options, r.ruleName(), priorities)
	m := &monitor{run: r, problem: problem, reading: time.Since(r.log.started)}
	r.options.OnProgress = m.progress
	r.options.OnIncumbent = m.incumbent
	if result, err = m.await(ctx); err != nil {
		return result, err
	}
	r.nameParts(&result.Statistics)
	r.log.finish(result)
	result.Elapsed = time.Since(r.log.started)
	result.Statistics.Time["reading"] = m.reading
	for k := range result.Statistics.Incumbents {
		result.Statistics.Incumbents[k].Elapsed += m.reading
	}
	return result, nil
}

// A monitor logs and keeps what a search reports, so that it can answer for one that is slow to stop.
type monitor struct {
	run     *Run
	problem *instances.Problem
	// reading is the time from the start of the run to that of the search.
	reading time.Duration

	// mutex guards the fields below, and the run's log and history.
	mutex sync.Mutex
	// last is the latest report, or nil before the first.
	last *bnb.Progress
	// x is the incumbent, or nil.
	x []float64
	// incumbents lists the improvements, without their points.
	incumbents []bnb.Incumbent
	// answered says that the result has been given without the search, whose reports are then ignored.
	answered bool
}

func (m *monitor) record(p bnb.Progress) {
	p.Elapsed += m.reading
	m.last = &p
	m.run.history.Add(p)
}

func (m *monitor) progress(p bnb.Progress) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if !m.answered {
		m.record(p)
		m.run.log.progress(p)
	}
}

func (m *monitor) incumbent(found bnb.Incumbent) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if !m.answered {
		m.record(found.Progress)
		m.run.savePoint(m.problem, found.X)
		m.run.log.incumbent(found)
		m.x = found.X
		found.X = nil
		m.incumbents = append(m.incumbents, found)
	}
}

// await returns the search's result. If the process is about to exit anyway and has no checkpoint to
// wait for, it waits no longer than the grace after ctx has ended.
func (m *monitor) await(ctx context.Context) (bnb.Result, error) {
	r := m.run
	if r.Solver != nil {
		return r.Solver(ctx, m.problem, r.options)
	}
	search := func() (bnb.Result, error) { return bnb.Solve(ctx, m.problem, r.options) }
	if !r.ownsProcess || r.checkpoint != "" {
		return search()
	}
	late := make(chan struct{})
	stopWatching := context.AfterFunc(ctx, func() { time.AfterFunc(grace, func() { close(late) }) })
	defer stopWatching()
	return waitFor(search, late, func() (bnb.Result, error) { return m.answer(ctx), nil })
}

// waitFor returns the results of work, or those of fallback if late is closed first. The work then goes on unheeded.
func waitFor[T any](work func() (T, error), late <-chan struct{}, fallback func() (T, error)) (T, error) {
	var value T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-late:
		return fallback()
	}
}

// answer makes a result of what the search has reported so far. That has no counts of the rule or the techniques.
func (m *monitor) answer(ctx context.Context) bnb.Result {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.answered = true
	result := cutShort(ctx, m.problem, "")
	result.X = m.x
	result.Statistics.Incumbents = m.incumbents
	if m.last != nil {
		result.Progress = *m.last
	}
	if m.x != nil {
		result.Objective = m.run.judge().Objective(m.x)
		if violations := m.run.judge().Violations(m.x); len(violations) > 0 {
			result.Violation = violations[0]
		}
	}
	return result
}

// cutShort returns the result of a run whose context ended before it knew anything.
func cutShort(ctx context.Context, p *instances.Problem, detail string) bnb.Result {
	result := bnb.Result{
		Status:     bnb.Interrupted,
		Detail:     detail,
		Progress:   bnb.Progress{Objective: worstValue(p), Bound: -worstValue(p)},
		Statistics: bnb.Statistics{ClosedBy: map[string]int64{}, Time: map[string]time.Duration{}},
	}
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		result.Status = bnb.TimeLimit
	}
	return result
}
