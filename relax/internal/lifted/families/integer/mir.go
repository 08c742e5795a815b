package integer

import (
	"math"

	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

const (
	// leastFraction keeps the limit away from integers, where MIR divides by almost nothing.
	leastFraction = 0.02
	// maxDivisors limits the coefficients that are tried as divisors.
	maxDivisors = 6
	// leastDivisor is the smallest coefficient that is tried.
	leastDivisor = 1e-6
	// maxQuotient limits the size of the limit's terms over the divisor, so that its fraction has digits left.
	maxQuotient = 1e7
)

// A distance is coef·t, where t ≥ 0 is how far a column, or a row's activity, lies from one of its bounds.
type distance struct {
	coef float64
	// value is t at x.
	value float64
	// sign is 1 for a lower bound and −1 for an upper one, so that t = sign·(quantity − bound).
	sign  float64
	bound variableBound
	// One of column and row is the quantity, and the other is [lifting.None].
	column, row int32
}

// measure takes the distance from the bound that the quantity is nearer to.
func (t *distance) measure(quantity float64, lower, upper variableBound, x []float64) {
	t.bound, t.sign = lower, 1
	if upper.at(x)-quantity < quantity-lower.at(x) {
		t.bound, t.sign = upper, -1
	}
	t.value = t.sign * (quantity - t.bound.at(x))
}

// A knapsack is the inequality Σ integers + Σ continuous ≤ limit.
type knapsack struct {
	integers, continuous []distance
	limit                float64
	// size is the sum of the magnitudes of the terms behind the limit.
	size float64
}

// add adds coef times the quantity that t measures, and reports false if that has no bound.
func (k *knapsack) add(list *[]distance, t distance, coef float64) bool {
	t.coef = coef * t.sign
	*list = append(*list, t)
	k.addConstant(coef * t.bound.constant)
	return !math.IsInf(t.bound.constant, 0)
}

func (k *knapsack) addConstant(constant float64) {
	k.limit -= constant
	k.size += math.Abs(constant)
}

// findMIRCuts applies MIR to a sum of rows and to its negative, and reports whether that gave a cut.
func (s *separator) findMIRCuts(rows []weightedRow) (found bool) {
	for _, sign := range [2]float64{1, -1} {
		if !s.makeKnapsack(rows, sign) {
			continue
		}
		if divisor := s.bestDivisor(); divisor > 0 && s.keepMIRCut(divisor) {
			found = true
		}
	}
	return found
}

// makeKnapsack writes sign·Σ weight·(row − activity) ≤ 0 in distances from the nearest bounds.
// It reports false if a bound is missing, or no integer is left.
func (s *separator) makeKnapsack(rows []weightedRow, sign float64) bool {
	k := &s.knapsack
	*k = knapsack{integers: k.integers[:0], continuous: k.continuous[:0]}
	s.sum.reset()
	for _, w := range rows {
		row := s.root.Row(w.index)
		weight := sign * w.weight
		s.sum.addRow(row, weight)
		s.host.Work += int64(10 * len(row.Columns))
		t := distance{column: lifting.None, row: int32(w.index)}
		t.measure(s.activities[w.index], plainBound(row.Lower), plainBound(row.Upper), s.x)
		if row.Lower == row.Upper {
			k.addConstant(-weight * row.Lower)
		} else if !k.add(&k.continuous, t, -weight) {
			return false
		}
	}
	for _, j := range s.sum.support {
		if s.sum.value[j] == 0 || s.family.integer[j] {
			continue
		}
		t := distance{column: j, row: lifting.None}
		t.measure(s.x[j], s.tightestBound(j, false), s.tightestBound(j, true), s.x)
		if t.bound.binary != lifting.None {
			s.sum.add(t.bound.binary, s.sum.value[j]*t.bound.slope)
		}
		if !k.add(&k.continuous, t, s.sum.value[j]) {
			return false
		}
	}
	// The integers come last, since variable bounds have added binaries to the sum.
	for _, j := range s.sum.support {
		t := distance{column: j, row: lifting.None}
		t.measure(s.x[j], plainBound(s.host.Box.Lower[j]), plainBound(s.host.Box.Upper[j]), s.x)
		if s.sum.value[j] != 0 && s.family.integer[j] && !k.add(&k.integers, t, s.sum.value[j]) {
			return false
		}
	}
	return len(k.integers) > 0
}

// bestDivisor returns the divisor of the knapsack that gives the deepest cut, or 0 if none gives a cut.
// It tries 1 and the coefficients of integers that are off their bounds, and then parts of the best.
func (s *separator) bestDivisor() (best float64) {
	k := &s.knapsack
	most := leastEfficacy
	try := func(divisor float64) {
		if efficacy := k.efficacy(divisor); efficacy > most {
			best, most = divisor, efficacy
		}
		s.host.Work += int64(8 * (len(k.integers) + len(k.continuous)))
	}
	try(1)
	tried := 0
	for _, t := range k.integers {
		if t.value > lifting.Integral && math.Abs(t.coef) > leastDivisor && tried < maxDivisors {
			try(math.Abs(t.coef))
			tried++
		}
	}
	if best > 0 {
		for _, part := range [3]float64{best / 2, best / 4, best / 8} {
			try(part)
		}
	}
	return best
}

// divide returns the whole part and the fraction of the limit over a divisor.
func (k *knapsack) divide(divisor float64) (whole, fraction float64) {
	whole = math.Floor(k.limit / divisor)
	return whole, k.limit/divisor - whole
}

// mirCoefficient returns the coefficient of an integer in the cut, given its own and the limit's fraction.
func mirCoefficient(coef, fraction float64) float64 {
	whole := math.Floor(coef)
	return whole + max(0, coef-whole-fraction)/(1-fraction)
}

// efficacy returns the violation of the cut for a divisor, over its norm.
func (k *knapsack) efficacy(divisor float64) float64 {
	limit, fraction := k.divide(divisor)
	if fraction < leastFraction || fraction > 1-leastFraction || k.size > maxQuotient*divisor {
		return 0
	}
	var activity, squaredNorm float64
	for _, t := range k.integers {
		coef := mirCoefficient(t.coef/divisor, fraction)
		activity += coef * t.value
		squaredNorm += coef * coef
	}
	for _, t := range k.continuous {
		if t.coef < 0 {
			coef := t.coef / (divisor * (1 - fraction))
			activity += coef * t.value
			squaredNorm += coef * coef
		}
	}
	return (activity - limit) / math.Sqrt(squaredNorm+1e-9)
}

// keepMIRCut writes the knapsack's cut for a divisor in the columns again, and reports whether it is kept.
func (s *separator) keepMIRCut(divisor float64) bool {
	k := &s.knapsack
	limit, fraction := k.divide(divisor)
	size := k.size / divisor
	s.sum.reset()
	expand := func(t distance, coef float64) {
		coef *= t.sign
		if t.row != lifting.None {
			s.sum.addRow(s.root.Row(int(t.row)), coef)
		} else {
			s.sum.add(t.column, coef)
		}
		if t.bound.binary != lifting.None {
			s.sum.add(t.bound.binary, -coef*t.bound.slope)
		}
		limit += coef * t.bound.constant
		size += math.Abs(coef * t.bound.constant)
	}
	for _, t := range k.integers {
		expand(t, mirCoefficient(t.coef/divisor, fraction))
	}
	for _, t := range k.continuous {
		if t.coef < 0 {
			expand(t, t.coef/(divisor*(1-fraction)))
		}
	}
	return s.keepSum(limit, size)
}
