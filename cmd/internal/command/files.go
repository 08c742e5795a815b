package command

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/solution"
)

// readStart returns the point in a solution file, or nil without a path.
func readStart(path string, p *instances.Problem) ([]float64, error) {
	if path == "" {
		return nil, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	x, err := solution.Read(file, p)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return x, nil
}

func (r *Run) checkOutputs() error {
	if len(r.files) == 0 {
		return nil
	}
	return checkNotModel(r.output, r.files[0])
}

// checkNotModel keeps -o from overwriting the model, or another one as "bnb -o *.lp" would.
func checkNotModel(output, model string) error {
	if info, err := os.Stat(model); err == nil && isFile(output, info) {
		return fmt.Errorf("-o %s would overwrite the model", output)
	}
	for _, path := range []string{output, resolved(output)} {
		switch filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")) {
		case ".lp", ".qplib", ".mps", ".nl":
			return fmt.Errorf("-o would write to %s, the name of a model: use one such as best.sol", path)
		}
	}
	return nil
}

func isFile(path string, file fs.FileInfo) bool {
	info, err := os.Stat(path)
	return err == nil && os.SameFile(info, file)
}

// writeSolution writes a point to the file of -o, if there are both.
func (r *Run) writeSolution(p *instances.Problem, x []float64) error {
	switch {
	case r.output == "":
		return nil
	case x == nil:
		fmt.Fprintf(r.log.out, "There is no feasible point, so %s is not written.\n\n", r.output)
		return nil
	}
	return r.writeFile(r.output, func(w io.Writer) error { return solution.Write(w, p, x) })
}

// writeFile replaces a file. A path that leads to one of the open streams, as /dev/stdout does,
// is written through it.
func (r *Run) writeFile(path string, write func(io.Writer) error) error {
	for _, stream := range []io.Writer{r.Out, r.Err} {
		if file, ok := stream.(*os.File); ok {
			if info, err := file.Stat(); err == nil && isFile(path, info) {
				return cannotWrite(path, write(file))
			}
		}
	}
	return cannotWrite(path, replaceFile(path, write))
}

// checkWritable finds out before a long solve whether its result can be written.
func checkWritable(path string) error {
	if path == "" || isDevice(path) {
		return nil
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return cannotWrite(path, errors.New("it is a directory"))
	}
	file, err := createBeside(resolved(path))
	if err == nil {
		err = errors.Join(file.Close(), os.Remove(file.Name()))
	}
	return cannotWrite(path, err)
}

func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err // its path is the temporary file's
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// isDevice reports whether a path is a pipe, a terminal or the like, which must not be replaced.
func isDevice(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// resolved follows symbolic links, so that a link's file is replaced and not the link.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

func createBeside(path string) (*os.File, error) {
	return os.OpenFile(filepath.Join(filepath.Dir(path), ".bnb-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// replaceFile writes a file so that a reader sees the old content or the new, and never a part.
func replaceFile(path string, write func(io.Writer) error) error {
	if isDevice(path) {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	}
	path = resolved(path)
	file, err := createBeside(path)
	if err != nil {
		return err
	}
	if err = errors.Join(write(file), file.Sync(), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return nil
}
