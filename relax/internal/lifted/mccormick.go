package lifted

import (
	"math"

	"github.com/parabolic/parabolic/conic/simplex"
)

// leastViolation is the relative violation from which a cut is added. It is above the simplex
// method's tolerance, so that a cut that is in the LP is never found again.
const leastViolation = 1e-7

// buildMcCormick writes (x[i] − a)(x[j] − b) ≥ 0 or ≤ 0, where a and b are ends of the intervals.
// For a square with opposite ends this is the secant.
func (lp *program) buildMcCormick(c cut, row *simplex.Row) {
	p := &lp.products[c.source]
	a, b := lp.box.end(p.i, c.variant&firstUpper != 0), lp.box.end(p.j, c.variant&secondUpper != 0)
	push(row, p.column, 1)
	if math.Abs(a) > maxCoefficient || math.Abs(b) > maxCoefficient {
		return
	}
	if p.i == p.j {
		push(row, p.i, -(a + b))
	} else {
		push(row, p.i, -b)
		push(row, p.j, -a)
	}
	if c.variant == 0 || c.variant == firstUpper|secondUpper {
		row.Lower = -a * b
	} else {
		row.Upper = -a * b
	}
}

// separateMcCormick finds, for each product, the most violated of its rows.
func (lp *program) separateMcCormick(x []float64) {
	lp.work += 8 * int64(len(lp.products))
	for k := range lp.products {
		p := &lp.products[k]
		excess := x[p.column] - x[p.i]*x[p.j]
		least := leastViolation * max(1, math.Abs(x[p.column]))
		var variants [2]uint8
		switch {
		case excess < -least && p.under && p.i != p.j:
			variants = [2]uint8{0, firstUpper | secondUpper}
		case excess > least && p.over:
			variants = [2]uint8{firstUpper, secondUpper}
		default:
			continue
		}
		best, most := -1, least
		for _, variant := range variants {
			a, b := lp.box.end(p.i, variant&firstUpper != 0), lp.box.end(p.j, variant&secondUpper != 0)
			violation := math.Abs(excess) - math.Abs((x[p.i]-a)*(x[p.j]-b))
			if violation > most && max(math.Abs(a), math.Abs(b)) <= maxCoefficient {
				best, most = int(variant), violation
			}
		}
		if best >= 0 {
			lp.propose(cut{kind: mcCormickCut, variant: uint8(best), source: int32(k)}, most)
		}
	}
}
