package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/modelfile"
	"github.com/parabolic/parabolic/instances/solution"
)

// standardStream is the name of standard input, or of standard output.
const standardStream = "-"

// A missingFile is the path of an input that does not exist.
type missingFile string

func (path missingFile) Error() string { return printable(string(path)) + ": no such file" }

func openInput(path string) (*os.File, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, missingFile(path)
	}
	return file, err
}

// readInput returns what read makes of a file, or nothing without a path.
func readInput[T any](path string, read func(io.Reader) (T, error)) (content T, err error) {
	if path == "" {
		return content, nil
	}
	file, err := openInput(path)
	if err != nil {
		return content, err
	}
	defer file.Close()
	if content, err = read(file); err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return content, err
}

// A parsedModel is what a model's file says.
type parsedModel struct {
	problem *instances.Problem
	// priorities is nil unless the file has the suffix priority.
	priorities []float64
}

// readModel reads the run's model, and prints its warnings even if the run is quiet. If ctx ends first,
// it returns ctx's error at once: the command then exits, and a read of a pipe could not be stopped.
func (r *Run) readModel(ctx context.Context) (*instances.Problem, error) {
	model, err := waitFor(r.parseModel, ctx.Done(), func() (parsedModel, error) { return parsedModel{}, ctx.Err() })
	if err != nil {
		return nil, err
	}
	r.suffixPriorities = model.priorities
	if model.priorities != nil && !r.branches {
		model.problem.Warnings = append(model.problem.Warnings, unusedSuffix)
	}
	r.warn(model.problem.Warnings)
	return model.problem, nil
}

func (r *Run) parseModel() (model parsedModel, err error) {
	in, name := r.In, "standard input"
	if r.files[0] != standardStream {
		file, err := openInput(r.files[0])
		if err != nil {
			return model, err
		}
		defer file.Close()
		in, name = file, r.files[0]
	}
	model.problem, model.priorities, err = modelfile.ReadWithPriorities(in, name, r.format, r.objno)
	return model, err
}

func (r *Run) warn(warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintf(r.Err, "Warning: %s: %s\n", r.files[0], warning)
	}
}

// openModel reads the run's model and its starting point, checks that the outputs can be written,
// and logs a summary.
func (r *Run) openModel(ctx context.Context) (problem *instances.Problem, start []float64, err error) {
	if err := r.checkWritable(); err != nil {
		return nil, nil, err
	}
	if problem, err = r.readModel(ctx); err != nil {
		return nil, nil, err
	}
	if start, err = readPoint(r.start, problem); err != nil {
		return nil, nil, err
	}
	r.log.summary(r.files[0], problem)
	return problem, start, nil
}

// readPoint returns the point in a solution file, or nil without a path.
func readPoint(path string, p *instances.Problem) ([]float64, error) {
	return readInput(path, func(file io.Reader) ([]float64, error) { return solution.Read(file, p) })
}
