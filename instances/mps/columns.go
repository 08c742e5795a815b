package mps

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// A column notes what the file has said of a variable.
type column struct {
	// bounded says that BOUNDS has a line for it.
	bounded bool
	// hasLower says that such a line has given its lower bound.
	hasLower bool
	// inProduct says that a section of products has it.
	inProduct bool
	// negativeAt is the line of a negative upper bound, or 0.
	negativeAt int32
	// lateAt is the line of its first mention if that comes after COLUMNS, or 0.
	lateAt int32
}

func (r *reader) readColumn(fields []string) error {
	if marker, found := markerIn(r.uncommented(fields, 3)); found {
		return r.readMarker(marker)
	}
	name, pairs := r.columnAndPairs(fields, &r.rowAt)
	if len(pairs) != 2 && len(pairs) != 4 {
		return errors.New("expected a column, and one or two pairs of a row and a value")
	}
	j, err := r.declare(name)
	for ; len(pairs) > 0 && err == nil; pairs = pairs[2:] {
		err = r.addTerm(j, pairs[0], pairs[1])
	}
	return err
}

// columnAndPairs splits a record into its column, and pairs of a name from an index and a value.
// A column that is left blank is that of the line before.
func (r *reader) columnAndPairs(fields []string, names *files.Index) (column string, pairs []string) {
	if r.blankName && r.lastColumn != "" && names.Has(fields[0]) {
		if pairs := r.uncommented(fields, 2); len(pairs)%2 == 0 {
			return r.lastColumn, pairs
		}
	}
	r.lastColumn = fields[0]
	return fields[0], r.uncommented(fields, 3)[1:]
}

// markerIn returns the kind of marker that a record is, if it is one. Its name may be blank, and
// the marks of an integer marker may lack their quotes.
func markerIn(fields []string) (marker string, found bool) {
	last := len(fields) - 1
	if last != 1 && last != 2 {
		return "", false
	}
	quoted := strings.EqualFold(fields[last-1], "'MARKER'")
	if !quoted && !strings.EqualFold(fields[last-1], "MARKER") {
		return "", false
	}
	marker = strings.ToUpper(strings.Trim(fields[last], "'"))
	return marker, quoted || marker == "INTORG" || marker == "INTEND"
}

func (r *reader) readMarker(marker string) error {
	if marker != "INTORG" && marker != "INTEND" {
		return fmt.Errorf("the marker %.40s is not supported", marker)
	}
	r.inMarkers = marker == "INTORG"
	return nil
}

// declare returns the index of a column, which it adds if it is new.
func (r *reader) declare(name string) (int, error) {
	if last := len(r.problem.Variables) - 1; last >= 0 && r.problem.Variables[last].Name == name {
		return last, nil
	}
	j, known := r.columnAt.Find(name)
	if known {
		r.problem.Variables[j].Integer = r.problem.Variables[j].Integer || r.inMarkers
		return j, nil
	}
	if err := text.CheckName(name); err != nil {
		return 0, err
	}
	name = strings.Clone(name)
	r.columnAt.Add(name, len(r.columns))
	r.columns = append(r.columns, column{})
	v := instances.Variable{Name: name, Upper: math.Inf(1), Integer: r.inMarkers}
	r.problem.Variables = files.Append(r.problem.Variables, v)
	return len(r.columns) - 1, nil
}

// declareLate is like declare, after COLUMNS. Some writers leave variables without a linear term out of that section.
func (r *reader) declareLate(name string) (int, error) {
	if j, known := r.columnAt.Find(name); known {
		return j, nil
	}
	r.inMarkers = false
	j, err := r.declare(name)
	if err == nil {
		r.columns[j].lateAt = int32(r.line)
	}
	return j, err
}

func (r *reader) addTerm(j int, row, field string) error {
	coef, err := text.Finite(field)
	i, known := r.rowAt.Find(row)
	switch {
	case err != nil:
		return err
	case !known:
		r.warn("ROWS does not have %.40q, so this coefficient of %q is left out", row, r.problem.Variables[j].Name)
		return nil
	}
	body := files.Function(&r.problem, i)
	if last := len(body.Linear) - 1; last >= 0 && body.Linear[last].Var == j {
		return fmt.Errorf("column %q has a coefficient in row %q already", r.problem.Variables[j].Name, row)
	}
	if coef != 0 {
		body.Linear = append(body.Linear, instances.Term{Var: j, Coef: coef})
	}
	return nil
}
