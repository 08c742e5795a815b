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
	return solvePrimal(ctx, spec, (*relaxation).basisEntries, func(f *primalForm) {
		f.addStandardBasis()
		for _, basis := range spec.Bases {
			if basis.Weights != nil {
				f.addCompactBasis(basis)
			} else {
				f.addBasis(basis)
			}
		}
	})
}

// addParabola requires square ≥ Σ root², as ‖(square − 1, 2·root, …)‖ ≤ square + 1. It doubles the roots in place.
func (f *primalForm) addParabola(square []conic.Term, roots [][]conic.Term) {
	rows := make([]conic.Affine, 0, 2+len(roots))
	rows = append(rows, conic.Affine{Constant: 1, Terms: square}, conic.Affine{Constant: -1, Terms: square})
	for _, root := range roots {
		for k := range root {
			root[k].Coef *= 2
		}
		rows = append(rows, conic.Affine{Terms: root})
	}
	f.require(conic.SecondOrder, rows...)
}

// A direction is a linear form u = wᵀt with ‖w‖ = 1, by the variables that hold u and u².
// For a matrix variable u is a row vector.
type direction struct {
	roots  []int   // the variables of u
	square int     // the variable of u²
	length float64 // of the basis vector that w is a multiple of, as it acts on t
}

// axis returns the direction of variable j itself.
func (f *primalForm) axis(j int) direction {
	return direction{f.roots(j), f.productColumn(j, j), f.scale[j] / f.unit(j)}
}

// addSquare adds the parabola of one direction.
func (f *primalForm) addSquare(a direction) {
	roots := make([][]conic.Term, len(a.roots))
	for c, root := range a.roots {
		roots[c] = []conic.Term{{Var: root, Coef: 1}}
	}
	f.addParabola([]conic.Term{{Var: a.square, Coef: 1}}, roots)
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
		roots := make([][]conic.Term, len(a.roots))
		for c := range roots {
			roots[c] = []conic.Term{{Var: a.roots[c], Coef: alpha}, {Var: b.roots[c], Coef: beta}}
		}
		f.addParabola([]conic.Term{
			{Var: a.square, Coef: alpha * alpha},
			{Var: b.square, Coef: beta * beta},
			{Var: product, Coef: 2 * alpha * beta},
		}, roots)
	}
}

// addStandardBasis adds the parabolas of every square and product that no given basis covers.
func (f *primalForm) addStandardBasis() {
	for k, p := range f.shared() {
		switch {
		case f.basisOf[p.i] != none && f.basisOf[p.i] == f.basisOf[p.j]:
		case p.i == p.j:
			f.addSquare(f.axis(p.i))
		default:
			f.addPair(f.axis(p.i), f.axis(p.j), f.unfixed+k, 0)
		}
	}
}
