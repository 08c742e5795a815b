package lifted

import (
	"math"

	"github.com/parabolic/parabolic/conic/simplex"
)

// A cut is the recipe of a row. It holds no bounds: a child that inherits it builds the row on its
// own, smaller box. It holds no pointers either, so open nodes cost the collector nothing.
type cut struct {
	kind cutKind
	// variant has the ends of intervals, or the sides of rows, that the cut is built on.
	variant uint8
	// age counts the nodes in a row at which the cut was slack.
	age uint8
	// source is an index into the model's list for this kind.
	source int32
	// at and slope place a tangent. Any values give a valid row, so single precision will do.
	at, slope float32
}

type cutKind uint8

const (
	mcCormickCut cutKind = iota
	tangentCut
	secantCut
	pairCut
	factorCut
	lazyCut
	poolCut
	cutoffCut
)

// The bits of a variant.
const (
	firstUpper  = 1
	secondUpper = 2
)

// maxCoefficient is the largest bound or tangent point that a cut is built on. Beyond it the
// simplex method cannot hold the row to any useful accuracy.
const maxCoefficient = 1e11

// build writes a cut's row on the current box, reusing the row's memory.
func (lp *program) build(c cut, row *simplex.Row) {
	row.Columns, row.Values = row.Columns[:0], row.Values[:0]
	row.Lower, row.Upper = math.Inf(-1), math.Inf(1)
	switch c.kind {
	case mcCormickCut:
		lp.buildMcCormick(c, row)
	case tangentCut:
		lp.buildTangent(c, row)
	case secantCut:
		lp.buildChord(c, row)
	case pairCut:
		lp.buildPair(c, row)
	case factorCut:
		lp.buildFactor(c, row)
	case lazyCut:
		copyRow(row, &lp.lazyLP[c.source])
	case poolCut:
		copyRow(row, &lp.pool[c.source])
	}
}

// outdated reports whether a cut is built on a bound that differs from the one in the LP.
func (lp *program) outdated(c cut) bool {
	moved := func(column int32, bit uint8) bool {
		return lp.box.end(column, c.variant&bit != 0) != lp.loaded.end(column, c.variant&bit != 0)
	}
	switch c.kind {
	case mcCormickCut:
		p := &lp.products[c.source]
		return moved(p.i, firstUpper) || moved(p.j, secondUpper)
	case factorCut:
		f := &lp.factors[c.source]
		return !f.equality() && moved(f.variable, secondUpper)
	}
	return false
}

func copyRow(to, from *simplex.Row) {
	to.Columns, to.Values = append(to.Columns, from.Columns...), append(to.Values, from.Values...)
	to.Lower, to.Upper = from.Lower, from.Upper
}

// put adds a term to a short row, in which the column may occur already.
func put(row *simplex.Row, column int32, value float64) {
	for k, c := range row.Columns {
		if c == column {
			row.Values[k] += value
			return
		}
	}
	push(row, column, value)
}

// push adds a term whose column is new to the row.
func push(row *simplex.Row, column int32, value float64) {
	if value != 0 {
		row.Columns, row.Values = append(row.Columns, column), append(row.Values, value)
	}
}

func activity(row *simplex.Row, x []float64) (sum float64) {
	for k, column := range row.Columns {
		sum += row.Values[k] * x[column]
	}
	return sum
}

// separateRows cuts x off by those of the rows that it violates.
func (lp *program) separateRows(kind cutKind, rows []simplex.Row, x []float64) {
	for k := range rows {
		row := &rows[k]
		value := activity(row, x)
		if excess := max(row.Lower-value, value-row.Upper); excess > leastViolation*max(1, math.Abs(value)) {
			norm := 0.0
			for _, v := range row.Values {
				norm += v * v
			}
			lp.propose(cut{kind: kind, source: int32(k)}, excess/math.Sqrt(norm))
		}
		lp.work += int64(5 + len(row.Columns))
	}
}
