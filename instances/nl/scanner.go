package nl

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// A scanner hands out the items of a file, as text or binary. After an error it hands out zeros,
// which ends all loops.
type scanner struct {
	// rest is what has not been read.
	rest string
	// order is nil for text.
	order binary.ByteOrder
	// size is the file's length in bytes.
	size int
	// line is the number of the current line of a text.
	line int
	// fields is what is left of that line.
	fields string
	// place says what is being read, for an error.
	place func() string
	err   error
}

func (s *scanner) fail(format string, args ...any) { s.failAt(s.position(), format, args...) }

func (s *scanner) failAt(at position, format string, args ...any) {
	if s.err != nil {
		return
	}
	cause := fmt.Sprintf(format, args...)
	if s.place != nil {
		cause = s.place() + ": " + cause
	}
	if s.order != nil {
		cause += fmt.Sprintf(" (at byte %d of this binary file)", at.offset)
	}
	s.err = &instances.FileError{Line: max(at.line, 1), Cause: cause}
	s.rest = ""
	s.fields = ""
}

// A position is a place in a file that an error can name later.
type position struct{ line, offset int }

func (s *scanner) position() position { return position{s.line, s.size - len(s.rest)} }

func (s *scanner) cutOff() { s.fail("the file ends here: it may be cut off") }

// more starts a record, which in a text is the next line with content. It reports whether there is one.
func (s *scanner) more() bool {
	if s.order != nil {
		return s.rest != ""
	}
	if extra := s.field(); extra != "" {
		s.fail("%.40q is more than this line should have", extra)
	}
	for s.rest != "" {
		s.fields, s.rest, _ = strings.Cut(s.rest, "\n")
		s.fields, _, _ = strings.Cut(s.fields, "#")
		s.line++
		s.fields = strings.TrimSpace(s.fields)
		if s.fields != "" {
			return true
		}
	}
	return false
}

// record is like more where a record must come.
func (s *scanner) record() {
	if !s.more() {
		s.cutOff()
	}
}

func (s *scanner) field() string {
	start := 0
	for start < len(s.fields) && s.fields[start] <= ' ' {
		start++
	}
	end := start
	for end < len(s.fields) && s.fields[end] > ' ' {
		end++
	}
	field := s.fields[start:end]
	s.fields = s.fields[end:]
	return field
}

// take returns the next bytes of a binary file, up to eight.
func (s *scanner) take(n int) (bytes [8]byte) {
	if len(s.rest) < n {
		s.cutOff()
		return bytes
	}
	s.rest = s.rest[copy(bytes[:n], s.rest):]
	return bytes
}

// tag returns the character that a record starts with.
func (s *scanner) tag() byte {
	if s.order != nil {
		return s.take(1)[0]
	}
	if s.fields == "" {
		return 0
	}
	tag := s.fields[0]
	s.fields = s.fields[1:]
	return tag
}

// word returns a binary number of that many bytes.
func (s *scanner) word(n int) uint64 {
	bytes := s.take(n)
	if s.order == binary.BigEndian {
		return binary.BigEndian.Uint64(bytes[:]) >> (64 - 8*n)
	}
	return binary.LittleEndian.Uint64(bytes[:])
}

func (s *scanner) integer() int {
	if s.order != nil {
		return int(int32(s.word(4)))
	}
	field := s.field()
	n, err := strconv.ParseInt(field, 10, 32)
	if err != nil {
		s.fail("expected a whole number, found %.40q", field)
		return 0
	}
	return int(n)
}

// index returns an integer from 0 to below the limit.
func (s *scanner) index(limit int, of string) (index int, ok bool) {
	index = s.integer()
	if index < 0 || index >= limit {
		s.fail("there is no %s %d", of, index)
	}
	return index, s.err == nil
}

// each reads that many records.
func (s *scanner) each(count int, read func()) {
	if count < 0 {
		s.fail("the count %d is negative", count)
	}
	for ; count > 0 && s.err == nil; count-- {
		s.record()
		read()
	}
}

func (s *scanner) number() float64 {
	if s.order != nil {
		value := math.Float64frombits(s.word(8))
		if math.IsNaN(value) {
			s.fail("a number is NaN")
		}
		return value
	}
	value, err := text.Number(s.field())
	if err != nil {
		s.fail("%v", err)
	}
	return value
}

func (s *scanner) finite() float64 {
	value := s.number()
	if math.IsInf(value, 0) {
		s.fail("a coefficient is infinite")
	}
	return value
}

func (s *scanner) name() string {
	if s.order == nil {
		return s.field()
	}
	length := s.integer()
	if length < 0 || length > len(s.rest) {
		s.cutOff()
		return ""
	}
	name := s.rest[:length]
	s.rest = s.rest[length:]
	return name
}
