package qplib

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/text"
	"github.com/parabolic/parabolic/internal/scalar"
)

// A scanner hands out the leading fields of each line that is not blank or a comment.
// After an error it hands out zeros, which ends all loops.
type scanner struct {
	// rest is what follows the current line.
	rest string
	// line is the number of the current line.
	line int
	// text is the current line.
	text string
	// fields has its first few fields.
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
		s.text, s.rest, _ = strings.Cut(s.rest, "\n")
		s.line++
		s.fields = s.fields[:0]
		for field := range strings.FieldsSeq(s.text) {
			s.fields = append(s.fields, field)
			if len(s.fields) > maxFields {
				break
			}
		}
		if len(s.fields) > 0 && !strings.ContainsAny(s.fields[0][:1], "#!%") {
			return true
		}
	}
	return false
}

// peek returns the first field of the next line with content, or "" if there is none.
func (s *scanner) peek() string {
	if ahead := (scanner{rest: s.rest}); ahead.more(0) {
		return ahead.fields[0]
	}
	return ""
}

// next returns the first n fields of the next line. The rest of the line is a comment.
func (s *scanner) next(n int, what string) []string {
	fields := s.leading(n, what)
	s.checkComment(n, what)
	return fields
}

// single returns the first field of the next line.
func (s *scanner) single(what string) string { return s.next(1, what)[0] }

// leading returns the first n fields of the next line, whatever follows them.
func (s *scanner) leading(n int, what string) []string {
	switch {
	case !s.more(n):
		s.fail("the file ends where %s should be: it may be cut off", what)
	case len(s.fields) < n:
		s.fail("expected %d fields for %s, found %d", n, what, len(s.fields))
	default:
		return s.fields[:n]
	}
	return make([]string, n)
}

// checkComment refuses a number after the line's n fields: it means that a count before it is wrong.
func (s *scanner) checkComment(n int, what string) {
	if len(s.fields) > n && isNumber(s.fields[0]) && isNumber(s.fields[n]) {
		s.fail("expected %d fields for %s, found more", n, what)
	}
}

// isNumber is false for "infinity", which may well start a comment.
func isNumber(field string) bool {
	value, err := strconv.ParseFloat(field, 64)
	return err == nil && scalar.Finite(value)
}

// value parses a number, which may be infinite or in Fortran's notation.
func (s *scanner) value(field, what string) float64 {
	value, err := text.Number(field)
	if err != nil {
		s.fail("expected a number for %s, but %v", what, err)
	}
	return value
}

func (s *scanner) coefficient(field, what string) float64 {
	value := s.value(field, what)
	if math.IsInf(value, 0) {
		s.fail("%.40q in %s is not a finite number", field, what)
	}
	return value
}

func (s *scanner) integer(field, what string, least, most int) int {
	n, err := strconv.Atoi(field)
	if err != nil || n < least || n > most {
		s.fail("expected a whole number from %d to %d for %s, found %.40q", least, most, what, field)
		return least
	}
	return n
}

// index parses a position in a list of n things, which the file counts from 1.
func (s *scanner) index(field, what string, n int) int { return s.integer(field, what, 1, n) - 1 }

// maxEntries is more than a list in memory can have.
const maxEntries = 2_000_000_000

// count reads the length of a list.
func (s *scanner) count(things string) int {
	what := "the number of " + things
	return s.integer(s.single(what), what, 0, maxEntries)
}

// list reads a count, and calls entry with the n fields of as many lines.
func (s *scanner) list(what string, n int, entry func(fields []string)) {
	for range s.count(what) {
		fields := s.next(n, what)
		if s.err != nil {
			return
		}
		entry(fields)
	}
}

// A vector has a value for each variable or row, and notes which were listed rather than left to the default.
type vector struct {
	values []float64
	listed []bool
}

// vector reads a default value and the exceptions to it.
func (s *scanner) vector(what string, n int, parse func(field, what string) float64) vector {
	usual := parse(s.single("the default of the "+what), what)
	v := vector{values: slices.Repeat([]float64{usual}, n), listed: make([]bool, n)}
	s.list(what, 2, func(fields []string) {
		k := s.index(fields[0], what, n)
		value := parse(fields[1], what)
		switch {
		case s.err != nil:
		case v.listed[k]:
			s.fail("entry %d of the %s is given twice", k+1, what)
		default:
			v.values[k] = value
			v.listed[k] = true
		}
	})
	return v
}
