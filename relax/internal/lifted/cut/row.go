package cut

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic/simplex"
)

// Push adds a term whose column is new to the row.
func Push(row *simplex.Row, column int32, value float64) {
	if value != 0 {
		row.Columns = append(row.Columns, column)
		row.Values = append(row.Values, value)
	}
}

// Add adds a term to a short row, in which the column may occur already.
func Add(row *simplex.Row, column int32, value float64) {
	if k := slices.Index(row.Columns, column); k >= 0 {
		row.Values[k] += value
	} else {
		Push(row, column, value)
	}
}

// Copy makes an empty row equal to another, in its own memory.
func Copy(to, from *simplex.Row) {
	to.Columns = append(to.Columns, from.Columns...)
	to.Values = append(to.Values, from.Values...)
	to.Lower, to.Upper = from.Lower, from.Upper
}

// Activity returns the value of a row at x.
func Activity(row *simplex.Row, x []float64) (sum float64) {
	for k, column := range row.Columns {
		sum += row.Values[k] * x[column]
	}
	return sum
}

// Norm returns the Euclidean norm of a row's coefficients.
func Norm(row *simplex.Row) float64 {
	sum := 0.0
	for _, value := range row.Values {
		sum += value * value
	}
	return math.Sqrt(sum)
}

// ProposeIfViolated offers a cut whose row is at hand, if x violates it.
func (h *Host) ProposeIfViolated(c Cut, row *simplex.Row, x []float64) {
	h.Work += int64(5 + len(row.Columns))
	value := Activity(row, x)
	if excess := max(row.Lower-value, value-row.Upper); excess > LeastViolation*max(1, math.Abs(value)) {
		h.Propose(c, excess/Norm(row))
	}
}
