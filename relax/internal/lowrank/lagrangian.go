package lowrank

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// lagrangian is the workspace of the augmented Lagrangian
//
//	⟨C, Y⟩ + Σₖ (μₖ² − λₖ²)/2ρ + ⟨Λ, AV⟩ + ρ′‖AV‖²/2,   μₖ = max(0, λₖ − ρ·slackₖ).
//
// Its gradient is that of the plain Lagrangian with the trial multipliers μ and Λ + ρ′AV.
type lagrangian struct {
	y, hessian, pull kernel.Matrix
	residual         kernel.Matrix // AV
	trialEqualities  kernel.Matrix
	triangles        []triangle
	trialCuts        []float64

	inverseNorms, radial, scratch []float64
	plain                         float64 // the value of the plain Lagrangian
}

// A triangle is an [sdp.Triangle] laid out for evaluation: its slack is 1 + b·Y[ab] + c·Y[ac] + bc·Y[bc].
type triangle struct {
	ab, ac, bc        uint32
	b, c              float64
	multiplier, trial float64
}

// load prepares for the constraints that the pool has now.
func (s *Solver) load() {
	p := s.program
	n, extent := p.Order(), p.Extent()
	s.y, s.hessian = s.y.Resized(extent, extent), s.hessian.Resized(extent, extent)
	s.pull = s.pull.Resized(extent, s.v.Cols)
	s.pull.Zero()
	s.residual = s.residual.Resized(p.Equalities.Rows, s.width)
	s.trialEqualities = s.trialEqualities.Resized(p.Equalities.Rows, s.width)
	s.inverseNorms, s.radial, s.scratch = sdp.Resized(s.inverseNorms, n), sdp.Resized(s.radial, n), sdp.Resized(s.scratch, n)
	s.trialCuts = sdp.Resized(s.trialCuts, len(s.pool.Cuts))
	s.triangles = s.triangles[:0]
	for _, t := range s.pool.Triangles {
		cells := t.Cells(extent)
		s.triangles = append(s.triangles, triangle{
			uint32(cells[0].At), uint32(cells[1].At), uint32(cells[2].At), cells[0].Coef, cells[1].Coef, t.Multiplier, 0,
		})
	}
	s.y.Zero() // dense rows read above the diagonal, where there must be no NaN
	p.Start(s.hessian)
	s.symmetrize()
	p.Work += int64(6*len(s.triangles) + extent*extent/2)
}

// symmetrize turns the coefficients in the lower triangle of s.hessian into the Hessian of their form.
func (s *Solver) symmetrize() {
	for i := range s.hessian.Rows {
		s.hessian.Data[i*(s.hessian.Stride+1)] *= 2
	}
	kernel.MirrorLower(s.hessian)
}

// productCost returns the ticks of a product of V with a square matrix.
func (s *Solver) productCost() int64 { return int64(100 + s.v.Rows*s.v.Rows*s.v.Cols/50) }

// evaluate sets V to u with its rows normalised, and returns the augmented Lagrangian there, with
// its gradient with respect to u.
func (s *Solver) evaluate(u, gradient kernel.Matrix) float64 {
	p, n, columns := s.program, u.Rows, u.Cols
	kernel.RowDots(u, u, s.inverseNorms)
	for i, squared := range s.inverseNorms {
		s.inverseNorms[i] = 1 / math.Sqrt(squared)
	}
	v, pull := s.v.View(0, 0, n, columns), s.pull.View(0, 0, n, columns)
	kernel.ScaleRows(s.inverseNorms, u, v)

	value := s.pullOfPool()
	if p.Equalities.Rows > 0 {
		value += s.pullOfEqualities()
	}

	// Only the part of the pull that is tangent to the spheres moves V.
	kernel.RowDots(pull, v, s.radial)
	for i, r := range s.radial {
		s.scratch[i] = -r * s.inverseNorms[i]
	}
	kernel.CombineRows(s.inverseNorms, pull, s.scratch, v, gradient)
	p.Work += int64(200 + n*(6+columns/3))
	return value
}

