// Package modelfile reads a model in any of the supported formats, plain or packed with gzip, bzip2, xz or zip.
package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/packed"
)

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
// A zip archive must hold one model, whose own name then tells the format.
func Read(r io.Reader, name string) (*instances.Problem, error) { return ReadAs(r, name, "", -1) }

// ReadObjective is like [Read], but takes the objective of a .nl file that AMPL's option objno does:
// the first is 1, 0 stands for none, and a negative number leaves the choice to the reader.
// For any other format, objno must be negative.
func ReadObjective(r io.Reader, name string, objno int) (*instances.Problem, error) {
	return ReadAs(r, name, "", objno)
}

// ReadAs is like [ReadObjective], but reads one of the [Formats], whatever the name and the content
// suggest. An empty format leaves the choice to them.
func ReadAs(r io.Reader, name, format string, objno int) (*instances.Problem, error) {
	p, _, err := ReadWithPriorities(r, name, format, objno)
	return p, err
}

// ReadWithPriorities is like [ReadAs], and also returns a branching priority for each variable of the problem.
// Only a .nl file has them, in its suffix priority. They are 0 for a variable that it leaves out and for a
// helper, and nil if there is no such suffix.
func ReadWithPriorities(r io.Reader, name, format string, objno int) (p *instances.Problem, priorities []float64, err error) {
	if format != "" && !slices.Contains(Formats(), format) {
		return nil, nil, fmt.Errorf("there is no format %q: want one of %s", format, strings.Join(Formats(), ", "))
	}
	file, err := packed.Load(r, func(member string) bool {
		named := FormatOf(member)
		return named != "" && (format == "" || named == format)
	})
	if err != nil {
		return nil, nil, fmt.Errorf("%s cannot be read: %w", name, err)
	}
	s := source{file: file, name: name, objno: objno}
	m, err := s.read(format)
	if place, inText := errors.AsType[*instances.FileError](err); inText {
		place.File = s.String()
		return nil, nil, place
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s cannot be read: %w", s, err)
	}
	if len(file.LeftOut) > 0 {
		warning := fmt.Sprintf("of the archive's files, %q is read, and not %s", file.Member, packed.List(file.LeftOut))
		m.problem.Warnings = append(m.problem.Warnings, warning)
	}
	return m.problem, m.priorities, nil
}

// A model is what a file says.
type model struct {
	problem    *instances.Problem
	priorities []float64
}

// A source is an unpacked file that is to be read.
type source struct {
	file *packed.File
	// name is that of the stream that the file came from.
	name string
	// objno picks an objective, as in [ReadObjective].
	objno int
}

// String names the source in a message, as model.lp or as models.zip(model.lp).
func (s source) String() string {
	if s.file.Member == "" {
		return s.name
	}
	escaped := strconv.Quote(s.file.Member)
	return s.name + "(" + escaped[1:len(escaped)-1] + ")"
}

// extension is that of the file that holds the text.
func (s source) extension() string { return packed.Extension(cmp.Or(s.file.Member, s.name)) }

func (s source) read(format string) (m model, err error) {
	format = cmp.Or(format, FormatOf(s.file.Member), FormatOf(s.name))
	if format == "" {
		format, err = s.detectFormat()
	}
	if err == nil {
		m, err = formatNamed(format).read(s)
	}
	return m, s.explain(err, format)
}
