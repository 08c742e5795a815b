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

// A column notes which of a variable's bounds the file has given.
type column struct {
	bounded, hasLower bool
	inProduct         bool
	// negativeAt is the line of a negative upper bound, and lateAt that of a first mention after COLUMNS, or 0.
	negativeAt, lateAt int32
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
	if last := len(r.Variables) - 1; last >= 0 && r.Variables[last].Name == name {
		return last, nil
	}
	j, known := r.columnAt.Find(name)
	if known {
		r.Variables[j].Integer = r.Variables[j].Integer || r.inMarkers
		return j, nil
	}
	if fault := text.NameFault(name); fault != "" {
		return 0, errors.New(fault)
	}
	name = strings.Clone(name)
	r.columnAt.Add(name, len(r.Variables))
	r.columns = append(r.columns, column{})
	r.Variables = files.Append(r.Variables, instances.Variable{Name: name, Upper: math.Inf(1), Integer: r.inMarkers})
	return len(r.Variables) - 1, nil
}

// declareLate is like declare after COLUMNS, which some writers leave the variables out of that have no linear term.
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

func (r *reader) columnNamed(name string) (int, error) {
	j, known := r.columnAt.Find(name)
	if !known {
		return 0, fmt.Errorf("there is no column %.40q", name)
	}
	return j, nil
}

func (r *reader) addTerm(j int, row, field string) error {
	coef, err := text.Finite(field)
	i, known := r.rowAt.Find(row)
	switch {
	case err != nil:
		return err
	case !known:
		r.warn("ROWS does not have %.40q, so this coefficient of %q is left out", row, r.Variables[j].Name)
		return nil
	}
	body := r.body(i)
	if last := len(body.Linear) - 1; last >= 0 && body.Linear[last].Var == j {
		return fmt.Errorf("column %q has a coefficient in row %q already", r.Variables[j].Name, row)
	}
	if coef != 0 {
		body.Linear = append(body.Linear, instances.Term{Var: j, Coef: coef})
	}
	return nil
}

// needsValue tells the types of bound.
var needsValue = map[string]bool{
	"UP": true, "LO": true, "FX": true, "LI": true, "UI": true, "SC": true, "SI": true,
	"FR": false, "MI": false, "PL": false, "BV": false,
}

// readBound reads a type, the vector's name, a column and a value. The name and the value may be missing.
func (r *reader) readBound(fields []string) error {
	fields = r.uncommented(fields, 3)
	kind, rest := strings.ToUpper(fields[0]), fields[1:]
	needed, known := needsValue[kind]
	if !known || len(rest) == 0 || len(rest) > 3 {
		return errors.New("expected a type of bound (UP, LO, FX, FR, MI, PL, BV, LI, UI, SC or SI), a column and a value")
	}
	vector := ""
	if len(rest) == 3 || len(rest) == 2 && r.isVectorAndColumn(rest, needed) {
		vector, rest = rest[0], rest[1:]
	}
	j, err := r.declareLate(rest[0])
	value := math.Inf(1)
	switch {
	case err != nil:
	case len(rest) == 2:
		value, err = text.Number(rest[1])
	case needed && kind != "SC" && kind != "SI":
		err = fmt.Errorf("the bound %s of %q has no value", kind, rest[0])
	}
	if err == nil && r.isFirstVector("BOUNDS", vector) {
		r.setBound(j, kind, text.Side(value))
	}
	return err
}

// isVectorAndColumn tells those two fields from a column and a value.
func (r *reader) isVectorAndColumn(fields []string, needsValue bool) bool {
	first := r.columnAt.Has(fields[0])
	second := r.columnAt.Has(fields[1])
	_, err := text.Number(fields[1])
	return err != nil || second && (!first || !needsValue)
}

func (r *reader) setBound(j int, kind string, value float64) {
	v, c := &r.Variables[j], &r.columns[j]
	v.Integer = v.Integer || kind[1] == 'I' && kind != "MI" || kind == "BV"
	v.Semi = v.Semi || kind[0] == 'S'
	c.bounded = true
	switch kind {
	case "LO", "LI":
		v.Lower = value
		c.hasLower = true
	case "UP", "UI", "SC", "SI":
		v.Upper = value
		c.negativeAt = 0
		if value < 0 {
			c.negativeAt = int32(r.line)
		}
	case "FX":
		v.Lower, v.Upper = value, value
		c.hasLower = true
	case "FR":
		v.Lower, v.Upper = math.Inf(-1), math.Inf(1)
		c.hasLower = true
	case "MI":
		v.Lower = math.Inf(-1)
		c.hasLower = true
	case "PL":
		v.Upper = math.Inf(1)
		c.negativeAt = 0
	case "BV":
		v.Lower, v.Upper = 0, 1
		c.hasLower = true
	}
}

func (r *reader) concludeColumns() {
	for j, c := range r.columns {
		v := &r.Variables[j]
		switch {
		case c.lateAt > 0 && !c.inProduct:
			files.Warn(&r.Problem, int(c.lateAt), "%.40q has a bound, but is in no row and no product: it is unused, or misspelt", v.Name)
		case c.lateAt > 0 && !c.bounded:
			files.Warn(&r.Problem, int(c.lateAt), "%q is neither in COLUMNS nor in BOUNDS, and is taken to be a new variable", v.Name)
		}
		switch {
		case v.Integer && !c.bounded:
			v.Upper = 1
		case c.negativeAt > 0 && !c.hasLower:
			v.Lower = math.Inf(-1)
			files.Warn(&r.Problem, int(c.negativeAt), "%q has a negative upper bound and no lower one, so it is taken to be unbounded below", v.Name)
		}
	}
}
