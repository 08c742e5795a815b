package qplib

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// A scanner hands out the leading fields of each line that is not blank or a comment.
// After an error it hands out zeros, which ends all loops.
type scanner struct {
	rest   string
	line   int
	fields []string
	err    error
}

func (s *scanner) fail(format string, args ...any) {
	if s.err == nil {
		s.err = &instances.FileError{Line: max(s.line, 1), Cause: fmt.Sprintf(format, args...)}
	}
}

// more moves to the next line with content, and reports whether there is one.
func (s *scanner) more(maxFields int) bool {
	for s.err == nil && s.rest != "" {
		var line string
		line, s.rest, _ = strings.Cut(s.rest, "\n")
		s.line++
		s.fields = s.fields[:0]
		for field := range strings.FieldsSeq(line) {
			if s.fields = append(s.fields, field); len(s.fields) > maxFields {
				break
			}
		}
		if len(s.fields) > 0 && !strings.ContainsAny(s.fields[0][:1], "#!%") {
			return true
		}
	}
	return false
}

// atEnd reports whether only blank lines and comments are left.
func (s *scanner) atEnd() bool {
	trial := scanner{rest: s.rest}
	return !trial.more(0)
}

// next returns the first n fields of the next line. The rest of a line is a comment, but must not
// start with a number: that means that a count before it is wrong.
func (s *scanner) next(n int, what string) []string {
	switch {
	case !s.more(n):
		s.fail("the file ends where %s should be: it may be cut off", what)
	case len(s.fields) < n:
		s.fail("expected %d fields for %s, found %d", n, what, len(s.fields))
	case len(s.fields) > n && isNumber(s.fields[0]) && isNumber(s.fields[n]):
		s.fail("expected %d fields for %s, found more", n, what)
	default:
		return s.fields[:n]
	}
	return make([]string, n)
}

// isNumber is false for "infinity", which may well start a comment.
func isNumber(text string) bool {
	value, err := strconv.ParseFloat(text, 64)
	return err == nil && math.Abs(value) <= math.MaxFloat64
}

// value parses a number, which may be infinite or in Fortran's notation.
func (s *scanner) value(field, what string) float64 {
	value, err := text.Number(field)
	if err != nil {
		s.fail("expected a number for %s, but %v", what, err)
	}
	return value
}

func (s *scanner) coefficient(text, what string) float64 {
	value := s.value(text, what)
	if math.IsInf(value, 0) {
		s.fail("%.40q in %s is not a finite number", text, what)
	}
	return value
}

func (s *scanner) integer(text, what string, least, most int) int {
	n, err := strconv.Atoi(text)
	if err != nil || n < least || n > most {
		s.fail("expected a whole number from %d to %d for %s, found %.40q", least, most, what, text)
		return least
	}
	return n
}

// index parses a position in a list of n things, which the file counts from 1.
func (s *scanner) index(text, what string, n int) int { return s.integer(text, what, 1, n) - 1 }

// maxEntries is more than a list in memory can have.
const maxEntries = 2_000_000_000

// list reads a count, and calls entry with the n fields of as many lines.
func (s *scanner) list(what string, n int, entry func(fields []string)) {
	count := "the number of " + what
	for range s.integer(s.next(1, count)[0], count, 0, maxEntries) {
		if fields := s.next(n, what); s.err == nil {
			entry(fields)
		}
		if s.err != nil {
			return
		}
	}
}

// vector reads a default value and the exceptions to it.
func (s *scanner) vector(what string, n int, parse func(text, what string) float64) []float64 {
	usual := parse(s.next(1, "the default of the "+what)[0], what)
	values := make([]float64, n)
	for k := range values {
		values[k] = usual
	}
	given := make([]bool, n)
	s.list(what, 2, func(fields []string) {
		switch k, value := s.index(fields[0], what, n), parse(fields[1], what); {
		case s.err != nil:
		case given[k]:
			s.fail("entry %d of the %s is given twice", k+1, what)
		default:
			values[k], given[k] = value, true
		}
	})
	return values
}
