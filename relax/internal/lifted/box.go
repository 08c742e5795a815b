package lifted

import (
	"math"

	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/node"
)

// A box has bounds for all columns.
type box struct{ lower, upper []float64 }

func newBox(columns int) box { return box{make([]float64, columns), make([]float64, columns)} }

func (b box) set(source box) {
	copy(b.lower, source.lower)
	copy(b.upper, source.upper)
}

// fill sets the box to the ranges of the columns over a domain.
func (m *Model) fill(b box, d *node.Domain) {
	copy(b.lower, d.Lower)
	copy(b.upper, d.Upper)
	for _, p := range m.products {
		if p.i == p.j {
			b.lower[p.column], b.upper[p.column] = b.squareRange(p.i)
			continue
		}
		ll, lu := times(b.lower[p.i], b.lower[p.j]), times(b.lower[p.i], b.upper[p.j])
		ul, uu := times(b.upper[p.i], b.lower[p.j]), times(b.upper[p.i], b.upper[p.j])
		b.lower[p.column], b.upper[p.column] = min(ll, lu, ul, uu), max(ll, lu, ul, uu)
	}
	for _, f := range m.forms {
		b.lower[f.column], b.upper[f.column] = b.formRange(f)
	}
	for _, p := range m.parabolas {
		switch {
		case p.defines && p.t == none:
			b.lower[p.s], b.upper[p.s] = b.squareRange(p.z)
		case p.defines:
			b.lower[p.s], b.upper[p.s] = 0, p.limitScale*b.upper[p.limit]
		}
	}
}

// times multiplies ends of intervals, for which 0·∞ is 0.
func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

func (b box) squareRange(column int32) (lower, upper float64) {
	lower, upper = b.lower[column], b.upper[column]
	nearest := min(max(0, lower), upper)
	return nearest * nearest, max(lower*lower, upper*upper)
}

func (b box) formRange(f form) (lower, upper float64) {
	lower, upper = f.constant, f.constant
	lowerSize, upperSize := 0.0, 0.0
	for _, e := range f.entries {
		low, high := e.Coef*b.lower[e.Var], e.Coef*b.upper[e.Var]
		if e.Coef < 0 {
			low, high = high, low
		}
		lower, lowerSize = lower+low, lowerSize+math.Abs(low)
		upper, upperSize = upper+high, upperSize+math.Abs(high)
	}
	return lower - roundoff.Bound*lowerSize, upper + roundoff.Bound*upperSize
}

// end returns a column's upper or lower bound.
func (b box) end(column int32, upper bool) float64 {
	if upper {
		return b.upper[column]
	}
	return b.lower[column]
}

func (b box) fixed(column int32) bool { return b.lower[column] == b.upper[column] }
