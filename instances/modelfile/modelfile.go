// Package modelfile reads a model in any of the supported formats, plain or gzipped.
package modelfile

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/text"
	"github.com/parabolic/parabolic/instances/lp"
	"github.com/parabolic/parabolic/instances/mps"
	"github.com/parabolic/parabolic/instances/nl"
	"github.com/parabolic/parabolic/instances/qplib"
)

// FormatOf returns the format that a file's name stands for: "lp", "mps", "nl", "qplib", or "" for none.
func FormatOf(name string) string {
	switch extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")); extension {
	case ".lp", ".mps", ".nl", ".qplib":
		return extension[1:]
	case ".qps":
		return "mps"
	}
	return ""
}

// Open reads the model in a file. An error in its content is an [*instances.FileError].
func Open(path string) (*instances.Problem, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return Read(file, path)
}

// Read reads a model from a stream. The name goes into errors, and tells the format if it can;
// otherwise the content does. A name that ends in .nl leads to the files of names beside it.
func Read(r io.Reader, name string) (*instances.Problem, error) { return ReadObjective(r, name, -1) }

// ReadObjective is like [Read], but takes the objective of a .nl file that [nl.ReadObjective] does.
// For any other format, objno must be negative.
func ReadObjective(r io.Reader, name string, objno int) (*instances.Problem, error) {
	p, err := read(r, name, objno)
	if place, inText := errors.AsType[*instances.FileError](err); inText {
		place.File = name
		return nil, place
	}
	if err != nil {
		return nil, fmt.Errorf("%s cannot be read: %w", name, err)
	}
	return p, nil
}

func read(r io.Reader, name string, objno int) (*instances.Problem, error) {
	content, err := unpacked(r)
	if err != nil {
		return nil, err
	}
	format, stub := FormatOf(name), ""
	if format == "nl" {
		stub = name[:len(strings.TrimSuffix(strings.ToLower(name), ".gz"))-len(".nl")]
	}
	if format == "" {
		if format, err = formatIn(content); err != nil {
			return nil, err
		}
	}
	if format != "nl" && objno >= 0 {
		return nil, errors.New("objno applies only to .nl files")
	}
	if format != "nl" {
		return map[string]func(io.Reader) (*instances.Problem, error){"lp": lp.Read, "mps": mps.Read, "qplib": qplib.Read}[format](text.Of(content))
	}
	file, err := nl.ReadObjective(text.Of(content), stub, objno)
	if err != nil {
		return nil, err
	}
	return file.Problem, nil
}

// signatures match how the formats start, after their comments.
var signatures = []struct{ format, start string }{
	{"nl", `^[gb][ \t\d.e-]*(#.*)?\r?\n\s*\d+\s+\d+\s+\d`},
	{"qplib", `(?i)^(\s*[#!%].*\n)*\s*\S.*\n(\s*([#!%]|CUTEst\s).*\n)*\s*[LDCQ][CBMIG][NBLDCQ]\s`},
	{"mps", `(?i)^(\s*\*.*\n)*\s*(NAME|ROWS|OBJSENSE?|OBJNAME)\s`},
	{"lp", `(?i)^\s*(\\|(min|max)(imi[sz]e|imum)?[\s:])`},
}

func formatIn(content string) (string, error) {
	// The header of a binary .nl file is text, and the rest need not decode.
	start := content[:min(len(content), 1<<20)]
	if !regexp.MustCompile(signatures[0].start).MatchString(start) {
		var err error
		if start, err = text.Decode(content); err != nil {
			return "", err
		}
	}
	for _, signature := range signatures {
		if regexp.MustCompile(signature.start).MatchString(start[:min(len(start), 1<<20)]) {
			return signature.format, nil
		}
	}
	return "", &instances.FileError{Line: 1, Cause: "unknown format: it does not start as an LP, MPS, .nl or QPLIB file does"}
}

// unpacked loads a stream, and unpacks it if it starts as gzip does, whatever its name says.
func unpacked(r io.Reader) (string, error) {
	packed := &counter{Reader: r}
	buffered := bufio.NewReader(packed)
	if magic, _ := buffered.Peek(2); string(magic) != "\x1f\x8b" {
		return text.Load(buffered, text.SizeOf(r))
	}
	unpacker, err := gzip.NewReader(buffered)
	if err == nil {
		var content string
		if content, err = text.Load(&counter{Reader: unpacker, source: packed}, 0); err == nil {
			return content, nil
		}
	}
	if errors.Is(err, errExpansion) || errors.Is(err, text.ErrTooLarge) {
		return "", err
	}
	return "", fmt.Errorf("it is damaged or cut off: %w", err)
}

// Beyond its first freeBytes, a stream may unpack to mostExpansion times its size. Models reach about 30.
const freeBytes, mostExpansion = 32 << 20, 200

var errExpansion = fmt.Errorf("it unpacks to more than %d times its size, which is the limit", mostExpansion)

// A counter counts the bytes that are read, and limits them by those of the source that they are unpacked from.
type counter struct {
	io.Reader
	source *counter
	bytes  int64
}

func (c *counter) Read(buffer []byte) (int, error) {
	if c.source != nil && c.bytes > freeBytes+mostExpansion*c.source.bytes {
		return 0, errExpansion
	}
	n, err := c.Reader.Read(buffer)
	c.bytes += int64(n)
	return n, err
}
