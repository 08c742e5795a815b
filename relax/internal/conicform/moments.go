package conicform

import (
	"context"
	"slices"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
)

// This file has the other ways to stand in for M = [X Y; Yᵀ I] ⪰ 0, where Y is x for an ordinary
// problem. M has a row for each lifted variable, and an entry of X that does not occur is left out,
// which changes none of them.

// Principals requires every 2×2 principal submatrix of X − YYᵀ to be positive semidefinite.
func Principals(ctx context.Context, spec Spec) *Result {
	return solvePrimal(ctx, spec, nil, func(f *primalForm) {
		for _, p := range f.shared() {
			if p.i == p.j {
				f.addSquare(f.axis(p.i))
				continue
			}
			// The rows are the lower triangle of M without the other variables.
			rows := []conic.Affine{
				variable(f.productColumn(p.i, p.i)),
				variable(f.productColumn(p.i, p.j)), variable(f.productColumn(p.j, p.j)),
			}
			first, second := f.roots(p.i), f.roots(p.j)
			for c := range f.Width {
				rows = append(rows, variable(first[c]), variable(second[c]))
				rows = append(rows, make([]conic.Affine, c)...)
				rows = append(rows, conic.Affine{Constant: 1})
			}
			f.require(conic.Semidefinite, rows...)
		}
	})
}

// SecondOrder requires every 2×2 principal submatrix of M to be positive semidefinite.
func SecondOrder(ctx context.Context, spec Spec) *Result {
	return solveMoments(ctx, spec, func(f *primalForm, m moments) {
		for _, e := range m.entries {
			f.requireMinor(m.diagonal[e.a], m.diagonal[e.b], e.value)
		}
	})
}

// DualDominant requires wᵀMw ≥ 0 for all w = eₐ ± e_b, which makes the dual diagonally dominant.
func DualDominant(ctx context.Context, spec Spec) *Result {
	return solveMoments(ctx, spec, func(f *primalForm, m moments) {
		f.require(conic.Nonnegative, m.diagonal...)
		for _, e := range m.entries {
			sum := combined(m.diagonal[e.a], 1, m.diagonal[e.b])
			f.require(conic.Nonnegative, combined(sum, 2, e.value), combined(sum, -2, e.value))
		}
	})
}

// Dominant requires M to be diagonally dominant. That cuts feasible points off.
func Dominant(ctx context.Context, spec Spec) *Result {
	return solveMoments(ctx, spec, func(f *primalForm, m moments) {
		f.shareDiagonal(m, func(e entry) (first, second int) {
			size := f.newVariable()
			f.require(conic.Nonnegative, combined(variable(size), 1, e.value), combined(variable(size), -1, e.value))
			return size, size
		})
	})
}

// ScaledDominant requires M to be a sum of positive semidefinite 2×2 blocks. That cuts feasible points off.
func ScaledDominant(ctx context.Context, spec Spec) *Result {
	return solveMoments(ctx, spec, func(f *primalForm, m moments) {
		f.shareDiagonal(m, func(e entry) (first, second int) {
			first = f.newVariable()
			second = f.newVariable()
			f.requireMinor(variable(first), variable(second), e.value)
			return first, second
		})
	})
}

// moments holds M in the problem's own coordinates: unlike the others, these sets move with the origin.
type moments struct {
	diagonal []conic.Affine
	entries  []entry // off the diagonal
}

// An entry is M[a][b].
type entry struct {
	a, b  int
	value conic.Affine
}

func solveMoments(ctx context.Context, spec Spec, add func(*primalForm, moments)) *Result {
	spec.keepBounds = true
	return solvePrimal(ctx, spec, nil, func(f *primalForm) { add(f, f.moments()) })
}

func (f *primalForm) moments() moments {
	m := moments{diagonal: slices.Repeat([]conic.Affine{{Constant: 1}}, f.Width)}
	place := map[int]int{} // the row of M for each variable
	for _, p := range f.shared() {
		var inner instances.Quadratic
		for c := range f.Width {
			inner.Products = append(inner.Products, instances.Product{I: p.i + c*f.height(), J: p.j + c*f.height(), Coef: 1})
		}
		value := f.shareAll(f.lift(inner))
		if p.i != p.j { // its squares came before it
			m.entries = append(m.entries, entry{place[p.i], place[p.j], value})
			continue
		}
		place[p.i] = len(m.diagonal)
		m.diagonal = append(m.diagonal, value)
		for c, t := range inner.Products {
			x := f.lift(instances.Quadratic{Linear: []instances.Term{{Var: t.I, Coef: 1}}})
			m.entries = append(m.entries, entry{c, place[p.i], x})
		}
	}
	return m
}

// shareDiagonal requires each entry of the diagonal to cover the parts that the entries of its row claim.
func (f *primalForm) shareDiagonal(m moments, claim func(entry) (first, second int)) {
	for _, e := range m.entries {
		first, second := claim(e)
		m.diagonal[e.a].Terms = append(m.diagonal[e.a].Terms, conic.Term{Var: first, Coef: -1})
		m.diagonal[e.b].Terms = append(m.diagonal[e.b].Terms, conic.Term{Var: second, Coef: -1})
	}
	f.require(conic.Nonnegative, m.diagonal...)
}

// requireMinor requires [p r; r q] ⪰ 0, as ‖(p − q, 2r)‖ ≤ p + q.
func (f *primalForm) requireMinor(p, q, r conic.Affine) {
	f.require(conic.SecondOrder, combined(p, 1, q), combined(p, -1, q), combined(r, 1, r))
}

func variable(index int) conic.Affine {
	return conic.Affine{Terms: []conic.Term{{Var: index, Coef: 1}}}
}

// combined returns a + factor·b.
func combined(a conic.Affine, factor float64, b conic.Affine) conic.Affine {
	sum := conic.Affine{Constant: a.Constant + factor*b.Constant, Terms: slices.Clone(a.Terms)}
	for _, t := range b.Terms {
		sum.Terms = append(sum.Terms, conic.Term{Var: t.Var, Coef: factor * t.Coef})
	}
	return sum
}
