package lowrank

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/storage"
)

// augmented is the workspace of the augmented Lagrangian
//
//	⟨C, Y⟩ + Σₖ (μₖ² − λₖ²)/2ρ,   μₖ = max(0, λₖ − ρ·slackₖ).
//
// Its gradient is that of the plain Lagrangian with the trial multipliers μ, and its value is less
// by Σₖ (μₖ − λₖ)²/2ρ.
type augmented struct {
	// y is the extended Y at the last evaluation.
	y kernel.Matrix
	// hessian is twice the matrix of the plain Lagrangian's form, without the diagonal's multipliers.
	hessian kernel.Matrix
	// pull is hessian times V, which is the gradient of that form.
	pull kernel.Matrix
	// triangles are those of the pool.
	triangles []triangle
	// trialCuts has the μ of each of the pool's cuts.
	trialCuts []float64
	// trialDiagonal has the μ of each entry of Y's diagonal.
	trialDiagonal []float64
	// plain is the value of the plain Lagrangian.
	plain float64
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
	s.augmented.y = s.augmented.y.Resized(extent, extent)
	s.augmented.hessian = s.augmented.hessian.Resized(extent, extent)
	s.augmented.pull = s.augmented.pull.Resized(extent, s.v.Cols)
	s.augmented.trialDiagonal = storage.Resized(s.augmented.trialDiagonal, n)
	s.augmented.trialCuts = storage.Resized(s.augmented.trialCuts, len(s.pool.Cuts))
	s.augmented.triangles = storage.Resized(s.augmented.triangles, len(s.pool.Triangles))
	for k := range s.augmented.triangles {
		// Filling the fields in place takes half the time of a struct literal, which is built on the stack first.
		from, to := &s.pool.Triangles[k], &s.augmented.triangles[k]
		ab, ac, bc := from.Places(extent)
		to.ab = uint32(ab)
		to.ac = uint32(ac)
		to.bc = uint32(bc)
		to.b, to.c = from.Literals[1].Sign(), from.Literals[2].Sign()
		to.multiplier = from.Multiplier
	}
	if s.pool.Size() > 0 {
		s.Moments() // for the chart
	} else {
		p.CopyObjective(s.augmented.hessian)
		s.symmetrize()
	}
	p.Work += int64(4*len(s.augmented.triangles) + extent*extent/4)
}

// symmetrize turns the coefficients in the lower triangle of s.augmented.hessian into the Hessian of their form.
func (s *Solver) symmetrize() {
	for i := range s.augmented.hessian.Rows {
		s.augmented.hessian.Data[i*(s.augmented.hessian.Stride+1)] *= 2
	}
	kernel.MirrorLower(s.augmented.hessian)
}

// productCost returns the ticks of a product of V with a square matrix.
func (s *Solver) productCost() int64 { return int64(100 + s.v.Rows*s.v.Rows*s.v.Cols/50) }

// evaluate sets V to what an iterate's u stands for, and returns the augmented Lagrangian there.
// It sets the iterate's gradient.
func (s *Solver) evaluate(at *iterate) float64 {
	p := s.program
	n, columns := at.u.Rows, at.u.Cols
	s.place(at.u)
	constant, augmentation := s.priceDiagonal()
	if s.pool.Size() > 0 {
		kernel.Gram(s.v, s.augmented.y)
		p.CopyObjective(s.augmented.hessian)
		triangleConstant, triangleAugmentation := s.priceTriangles()
		constant += triangleConstant
		augmentation = augmentation + triangleAugmentation + s.priceCuts()
		s.symmetrize()
		p.Work += s.productCost()*2/3 + 2*s.pool.Cost() + int64(s.v.Rows*s.v.Rows/4)
	}
	kernel.Mul(1, s.augmented.hessian, s.v, 0, s.augmented.pull)
	s.augmented.plain = kernel.Dot(entries(s.augmented.pull), entries(s.v))/2 + constant
	pull := s.augmented.pull.View(0, 0, n, columns)
	if p.Derived.Rows > 0 {
		kernel.MulTransA(1, p.Derived, s.augmented.pull.View(n, 0, p.Derived.Rows, columns), 1, pull)
	}
	s.pullBack(pull, at.gradient)
	p.Work += s.productCost() + int64(200+n*(6+columns/3))
	return s.augmented.plain + augmentation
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
	for i := 1; i < len(s.chart.radial); i++ {
		if s.chart.onSphere[i] {
			continue
		}
		excess := s.chart.radial[i]*s.chart.factors[i]*s.chart.factors[i] - 1
		trial := s.Diagonal[i] + penalty*excess
		if trial < 0 && !s.program.Unit(i) {
			trial = 0
		}
		s.augmented.trialDiagonal[i] = trial
		plain += trial * excess
		augmentation -= (trial - s.Diagonal[i]) * (trial - s.Diagonal[i])
	}
	return plain, augmentation / (2 * penalty)
}

// priceTriangles is priceDiagonal for the triangles, whose products go to s.augmented.hessian instead.
func (s *Solver) priceTriangles() (plain, augmentation float64) {
	triangles := s.augmented.triangles
	y := s.augmented.y.Data
	penalty := s.Penalty
	h := s.augmented.hessian.Data[:len(y)]
	for k := range triangles {
		t := &triangles[k]
		// In variables of their own, these stay in registers across the stores below.
		ab := t.ab
		ac := t.ac
		bc := t.bc
		b, c := t.b, t.c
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

// priceCuts is priceTriangles for the other constraints, all of whose terms go to s.augmented.hessian.
func (s *Solver) priceCuts() (augmentation float64) {
	for k := range s.pool.Cuts {
		cut := &s.pool.Cuts[k]
		trial := cut.Multiplier - s.Penalty*cut.Value(s.augmented.y.Data)
		if trial > 0 || cut.Equality {
			cut.AddTo(s.augmented.hessian.Data, -trial)
		} else {
			trial = 0
		}
		s.augmented.trialCuts[k] = trial
		augmentation -= (trial - cut.Multiplier) * (trial - cut.Multiplier)
	}
	return augmentation / (2 * s.Penalty)
}

// update adopts the trial multipliers of the last evaluation.
func (s *Solver) update() Progress {
	for k := range s.augmented.triangles {
		s.pool.Triangles[k].Multiplier = s.augmented.triangles[k].trial
	}
	for k, trial := range s.augmented.trialCuts {
		s.pool.Cuts[k].Multiplier = trial
	}
	copy(s.Diagonal, s.augmented.trialDiagonal)
	gain := 2 * (s.augmented.plain - s.descent.value) // ρ times the sum of the squared violations
	s.noise = min(noiseShare*math.Sqrt(max(gain, 0)/s.Penalty/float64(s.pool.Size()+len(s.Diagonal))), mostNoise)
	return Progress{Value: s.augmented.plain, Gain: gain}
}
