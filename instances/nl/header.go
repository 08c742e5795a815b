package nl

import (
	"encoding/binary"
	"strings"
)

// A header holds what matters of the first ten lines.
type header struct {
	options                     []int
	tolerance                   string // follows the options if the second is 3
	variables, rows, objectives int
	// wantsSuffixes says that the caller reads suffixes in a solution file.
	wantsSuffixes bool
	// integers lists the ranges of the variables that are.
	integers            [][2]int
	inRows, inObjective int // linear terms
	defined             int
}

// leastRowBytes is what a row takes in a file at least: its expression and its sides.
const leastRowBytes = 8

// counts reads a line of the header, whose missing numbers are 0.
func (s *scanner) counts(least int) (counts [9]int) {
	s.record()
	for k := range counts {
		if k >= least && strings.TrimSpace(s.fields) == "" {
			break
		}
		counts[k] = s.integer()
		if counts[k] < 0 {
			s.fail("the header has the negative count %d", counts[k])
		}
	}
	s.fields = ""
	return counts
}

func (s *scanner) readHeader() (h header) {
	s.record()
	kind := s.tag()
	if kind != 'g' && kind != 'b' {
		s.fail("this is no .nl file: it must start with g or b")
	}
	if strings.TrimSpace(s.fields) != "" {
		for count := s.integer(); len(h.options) < min(count, 9) && s.err == nil; {
			h.options = append(h.options, s.integer())
		}
	}
	h.tolerance, s.fields = strings.Clone(s.field()), ""

	sizes := s.counts(3)
	h.variables, h.rows, h.objectives = sizes[0], sizes[1], sizes[2]
	if h.variables > s.size || h.rows > s.size/leastRowBytes {
		s.fail("the file is too short for %d variables and %d rows: it may be cut off", h.variables, h.rows)
	}
	s.counts(2)
	s.counts(2)
	nonlinear, machine, discrete := s.counts(3), s.counts(2), s.counts(5)
	h.wantsSuffixes = machine[3]&1 != 0
	h.placeIntegers(s, nonlinear, discrete)
	terms := s.counts(2)
	h.inRows, h.inObjective = terms[0], terms[1]
	s.counts(2)
	for _, count := range s.counts(3) {
		h.defined = min(h.defined+min(count, s.size), s.size)
	}
	if kind == 'b' {
		s.order = binary.LittleEndian
		if machine[2] == 2 {
			s.order = binary.BigEndian
		}
	}
	return h
}

// placeIntegers finds the integers, which end each block of variables: those that are nonlinear in
// both rows and objective, in rows, in the objective, and in neither.
func (h *header) placeIntegers(s *scanner, nonlinear, discrete [9]int) {
	ends := [...]int{nonlinear[2], nonlinear[0], max(nonlinear[0], nonlinear[1]), h.variables}
	start := 0
	for k, count := range [...]int{discrete[2], discrete[3], discrete[4], discrete[0] + discrete[1]} {
		if ends[k]-count < start || ends[k] > h.variables {
			s.fail("the header's counts of nonlinear and discrete variables do not fit its %d variables", h.variables)
			return
		}
		h.integers, start = append(h.integers, [2]int{ends[k] - count, ends[k]}), ends[k]
	}
}
