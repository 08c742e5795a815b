package mps

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// A boundType says what a line of BOUNDS has, and what it does beside setting bounds.
type boundType struct {
	// takesValue says that a value follows the column. That of a semi-continuous variable may be missing.
	takesValue bool
	// givesLower says that the lower bound is no longer the default.
	givesLower bool
	integer    bool
	semi       bool
}

var boundTypes = map[string]boundType{
	"LO": {takesValue: true, givesLower: true},
	"LI": {takesValue: true, givesLower: true, integer: true},
	"UP": {takesValue: true},
	"UI": {takesValue: true, integer: true},
	"SC": {takesValue: true, semi: true},
	"SI": {takesValue: true, semi: true, integer: true},
	"FX": {takesValue: true, givesLower: true},
	"FR": {givesLower: true},
	"MI": {givesLower: true},
	"PL": {},
	"BV": {givesLower: true, integer: true},
}

// readBound reads a type, the vector's name, a column and a value. The name and the value may be missing.
func (r *reader) readBound(fields []string) error {
	fields = r.uncommented(fields, 3)
	kind := strings.ToUpper(fields[0])
	rest := fields[1:]
	t, known := boundTypes[kind]
	if !known || len(rest) == 0 || len(rest) > 3 {
		return errors.New("expected a type of bound (UP, LO, FX, FR, MI, PL, BV, LI, UI, SC or SI), a column and a value")
	}
	vector := ""
	if len(rest) == 3 || len(rest) == 2 && r.isVectorAndColumn(rest, t.takesValue) {
		vector = rest[0]
		rest = rest[1:]
	}
	j, err := r.declareLate(rest[0])
	value := math.Inf(1)
	switch {
	case err != nil:
	case len(rest) == 2:
		value, err = text.Number(rest[1])
	case t.takesValue && !t.semi:
		err = fmt.Errorf("the bound %s of %q has no value", kind, rest[0])
	}
	if err == nil && r.isFirstVector("BOUNDS", vector) {
		r.setBound(j, kind, t, text.Side(value))
	}
	return err
}

// isVectorAndColumn tells those two fields from a column and a value.
func (r *reader) isVectorAndColumn(fields []string, takesValue bool) bool {
	first := r.columnAt.Has(fields[0])
	second := r.columnAt.Has(fields[1])
	_, err := text.Number(fields[1])
	return err != nil || second && (!first || !takesValue)
}

func (r *reader) setBound(j int, kind string, t boundType, value float64) {
	v := &r.problem.Variables[j]
	v.Integer = v.Integer || t.integer
	v.Semi = v.Semi || t.semi
	c := &r.columns[j]
	c.bounded = true
	c.hasLower = c.hasLower || t.givesLower
	switch kind {
	case "LO", "LI":
		v.Lower = value
	case "UP", "UI", "SC", "SI":
		v.Upper = value
		c.negativeAt = 0
		if value < 0 {
			c.negativeAt = int32(r.line)
		}
	case "FX":
		v.Lower, v.Upper = value, value
	case "FR":
		v.Lower, v.Upper = math.Inf(-1), math.Inf(1)
	case "MI":
		v.Lower = math.Inf(-1)
	case "PL":
		v.Upper = math.Inf(1)
		c.negativeAt = 0
	case "BV":
		v.Lower, v.Upper = 0, 1
	}
}

func (r *reader) concludeColumns() {
	for j, c := range r.columns {
		v := &r.problem.Variables[j]
		switch {
		case c.lateAt > 0 && !c.inProduct:
			files.Warn(&r.problem, int(c.lateAt),
				"%.40q has a bound, but is in no row and no product: it is unused, or misspelt", v.Name)
		case c.lateAt > 0 && !c.bounded:
			files.Warn(&r.problem, int(c.lateAt),
				"%q is neither in COLUMNS nor in BOUNDS, and is taken to be a new variable", v.Name)
		}
		switch {
		case v.Integer && !c.bounded:
			v.Upper = 1
		case c.negativeAt > 0 && !c.hasLower:
			v.Lower = math.Inf(-1)
			files.Warn(&r.problem, int(c.negativeAt),
				"%q has a negative upper bound and no lower one, so it is taken to be unbounded below", v.Name)
		}
	}
}
