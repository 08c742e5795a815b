package conic

import (
	"context"

	"github.com/parabolic/parabolic/internal/kernel"
)

const (
	// stepShare is how much of the way to the boundary a step goes.
	stepShare = 0.99
	// A step shorter than this makes no progress.
	minStep = 1e-7
	// solveAccuracy is the error allowed in a step's equations, as a share of the residuals that
	// the step is to remove. It is well below the 1 − stepShare that the best step leaves of them.
	solveAccuracy = 1e-3
)

// An embedding is the homogeneous self-dual problem
//
//	Aᵀz + cτ = 0,   Ax + s − bτ = 0,   cᵀx + bᵀz + κ = 0,   s and z in the cones,   τ, κ ≥ 0.
//
// At a solution with τ > 0, (x, s, z)/τ is optimal. At one with κ > 0, z proves that the problem is
// infeasible or x is a ray.
type embedding struct {
	*standardForm
	system *newtonSystem
	degree float64 // the sum of the cones' degrees, and 1 for τ and κ

	// The current point:
	x, s, z    []float64
	tau, kappa float64
	lambda     []float64 // the scaled point W·z = W⁻ᵀs
	mu         float64   // the mean complementarity (sᵀz + τκ)/degree

	dualResidual   []float64 // Aᵀz + cτ
	primalResidual []float64 // Ax + s − bτ
	gapResidual    float64   // cᵀx + bᵀz + κ

	// The search direction is newton + split·t·(current point), where t = dτ/τ.
	newton       step      // the solution of the Newton system
	split        float64   // 1 if t times the current point is split off the unknowns, and otherwise 0
	dTau, dKappa float64   // the steps of τ and κ
	scaledS      []float64 // W⁻ᵀds
	scaledZ      []float64 // W·dz
	target       []float64 // scaledS + scaledZ
	targetSlack  []float64 // Wᵀ·target

	rhs     []float64 // a right-hand side of the Newton system
	scratch []float64 // an entry for each row
}

// newEmbedding starts at the centre of the cones.
func newEmbedding(f *standardForm, system *newtonSystem) *embedding {
	n, m := len(f.c), len(f.b)
	e := &embedding{
		standardForm:   f,
		system:         system,
		degree:         1,
		x:              make([]float64, n),
		s:              make([]float64, m),
		z:              make([]float64, m),
		tau:            1,
		kappa:          1,
		lambda:         make([]float64, m),
		dualResidual:   make([]float64, n),
		primalResidual: make([]float64, m),
		newton:         f.newStep(),
		scaledS:        make([]float64, m),
		scaledZ:        make([]float64, m),
		target:         make([]float64, m),
		targetSlack:    make([]float64, m),
		rhs:            make([]float64, n+m+1),
		scratch:        make([]float64, m),
	}
	for _, b := range f.blocks {
		b.cone.addIdentity(b.of(e.s), 1)
		b.cone.addIdentity(b.of(e.z), 1)
		e.degree += float64(b.cone.degree())
	}
	return e
}

// run takes predictor-corrector steps until the monitor stops it or no step can be taken.
func (e *embedding) run(ctx context.Context, options Options) *Solution {
	monitor := newMonitor(e, options)
	iterationTicks := int64(e.coneTicks())
	for {
		e.updateResiduals()
		if status, stop := monitor.check(ctx); stop {
			return monitor.solution(status)
		}
		e.work += iterationTicks
		if !e.rescale() {
			return monitor.solution(Stalled)
		}
		if e.system.factor(ctx) != nil {
			return monitor.solution(Canceled)
		}
		e.setBorder()
		centering := e.predict()
		length := e.correct(centering)
		if !(length > minStep) {
			return monitor.solution(Stalled)
		}
		e.advance(length)
		monitor.iterations++
	}
}

func (e *embedding) updateResiduals() {
	kernel.Axpby(e.tau, e.c, 0, e.dualResidual)
	e.a.addTransposedProduct(e.dualResidual, 0, e.z)
	copy(e.primalResidual, e.s)
	kernel.Axpy(-e.tau, e.b, e.primalResidual)
	e.a.addProduct(e.primalResidual, 0, e.x)
	e.gapResidual = kernel.Dot(e.c, e.x) + kernel.Dot(e.b, e.z) + e.kappa
	e.mu = (kernel.Dot(e.s, e.z) + e.tau*e.kappa) / e.degree
}

