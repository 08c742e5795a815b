package lifting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/squares"
)

const (
	// maxSplit is the most variables of a convex form whose diagonal is split off, in a dense matrix.
	maxSplit = 300
	// leastDiagonal is the mean share of the diagonal that must split off for that to pay.
	leastDiagonal = 0.02

	// firstBarrier is the weight μ of the barrier at which the search for a diagonal starts, well inside the cone.
	firstBarrier = 1.0
	// lastBarrier is the weight at which it ends, while the rest of the form is still safe to factor.
	lastBarrier = 0.01
	// barrierFall is the factor on μ after each pass. It is mild, so that one pass catches up with it.
	barrierFall = 0.85
)

// splitDiagonal writes a convex form as Σ dⱼ·xⱼ² + a convex rest, with dⱼ large for the variables
// that a binary switches off, since a square by itself gets perspective cuts. If there is little
// to gain, the diagonal is nil and the rest is the whole form.
func (b *builder) splitDiagonal(found []squares.Square) (diagonal []instances.Product, rest []squares.Square) {
	var variables []int
	for _, square := range found {
		for _, e := range square.Form {
			variables = append(variables, e.Var)
		}
	}
	slices.Sort(variables)
	variables = slices.Compact(variables)
	switched := func(j int) bool { return b.SwitchOf(j) != None }
	n := len(variables)
	if n > maxSplit || n > len(found) || !slices.ContainsFunc(variables, switched) {
		return nil, found
	}
	q := gramOf(found, variables)
	d, share := largestDiagonal(q, func(k int) bool { return switched(variables[k]) })
	var products []instances.Product
	for i, vi := range variables {
		if d[i] > 0 {
			diagonal = append(diagonal, instances.Product{I: vi, J: vi, Coef: d[i]})
		}
		products = append(products, instances.Product{I: vi, J: vi, Coef: q.At(i, i) - d[i]})
		for j := i + 1; j < n; j++ {
			if q.At(i, j) != 0 {
				products = append(products, instances.Product{I: vi, J: variables[j], Coef: 2 * q.At(i, j)})
			}
		}
	}
	rest, left := squares.Complete(products, nil)
	if share < leastDiagonal || len(left) > 0 {
		return nil, found
	}
	return diagonal, rest
}

// gramOf returns the matrix of a sum of squares over the sorted variables.
func gramOf(found []squares.Square, variables []int) *mat.SymDense {
	q := mat.NewSymDense(len(variables), nil)
	form := mat.NewVecDense(len(variables), nil)
	for _, square := range found {
		form.Zero()
		for _, e := range square.Form {
			k, _ := slices.BinarySearch(variables, e.Var)
			form.SetVec(k, e.Coef)
		}
		q.SymRankOne(q, square.Weight, form)
	}
	return q
}

// largestDiagonal maximises Σ dₖ/Qₖₖ + μ·log det(Q − D) over d ≥ 0 by coordinates, for a falling μ.
// It returns d and the mean of dₖ/Qₖₖ. With M = (Q − D)⁻¹, the best step in dₖ is 1/Mₖₖ − μ·Qₖₖ.
func largestDiagonal(q *mat.SymDense, wanted func(k int) bool) (d []float64, share float64) {
	n := q.SymmetricDim()
	d = make([]float64, n)
	var factor mat.Cholesky
	var inverse mat.SymDense
	if !factor.Factorize(q) || factor.InverseTo(&inverse) != nil {
		return d, 0
	}
	column := mat.NewVecDense(n, nil)
	for barrier := firstBarrier; barrier > lastBarrier; barrier *= barrierFall {
		for k := range n {
			m := inverse.At(k, k)
			if step := max(1/m-barrier*q.At(k, k), -d[k]); wanted(k) && step != 0 {
				mat.Col(column.RawVector().Data, k, &inverse)
				inverse.SymRankOne(&inverse, step/(1-step*m), column)
				d[k] += step
				share += step / q.At(k, k) / float64(n)
			}
		}
	}
	if math.IsNaN(share) {
		return make([]float64, n), 0
	}
	return d, share
}

// definitionsOf maps each variable that is in just one linear row, an equality with side 0, to that row.
func definitionsOf(p *instances.Problem) map[int]*instances.Row {
	definitions := map[int]*instances.Row{}
	seen := make([]bool, len(p.Variables))
	for i := range p.Rows {
		r := &p.Rows[i]
		if len(r.Body.Products) > 0 {
			continue
		}
		for _, t := range r.Body.Linear {
			if seen[t.Var] {
				delete(definitions, t.Var)
			} else if r.Lower == 0 && r.Upper == 0 {
				definitions[t.Var] = r
			}
			seen[t.Var] = true
		}
	}
	return definitions
}

// definedSquares recognises a function with only an upper side whose products are squares of variables
// that equalities define. These hide the diagonal that splitDiagonal looks for, so it returns the
// squares of the definitions. For any other function it returns nil.
func (b *builder) definedSquares(f *Function) (found []squares.Square) {
	if !f.hasUpper() || f.hasLower() {
		return nil
	}
	for _, t := range f.Body.Products {
		r := b.definitions[t.I]
		if !isSquare(t) || t.Coef < 0 || r == nil {
			return nil
		}
		square := squares.Square{Weight: t.Coef}
		for _, term := range r.Body.Linear {
			if term.Var == t.I {
				square.Weight /= term.Coef * term.Coef
			} else {
				square.Form = append(square.Form, squares.Entry(term))
			}
		}
		found = append(found, square)
	}
	return found
}
