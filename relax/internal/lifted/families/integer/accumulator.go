package integer

import (
	"math"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/internal/roundoff"
)

// An accumulator is a sparse sum over the columns.
type accumulator struct {
	value []float64
	// support lists the columns that were added to.
	support []int32
	// present marks the columns in the support.
	present []bool
}

func newAccumulator(columns int) accumulator {
	return accumulator{value: make([]float64, columns), present: make([]bool, columns)}
}

// add adds to the entry of column j. What is left of a cancellation becomes 0.
func (a *accumulator) add(j int32, value float64) {
	if !a.present[j] {
		a.present[j] = true
		a.support = append(a.support, j)
	}
	if sum := a.value[j] + value; math.Abs(sum) > roundoff.Bound*math.Abs(value) {
		a.value[j] = sum
	} else {
		a.value[j] = 0
	}
}

func (a *accumulator) addRow(row *simplex.Row, weight float64) {
	for k, j := range row.Columns {
		a.add(j, weight*row.Values[k])
	}
}

func (a *accumulator) reset() {
	for _, j := range a.support {
		a.value[j] = 0
		a.present[j] = false
	}
	a.support = a.support[:0]
}
