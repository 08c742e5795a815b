package conicform

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/conic"
)

// Parabolic solves the parabolic relaxation. In the standard basis it has rows only for the products
// that occur, which loses nothing: any other X[i][j] can be x[i]·x[j]. A basis of n vectors brings
// n² rows over a dense X, and a cost that grows with n⁶.
func Parabolic(ctx context.Context, spec Spec) *Result {
	r, settled := newRelaxation(spec)
	if settled != nil {
		return settled
	}
	if !r.affords(r.basisEntries(), 0) {
		return r.unsolved(conic.TooCostly)
	}
	form := newPrimalForm(r)
	form.addStandardBasis()
	for _, basis := range spec.Bases {
		form.addBasis(basis)
	}
	return form.run(ctx)
}

// A primalForm is a conic problem whose variables start with the relaxation's columns, and whose
// constraints start with its conditions.
type primalForm struct {
	*relaxation
	problem conic.Problem
}

func newPrimalForm(r *relaxation) *primalForm {
	f := &primalForm{relaxation: r, problem: conic.Problem{Cost: r.cost}}
	for _, c := range r.conditions {
		cone := conic.Nonnegative
		if c.equation {
			cone = conic.Zero
		}
		f.require(cone, c.lifted)
	}
	return f
}

func (f *primalForm) require(cone conic.Cone, rows ...conic.Affine) {
	f.problem.Constraints = append(f.problem.Constraints, conic.Constraint{Cone: cone, Rows: rows})
}

// addParabola requires square ≥ root², as ‖(square − 1, 2·root)‖ ≤ square + 1. It doubles root in place.
func (f *primalForm) addParabola(square, root []conic.Term) {
	for k := range root {
		root[k].Coef *= 2
	}
	f.require(conic.SecondOrder,
		conic.Affine{Constant: 1, Terms: square}, conic.Affine{Constant: -1, Terms: square}, conic.Affine{Terms: root})
}

// A direction is a linear form u = wᵀt with ‖w‖ = 1, by the variables that hold u and u².
type direction struct {
	root, square int
	length       float64 // of the basis vector that w is a multiple of, as it acts on t
}

func (f *primalForm) addSquare(a direction) {
	f.addParabola([]conic.Term{{Var: a.square, Coef: 1}}, []conic.Term{{Var: a.root, Coef: 1}})
}

// addPair adds the parabolas of the sum and the difference of two basis vectors. Product is the
// variable that holds the product of their directions, and cosine is that of their angle.
func (f *primalForm) addPair(a, b direction, product int, cosine float64) {
	size := math.Hypot(a.length, b.length)
	for _, sign := range [...]float64{1, -1} {
		alpha, beta := a.length/size, sign*b.length/size
		length := math.Sqrt(1 + 2*alpha*beta*cosine)
		if !(length > negligibleLength) {
			continue
		}
		alpha, beta = alpha/length, beta/length
		f.addParabola(
			[]conic.Term{{Var: a.square, Coef: alpha * alpha}, {Var: b.square, Coef: beta * beta}, {Var: product, Coef: 2 * alpha * beta}},
			[]conic.Term{{Var: a.root, Coef: alpha}, {Var: b.root, Coef: beta}})
	}
}

// addStandardBasis adds the parabolas of every square and product that no given basis covers.
func (f *primalForm) addStandardBasis() {
	axis := func(j int) direction { return direction{f.column[j], f.productColumn(j, j), f.scale[j] / f.unit(j)} }
	for k, p := range f.products {
		switch {
		case f.basisOf[p.i] != none && f.basisOf[p.i] == f.basisOf[p.j]:
		case p.i == p.j:
			f.addSquare(axis(p.i))
		default:
			f.addPair(axis(p.i), axis(p.j), f.live+k, 0)
		}
	}
}

func (f *primalForm) run(ctx context.Context) *Result {
	solution := f.solve(ctx, &f.problem)
	var multipliers []float64
	if solution.Multipliers != nil {
		multipliers = make([]float64, len(f.conditions))
		for k := range multipliers {
			multipliers[k] = solution.Multipliers[k][0]
		}
	}
	result, _ := f.conclude(ctx, solution.Status, solution.X, multipliers)
	result.Accuracy = solution.Accuracy
	return result
}
