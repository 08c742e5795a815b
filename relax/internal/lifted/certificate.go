package lifted

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/internal/roundoff"
)

// zeroReducedCost is the share of its terms' size below which a reduced cost is rounding error.
// It matters only for a column that has no bound on the side that the sign points to.
const zeroReducedCost = 1e-12

// A certificate is a bound on a linear objective, proved from multipliers y and the box alone:
//
//	cost·x ≥ Σ y[i]·side[i] + Σ min over the box of (cost − Aᵀy)[j]·x[j].
type certificate struct {
	// reduced is cost − Aᵀy, and size the sum of the magnitudes of its terms.
	reduced, size []float64
}

// noiseMultiplier is the share of the largest multiplier below which one may be rounding error.
const noiseMultiplier = 1e-12

// certify returns the bound that the solver's multipliers prove for cost, which is zero if nil.
// Any multipliers give a valid bound, so if noise in them meets an unbounded column, it is dropped.
func (lp *program) certify(c *certificate, cost []float64) float64 {
	bound := lp.certifyAbove(c, cost, 0)
	if y := lp.solver.Multipliers(); math.IsInf(bound, -1) && len(y) > 0 {
		bound = lp.certifyAbove(c, cost, noiseMultiplier*max(slices.Max(y), -slices.Min(y)))
	}
	return bound
}

// infeasibleBy is the amount by which a proof of infeasibility must miss the model's equalities.
// Presolve can leave errors of a tenth of this in them.
const infeasibleBy = 1e-9

// refutes reports whether the solver's ray proves that the box has no feasible point.
func (lp *program) refutes(c *certificate) bool {
	margin := 0.0
	for i, y := range lp.solver.Multipliers()[:len(lp.rows)] {
		if lp.rows[i].Lower == lp.rows[i].Upper && lp.origin[i] != none {
			margin += infeasibleBy * math.Abs(y)
		}
	}
	return lp.certify(c, nil) > margin
}

// certifyAbove uses the multipliers above a size. Its allowance covers the rounding in its sums,
// and in the coefficients of the cuts.
func (lp *program) certifyAbove(c *certificate, cost []float64, least float64) float64 {
	if cost == nil {
		clear(c.reduced)
	}
	copy(c.reduced, cost)
	for j, value := range c.reduced {
		c.size[j] = math.Abs(value)
	}
	bound, size := lp.addMultipliers(c, least)
	for j, d := range c.reduced {
		if c.size[j] == 0 {
			continue
		}
		// The true reduced cost is within this error of d, so either end may be the worse.
		lower, upper, err := lp.box.lower[j], lp.box.upper[j], roundoff.Bound*c.size[j]
		if math.IsInf(upper-lower, 0) && math.Abs(d) <= zeroReducedCost*c.size[j] {
			c.reduced[j] = 0
			value := math.Abs(lp.solver.Values()[j])
			bound -= (math.Abs(d) + err) * max(1, value)
			continue
		}
		term := min(times(d, lower)-times(err, math.Abs(lower)), times(d, upper)-times(err, math.Abs(upper)))
		if d > err {
			term = d*lower - err*math.Abs(lower)
		} else if d < -err {
			term = d*upper - err*math.Abs(upper)
		}
		bound += term
		size += math.Abs(term)
	}
	lp.work += int64(6 * lp.columns)
	bound -= roundoff.Bound * size
	if math.IsNaN(bound) {
		return math.Inf(-1)
	}
	return bound
}

// addMultipliers subtracts Aᵀy from the reduced costs, and returns Σ y·side and Σ |y·side|.
func (lp *program) addMultipliers(c *certificate, least float64) (sum, size float64) {
	for i, y := range lp.solver.Multipliers() {
		if math.Abs(y) <= least {
			continue
		}
		row := lp.row(i)
		side := row.Lower
		if y < 0 {
			side = row.Upper
		}
		if math.IsInf(side, 0) {
			continue
		}
		sum += y * side
		size += math.Abs(y * side)
		for k, j := range row.Columns {
			term := y * row.Values[k]
			c.reduced[j] -= term
			c.size[j] += math.Abs(term)
		}
		lp.work += int64(4 + 2*len(row.Columns))
	}
	return sum, size
}
