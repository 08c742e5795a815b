package command

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/modelfile"
	"github.com/parabolic/parabolic/instances/solution"
)

// An outputFile is the path of a file to be written, and the flag that names it.
type outputFile struct{ flag, path string }

// outputs returns the files that the flags ask for.
func (r *Run) outputs() []outputFile {
	all := []outputFile{{"-o", r.output}, {"-report", r.report}, {"-checkpoint", r.checkpoint}}
	return slices.DeleteFunc(all, func(output outputFile) bool { return output.path == "" })
}

// checkOutputs keeps an output from overwriting the model, another one as "bnb -o *.lp" would, or another output.
func (r *Run) checkOutputs() error {
	outputs := r.outputs()
	for k, output := range outputs {
		flag, path := output.flag, output.path
		if len(r.files) > 0 && sameFile(r.files[0], path) {
			return fmt.Errorf("%s %s would overwrite the model", flag, path)
		}
		for _, path := range []string{path, resolved(path)} {
			if modelfile.FormatOf(path) != "" {
				return fmt.Errorf("%s would write to %s, the name of a model", flag, path)
			}
		}
		if r.overwritesInput(output) {
			return fmt.Errorf("%s %s would overwrite an input", flag, path)
		}
		for _, earlier := range outputs[:k] {
			if r.isReplaced(path) && samePlace(earlier.path, path) {
				return fmt.Errorf("%s and %s both name %s", earlier.flag, flag, path)
			}
		}
	}
	return nil
}

// overwritesInput reports whether an output is the file of -resume, -start or -priorities. The first two may be
// replaced by their own kind.
func (r *Run) overwritesInput(output outputFile) bool {
	return output.flag != "-checkpoint" && sameFile(r.resume, output.path) ||
		output.flag != "-o" && sameFile(r.start, output.path) ||
		sameFile(r.priorities, output.path)
}

// checkWritable finds out before a long solve whether its results can be written.
func (r *Run) checkWritable() error {
	r.warnOfPacking(r.output)
	for _, output := range r.outputs() {
		if err := checkWritable(output.path); err != nil && r.streamAt(output.path) == nil {
			return err
		}
	}
	return nil
}

// writeSolution writes a point to a file, if there are both.
func (r *Run) writeSolution(path string, p *instances.Problem, x []float64) error {
	switch {
	case path == "":
		return nil
	case x == nil:
		fmt.Fprintf(r.log.out, "There is no feasible point, so %s is not written.\n\n", path)
		return nil
	}
	return r.writeFile(path, r.solutionWriter(path, p, x))
}

func (r *Run) solutionWriter(path string, p *instances.Problem, x []float64) func(io.Writer) error {
	return packedAs(path, func(w io.Writer) error { return solution.WriteJudged(w, p, r.judge(), x) })
}

// writeFile replaces a file. A path that leads to one of the open streams, as /dev/stdout does,
// is written through it.
func (r *Run) writeFile(path string, write func(io.Writer) error) error {
	if open := r.streamAt(path); open != nil {
		return cannotWrite(path, write(open))
	}
	return cannotWrite(path, replaceFile(path, true, write))
}

// streamAt returns the run's output or error stream if a path leads to it, or else nil.
func (r *Run) streamAt(path string) io.Writer {
	for _, open := range []io.Writer{r.Out, r.Err} {
		if file, ok := open.(*os.File); ok {
			if info, err := file.Stat(); err == nil && isFile(path, info) {
				return file
			}
		}
	}
	return nil
}

// isReplaced reports whether writing to a path replaces what was written before.
func (r *Run) isReplaced(path string) bool { return r.streamAt(path) == nil && !isDevice(path) }

// samePlace reports whether two paths lead to one file, which need not exist yet.
func samePlace(a, b string) bool { return filepath.Clean(a) == filepath.Clean(b) || sameFile(a, b) }

func sameFile(a, b string) bool {
	info, err := os.Stat(a)
	return err == nil && isFile(b, info)
}

func isFile(path string, file fs.FileInfo) bool {
	info, err := os.Stat(path)
	return err == nil && os.SameFile(info, file)
}
