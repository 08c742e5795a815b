package lifted

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/internal/scalar"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

const (
	// zeroReducedCost is the share of its terms' size below which a reduced cost is rounding error.
	// It matters only for a column that has no bound on the side that the sign points to.
	zeroReducedCost = 1e-12
	// noiseMultiplier is the share of the largest multiplier below which one may be rounding error.
	noiseMultiplier = 1e-12
	// infeasibleBy is the amount by which a proof of infeasibility must miss the model's equalities.
	// Presolve can leave errors of a tenth of this in them.
	infeasibleBy = 1e-9
)

// A certificate is a bound on a linear objective, proved from multipliers y and the box alone:
//
//	cost·x ≥ Σ y[i]·side[i] + Σ min over the box of (cost − Aᵀy)[j]·x[j].
type certificate struct {
	// reduced is cost − Aᵀy.
	reduced []float64
	// size has the sum of the magnitudes of the terms of each reduced cost.
	size []float64
}

// prove returns the bound that the solver's multipliers prove for cost, which is zero if nil.
// Any multipliers give a valid bound, so if noise in them meets an unbounded column, it is dropped.
func (c *certificate) prove(lp *program, cost []float64) float64 {
	bound := c.proveWith(lp, cost, 0)
	if y := lp.solver.Multipliers(); math.IsInf(bound, -1) && len(y) > 0 {
		return c.proveWith(lp, cost, noiseMultiplier*kernel.MaxNorm(y))
	}
	return bound
}

// refutes reports whether the solver's ray proves that the box has no feasible point.
func (c *certificate) refutes(lp *program) bool {
	margin := 0.0
	for i, y := range lp.solver.Multipliers()[:len(lp.model.Rows)] {
		if row := &lp.model.Rows[i]; row.Lower == row.Upper && row.Origin != lifting.None {
			margin += infeasibleBy * math.Abs(y)
		}
	}
	return c.prove(lp, nil) > margin
}

// proveWith uses the multipliers above a size. Its allowance covers the rounding error in its sums,
// and in the coefficients of the cuts.
func (c *certificate) proveWith(lp *program, cost []float64, leastMultiplier float64) float64 {
	if cost == nil {
		clear(c.reduced)
	}
	copy(c.reduced, cost)
	for j, value := range c.reduced {
		c.size[j] = math.Abs(value)
	}
	bound, size := c.subtractRows(lp, leastMultiplier)
	for j, reduced := range c.reduced {
		if c.size[j] == 0 {
			continue
		}
		lower, upper := lp.Box.Lower[j], lp.Box.Upper[j]
		err := roundoff.Bound * c.size[j]
		if math.IsInf(upper-lower, 0) && math.Abs(reduced) <= zeroReducedCost*c.size[j] {
			c.reduced[j] = 0
			bound -= (math.Abs(reduced) + err) * max(1, math.Abs(lp.solver.Values()[j]))
			continue
		}
		var term float64
		switch {
		case reduced > err:
			term = reduced*lower - err*math.Abs(lower)
		case reduced < -err:
			term = reduced*upper - err*math.Abs(upper)
		default: // the true reduced cost may have either sign, so either end may be the worse
			term = min(leastProduct(reduced, err, lower), leastProduct(reduced, err, upper))
		}
		bound += term
		size += math.Abs(term)
	}
	lp.Work += int64(6 * len(c.reduced))
	bound -= roundoff.Bound * size
	if math.IsNaN(bound) {
		return math.Inf(-1)
	}
	return bound
}

// leastProduct returns the least product of an end with a value within err of the reduced cost.
func leastProduct(reduced, err, end float64) float64 {
	return scalar.Times(reduced, end) - scalar.Times(err, math.Abs(end))
}

// subtractRows subtracts Aᵀy from the reduced costs, and returns Σ y·side and Σ |y·side|.
func (c *certificate) subtractRows(lp *program, leastMultiplier float64) (sum, size float64) {
	for i, y := range lp.solver.Multipliers() {
		if math.Abs(y) <= leastMultiplier {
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
		lp.Work += int64(4 + 2*len(row.Columns))
	}
	return sum, size
}
