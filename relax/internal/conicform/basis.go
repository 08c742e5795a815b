package conicform

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/internal/kernel"
)

// A vector this much shorter than its parts has lost its direction to fixed variables and rounding error.
const negligibleLength = 1e-6

// A Basis is a set of vectors over some of the variables. They need not be orthonormal.
type Basis struct {
	Variables []int
	// Vectors has one ROW for each vector, and one column for each of Variables.
	Vectors kernel.Matrix
	// Weights, if not nil, asks for the compact form: the standard basis, and the sum of the vectors'
	// own parabolas with these weights. It must have no product that does not occur.
	Weights []float64
}

// basisEntries returns the number of coefficients that tie the given bases to X.
func (r *relaxation) basisEntries() (entries float64) {
	for _, basis := range r.Bases {
		variables, _ := r.unfixedOf(basis)
		n, k := float64(len(variables)), float64(basis.Vectors.Rows)
		if basis.Weights != nil {
			entries += n * k * float64(r.Width)
		} else {
			entries += n * (n + 1) * k * (k + 1) / 4
		}
	}
	return entries
}

// unfixedOf returns the variables of a basis that are not fixed, and their places in it.
func (r *relaxation) unfixedOf(basis Basis) (variables, places []int) {
	for place, j := range basis.Variables {
		if r.column[j] != none {
			variables = append(variables, j)
			places = append(places, place)
		}
	}
	return variables, places
}

// addBasis adds the parabolas of all vectors of the basis, and of their sums and differences.
// Each wᵀt and wᵀTw′ gets a variable, so that there is one dense row for a pair and not four.
func (f *primalForm) addBasis(basis Basis) {
	variables, vectors, lengths := f.restrict(basis)
	entries := f.denseColumns(variables)
	directions := make([]direction, len(vectors))
	for a, w := range vectors {
		directions[a] = direction{square: f.define(bilinear(w, w, entries)), length: lengths[a]}
		for _, terms := range f.along(w, variables) {
			directions[a].roots = append(directions[a].roots, f.define(terms))
		}
		f.addSquare(directions[a])
		for b, other := range vectors[:a] {
			f.addPair(directions[a], directions[b], f.define(bilinear(w, other, entries)), kernel.Dot(w, other))
		}
	}
}

// along returns the terms of wᵀt, for each column of a matrix variable.
func (f *primalForm) along(w []float64, variables []int) [][]conic.Term {
	forms := make([][]conic.Term, f.Width)
	for i, j := range variables {
		for c, root := range f.roots(j) {
			forms[c] = append(forms[c], conic.Term{Var: root, Coef: w[i]})
		}
	}
	return forms
}

// addCompactBasis adds ⟨H, T⟩ ≥ tᵀHt for H = Σ weight·wwᵀ, scaled to a trace of 1.
func (f *primalForm) addCompactBasis(basis Basis) {
	variables, places := f.unfixedOf(basis)
	factor := kernel.NewMatrix(basis.Vectors.Rows, len(places)) // H = factorᵀ·factor
	for i, j := range variables {
		for a, weight := range basis.Weights {
			factor.Set(a, i, math.Sqrt(max(weight, 0))*basis.Vectors.At(a, places[i])*f.scale[j]/f.unit(j))
		}
	}
	size := floats.Norm(factor.Data, 2)
	if !(size > 0) {
		return
	}
	kernel.Scale(1/size, factor.Data)
	h := kernel.NewMatrix(len(places), len(places))
	kernel.MulTransA(1, factor, factor, 0, h)
	var square []conic.Term
	for a, i := range variables {
		for b, j := range variables {
			if column := f.productColumn(i, j); column != none {
				square = append(square, conic.Term{Var: column, Coef: h.At(a, b)})
			}
		}
	}
	var roots [][]conic.Term
	for a := range factor.Rows {
		roots = append(roots, f.along(factor.Row(a), variables)...)
	}
	f.addParabola([]conic.Term{{Var: f.define(square), Coef: 1}}, roots)
}

// restrict returns the variables of the basis that are not fixed, and the vectors as they act on
// those variables' t, as unit vectors and lengths.
func (f *primalForm) restrict(basis Basis) (variables []int, vectors [][]float64, lengths []float64) {
	variables, places := f.unfixedOf(basis)
	for a := range basis.Vectors.Rows {
		row := basis.Vectors.Row(a)
		w := make([]float64, len(places))
		for i, place := range places {
			w[i] = row[place]
		}
		if floats.Norm(w, 2) <= negligibleLength*floats.Norm(row, 2) {
			continue
		}
		for i, j := range variables {
			w[i] *= f.scale[j] / f.unit(j)
		}
		length := floats.Norm(w, 2)
		kernel.Scale(1/length, w)
		vectors = append(vectors, w)
		lengths = append(lengths, length)
	}
	return variables, vectors, lengths
}

// denseColumns returns a variable for each entry of T's triangle, with new ones for the products
// that do not occur.
func (f *primalForm) denseColumns(variables []int) (entries []int) {
	for i, first := range variables {
		for _, second := range variables[:i+1] {
			column := f.productColumn(first, second)
			if column == none {
				column = f.newVariable()
			}
			entries = append(entries, column)
		}
	}
	return entries
}

// bilinear returns the terms of uᵀTv.
func bilinear(u, v []float64, entries []int) []conic.Term {
	terms := make([]conic.Term, 0, len(entries)+1)
	for i := range u {
		for j := range i {
			terms = append(terms, conic.Term{Var: entries[len(terms)], Coef: u[i]*v[j] + u[j]*v[i]})
		}
		terms = append(terms, conic.Term{Var: entries[len(terms)], Coef: u[i] * v[i]})
	}
	return slices.DeleteFunc(terms, func(t conic.Term) bool { return t.Coef == 0 })
}
