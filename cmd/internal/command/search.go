package command

import (
	"context"
	"errors"
	"fmt"
	"math"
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
	if r.options.Resume, err = r.readCheckpoint(); err != nil {
		return result, err
	}
	// Another solver may have a stored search of its own, which goes before the checkpoint.
	if r.options.Resume != nil && r.Solver == nil {
		r.WarnOfTolerance("the checkpoint", r.options.Resume.Tolerance())
	}
	r.useJudge(problem)
	r.options.Start = start
	if r.checkpoint != "" {
		r.options.OnCheckpoint = r.keepCheckpoint
	}
	if r.options.MemoryLimit > 0 && r.ownsProcess {
		debug.SetMemoryLimit(r.options.MemoryLimit / 10 * 9)
	}
	fmt.Fprintf(r.log.out, "Threads    %d\n", r.options.Threads)
	w := &witness{Run: r, problem: problem, reading: time.Since(r.log.started)}
	r.options.OnProgress, r.options.OnIncumbent = w.progress, w.incumbent
	if result, err = w.await(ctx); err != nil {
		return result, err
	}
	r.log.finish(result)
	result.Elapsed, result.Statistics.Time["reading"] = time.Since(r.log.started), w.reading
	for k := range result.Statistics.Incumbents {
		result.Statistics.Incumbents[k].Elapsed += w.reading
	}
	return result, nil
}

// A witness logs and keeps what a search reports, so that it can answer for one that is slow to stop.
type witness struct {
	*Run
	problem *instances.Problem
	reading time.Duration

	sync.Mutex
	last       *bnb.Progress
	x          []float64
	incumbents []bnb.Incumbent
	answered   bool
}

// note reports whether the search is still being listened to.
func (w *witness) note(p bnb.Progress) bool {
	if !w.answered {
		p.Elapsed += w.reading
		w.last = &p
		w.history.Add(p)
	}
	return !w.answered
}

func (w *witness) progress(p bnb.Progress) {
	w.Lock()
	defer w.Unlock()
	if w.note(p) {
		w.log.progress(p)
	}
}

func (w *witness) incumbent(found bnb.Incumbent) {
	w.Lock()
	defer w.Unlock()
	if w.note(found.Progress) {
		w.keepPoint(w.problem, found.X)
		w.log.incumbent(found)
		w.x, found.X = found.X, nil
		w.incumbents = append(w.incumbents, found)
	}
}

// await returns the search's result. If the process is about to exit anyway and has no checkpoint to
// wait for, it waits no longer than the grace after ctx has ended.
func (w *witness) await(ctx context.Context) (bnb.Result, error) {
	if w.Solver != nil {
		return w.Solver(ctx, w.problem, w.options)
	}
	if !w.ownsProcess || w.checkpoint != "" {
		return bnb.Solve(ctx, w.problem, w.options)
	}
	var result bnb.Result
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = bnb.Solve(ctx, w.problem, w.options)
		done <- err
	}()
	late := make(chan struct{})
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, func() { close(late) }) })()
	select {
	case err := <-done:
		return result, err
	case <-late:
		return w.answer(ctx), nil
	}
}

func (w *witness) answer(ctx context.Context) bnb.Result {
	w.Lock()
	defer w.Unlock()
	w.answered = true
	result := cutShort(ctx, "", map[bool]int{false: 1, true: -1}[w.problem.Maximize])
	result.X = w.x
	result.Statistics.Incumbents = w.incumbents
	if w.last != nil {
		result.Progress = *w.last
	}
	if w.x != nil {
		result.Objective = w.judge().Objective(w.x)
		result.Violation = append(w.judge().Violations(w.x), instances.Violation{})[0]
	}
	return result
}

// cutShort returns the result of a run whose context ended before it knew anything. The sense is −1 when maximising.
func cutShort(ctx context.Context, detail string, sense int) bnb.Result {
	result := bnb.Result{Status: bnb.Interrupted, Detail: detail, Progress: bnb.Progress{Objective: math.Inf(sense), Bound: math.Inf(-sense)}}
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		result.Status = bnb.TimeLimit
	}
	result.Statistics.ClosedBy, result.Statistics.Time = map[string]int64{}, map[string]time.Duration{}
	return result
}