// rescale computes each cone's scaling. It reports false if the point is not inside them all.
func (e *embedding) rescale() bool {
	for _, b := range e.blocks {
		if !b.cone.rescale(b.of(e.lambda), b.of(e.s), b.of(e.z)) {
			return false
		}
	}
	return true
}

// setBorder gives the system its column for t = dτ/τ, which is (−τc, τb, κ).
//
// The error of a solve grows with its result. Near an optimum x and z are nearly proportional to τ,
// so t times the current point is split off the unknowns, which leaves a column that shrinks with μ.
// Near a certificate they do not follow τ, and nothing is split off.
func (e *embedding) setBorder() {
	p, q, r := e.sides(e.rhs)
	if e.tau > e.kappa {
		e.split = 1
		kernel.Axpby(-1, e.dualResidual, 0, p)
		kernel.Axpby(-1, e.primalResidual, 0, q)
		kernel.Axpy(2, e.s, q)
		*r = 2*e.kappa - e.gapResidual
	} else {
		e.split = 0
		kernel.Axpby(-e.tau, e.c, 0, p)
		kernel.Axpby(e.tau, e.b, 0, q)
		*r = e.kappa
	}
	e.system.setBorder(e.rhs)
}

// predict computes the direction that aims at μ = 0, and returns Mehrotra's centring parameter σ.
func (e *embedding) predict() float64 {
	kernel.Axpby(-1, e.lambda, 0, e.target)
	kernel.Axpby(-1, e.s, 0, e.targetSlack)
	overshoot := e.findDirection(1, -e.tau*e.kappa)
	shortfall := 1 - 1/max(1, overshoot) // of the longest step, from a full one
	return shortfall * shortfall * shortfall
}

// correct computes the direction that aims at σμ, with the predictor's second-order term taken
// off, and returns the length of the step along it.
func (e *embedding) correct(sigma float64) float64 {
	for _, b := range e.blocks {
		excess := b.of(e.scratch)
		b.cone.product(excess, b.of(e.scaledS), b.of(e.scaledZ))
		b.cone.addIdentity(excess, -sigma*e.mu)
		b.cone.divide(b.of(e.target), b.of(e.lambda), excess)
	}
	kernel.Axpby(-1, e.lambda, -1, e.target)
	for _, b := range e.blocks {
		b.cone.toSlack(b.of(e.targetSlack), b.of(e.target))
	}
	overshoot := e.findDirection(1-sigma, sigma*e.mu-e.tau*e.kappa-e.dTau*e.dKappa)
	return min(1, stepShare/overshoot)
}

// findDirection solves the Newton equations that remove the given share of the residuals, with
// W⁻ᵀds + W·dz = target and κ·dτ + τ·dκ = pairTarget. It returns 1 over the longest step.
func (e *embedding) findDirection(share, pairTarget float64) float64 {
	f, g, h := e.sides(e.rhs)
	kernel.Axpby(-share, e.dualResidual, 0, f)
	kernel.Axpby(-share, e.primalResidual, 0, g)
	kernel.Axpy(-1, e.targetSlack, g)
	*h = -share*e.gapResidual - pairTarget/e.tau
	e.system.solve(&e.newton, e.rhs, solveAccuracy*max(e.mu, kernel.MaxNorm(e.dualResidual), kernel.MaxNorm(e.primalResidual)))

	growth := e.newton.t[0]
	e.dTau = growth * e.tau
	e.dKappa = pairTarget/e.tau - growth*e.kappa
	copy(e.scaledZ, e.newton.v)
	kernel.Axpy(e.split*growth, e.lambda, e.scaledZ)
	copy(e.scaledS, e.target)
	kernel.Axpy(-1, e.scaledZ, e.scaledS)

	overshoot := max(0, -growth, -e.dKappa/e.kappa)
	for _, b := range e.blocks {
		lambda := b.of(e.lambda)
		overshoot = max(overshoot, b.cone.overshoot(lambda, b.of(e.scaledS)), b.cone.overshoot(lambda, b.of(e.scaledZ)))
	}
	return overshoot
}

// advance moves along the last direction.
func (e *embedding) advance(length float64) {
	growth := length * e.split * e.newton.t[0]
	kernel.Axpby(length, e.newton.x, 1+growth, e.x)
	kernel.Axpby(length, e.newton.z, 1+growth, e.z)
	kernel.Axpby(length, e.targetSlack, 1-growth, e.s)
	kernel.Axpy(-length, e.newton.s, e.s)
	e.tau += length * e.dTau
	e.kappa += length * e.dKappa
}
