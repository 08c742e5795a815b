package conic

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/ldl"
	"github.com/parabolic/parabolic/internal/scalar"
)

const (
	// The matrix is made quasi-definite by moving its diagonal this far from zero. Its square is
	// near the unit roundoff: much less, and some elimination orders are unstable.
	baseRegularization = 1e-9
	// The regularisation grows by this factor while pivots come out with the wrong sign. Until that
	// first happens, it shrinks by as much whenever refinement cannot undo it.
	regularizationStep = 10
	// minRegularization keeps a pivot above the size at which the factorisation replaces it.
	minRegularization = 1e-12
	// maxRegularization is about as much as refinement can undo.
	maxRegularization = 1e-5
	// The diagonal of a Schur complement grows by this times the regularisation, relative to itself:
	// a few rounding errors.
	relativeRegularization = 1e-6

	// maxRefinements limits the steps that undo the regularisation in one solve.
	maxRefinements = 6
	// Refinement ends with a step that leaves more than this share of the error.
	slowRefinement = 0.8
)

// A newtonSystem solves, for the cones' current scaling W and a given border (p, q, r),
//
//	AᵀW⁻¹v = f + t·p,   A·x − Wᵀv = g + t·q,   cᵀx + bᵀW⁻¹v = h + t·r.
//
// Here v = W·z is the scaled step of the multipliers, and the scalar t stands for the step of τ.
type newtonSystem struct {
	form     *standardForm
	matrix   *symmetric
	symbolic *ldl.Symbolic
	factors  *ldl.Factorization

	border      step                 // a step with t = 1 that nearly solves the first two equations for f, g = 0
	refinements [maxRefinements]step // the corrections of the last solve, with orthonormal images

	inexact  bool // the last solve missed its tolerance
	unstable bool // a pivot has had the wrong sign

	reduced    []float64 // the matrix's right-hand side, and then its solution
	residual   []float64 // what a step leaves of f, g and h
	solveTicks int64     // the work of one solve without refinement
}

// A step is a value of the system's unknowns, with what follows from it linearly.
type step struct {
	all []float64 // the fields below, end to end

	x     []float64 // the step of the variables
	v     []float64 // the scaled step of the multipliers
	t     []float64 // the scalar t, as a slice of one entry
	z     []float64 // W⁻¹v
	s     []float64 // Wᵀv
	image []float64 // the f, g and h that the step answers
}

func (f *standardForm) newStep() step {
	n, m := len(f.c), len(f.b)
	all := make([]float64, 2*n+4*m+2)
	rest := all
	next := func(length int) []float64 {
		part := rest[:length]
		rest = rest[length:]
		return part
	}
	return step{
		all:   all,
		x:     next(n),
		v:     next(m),
		t:     next(1),
		z:     next(m),
		s:     next(m),
		image: next(n + m + 1),
	}
}

// sides splits a right-hand side into f, g and h.
func (f *standardForm) sides(rhs []float64) (top, middle []float64, last *float64) {
	return rhs[:len(f.c)], rhs[len(f.c) : len(rhs)-1], &rhs[len(rhs)-1]
}

// newNewtonSystem analyses the matrix, but takes no memory for its factors yet.
func newNewtonSystem(f *standardForm) *newtonSystem {
	for _, b := range f.blocks {
		b.cone = newCone(&f.a, b)
	}
	matrix := newSymmetric(f)
	symbolic := ldl.Analyze(matrix.start, matrix.rows)
	f.work += analysisTicksPerEntry*int64(len(matrix.rows)) + analysisTicksPerUnknown*int64(matrix.size())
	return &newtonSystem{
		form:       f,
		matrix:     matrix,
		symbolic:   symbolic,
		border:     f.newStep(),
		reduced:    make([]float64, matrix.size()),
		residual:   make([]float64, len(f.c)+len(f.b)+1),
		solveTicks: symbolic.SolveTicks() + int64(f.solveTicks()),
	}
}

