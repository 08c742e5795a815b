// Package compact minimises a convex Lagrangian over a node's box and linear rows.
//
// Coordinate descent on the box alternates with steps on the rows' multipliers. Wherever that
// stops, the tangent plane there gives a valid bound.
package compact

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/storage"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

const (
	// checkEvery is the number of passes between bounds, each of which costs about a pass.
	checkEvery = 4
	// accuracy is the share of the distance to the target within which the minimum is good enough.
	accuracy = 0.1
	// proximalShare of the mean curvature damps the steps, so that the multipliers can follow.
	proximalShare = 0.3
)

// A Solver holds the workspace of one minimisation at a time.
type Solver struct {
	program    *sdp.Program
	lagrangian *sdp.Lagrangian

	// half is Hz, which is half the gradient of the Lagrangian.
	half []float64
	// price is the gradient of the rows' terms.
	price []float64
	// previous is z before the last pass.
	previous []float64
	// multipliers has one for each linear row.
	multipliers []float64
	// proximal weighs a move of z.
	proximal float64
	// rowStep is the step of the multipliers.
	rowStep float64
}

// Minimize moves z towards the minimiser of l, and returns a scaled bound. It stops when that
// reaches the target, when it is clear that it will not, or after the given number of passes.
func (s *Solver) Minimize(p *sdp.Program, l *sdp.Lagrangian, z []float64, target float64, passes int) float64 {
	s.start(p, l, z)
	best := math.Inf(-1)
	for pass := 1; pass <= passes; pass++ {
		s.descend(z)
		s.priceRows(z)
		if pass%checkEvery != 0 {
			continue
		}
		value, bound := s.tangent(z)
		if bound > best {
			best = bound
		}
		if best >= target || value-bound < accuracy*(target-value) {
			break
		}
	}
	return best
}

func (s *Solver) start(p *sdp.Program, l *sdp.Lagrangian, z []float64) {
	n := len(z)
	s.program = p
	s.lagrangian = l
	s.half = storage.Resized(s.half, n)
	s.previous = storage.Resized(s.previous, n)
	s.multipliers = storage.Zeros(s.multipliers, len(p.Linear))
	kernel.MulVec(1, l.H, z, 0, s.half)

	// With G the matrix of the rows, the steps converge if rowStep·‖G‖² ≤ 2·proximal.
	// ‖G‖² is at most the largest row sum of |G|ᵀ|G|, and s.price holds those sums for the moment.
	s.price = storage.Zeros(s.price, n)
	for _, row := range p.Linear {
		sum := 0.0
		for _, t := range row.Terms[1:] {
			sum += math.Abs(t.Coef)
		}
		for _, t := range row.Terms[1:] {
			s.price[t.Slot] += sum * math.Abs(t.Coef)
		}
	}
	norm := 0.0
	curvature := 1.0
	for i := 1; i < n; i++ {
		norm = max(norm, s.price[i])
		curvature += l.H.At(i, i)
	}
	clear(s.price)
	s.proximal = 1e-12
	if norm > 0 {
		s.proximal = proximalShare * curvature / float64(n)
		s.rowStep = 2 * s.proximal / norm
	}
}

// descend minimises along each coordinate in turn.
func (s *Solver) descend(z []float64) {
	copy(s.previous, z)
	for i := 1; i < len(z); i++ {
		row := s.lagrangian.H.Row(i)
		next := min(max(z[i]-(s.half[i]+s.price[i]/2)/(max(row[i], 0)+s.proximal), -1), 1)
		if next != z[i] {
			kernel.Axpy(next-z[i], row, s.half)
			z[i] = next
		}
	}
	s.program.Work += int64(len(z) * (15 + len(z)/8))
}

// priceRows moves the multipliers by the rows' values at an extrapolated z.
func (s *Solver) priceRows(z []float64) {
	clear(s.price)
	for k, row := range s.program.Linear {
		value := 0.0
		for _, t := range row.Terms {
			value += t.Coef * (2*z[t.Slot] - s.previous[t.Slot])
		}
		multiplier := s.multipliers[k] - s.rowStep*value
		if !row.Equality {
			multiplier = max(multiplier, 0)
		}
		s.multipliers[k] = multiplier
		if multiplier != 0 {
			for _, t := range row.Terms {
				s.price[t.Slot] -= multiplier * t.Coef
			}
		}
		s.program.Work += int64(4 + 2*len(row.Terms))
	}
}

// tangent returns the value at z of the Lagrangian with the rows' terms, and the least value of
// its tangent plane on the box.
func (s *Solver) tangent(z []float64) (value, bound float64) {
	kernel.MulVec(1, s.lagrangian.H, z, 0, s.half)
	value = s.lagrangian.Bound + kernel.Dot(z, s.half) + kernel.Dot(z, s.price)
	bound = value
	for i := 1; i < len(z); i++ {
		slope := 2*s.half[i] + s.price[i]
		bound -= math.Abs(slope) + slope*z[i]
	}
	// The Lagrangian's own allowance covers the rounding error of its part.
	for k, row := range s.program.Linear {
		bound -= math.Abs(s.multipliers[k]) * row.Roundoff * float64(len(s.multipliers))
	}
	s.program.Work += int64(len(z) * (4 + len(z)/8))
	return value, bound
}
