package command

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// checkWritable tries out whether [replaceFile] could write to a path.
func checkWritable(path string) error {
	if isDevice(path) {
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

// cannotWrite adds the path to an error, unless that is nil.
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

// createBeside creates a temporary file in the folder of a path.
func createBeside(path string) (*os.File, error) {
	return os.OpenFile(filepath.Join(filepath.Dir(path), ".bnb-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// replaceFile writes a file so that a reader sees the old content or the new, and never a part.
// If it is to be durable, it waits for the disk.
func replaceFile(path string, durable bool, write func(io.Writer) error) error {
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
	if err = write(file); err == nil && durable {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return nil
}