// factor factorises the matrix for the current scaling.
func (n *newtonSystem) factor(ctx context.Context) error {
	if n.factors == nil {
		n.factors = ldl.New(n.symbolic)
	}
	m := n.matrix
	if n.inexact && !n.unstable {
		m.regularization = max(minRegularization, m.regularization/regularizationStep)
	}
	for {
		for j := range n.form.c {
			*m.diagonal(j) = m.regularization
		}
		for _, b := range n.form.blocks {
			b.cone.assemble(m)
		}
		n.form.work += n.symbolic.FactorTicks()
		inertia, err := n.factors.Factor(ctx, m.values, m.signs)
		if err != nil || inertia.Replaced == 0 || m.regularization >= maxRegularization {
			return err
		}
		m.regularization *= regularizationStep
		n.unstable = true
	}
}

// setBorder sets (p, q, r), after a factorisation.
func (n *newtonSystem) setBorder(border []float64) {
	n.solveUnbordered(&n.border, border)
	n.border.t[0] = 1
	kernel.Axpy(-1, border, n.border.image)
}

// solveUnbordered solves the first two equations, regularised and with t = 0.
func (n *newtonSystem) solveUnbordered(out *step, rhs []float64) {
	form := n.form
	f, g, _ := form.sides(rhs)
	copy(n.reduced, f)
	clear(n.reduced[len(f):])
	for _, b := range form.blocks {
		b.cone.reduce(n.reduced, b.of(g))
	}
	n.factors.Solve(n.reduced)
	copy(out.x, n.reduced)
	for _, b := range form.blocks {
		v := b.of(out.v)
		b.cone.expand(v, n.reduced, b.of(g))
		b.cone.toDual(b.of(out.z), v)
		b.cone.toSlack(b.of(out.s), v)
	}
	out.t[0] = 0

	f, g, h := form.sides(out.image)
	clear(f)
	form.a.addTransposedProduct(f, 0, out.z)
	kernel.Axpby(-1, out.s, 0, g)
	form.a.addProduct(g, 0, out.x)
	*h = kernel.Dot(form.c, out.x) + kernel.Dot(form.b, out.z)
	form.work += n.solveTicks
}

// approximate solves the regularised system.
func (n *newtonSystem) approximate(out *step, rhs []float64) {
	n.solveUnbordered(out, rhs)
	last := len(rhs) - 1
	kernel.Axpy((rhs[last]-out.image[last])/n.border.image[last], n.border.all, out.all)
}

// solve finds the step for rhs, and refines it until no equation is off by more than tolerance, or
// progress ends. The refinement is the generalised conjugate residual method: it never makes the
// residual longer, and removes in few steps an error that lies in few directions.
func (n *newtonSystem) solve(out *step, rhs []float64, tolerance float64) {
	n.approximate(out, rhs)
	for k := range n.refinements {
		copy(n.residual, rhs)
		kernel.Axpy(-1, out.image, n.residual)
		n.inexact = kernel.MaxNorm(n.residual) > tolerance
		if !n.inexact || !n.refine(out, k) {
			return
		}
	}
}

// refine takes refinement step k, and reports whether another is worth taking.
func (n *newtonSystem) refine(out *step, k int) bool {
	next := &n.refinements[k]
	if next.all == nil {
		*next = n.form.newStep()
	}
	n.approximate(next, n.residual)
	for _, earlier := range n.refinements[:k] {
		kernel.Axpy(-kernel.Dot(next.image, earlier.image), earlier.all, next.all)
	}
	factor := 1 / math.Sqrt(kernel.Dot(next.image, next.image))
	if !scalar.Finite(factor) || factor == 0 {
		return false
	}
	kernel.Scale(factor, next.all)
	squaredError := kernel.Dot(n.residual, n.residual)
	length := kernel.Dot(next.image, n.residual)
	kernel.Axpy(length, next.all, out.all)
	return squaredError-length*length < slowRefinement*slowRefinement*squaredError
}
