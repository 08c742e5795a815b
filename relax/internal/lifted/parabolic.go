package lifted

import (
	"math"

	"github.com/parabolic/parabolic/conic/simplex"
)

// buildTangent writes scale·s ≥ 2·r·z − r²·t, which says that (z − r·t)² ≥ 0.
func (lp *program) buildTangent(c cut, row *simplex.Row) {
	p, r := &lp.parabolas[c.source], float64(c.at)
	push(row, p.s, p.scale)
	put(row, p.z, -2*r)
	row.Lower = -r * r
	if p.t != none {
		put(row, p.t, r*r)
		row.Lower = 0
	}
}

// buildChord writes (z − r)(z − r − 1) ≥ 0 for an integer z and an integer r.
func (lp *program) buildChord(c cut, row *simplex.Row) {
	p, r := &lp.parabolas[c.source], float64(c.at)
	push(row, p.s, 1)
	push(row, p.z, -(2*r + 1))
	row.Lower = -r * (r + 1)
}

// maxChord is the largest integer that single precision holds together with its neighbour.
const maxChord = 1 << 23

// separateParabolas adds the tangent at x to each parabola that x lies outside of.
func (lp *program) separateParabolas(x []float64) {
	lp.work += 10 * int64(len(lp.parabolas))
	for k := range lp.parabolas {
		p := &lp.parabolas[k]
		z, s, t := x[p.z], p.scale*x[p.s], 1.0
		c, least := cut{kind: tangentCut, source: int32(k)}, leastViolation*max(0.1, math.Abs(s))
		if p.t != none {
			t = x[p.t]
		} else if int(p.z) < len(lp.problem.Variables) && lp.problem.Variables[p.z].Integer && math.Abs(z) < maxChord {
			r := min(math.Floor(z), lp.box.upper[p.z]-1)
			if violation := (2*r+1)*z - r*(r+1) - s; violation > least {
				lp.propose(cut{kind: secantCut, source: int32(k), at: float32(r)}, violation)
			}
			continue
		}
		if z*z <= s*t {
			continue
		}
		r := lp.tangentPoint(p, z, s, t)
		if violation := 2*r*z - r*r*t - s; violation > least {
			c.at = float32(r)
			lp.propose(c, violation)
		}
	}
}

// seedParabolas proposes tangents at the ends and the middle of each parabola's interval,
// so that the first LP knows its rough shape.
func (lp *program) seedParabolas() {
	const farthest = 1e4
	for k, p := range lp.parabolas {
		lower, upper := lp.box.lower[p.z], lp.box.upper[p.z]
		if p.t != none || !(lower > -farthest && upper < farthest) {
			continue
		}
		for _, r := range [3]float64{lower, (lower + upper) / 2, upper} {
			if r != 0 {
				lp.propose(cut{kind: tangentCut, source: int32(k), at: float32(r)}, 1)
			}
		}
	}
}

// tangentPoint returns the ratio r = z/t of the tangent that is violated most.
func (lp *program) tangentPoint(p *parabola, z, s, t float64) float64 {
	// steepest keeps the tangent at the tip of a cone, where t = 0, within what the LP can hold.
	const steepest = 1e4
	if p.t == none {
		return min(max(z, -maxCoefficient), maxCoefficient)
	}
	if t*steepest > math.Abs(z) {
		return z / t
	}
	return math.Copysign(min(max(1, 2*s/math.Abs(z)), steepest), z)
}

// separateRay cuts off a direction in which the LP is unbounded, by tangents far enough along it.
func (lp *program) separateRay(x, ray []float64) {
	for k := range lp.parabolas {
		p := &lp.parabolas[k]
		z, s, t := ray[p.z], p.scale*ray[p.s], 0.0
		if p.t != none {
			t = ray[p.t]
		}
		if z*z <= (1+leastViolation)*s*t || math.Abs(z) <= 1e-9*math.Abs(s) {
			continue
		}
		r := math.Copysign(max(1, 2*math.Abs(s/z), 2*math.Abs(x[p.z])), z)
		if t > 0 {
			r = lp.tangentPoint(p, z, s, t)
		}
		if math.Abs(r) < maxCoefficient {
			lp.propose(cut{kind: tangentCut, source: int32(k), at: float32(r)}, 1)
		}
	}
}

// A pair is a product whose two squares are lifted as well, so that the parabolic rows
// X[i,i] + 2θ·X[i,j] + θ²·X[j,j] ≥ (x[i] + θ·x[j])² say more than its McCormick rows.
// The standard basis has θ = ±1; separation takes the θ that is violated most.
type pair struct{ i, j, ii, jj, ij int32 }

func (b *builder) addPairs() {
	for _, p := range b.products {
		ii, jj := b.columnOf(p.i, p.i), b.columnOf(p.j, p.j)
		if p.i != p.j && ii != none && jj != none && (ii != p.i || jj != p.j) {
			b.pairs = append(b.pairs, pair{p.i, p.j, ii, jj, p.column})
		}
	}
}

// buildPair writes the tangent of a pair's parabolic row: (x[i] + θ·x[j] − r)² ≥ 0.
func (lp *program) buildPair(c cut, row *simplex.Row) {
	p, r, theta := &lp.pairs[c.source], float64(c.at), float64(c.slope)
	push(row, p.ii, 1)
	push(row, p.ij, 2*theta)
	push(row, p.jj, theta*theta)
	put(row, p.i, -2*r)
	put(row, p.j, -2*r*theta)
	row.Lower = -r * r
}

// pairShare is the share of the squared widths by which a pair's row must be violated.
// Its cuts are longer than others, and are not needed for convergence.
const pairShare = 1e-3

func (lp *program) separatePairs(x []float64) {
	lp.work += 15 * int64(len(lp.pairs))
	for k, p := range lp.pairs {
		// The entries of X − xxᵀ, in units of the intervals' widths.
		wi, wj := lp.width(p.i, x), lp.width(p.j, x)
		if wi == 0 || wj == 0 {
			continue
		}
		a, b, c := (x[p.ii]-x[p.i]*x[p.i])/(wi*wi), (x[p.ij]-x[p.i]*x[p.j])/(wi*wj), (x[p.jj]-x[p.j]*x[p.j])/(wj*wj)
		least := (a+c)/2 - math.Sqrt((a-c)*(a-c)/4+b*b)
		if least > -pairShare || math.Abs(b) < pairShare {
			continue
		}
		theta := min(max((least-a)/b, -100), 100) * wi / wj
		r := x[p.i] + theta*x[p.j]
		violation := r*r - (x[p.ii] + 2*theta*x[p.ij] + theta*theta*x[p.jj])
		if violation > 10*leastViolation*max(1, r*r, theta*theta*x[p.jj], x[p.ii]) && max(math.Abs(theta), 1/math.Abs(theta)) < 1e4 {
			lp.propose(cut{kind: pairCut, source: int32(k), at: float32(r), slope: float32(theta)}, -least*wi*wj)
		}
	}
}

// width returns the width of a column's interval, or the size of its value if that is unbounded.
func (lp *program) width(column int32, x []float64) float64 {
	if w := lp.box.upper[column] - lp.box.lower[column]; w < maxCoefficient {
		return w
	}
	return max(1, math.Abs(x[column]))
}
