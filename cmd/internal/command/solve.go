package command

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/modelfile"
)

// openModel reads the run's model and its starting point, checks that the outputs can be written,
// and logs a summary.
func (r *Run) openModel() (problem *instances.Problem, start []float64, err error) {
	if problem, err = modelfile.Open(r.files[0]); err != nil {
		return nil, nil, err
	}
	if start, err = readStart(r.start, problem); err != nil {
		return nil, nil, err
	}
	if err := checkWritable(r.output); err != nil {
		return nil, nil, err
	}
	r.log.summary(r.files[0], problem)
	return problem, start, nil
}

func solveVerb(ctx context.Context, r *Run) error {
	ctx, cancel := r.withTimeLimit(ctx)
	defer cancel()
	problem, start, err := r.openModel()
	if err != nil {
		return err
	}
	fmt.Fprintf(r.log.out, "Threads    %d\n", r.options.Threads)
	r.options.Start, r.options.OnProgress, r.options.OnIncumbent = start, r.log.progress, r.log.incumbent
	result, err := bnb.Solve(ctx, problem, r.options)
	if err != nil {
		return err
	}
	r.log.finish(result)
	result.Elapsed = time.Since(r.log.started)
	// The result is printed even if the file cannot be written, so that nothing is lost.
	return errors.Join(r.writeSolution(problem, result.X), r.print(jsonOf(problem, result), func(out *printer) { out.result(problem, result) }))
}
