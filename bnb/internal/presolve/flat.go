package presolve

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/quadratic"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/internal/squares"
)

const (
	// flatWidth is the most by which a square's form may vary for its row to count as having no interior.
	flatWidth = 1e-6
	// mostFlatProducts limits the rows whose squares are completed in every pass.
	mostFlatProducts = 2000
)

// flattenRows replaces each row that says that a sum of squares is at most zero by rows that say so of each
// square's form. Tangents meet the former only to the square root of their accuracy.
func (p *presolver) flattenRows() {
	for i := range len(p.Rows) {
		r := p.Rows[i]
		isRange := r.Lower != r.Upper && !math.IsInf(r.Upper-r.Lower, 0)
		if isRange || len(r.Body.Products) == 0 || len(r.Body.Products) > mostFlatProducts {
			continue
		}
		forms := flatForms(convexSide(r))
		if forms != nil {
			makeFree(&p.Rows[i])
		}
		p.Rows = append(p.Rows, forms...)
	}
	p.dropFreeRows()
}

// convexSide returns the side of a row with products that may be convex, as body ≤ side.
func convexSide(r instances.Row) (body instances.Quadratic, side float64) {
	if r.Body.Products[0].Coef < 0 {
		return r.Body.Scaled(-1), -r.Lower
	}
	return r.Body, r.Upper
}

// flatForms returns linear rows that hold wherever body ≤ side does, or nil unless they are all but equalities.
func flatForms(body instances.Quadratic, side float64) (rows []instances.Row) {
	if math.IsInf(side, 0) || side > flatWidth || !hasAllSquares(body) {
		return nil
	}
	terms := slices.Clone(body.Products)
	for _, t := range body.Linear {
		terms = append(terms, instances.Product{I: squares.One, J: t.Var, Coef: t.Coef})
	}
	found, rest := squares.Complete(terms, nil)
	if slices.ContainsFunc(rest, func(t instances.Product) bool { return t.J != squares.One }) {
		return nil
	}
	// The squares add up to the body plus their constants' squares.
	room := side + 10*roundoff.Presolve*math.Abs(side)
	for _, s := range found {
		if constant := s.Form[0]; constant.Var == squares.One {
			room += (1 + 10*roundoff.Presolve) * s.Weight * constant.Coef * constant.Coef
		}
	}
	for _, s := range found {
		width := math.Sqrt(room / s.Weight)
		if !(width <= flatWidth) {
			return nil
		}
		rows = append(rows, rowOf(s.Form, width))
	}
	return rows
}

// hasAllSquares reports whether each variable of a simplified function has a square with a positive coefficient.
func hasAllSquares(q instances.Quadratic) bool {
	lacksSquare := func(j int) bool {
		k, found := slices.BinarySearchFunc(q.Products, j, func(t instances.Product, j int) int { return t.I - j })
		return !found || q.Products[k].J != j || !(q.Products[k].Coef > 0)
	}
	return !quadratic.HasVariable(q, lacksSquare)
}

// rowOf returns the row |form| ≤ width.
func rowOf(form []squares.Entry, width float64) instances.Row {
	r := instances.Row{Lower: -width, Upper: width}
	for _, e := range form {
		if e.Var == squares.One {
			r.Lower -= e.Coef
			r.Upper -= e.Coef
		} else {
			r.Body.Linear = append(r.Body.Linear, instances.Term(e))
		}
	}
	return r
}
