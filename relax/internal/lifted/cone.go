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

func (a affine) plus(other affine) affine {
	var sum instances.Quadratic
	for _, e := range slices.Concat(a.entries, other.entries) {
		sum.Linear = append(sum.Linear, instances.Term(e))
	}
	result := affine{constant: a.constant + other.constant}
	for _, t := range sum.Simplified().Linear {
		result.entries = append(result.entries, squares.Entry(t))
	}
	return result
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
	for _, c := range factorings(rest) {
		c.squares = append(c.squares, found...)
		if len(c.squares) > 0 && len(c.g.entries) > 0 && len(c.h.entries) > 0 && b.orient(&c) {
			b.addConeRows(f, c.squares, c.g, c.h)
			return true
		}
	}
	return false
}

// A cone is the set Σ squares ≤ g·h. It has two convex halves: g, h ≥ 0 and g, h ≤ 0.
type cone struct {
	squares []squares.Square
	g, h    affine
}

// maxLeads limits the products that are tried as the leading term of g·h.
const maxLeads = 6

// factorings returns ways to write a form without positive squares as Σ squares − g·h.
func factorings(rest []instances.Product) (cones []cone) {
	negated := instances.Quadratic{Products: rest}.Scaled(-1).Products
	if found, left := squares.Complete(negated, nil); len(found) == 1 && len(left) == 0 {
		g := affineOf(found[0].Form)
		return []cone{{g: g, h: g.times(found[0].Weight)}}
	}
	if len(rest) > maxLeads {
		return nil
	}
	for _, pivot := range rest {
		if c, ok := factorAround(pivot, rest); ok {
			cones = append(cones, c)
		}
	}
	return cones
}

// factorAround uses c·x·y + x·A + y·B = (x + B/c)·(c·y + A) − A·B/c, and needs what is left to be convex.
func factorAround(pivot instances.Product, form []instances.Product) (cone, bool) {
	x, y := pivot.I, pivot.J
	g, h := []squares.Entry{{Var: x, Coef: 1}}, []squares.Entry{{Var: y, Coef: pivot.Coef}}
	var left instances.Quadratic
	for _, t := range form {
		switch {
		case t.I == t.J && (t.I == x || t.I == y):
			return cone{}, false
		case t == pivot:
		case t.I == x || t.J == x:
			h = append(h, squares.Entry{Var: t.I + t.J - x, Coef: t.Coef})
		case t.I == y || t.J == y:
			g = append(g, squares.Entry{Var: t.I + t.J - y, Coef: t.Coef / pivot.Coef})
		default:
			left.Products = append(left.Products, t)
		}
	}
	for _, a := range g[1:] {
		for _, b := range h[1:] {
			left.Products = append(left.Products, instances.Product{I: a.Var, J: b.Var, Coef: -a.Coef * b.Coef})
		}
	}
	found, rest := squares.Complete(left.Simplified().Products, nil)
	return cone{found, affineOf(g), affineOf(h).times(-1)}, len(rest) == 0
}

// orient rewrites the cone so that the problem's points lie in its half with g, h ≥ 0, and reports
// whether that can be shown. If g ≥ 0, a point in the other half has g = 0 and all squares zero,
// so h ≥ 0 is needed only there.
func (b *builder) orient(c *cone) bool {
	g, h := c.g, c.h
	for _, pair := range [4][2]affine{{g, h}, {g.times(-1), h.times(-1)}, {h, g}, {h.times(-1), g.times(-1)}} {
		zeros := []affine{pair[0], pair[0].times(-1)}
		for _, square := range c.squares[:min(len(c.squares), maxLeads)] {
			zeros = append(zeros, affineOf(square.Form), affineOf(square.Form).times(-1))
		}
		if b.nonnegative(pair[0], b.shortRows(pair[0])) && b.nonnegative(pair[1], zeros) {
			c.g, c.h = pair[0], pair[1]
			return true
		}
	}
	return false
}

// nonnegative reports whether a ≥ 0 follows from the bounds and at most one of the given ≥ 0.
func (b *builder) nonnegative(a affine, given []affine) bool {
	holds := func(a affine) bool {
		lower, _ := b.rootRange(a.entries, a.constant)
		return lower >= 0
	}
	if holds(a) {
		return true
	}
	for _, known := range given {
		for _, e := range known.entries {
			k := slices.IndexFunc(a.entries, func(own squares.Entry) bool { return own.Var == e.Var })
			if k >= 0 && a.entries[k].Coef*e.Coef > 0 && holds(a.plus(known.times(-a.entries[k].Coef/e.Coef))) {
				return true
			}
		}
	}
	return false
}

// shortRows returns, as functions ≥ 0, the linear rows of two variables that share a's first.
func (b *builder) shortRows(a affine) (found []affine) {
	for _, r := range b.pairRows[a.entries[0].Var] {
		body := affine{entries: []squares.Entry{squares.Entry(r.Body.Linear[0]), squares.Entry(r.Body.Linear[1])}}
		if !math.IsInf(r.Lower, 0) {
			found = append(found, body.plus(affine{constant: -r.Lower}))
		}
		if !math.IsInf(r.Upper, 0) {
			found = append(found, body.plus(affine{constant: -r.Upper}).times(-1))
		}
	}
	return found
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
