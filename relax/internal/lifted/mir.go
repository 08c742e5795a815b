package lifted

import (
	"math"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/internal/roundoff"
)

// An accumulator is a sparse sum over the columns.
type accumulator struct {
	value   []float64
	present []bool
	support []int32
}

func newAccumulator(columns int) accumulator {
	return accumulator{value: make([]float64, columns), present: make([]bool, columns)}
}

func (a *accumulator) add(j int32, value float64) {
	if !a.present[j] {
		a.present[j], a.support = true, append(a.support, j)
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
		a.value[j], a.present[j] = 0, false
	}
	a.support = a.support[:0]
}

// A weighted is a row of the LP in a combination.
type weighted struct {
	row    int
	weight float64
}

// A shifted is coef·t, for a quantity t ≥ 0 that is the distance of a column, or of a row's
// activity, from one of its bounds: t = sign·(it − bound).
type shifted struct {
	coef, value, sign float64
	column, row       int32 // one of them is none
	bound             variableBound
}

// A knapsack is the inequality Σ integers + Σ continuous ≤ limit.
type knapsack struct {
	integers, continuous []shifted
	limit, size          float64
}

const (
	// leastFraction keeps the limit away from integers, where rounding divides by almost nothing.
	leastFraction = 0.02
	// maxSpread is the largest ratio between the coefficients of a cut.
	maxSpread = 1e6
	// cutAllowance is the share of its terms' size by which a cut is relaxed against rounding error.
	cutAllowance = 1e-11
	// maxDivisors limits the coefficients that are tried as divisors.
	maxDivisors = 6
)

// round returns the mixed-integer rounding cut of a combination of rows, if x violates it.
func (r *rounder) round(rows []weighted, sign float64) (simplex.Row, bool) {
	if !r.makeKnapsack(rows, sign) {
		return simplex.Row{}, false
	}
	k := &r.knapsack
	best, most, tried := 0.0, leastEfficacy, 0
	try := func(divisor float64) {
		if efficacy := k.efficacy(divisor); efficacy > most {
			best, most = divisor, efficacy
		}
		r.work += int64(8 * (len(k.integers) + len(k.continuous)))
	}
	try(1)
	for _, t := range k.integers {
		if t.value > integral && math.Abs(t.coef) > 1e-6 && tried < maxDivisors {
			try(math.Abs(t.coef))
			tried++
		}
	}
	if best == 0 {
		return simplex.Row{}, false
	}
	for divisor, parts := best, 2.0; parts <= 8; parts *= 2 {
		try(divisor / parts)
	}
	return r.cutFor(best)
}

// makeKnapsack writes sign·Σ weight·(row − activity) ≤ 0 in distances from the nearest bounds.
func (r *rounder) makeKnapsack(rows []weighted, sign float64) bool {
	k, sum := &r.knapsack, &r.sum
	*k = knapsack{integers: k.integers[:0], continuous: k.continuous[:0]}
	sum.reset()
	for _, w := range rows {
		row, weight := r.row(w.row), sign*w.weight
		sum.addRow(row, weight)
		r.work += int64(10 * len(row.Columns))
		t := shifted{column: none, row: int32(w.row)}
		t.place(r.activities[w.row], variableBound{none, 0, row.Lower}, variableBound{none, 0, row.Upper}, r.x)
		if row.Lower == row.Upper {
			k.move(-weight * row.Lower)
		} else if !k.add(&k.continuous, t, -weight) {
			return false
		}
	}
	for n := 0; n < len(sum.support); n++ { // variable bounds add binaries to the support
		j := sum.support[n]
		if sum.value[j] == 0 || r.integer[j] {
			continue
		}
		t := shifted{column: j, row: none}
		t.place(r.x[j], r.nearest(j, false), r.nearest(j, true), r.x)
		if t.bound.binary != none {
			sum.add(t.bound.binary, sum.value[j]*t.bound.slope)
		}
		if !k.add(&k.continuous, t, sum.value[j]) {
			return false
		}
	}
	for _, j := range sum.support {
		t := shifted{column: j, row: none}
		t.place(r.x[j], variableBound{none, 0, r.box.lower[j]}, variableBound{none, 0, r.box.upper[j]}, r.x)
		if sum.value[j] != 0 && r.integer[j] && !k.add(&k.integers, t, sum.value[j]) {
			return false
		}
	}
	return len(k.integers) > 0
}

