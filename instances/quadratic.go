package instances

import (
	"cmp"
	"slices"
)

// A Term is Coef·x[Var].
type Term struct {
	Var  int
	Coef float64
}

// A Product is Coef·x[I]·x[J], exactly: there is no factor of ½ and no mirrored twin.
type Product struct {
	I, J int
	Coef float64
}

// A Quadratic is the sum of a constant, linear terms and products. Terms may repeat.
type Quadratic struct {
	Constant float64
	Linear   []Term
	Products []Product
}

// Value evaluates q at x.
func (q Quadratic) Value(x []float64) float64 {
	sum := q.Constant
	for _, t := range q.Linear {
		sum += t.Coef * x[t.Var]
	}
	for _, p := range q.Products {
		sum += p.Coef * x[p.I] * x[p.J]
	}
	return sum
}

// Scaled returns a copy of q multiplied by factor.
func (q Quadratic) Scaled(factor float64) Quadratic {
	s := Quadratic{factor * q.Constant, slices.Clone(q.Linear), slices.Clone(q.Products)}
	for k := range s.Linear {
		s.Linear[k].Coef *= factor
	}
	for k := range s.Products {
		s.Products[k].Coef *= factor
	}
	return s
}

// Simplified returns a copy of q whose terms are sorted by variable, with like terms added up,
// zero terms dropped, and I ≤ J in every product.
func (q Quadratic) Simplified() Quadratic {
	return Quadratic{q.Constant, mergeTerms(q.Linear), mergeProducts(q.Products)}
}

func mergeTerms(terms []Term) []Term {
	sorted := slices.Clone(terms)
	slices.SortFunc(sorted, func(a, b Term) int { return cmp.Compare(a.Var, b.Var) })
	merged := sorted[:0]
	for _, t := range sorted {
		if last := len(merged) - 1; last >= 0 && merged[last].Var == t.Var {
			merged[last].Coef += t.Coef
		} else {
			merged = append(merged, t)
		}
	}
	return slices.DeleteFunc(merged, func(t Term) bool { return t.Coef == 0 })
}

func mergeProducts(products []Product) []Product {
	sorted := slices.Clone(products)
	for k, p := range sorted {
		sorted[k].I, sorted[k].J = min(p.I, p.J), max(p.I, p.J)
	}
	slices.SortFunc(sorted, func(a, b Product) int {
		if a.I != b.I {
			return a.I - b.I
		}
		return a.J - b.J
	})
	merged := sorted[:0]
	for _, p := range sorted {
		if last := len(merged) - 1; last >= 0 && merged[last].I == p.I && merged[last].J == p.J {
			merged[last].Coef += p.Coef
		} else {
			merged = append(merged, p)
		}
	}
	return slices.DeleteFunc(merged, func(p Product) bool { return p.Coef == 0 })
}
