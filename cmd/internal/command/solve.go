package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/cmd/internal/report"
	"github.com/parabolic/parabolic/instances"
)

func solveVerb(ctx context.Context, r *Run) error {
	ctx, cancel := r.withTimeLimit(ctx)
	defer cancel()
	problem, start, err := r.openModel(ctx)
	var result bnb.Result
	switch {
	case err == nil:
		if result, err = r.solve(ctx, problem, start); err != nil {
			return err
		}
	case errors.Is(err, ctx.Err()):
		problem, result = &instances.Problem{}, r.unread(ctx)
	default:
		return err
	}
	// The result is printed even if a file cannot be written, so that nothing is lost.
	return errors.Join(r.writeOutputs(problem, result), r.print(jsonOf(problem, result), func(out *printer) { out.result(problem, result) }))
}

// unread returns the result of a run that ended before its model was read.
func (r *Run) unread(ctx context.Context) bnb.Result {
	result := bnb.Result{Status: bnb.Interrupted, Detail: "the model was still being read"}
	result.Progress = bnb.Progress{Objective: math.Inf(1), Bound: math.Inf(-1), Elapsed: time.Since(r.log.started)}
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		result.Status = bnb.TimeLimit
	}
	return result
}

// solve runs the search with its log. All times in the result count from the start of the run.
func (r *Run) solve(ctx context.Context, problem *instances.Problem, start []float64) (bnb.Result, error) {
	fmt.Fprintf(r.log.out, "Threads    %d\n", r.options.Threads)
	reading := time.Since(r.log.started)
	r.options.Start = start
	r.options.OnProgress = func(p bnb.Progress) {
		p.Elapsed += reading
		r.history.Add(p)
		r.log.progress(p)
	}
	r.options.OnIncumbent = func(found bnb.Incumbent) {
		found.Elapsed += reading
		r.history.Add(found.Progress)
		r.log.incumbent(found)
	}
	result, err := bnb.Solve(ctx, problem, r.options)
	if err != nil {
		return result, err
	}
	r.log.finish(result)
	result.Elapsed, result.Statistics.Time["reading"] = time.Since(r.log.started), reading
	for k := range result.Statistics.Incumbents {
		result.Statistics.Incumbents[k].Elapsed += reading
	}
	return result, nil
}

// writeOutputs writes the files of -o and -report. The points after the best go to files beside
// the first: best.2.sol, best.3.sol and so on.
func (r *Run) writeOutputs(problem *instances.Problem, result bnb.Result) error {
	err := r.writeSolution(r.output, problem, result.X)
	if r.output != "" && r.isReplaced(r.output) {
		extension := filepath.Ext(r.output)
		for k := 1; k < len(result.Solutions); k++ {
			path := fmt.Sprint(strings.TrimSuffix(r.output, extension), ".", k+1, extension)
			err = errors.Join(err, r.writeSolution(path, problem, result.Solutions[k].X))
		}
	}
	if r.report == "" {
		return err
	}
	run := report.Run{Solver: "bnb " + version, File: r.files[0], Problem: problem, Result: result, History: r.history}
	return errors.Join(err, r.writeFile(r.report, func(w io.Writer) error { return report.Write(w, run) }))
}
