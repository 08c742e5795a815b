package lowrank

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// lagrangian is the workspace of the augmented Lagrangian
//
//	⟨C, Y⟩ + Σₖ (μₖ² − λₖ²)/2ρ,   μₖ = max(0, λₖ − ρ·slackₖ).
//
// Its gradient is that of the plain Lagrangian with the trial multipliers μ, and its value is less
// by Σₖ (μₖ − λₖ)²/2ρ.
type lagrangian struct {
	y, hessian, pull         kernel.Matrix
	triangles                []triangle
	trialCuts, trialDiagonal []float64
	plain                    float64 // the value of the plain Lagrangian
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
	s.trialDiagonal = sdp.Resized(s.trialDiagonal, n)
	s.trialCuts = sdp.Resized(s.trialCuts, len(s.pool.Cuts))
	s.triangles = sdp.Resized(s.triangles, len(s.pool.Triangles))
	for k := range s.triangles {
		from, to := &s.pool.Triangles[k], &s.triangles[k]
		ab, ac, bc := from.Places(extent)
		to.ab, to.ac, to.bc = uint32(ab), uint32(ac), uint32(bc)
		to.b, to.c, to.multiplier = from.Literals[1].Sign(), from.Literals[2].Sign(), from.Multiplier
	}
	if s.pool.Size() > 0 {
		s.Moments() // for the chart
	} else {
		p.Start(s.hessian)
		s.symmetrize()
	}
	p.Work += int64(4*len(s.triangles) + extent*extent/4)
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

// evaluate sets V to the point that u stands for, and returns the augmented Lagrangian there, with
// its gradient in u.
func (s *Solver) evaluate(u, gradient kernel.Matrix) float64 {
	p, n, columns := s.program, u.Rows, u.Cols
	s.place(u)
	constant, augmentation := s.priceDiagonal()
	if s.pool.Size() > 0 {
		kernel.Gram(s.v, s.y)
		p.Start(s.hessian)
		triangleConstant, triangleAugmentation := s.priceTriangles()
		constant, augmentation = constant+triangleConstant, augmentation+triangleAugmentation+s.priceCuts()
		s.symmetrize()
		p.Work += s.productCost()*2/3 + 2*s.pool.Cost() + int64(s.v.Rows*s.v.Rows/4)
	}
	kernel.Mul(1, s.hessian, s.v, 0, s.pull)
	s.plain = kernel.Dot(entries(s.pull), entries(s.v))/2 + constant
	pull := s.pull.View(0, 0, n, columns)
	if p.Derived.Rows > 0 {
		kernel.MulTransA(1, p.Derived, s.pull.View(n, 0, p.Derived.Rows, columns), 1, pull)
	}
	s.pullBack(pull, gradient)
	p.Work += s.productCost() + int64(200+n*(6+columns/3))
	return s.plain + augmentation
}

// diagonalPenalty returns the penalty on the diagonal of Y, which has to stand up to an objective
// whose norm is about √n.
func (s *Solver) diagonalPenalty() float64 {
	return diagonalWeight * s.Penalty * math.Sqrt(float64(s.program.Order()))
}

// priceDiagonal sets the trial multipliers of the rows that are not on the sphere. It returns
// their terms in the plain Lagrangian, and what the augmented one has beyond that.
func (s *Solver) priceDiagonal() (plain, augmentation float64) {
	penalty := s.diagonalPenalty()
	for i := 1; i < len(s.radial); i++ {
		if s.onSphere[i] {
			continue
		}
		excess := s.radial[i]*s.factors[i]*s.factors[i] - 1
		trial := s.Diagonal[i] + penalty*excess
		if trial < 0 && !s.program.Unit(i) {
			trial = 0
		}
		s.trialDiagonal[i] = trial
		plain += trial * excess
		augmentation -= (trial - s.Diagonal[i]) * (trial - s.Diagonal[i])
	}
	return plain, augmentation / (2 * penalty)
}

// priceTriangles is priceDiagonal for the triangles, whose products go to s.hessian instead.
func (s *Solver) priceTriangles() (plain, augmentation float64) {
	triangles, y, penalty := s.triangles, s.y.Data, s.Penalty
	h := s.hessian.Data[:len(y)]
	for k := range triangles {
		t := &triangles[k]
		ab, ac, bc, b, c := t.ab, t.ac, t.bc, t.b, t.c
		trial := max(0, t.multiplier-penalty*(1+b*y[ab]+c*(y[ac]+b*y[bc])))
		plain -= trial
		augmentation -= (trial - t.multiplier) * (trial - t.multiplier)
		t.trial = trial
		h[ab] -= trial * b
		h[ac] -= trial * c
		h[bc] -= trial * b * c
	}
	return plain, augmentation / (2 * penalty)
}

// priceCuts is priceTriangles for the other constraints, all of whose terms go to s.hessian.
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

// update adopts the trial multipliers of the last evaluation.
func (s *Solver) update() Progress {
	for k := range s.triangles {
		s.pool.Triangles[k].Multiplier = s.triangles[k].trial
	}
	for k, trial := range s.trialCuts {
		s.pool.Cuts[k].Multiplier = trial
	}
	copy(s.Diagonal, s.trialDiagonal)
	gain := 2 * (s.plain - s.value) // ρ times the sum of the squared violations
	s.noise = min(noiseShare*math.Sqrt(max(gain, 0)/s.Penalty/float64(s.pool.Size()+len(s.Diagonal))), mostNoise)
	return Progress{Value: s.plain, Gain: gain}
}
