// Package simplexrow writes the rows of a model in the form that the simplex method takes.
package simplexrow

import (
	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/instances"
)

// Of returns the row lower ≤ Σ terms ≤ upper. No variable may be in two of the terms.
func Of(terms []instances.Term, lower, upper float64) simplex.Row {
	row := simplex.Row{Lower: lower, Upper: upper}
	for _, t := range terms {
		row.Columns = append(row.Columns, int32(t.Var))
		row.Values = append(row.Values, t.Coef)
	}
	return row
}
