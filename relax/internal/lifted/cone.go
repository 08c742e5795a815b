package lifted

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/squares"
)

// An affine is Σ entries + constant.
type affine struct {
	entries  []squares.Entry
	constant float64
}

func (a affine) times(factor float64) affine {
	scaled := affine{slices.Clone(a.entries), factor * a.constant}
	for k := range scaled.entries {
		scaled.entries[k].Coef *= factor
	}
	return scaled
}

// homogeneous returns sign·(body − side) as a quadratic form in (1, x), with x[j] at index j + 1.
func homogeneous(body *instances.Quadratic, side, sign float64) []instances.Product {
	var products []instances.Product
	if side != 0 {
		products = append(products, instances.Product{Coef: -sign * side})
	}
	for _, t := range body.Linear {
		products = append(products, instances.Product{J: t.Var + 1, Coef: sign * t.Coef})
	}
	for _, t := range body.Products {
		products = append(products, instances.Product{I: t.I + 1, J: t.J + 1, Coef: sign * t.Coef})
	}
	return products
}

// affineOf reads a linear form in (1, x).
func affineOf(entries []squares.Entry) affine {
	var a affine
	for _, e := range entries {
		if e.Var == 0 {
			a.constant = e.Coef
		} else {
			a.entries = append(a.entries, squares.Entry{Var: e.Var - 1, Coef: e.Coef})
		}
	}
	return a
}

// addCone recognises a one-sided row that says Σ squares ≤ g·h for affine g, h ≥ 0, which is convex
// although its function is not. It adds the separable form zₖ² ≤ sₖ·g, Σ weightₖ·sₖ ≤ h.
func (b *builder) addCone(f *function) bool {
	side, sign := f.upper, 1.0
	if math.IsInf(f.upper, 1) {
		side, sign = f.lower, -1
	} else if !math.IsInf(f.lower, -1) {
		return false
	}
	concave := func(t instances.Product) bool { return t.I != t.J || sign*t.Coef < 0 }
	if !slices.ContainsFunc(f.body.Products, concave) {
		return false
	}
	found, rest := squares.Complete(homogeneous(f.body, side, sign), nil)
	g, h, factored := factor(rest)
	if len(found) == 0 || !factored || len(g.entries) == 0 || len(h.entries) == 0 {
		return false
	}
	if lower, _ := b.rootRange(g.entries, g.constant); lower < 0 {
		g, h = g.times(-1), h.times(-1)
	}
	gLower, _ := b.rootRange(g.entries, g.constant)
	if hLower, _ := b.rootRange(h.entries, h.constant); gLower < 0 || hLower < 0 {
		return false
	}
	b.addConeRows(f, found, g, h)
	return true
}

// factor writes −rest as g·h, if it is one square or has a variable common to all its products.
func factor(rest []instances.Product) (g, h affine, ok bool) {
	if len(rest) == 0 {
		return g, h, false
	}
	negated := instances.Quadratic{Products: rest}.Scaled(-1).Products
	if found, left := squares.Complete(negated, nil); len(found) == 1 && len(left) == 0 {
		g = affineOf(found[0].Form)
		return g, g.times(found[0].Weight), true
	}
	for _, common := range []int{rest[0].I, rest[0].J} {
		var others []squares.Entry
		for _, t := range negated {
			if t.I == common || t.J == common {
				others = append(others, squares.Entry{Var: t.I + t.J - common, Coef: t.Coef})
			}
		}
		if len(others) == len(rest) {
			return affineOf([]squares.Entry{{Var: common, Coef: 1}}), affineOf(others), true
		}
	}
	return g, h, false
}

func (b *builder) addConeRows(f *function, found []squares.Square, g, h affine) {
	scale := math.Abs(h.entries[0].Coef)
	if len(h.entries) == 1 && h.constant == 0 {
		h.entries = []squares.Entry{{Var: h.entries[0].Var, Coef: h.entries[0].Coef / scale}}
	} else {
		scale = 1
	}
	t, limit := b.formOf(g.entries, g.constant), b.formOf(h.entries, h.constant)
	var sum expression
	for _, square := range found {
		a := affineOf(square.Form)
		p := parabola{z: b.formOf(a.entries, a.constant), s: limit, t: t, scale: scale / square.Weight}
		if len(found) > 1 {
			p.s, p.scale, p.defines, p.limit, p.limitScale = b.addColumn(), 1, true, limit, p.scale
			sum.add(p.s, square.Weight)
		}
		f.convex = append(f.convex, int32(len(b.parabolas)))
		b.parabolas = append(b.parabolas, p)
	}
	if len(found) > 1 {
		sum.add(limit, -scale)
		b.addRow(sum.row(math.Inf(-1), 0), none)
	}
}
