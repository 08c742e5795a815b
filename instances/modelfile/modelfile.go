// Package modelfile reads a model from a file in any of the supported formats.
package modelfile

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/lp"
	"github.com/parabolic/parabolic/instances/qplib"
)

var readers = map[string]func(io.Reader) (*instances.Problem, error){".lp": lp.Read, ".qplib": qplib.Read}

// Open reads the model in a file whose name ends in .lp or .qplib, or in either and .gz.
// An error in its text is an [*instances.FileError].
func Open(path string) (*instances.Problem, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	read, known := readers[filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))]
	if !known {
		return nil, fmt.Errorf("%s: unknown format: the name must end in .lp or .qplib, or in either and .gz", path)
	}
	var p *instances.Problem
	text, err := textOf(file)
	if err == nil {
		p, err = read(text)
	}
	if place, inText := errors.AsType[*instances.FileError](err); inText {
		place.File = path
		return nil, place
	}
	if err != nil {
		return nil, fmt.Errorf("%s cannot be read, or is damaged: %w", path, err)
	}
	return p, nil
}

// textOf unpacks a stream that starts as gzip does, whatever its name says, and refuses one that
// has a zero byte at its start, as UTF-16 and UTF-32 do.
func textOf(r io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(r)
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, err
		}
		buffered = bufio.NewReader(unpacked)
	}
	const startLength = 16
	start, err := buffered.Peek(startLength)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case slices.Contains(start, 0):
		return nil, &instances.FileError{Line: 1, Cause: "the file is UTF-16, UTF-32 or no text at all: save it as UTF-8"}
	}
	return buffered, nil
}
