package lifting

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/squares"
)

// A cone is the set Σ squares ≤ g·h. It has two convex halves: g, h ≥ 0 and g, h ≤ 0.
// Its squares are forms in (1, x), with x[j] at index j + 1.
type cone struct {
	squares []squares.Square
	g, h    affine
}

// maxConeTerms limits the products that are tried as the leading term of g·h, and the squares
// that are used to show a sign.
const maxConeTerms = 6

// coneOf recognises a one-sided row that says Σ squares ≤ g·h for affine g, h ≥ 0, which is convex
// although its function is not.
func (b *builder) coneOf(f *Function) (cone, bool) {
	side, sign := f.Upper, 1.0
	if !f.hasUpper() {
		side, sign = f.Lower, -1
	}
	mayBeConcave := func(t instances.Product) bool { return !isSquare(t) || sign*t.Coef < 0 }
	if f.hasUpper() && f.hasLower() || !slices.ContainsFunc(f.Body.Products, mayBeConcave) {
		return cone{}, false
	}
	found, rest := squares.Complete(homogeneous(&f.Body, side, sign), nil)
	for _, c := range factorings(rest) {
		c.squares = append(c.squares, found...)
		if len(c.squares) > 0 && len(c.g.entries) > 0 && len(c.h.entries) > 0 && b.orient(&c) {
			return c, true
		}
	}
	return cone{}, false
}

// homogeneous returns sign·(body − side) as a quadratic form in (1, x).
func homogeneous(body *instances.Quadratic, side, sign float64) (products []instances.Product) {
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
func affineOf(entries []squares.Entry) (a affine) {
	for _, e := range entries {
		if e.Var == 0 {
			a.constant = e.Coef
		} else {
			a.entries = append(a.entries, squares.Entry{Var: e.Var - 1, Coef: e.Coef})
		}
	}
	return a
}

// factorings returns ways to write a form without positive squares as Σ squares − g·h.
func factorings(form []instances.Product) (cones []cone) {
	if found, rest := squares.Complete(scaled(form, -1), nil); len(found) == 1 && len(rest) == 0 {
		g := affineOf(found[0].Form)
		return []cone{{g: g, h: g.times(found[0].Weight)}}
	}
	if len(form) > maxConeTerms {
		return nil
	}
	for _, pivot := range form {
		if c, ok := factorAround(pivot, form); ok {
			cones = append(cones, c)
		}
	}
	return cones
}

// factorAround takes c·x·y as the pivot, and uses c·x·y + x·A + y·B = (x + B/c)·(c·y + A) − A·B/c.
// It needs what is left of the form to be convex.
func factorAround(pivot instances.Product, form []instances.Product) (cone, bool) {
	x, y := pivot.I, pivot.J
	g := []squares.Entry{{Var: x, Coef: 1}}
	h := []squares.Entry{{Var: y, Coef: pivot.Coef}}
	var left instances.Quadratic
	for _, t := range form {
		switch {
		case isSquare(t) && (t.I == x || t.I == y):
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
	for _, factors := range [4][2]affine{{c.g, c.h}, {c.g.times(-1), c.h.times(-1)}, {c.h, c.g}, {c.h.times(-1), c.g.times(-1)}} {
		g, h := factors[0], factors[1]
		zeros := []affine{g, g.times(-1)}
		for _, square := range c.squares[:min(len(c.squares), maxConeTerms)] {
			zeros = append(zeros, affineOf(square.Form), affineOf(square.Form).times(-1))
		}
		if b.nonnegative(g, b.pairRowSlacks(g.entries[0].Var)) && b.nonnegative(h, zeros) {
			c.g, c.h = g, h
			return true
		}
	}
	return false
}

// nonnegative reports whether a ≥ 0 follows from the bounds and at most one of the given ≥ 0.
func (b *builder) nonnegative(a affine, given []affine) bool {
	holds := func(a affine) bool {
		lower, _ := b.rootRange(a)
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

// pairRowSlacks returns, as functions ≥ 0, the linear rows that variable j shares with just one other.
func (b *builder) pairRowSlacks(j int) (slacks []affine) {
	for _, r := range b.pairRows[j] {
		body := affine{entries: []squares.Entry{squares.Entry(r.Body.Linear[0]), squares.Entry(r.Body.Linear[1])}}
		if !math.IsInf(r.Lower, 0) {
			slacks = append(slacks, body.plus(affine{constant: -r.Lower}))
		}
		if !math.IsInf(r.Upper, 0) {
			slacks = append(slacks, body.plus(affine{constant: -r.Upper}).times(-1))
		}
	}
	return slacks
}

// addCone adds the half with g, h ≥ 0 in the separable form zₖ² ≤ sₖ·g, Σ weightₖ·sₖ ≤ h.
// A single square needs no sₖ.
func (b *builder) addCone(c cone) {
	scale := 1.0
	if len(c.h.entries) == 1 && c.h.constant == 0 {
		// A positive multiple of a variable can use that variable's column.
		scale = math.Abs(c.h.entries[0].Coef)
		c.h.entries = []squares.Entry{{Var: c.h.entries[0].Var, Coef: c.h.entries[0].Coef / scale}}
	}
	g := b.liftAffine(c.g)
	h := b.liftAffine(c.h)
	var sum expression
	for _, square := range c.squares {
		p := Parabola{Z: b.liftAffine(affineOf(square.Form)), S: h, T: g, Scale: scale / square.Weight}
		if len(c.squares) > 1 {
			p = Parabola{Z: p.Z, S: b.addColumn(), T: g, Scale: 1, definesS: true, limit: h, limitScale: p.Scale}
			sum.add(p.S, square.Weight)
		}
		b.Parabolas = append(b.Parabolas, p)
	}
	if len(c.squares) > 1 {
		sum.add(h, -scale)
		b.addRow(sum, math.Inf(-1), 0, None)
	}
}
