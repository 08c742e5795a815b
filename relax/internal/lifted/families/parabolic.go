package families

import (
	"math"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

const (
	// pairShare is the share of the squared widths by which a pair's row must be violated.
	// Its cuts are longer than others, and are not needed for convergence.
	pairShare = 1e-3
	// maxUnitSlope limits θ in units of the widths. A steeper row says little more than a tangent of one square.
	maxUnitSlope = 100
	// maxSlope limits θ and 1/θ, whose square is the ratio of two coefficients of the row.
	maxSlope = 1e4
)

// parabolicPairs are tangents of the parabolic rows X[i,i] + 2θ·X[i,j] + θ²·X[j,j] ≥ (x[i] + θ·x[j])².
// The standard basis has θ = ±1, and separation takes the θ that is violated most.
type parabolicPairs struct{ pairs []pair }

// A pair has the columns of two variables, of their squares and of their product.
type pair struct{ i, j, ii, jj, ij int32 }

// Prepare finds the products whose two squares are lifted as well. For two binaries, the McCormick rows say all.
func (f *parabolicPairs) Prepare(m *lifting.Model) bool {
	for _, p := range m.Products {
		ii, jj := m.ColumnOf(p.I, p.I), m.ColumnOf(p.J, p.J)
		binaries := ii == p.I && jj == p.J
		if p.I != p.J && ii != lifting.None && jj != lifting.None && !binaries {
			f.pairs = append(f.pairs, pair{p.I, p.J, ii, jj, p.Column})
		}
	}
	return len(f.pairs) > 0
}

// Separate takes (1, θ) along the eigenvector of the least eigenvalue of a pair's part of X − xxᵀ.
// In units of the widths wi and wj, that matrix has a and c on its diagonal, and b off it.
func (f *parabolicPairs) Separate(h *cut.Host, x []float64) {
	h.Work += 15 * int64(len(f.pairs))
	for k, p := range f.pairs {
		wi, wj := finiteWidth(&h.Box, p.i, x), finiteWidth(&h.Box, p.j, x)
		if wi == 0 || wj == 0 {
			continue
		}
		a := (x[p.ii] - x[p.i]*x[p.i]) / (wi * wi)
		b := (x[p.ij] - x[p.i]*x[p.j]) / (wi * wj)
		c := (x[p.jj] - x[p.j]*x[p.j]) / (wj * wj)
		eigenvalue := (a+c)/2 - math.Sqrt((a-c)*(a-c)/4+b*b)
		if eigenvalue > -pairShare || math.Abs(b) < pairShare {
			continue
		}
		theta := min(max((eigenvalue-a)/b, -maxUnitSlope), maxUnitSlope) * wi / wj
		r := x[p.i] + theta*x[p.j]
		violation := r*r - (x[p.ii] + 2*theta*x[p.ij] + theta*theta*x[p.jj])
		least := 10 * cut.LeastViolation * max(1, r*r, theta*theta*x[p.jj], x[p.ii])
		if violation > least && max(math.Abs(theta), 1/math.Abs(theta)) < maxSlope {
			h.Propose(cut.Cut{Source: int32(k), At: float32(r), Slope: float32(theta)}, -eigenvalue*wi*wj)
		}
	}
}

// finiteWidth returns the width of a column's interval, or the size of its value if that is unbounded.
func finiteWidth(box *lifting.Box, column int32, x []float64) float64 {
	if width := box.Width(column); width < cut.MaxCoefficient {
		return width
	}
	return max(1, math.Abs(x[column]))
}

// Build writes (x[i] + θ·x[j] − r)² ≥ 0.
func (f *parabolicPairs) Build(_ *cut.Host, c cut.Cut, row *simplex.Row) {
	p := &f.pairs[c.Source]
	r, theta := float64(c.At), float64(c.Slope)
	cut.Push(row, p.ii, 1)
	cut.Push(row, p.ij, 2*theta)
	cut.Push(row, p.jj, theta*theta)
	cut.Add(row, p.i, -2*r)
	cut.Add(row, p.j, -2*r*theta)
	row.Lower = -r * r
}