// place measures t from the bound that value is nearer to.
func (t *shifted) place(value float64, lower, upper variableBound, x []float64) {
	t.bound, t.sign, t.value = lower, 1, value-lower.at(x)
	if distance := upper.at(x) - value; distance < t.value {
		t.bound, t.sign, t.value = upper, -1, distance
	}
}

// add adds coef times the quantity that t measures, and reports false if that has no bound.
func (k *knapsack) add(list *[]shifted, t shifted, coef float64) bool {
	t.coef = coef * t.sign
	*list = append(*list, t)
	k.move(coef * t.bound.constant)
	return !math.IsInf(t.bound.constant, 0)
}

func (k *knapsack) move(constant float64) {
	k.limit -= constant
	k.size += math.Abs(constant)
}

// rounded returns the coefficient of an integer in the cut, given its own and the limit's fraction.
func rounded(coef, fraction float64) float64 {
	whole := math.Floor(coef)
	return whole + max(0, coef-whole-fraction)/(1-fraction)
}

// efficacy returns the violation of the cut for a divisor, over its norm.
func (k *knapsack) efficacy(divisor float64) float64 {
	limit := math.Floor(k.limit / divisor)
	fraction := k.limit/divisor - limit
	if fraction < leastFraction || fraction > 1-leastFraction || k.size > 1e7*divisor {
		return 0
	}
	value, norm := 0.0, 0.0
	for _, t := range k.integers {
		coef := rounded(t.coef/divisor, fraction)
		value, norm = value+coef*t.value, norm+coef*coef
	}
	for _, t := range k.continuous {
		if t.coef < 0 {
			coef := t.coef / (divisor * (1 - fraction))
			value, norm = value+coef*t.value, norm+coef*coef
		}
	}
	return (value - limit) / math.Sqrt(norm+1e-9)
}

// cutFor rounds the knapsack by a divisor, and writes the cut in the columns again.
func (r *rounder) cutFor(divisor float64) (simplex.Row, bool) {
	k, sum := &r.knapsack, &r.sum
	limit := math.Floor(k.limit / divisor)
	fraction, size := k.limit/divisor-limit, k.size/divisor
	sum.reset()
	expand := func(t shifted, coef float64) {
		coef *= t.sign
		if t.row != none {
			sum.addRow(r.row(int(t.row)), coef)
		} else {
			sum.add(t.column, coef)
		}
		if t.bound.binary != none {
			sum.add(t.bound.binary, -coef*t.bound.slope)
		}
		limit += coef * t.bound.constant
		size += math.Abs(coef * t.bound.constant)
	}
	for _, t := range k.integers {
		expand(t, rounded(t.coef/divisor, fraction))
	}
	for _, t := range k.continuous {
		if t.coef < 0 {
			expand(t, t.coef/(divisor*(1-fraction)))
		}
	}
	return r.cleanRow(limit, size)
}

// cleanRow returns sum ≤ limit, with tiny coefficients moved to the limit through the box.
func (r *rounder) cleanRow(limit, size float64) (simplex.Row, bool) {
	sum, largest := &r.sum, 0.0
	for _, j := range sum.support {
		largest = max(largest, math.Abs(sum.value[j]))
	}
	row := simplex.Row{Lower: math.Inf(-1)}
	for _, j := range sum.support {
		coef := sum.value[j]
		size += math.Abs(coef) * max(1, math.Abs(r.x[j]))
		if math.Abs(coef)*maxSpread < largest || r.box.fixed(j) {
			limit -= times(coef, r.box.end(j, coef < 0))
		} else {
			push(&row, j, coef)
		}
	}
	row.Upper = limit + cutAllowance*size
	return row, len(row.Columns) > 0 && !math.IsInf(limit, 0)
}
