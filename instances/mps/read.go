// Package mps reads the MPS format, fixed or free, with its common extensions, and writes free MPS.
package mps

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// Read reads a model. An error in its text is an [*instances.FileError].
//
// Fields are taken to be separated by white space. If that fails, they are taken from the columns of
// the fixed format, where names may hold spaces.
func Read(r io.Reader) (*instances.Problem, error) {
	content, err := text.Read(r)
	if err != nil {
		return nil, err
	}
	p, fault := parse(content, false)
	if fault != nil {
		var second *instances.FileError
		p, second = parse(content, true)
		if second == nil || second.Line > fault.Line {
			fault = second
		}
	}
	if fault != nil {
		return nil, fault
	}
	return p, nil
}

// A reader holds the model so far.
type reader struct {
	instances.Problem
	line int
	// blankName says that the line leaves the first name of the fixed format blank, which repeats the one before.
	blankName bool
	// ended says that ENDATA has come, and warnedOfRest that the text after it has had its warning.
	ended, warnedOfRest bool
	// record reads a line of the current section, and finish ends that section.
	record func(fields []string) error
	finish func() error

	rowAt, columnAt files.Index
	kinds           []rowKind
	columns         []column
	objectiveName   string
	inMarkers       bool
	// lastColumn is the column that the line before belongs to, or empty at the start of a section.
	lastColumn string
	// firstVector and lastVector name the first and the latest vector in each of RHS, RANGES and BOUNDS.
	firstVector, lastVector map[string]string
	hasConstant             bool
	// senseGiven says that there was an OBJSENSE, and senseComment is the line of a comment that asks to maximise.
	senseGiven   bool
	senseComment int
}

func parse(content string, fixed bool) (*instances.Problem, *instances.FileError) {
	r := &reader{firstVector: map[string]string{}, lastVector: map[string]string{}}
	if err := r.readLines(content, fixed); err != nil {
		return nil, &instances.FileError{Line: max(r.line, 1), Cause: err.Error()}
	}
	problem := r.Problem // a copy, which does not keep the text alive
	return &problem, nil
}

func (r *reader) readLines(content string, fixed bool) error {
	fields := make([]string, 0, mostFields)
	for line := range strings.Lines(content) {
		r.line++
		fields = split(fields[:0], line)
		var err error
		switch {
		case strings.HasPrefix(line, "*SENSE:Max"):
			r.senseComment = r.line
		case len(fields) == 0 || r.isComment(line, fields[0]):
		case r.ended:
			err = r.readAfterEnd(line, fields)
		default:
			err = r.readLine(line, fields, fixed)
		}
		if err != nil {
			return err
		}
	}
	if !r.ended {
		return errors.New("the file ends where ENDATA should be: it may be cut off")
	}
	return r.conclude()
}

func (r *reader) isComment(line, first string) bool {
	return line[0] == '*' || (first[0] == '*' || isDollarComment(line)) && !r.knows(first)
}

// readLine reads a line that starts a section, or a record of the current one.
func (r *reader) readLine(line string, fields []string, fixed bool) (err error) {
	if keyword := r.keyword(line, fields); keyword != "" {
		return r.startSection(keyword, after(fields[0], line))
	}
	if r.record == nil {
		return fmt.Errorf("expected a section such as NAME or ROWS, found %.40q", fields[0])
	}
	if fixed {
		fields, err = splitFixed(fields[:0], line)
		if err != nil {
			return err
		}
	}
	r.blankName = hasBlankName(line)
	return r.record(fields)
}

// readAfterEnd reads a line after ENDATA. Notes and hints there are left out, but no part of a model
// is: the objective's products, which some files append, are read, and any other section is refused.
func (r *reader) readAfterEnd(line string, fields []string) error {
	keyword := strings.ToUpper(fields[0])
	arguments, known := sections[keyword]
	if !known || len(fields) > 1+arguments {
		keyword = ""
	}
	switch keyword {
	case "NAME", "ENDATA":
	case "":
		if !r.warnedOfRest {
			r.warn("the text after ENDATA is left out")
		}
		r.warnedOfRest = true
	case "QUADOBJ", "QMATRIX", "QSECTION":
		r.warn("%s comes after ENDATA, and is read as part of the model", keyword)
		return r.startSection(keyword, after(fields[0], line))
	default:
		return fmt.Errorf("the section %s comes after ENDATA: move it before, or keep one model in a file", keyword)
	}
	return nil
}