// pullOfPool sets s.pull to the gradient, in V, of the objective and the pool's terms, and returns their value.
func (s *Solver) pullOfPool() float64 {
	p := s.program
	n, extent, derived := p.Order(), p.Extent(), p.Derived.Rows
	v, pull := s.extend(), s.pull.View(0, 0, extent, s.width)
	augmentation, constant := 0.0, 0.0
	if s.pool.Size() > 0 {
		kernel.Gram(v, s.y)
		p.Start(s.hessian)
		augmentation, constant = s.priceTriangles()
		augmentation += s.priceCuts()
		s.symmetrize()
		p.Work += s.productCost()*2/3 + 2*s.pool.Cost() + int64(extent*extent/4)
	}
	kernel.Mul(1, s.hessian, v, 0, pull)
	s.plain = kernel.Dot(s.pull.Data[:extent*s.v.Cols], s.v.Data[:extent*s.v.Cols])/2 - constant
	if derived > 0 {
		kernel.MulTransA(1, p.Derived, pull.View(n, 0, derived, s.width), 1, pull.View(0, 0, n, s.width))
	}
	p.Work += s.productCost()
	return s.plain + augmentation
}

// priceTriangles subtracts the triangles, times their trial multipliers, from s.hessian, but for
// their constant, which it returns. The augmentation is what the augmented Lagrangian has beyond
// the plain one: −Σ(μ − λ)²/2ρ.
func (s *Solver) priceTriangles() (augmentation, constant float64) {
	y, h, penalty := s.y.Data, s.hessian.Data, s.Penalty
	for k := range s.triangles {
		t := &s.triangles[k]
		trial := t.multiplier - penalty*(1+t.b*y[t.ab]+t.c*(y[t.ac]+t.b*y[t.bc]))
		trial = (trial + math.Abs(trial)) / 2
		t.trial = trial
		h[t.ab] -= trial * t.b
		h[t.ac] -= trial * t.c
		h[t.bc] -= trial * t.b * t.c
		constant += trial
		augmentation -= (trial - t.multiplier) * (trial - t.multiplier)
	}
	return augmentation / (2 * penalty), constant
}

// priceCuts is priceTriangles for the other constraints.
func (s *Solver) priceCuts() (augmentation float64) {
	for k := range s.pool.Cuts {
		cut := &s.pool.Cuts[k]
		trial := cut.Multiplier - s.Penalty*cut.Value(s.y.Data)
		if trial > 0 || cut.Equality {
			cut.AddTo(s.hessian.Data, -trial)
		} else {
			trial = 0
		}
		s.trialCuts[k] = trial
		augmentation -= (trial - cut.Multiplier) * (trial - cut.Multiplier)
	}
	return augmentation / (2 * s.Penalty)
}

// equalityPenalty returns ρ′.
func (s *Solver) equalityPenalty() float64 {
	return equalityWeight * s.Penalty * math.Sqrt(float64(s.program.Order()))
}

// pullOfEqualities adds the gradient of the equalities' terms to s.pull, and returns their value.
func (s *Solver) pullOfEqualities() float64 {
	a, penalty := s.program.Equalities, s.equalityPenalty()
	size := a.Rows * s.width
	kernel.Mul(1, a, s.Factor(), 0, s.residual)
	residual, trial := s.residual.Data[:size], s.trialEqualities.Data[:size]
	copy(trial, s.equalities.Data)
	kernel.Axpy(penalty, residual, trial)
	kernel.MulTransA(1, a, s.trialEqualities, 1, s.pull.View(0, 0, a.Cols, s.width))
	s.program.Work += int64(100 + (size+s.v.Cols*4)*a.Cols/20)
	value := kernel.Dot(trial, residual)
	s.plain += value
	return value - penalty/2*kernel.Dot(residual, residual)
}

// update adopts the trial multipliers of the last evaluation.
func (s *Solver) update() Progress {
	for k, t := range s.triangles {
		s.pool.Triangles[k].Multiplier = t.trial
	}
	for k, trial := range s.trialCuts {
		s.pool.Cuts[k].Multiplier = trial
	}
	s.equalities, s.trialEqualities = s.trialEqualities, s.equalities
	for i, r := range s.radial {
		s.Diagonal[i] = -r / 2
	}
	return Progress{Value: s.plain, Gain: 2 * (s.plain - s.value)}
}
