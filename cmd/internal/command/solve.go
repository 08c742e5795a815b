package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/cmd/internal/report"
	"github.com/parabolic/parabolic/instances"
)

// Solve is the verb that solves a model.
func Solve(ctx context.Context, r *Run) error {
	ctx, cancel := r.WithTimeLimit(ctx)
	defer cancel()
	r.branches = true
	problem, start, err := r.openModel(ctx)
	var result bnb.Result
	switch {
	case err == nil:
		if result, err = r.solve(ctx, problem, start); err != nil {
			return err
		}
	case errors.Is(err, ctx.Err()):
		problem = &instances.Problem{}
		result = cutShort(ctx, problem, "the model was still being read")
		result.Elapsed = time.Since(r.log.started)
		result.Statistics.Branching.NeverAsked = "the search had not begun"
		r.nameParts(&result.Statistics)
	default:
		return err
	}
	// The result is printed even if a file cannot be written, so that nothing is lost.
	writeErr := r.writeOutputs(problem, result)
	object := jsonOf(problem, result)
	object.Conflict = r.conflictOf(ctx, problem, result)
	advice := r.advice(problem, result)
	if result.Status != bnb.Infeasible {
		object.Advice = advice // to a program, the key means that there is no proof
	}
	return errors.Join(writeErr, r.print(object, func(out *printer) {
		out.result(problem, result, advice)
		out.conflict(object.Conflict)
	}))
}

// writeOutputs writes the files of -o and -report. The points after the best go to files beside
// the first: best.2.sol, best.3.sol and so on.
func (r *Run) writeOutputs(problem *instances.Problem, result bnb.Result) error {
	err := errors.Join(r.checkpointErr, r.writeSolution(r.output, problem, result.X))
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