func (r *reader) knows(name string) bool {
	return r.rowAt.Has(name) || r.columnAt.Has(name)
}

// keyword returns the section that a line starts, in capitals, if it does. Sections are not indented,
// but some files indent them, and some do not indent their records.
func (r *reader) keyword(line string, fields []string) string {
	indented := line[0] == ' ' || line[0] == '\t'
	if indented && len(fields) > 1 && r.record != nil {
		return ""
	}
	word := strings.ToUpper(fields[0])
	arguments, known := sections[word]
	if known && (len(fields) <= 1+arguments || arguments > 0 && !r.knows(fields[0])) {
		return word
	}
	if !indented && len(fields) == 1 && r.finish == nil && r.record != nil {
		return word // to be refused by name
	}
	return ""
}

// sections has the number of fields that may follow each keyword.
var sections = map[string]int{
	"NAME": 1, "OBJSENSE": 1, "OBJSENS": 1, "OBJNAME": 1, "ROWS": 0, "LAZYCONS": 0, "USERCUTS": 0, "COLUMNS": 0,
	"RHS": 0, "RANGES": 0, "BOUNDS": 0, "SOS": 0, "INDICATORS": 0,
	"QUADOBJ": 0, "QMATRIX": 0, "QSECTION": 1, "QCMATRIX": 1, "ENDATA": 0,
	"CSECTION": 3, "GENCONS": 0, "PWLOBJ": 0, "PWLNAM": 0, "PWLCON": 0, "SETS": 0, "SCENARIOS": 0,
}

func (r *reader) startSection(keyword, argument string) error {
	if r.finish != nil {
		if err := r.finish(); err != nil {
			return err
		}
	}
	r.record, r.finish = nil, nil
	r.lastColumn = ""
	r.ended = keyword == "ENDATA"
	switch keyword {
	case "NAME":
		r.Name = strings.ToValidUTF8(strings.Clone(argument), "?")
	case "OBJSENSE", "OBJSENS":
		return r.startWord(keyword, argument, r.setSense)
	case "OBJNAME":
		return r.startWord(keyword, argument, r.setObjectiveName)
	case "ROWS", "LAZYCONS", "USERCUTS":
		r.record = r.readRow
	case "COLUMNS":
		r.record = r.readColumn
	case "RHS":
		r.record = func(fields []string) error { return r.readVector(keyword, fields, r.setSide) }
	case "RANGES":
		r.record = func(fields []string) error { return r.readVector(keyword, fields, r.setRange) }
	case "BOUNDS":
		r.record = r.readBound
	case "SOS":
		r.startSets()
	case "INDICATORS":
		r.record = r.readIndicator
	case "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX":
		return r.startProducts(keyword, argument)
	case "ENDATA":
	default:
		return fmt.Errorf("the section %.40s is not supported", keyword)
	}
	return nil
}

// startWord starts a section that has one word, on its own line or the next.
func (r *reader) startWord(keyword, word string, set func(string) error) error {
	if word != "" {
		return set(word)
	}
	r.finish = func() error { return fmt.Errorf("%s has no value", keyword) }
	r.record = func(fields []string) error {
		r.record, r.finish = nil, nil
		return set(strings.Join(fields, " "))
	}
	return nil
}

func (r *reader) setSense(word string) error {
	r.senseGiven = true
	switch strings.ToUpper(word) {
	case "MAX", "MAXIMIZE", "MAXIMISE":
		r.Maximize = true
	case "MIN", "MINIMIZE", "MINIMISE":
		r.Maximize = false
	default:
		return fmt.Errorf("expected MIN or MAX, found %.40q", word)
	}
	return nil
}

func (r *reader) setObjectiveName(name string) error {
	if len(r.Rows) > 0 || r.objectiveName != "" {
		return errors.New("OBJNAME must come before ROWS")
	}
	r.objectiveName = name
	return nil
}

func (r *reader) warn(format string, args ...any) { files.Warn(&r.Problem, r.line, format, args...) }

func (r *reader) conclude() error {
	if r.objectiveName != "" && !r.rowAt.Has(r.objectiveName) {
		return fmt.Errorf("there is no N row %q, which OBJNAME names", r.objectiveName)
	}
	if r.senseComment > 0 && !r.senseGiven {
		files.Warn(&r.Problem, r.senseComment, "a comment asks to maximise, but without OBJSENSE MAX the objective is minimised")
	}
	r.concludeRows()
	r.concludeColumns()
	return r.Validate()
}
