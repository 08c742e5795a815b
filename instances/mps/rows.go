package mps

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// A rowKind is a row's letter, and whether it has a side and a range. Until the end of the file,
// those are kept in the row's Lower and Upper.
type rowKind struct {
	letter   byte
	hasSide  bool
	hasRange bool
}

func (r *reader) readRow(fields []string) error {
	fields = r.uncommented(fields, 2)
	letter := strings.ToUpper(fields[0])
	switch {
	case letter == "N" && len(fields) == 6:
		return fmt.Errorf("row %q is one of several objectives, which are not supported", fields[1])
	case len(fields) != 2 || !slices.Contains([]string{"N", "L", "G", "E"}, letter):
		return errors.New("expected N, L, G or E, and the name of a row")
	}
	name := strings.Clone(fields[1])
	if r.rowAt.Has(name) {
		return fmt.Errorf("there is a row %q already", name)
	}
	if err := text.CheckName(name); err != nil {
		return err
	}
	if letter == "N" && (r.objectiveName == "" || r.objectiveName == name) {
		r.objectiveName = name
		r.rowAt.Add(name, files.Objective)
		return nil
	}
	if name == r.objectiveName {
		return fmt.Errorf("row %q is the objective, so its type must be N", name)
	}
	if letter == "N" {
		r.warn("row %q is a further N row: it constrains nothing, and the objective is %q", name, r.objectiveName)
	}
	r.rowAt.Add(name, len(r.problem.Rows))
	r.problem.Rows = files.Append(r.problem.Rows, instances.Row{Name: name})
	r.kinds = append(r.kinds, rowKind{letter: letter[0]})
	return nil
}

// readVector reads a line of RHS or RANGES: the vector's name, which may be missing, and one or two
// pairs of a row and a value.
func (r *reader) readVector(section string, fields []string, set func(row int, value float64) error) error {
	fields = r.uncommented(fields, 2)
	if len(fields) < 2 || len(fields) > 5 {
		return fmt.Errorf("expected one or two pairs of a row and a value in %s", section)
	}
	name := ""
	if len(fields)%2 == 1 {
		name = fields[0]
		fields = fields[1:]
	}
	first := r.isFirstVector(section, name)
	for ; len(fields) > 0; fields = fields[2:] {
		i, err := lookUp(&r.rowAt, "row", fields[0])
		if err != nil {
			return err
		}
		value, err := text.Number(fields[1])
		if err == nil && first {
			err = set(i, value)
		}
		if err != nil {
			return fmt.Errorf("row %q: %w", fields[0], err)
		}
	}
	return nil
}

// isFirstVector reports whether a line belongs to the first vector of its section, which alone counts.
// A line without a name goes on with the vector of the line before.
func (r *reader) isFirstVector(section, name string) bool {
	first, seen := r.firstVector[section]
	if !seen {
		first = name
		r.firstVector[section] = name
	}
	if name != "" && name != r.lastVector[section] {
		r.lastVector[section] = name
		if name != first {
			r.warn("%s has a second vector, %q, which is left out: only %q counts", section, name, first)
		}
	}
	return r.lastVector[section] == first
}

func (r *reader) setSide(i int, value float64) error {
	switch {
	case i == files.Objective:
		if r.hasConstant {
			r.warn("the objective has a right-hand side already, which this one replaces")
		}
		r.problem.Objective.Constant = 0 - value
		r.hasConstant = true
	case r.kinds[i].hasSide:
		return errors.New("it has a right-hand side already")
	default:
		r.problem.Rows[i].Lower = text.Side(value)
		r.kinds[i].hasSide = true
	}
	return nil
}

func (r *reader) setRange(i int, value float64) error {
	switch {
	case i == files.Objective || r.kinds[i].letter == 'N':
		return errors.New("an N row has no range")
	case r.kinds[i].hasRange:
		return errors.New("it has a range already")
	}
	r.problem.Rows[i].Upper = text.Side(value)
	r.kinds[i].hasRange = true
	return nil
}

func (r *reader) concludeRows() {
	for i, kind := range r.kinds {
		row := &r.problem.Rows[i]
		side := row.Lower
		width := math.Abs(row.Upper)
		if !kind.hasRange && kind.letter != 'E' {
			width = math.Inf(1)
		}
		switch {
		case kind.letter == 'N':
			row.Lower, row.Upper = math.Inf(-1), math.Inf(1)
		case kind.letter == 'L' || kind.letter == 'E' && row.Upper < 0:
			row.Lower, row.Upper = moved(side, -width), side
		default:
			row.Upper = moved(side, width)
		}
	}
}

// moved returns side + step, which an infinite step decides even if the side is infinite too.
func moved(side, step float64) float64 {
	if math.IsInf(step, 0) {
		return step
	}
	return side + step
}

func (r *reader) readIndicator(fields []string) error {
	fields = r.uncommented(fields, 4)
	if len(fields) != 4 || !strings.EqualFold(fields[0], "IF") {
		return errors.New("expected IF, a row, a binary, and 0 or 1")
	}
	i, rowErr := lookUp(&r.rowAt, "row", fields[1])
	j, columnErr := lookUp(&r.columnAt, "column", fields[2])
	value, err := text.Number(fields[3])
	err = errors.Join(rowErr, columnErr, err)
	switch {
	case err != nil:
		return err
	case value != 0 && value != 1:
		return errors.New("an indicator's value must be 0 or 1")
	case i == files.Objective || r.problem.Rows[i].If != nil:
		return fmt.Errorf("row %q is the objective, or has an indicator already", fields[1])
	}
	r.problem.Rows[i].If = &instances.Indicator{Var: j, Value: int(value)}
	return nil
}
