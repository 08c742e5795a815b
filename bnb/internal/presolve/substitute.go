package presolve

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
)

// A replacement puts scale·x[by] + offset in the place of a variable. If by is the variable itself,
// it is rescaled; otherwise it is removed.
type replacement struct {
	variable, by  int
	scale, offset float64
}

// none is the by of a replacement by a constant.
const none = -1

const (
	// roundoff is the relative error of a short chain of floating-point operations.
	roundoff = 2e-15
	// harmless is the error in a row's side that is left to the solvers' tolerances.
	harmless = 1e-10
)

// substitute applies replacements, none of which may be by a variable that another removes.
func (p *presolver) substitute(replacements []replacement) {
	if len(replacements) == 0 {
		return
	}
	table := make([]*replacement, len(p.Variables))
	for k := range replacements {
		r := &replacements[k]
		table[r.variable] = r
		value := instances.Quadratic{Constant: r.offset}
		if r.by != none {
			value.Linear = []instances.Term{{Var: r.by, Coef: r.scale}}
		}
		p.define(r.variable, value, r.by != r.variable)
	}
	p.Objective, _ = rewrite(p.Objective, table)
	for i := range p.Rows {
		r := &p.Rows[i]
		body, size := rewrite(r.Body, table)
		if size > 0 {
			r.Lower, r.Upper = moved(r.Lower, body.Constant, size, -1), moved(r.Upper, body.Constant, size, 1)
		}
		r.Body, r.Body.Constant = body, 0
	}
}

// define records a variable's value. A removed variable stays in the list, fixed, and in no row.
func (p *presolver) define(j int, value instances.Quadratic, remove bool) {
	p.definitions = append(p.definitions, definition{j, value})
	p.changes++
	if p.removed[j] = remove; remove && !p.keepVariables {
		p.Variables[j].Lower, p.Variables[j].Upper = 0, 0
	}
}

// moved returns side − constant, for a constant summed from terms of the given size.
// If rounding could matter, it errs in the direction outward.
func moved(side, constant, size, outward float64) float64 {
	if math.IsInf(side, 0) {
		return side
	}
	switch err := roundoff * (size + math.Abs(side)); {
	case err > harmless:
		return side - constant + outward*err
	case math.Abs(side-constant) <= err:
		return 0
	}
	return side - constant
}

// rewrite returns q after the replacements, and the size of the terms that went into its constant.
func rewrite(q instances.Quadratic, table []*replacement) (result instances.Quadratic, size float64) {
	if !slices.ContainsFunc(q.Linear, func(t instances.Term) bool { return table[t.Var] != nil }) &&
		!slices.ContainsFunc(q.Products, func(t instances.Product) bool { return table[t.I] != nil || table[t.J] != nil }) {
		return q, 0
	}
	result = instances.Quadratic{Constant: q.Constant, Products: make([]instances.Product, 0, len(q.Products))}
	lookUp := func(j int) replacement {
		if table[j] != nil {
			return *table[j]
		}
		return replacement{by: j, scale: 1}
	}
	addLinear := func(r replacement, coef float64) {
		if r.by != none && coef != 0 {
			result.Linear = append(result.Linear, instances.Term{Var: r.by, Coef: coef * r.scale})
		}
	}
	addConstant := func(value float64) {
		result.Constant += value
		size += math.Abs(value)
	}
	for _, t := range q.Linear {
		r := lookUp(t.Var)
		addLinear(r, t.Coef)
		addConstant(t.Coef * r.offset)
	}
	for _, t := range q.Products {
		a, b := lookUp(t.I), lookUp(t.J)
		if a.by != none && b.by != none {
			result.Products = append(result.Products, instances.Product{I: a.by, J: b.by, Coef: t.Coef * a.scale * b.scale})
		}
		addLinear(a, t.Coef*b.offset)
		addLinear(b, t.Coef*a.offset)
		addConstant(t.Coef * a.offset * b.offset)
	}
	return withoutNoise(result), size
}

// withoutNoise simplifies q, and drops the sums of terms that cancel but for rounding.
// Such a coefficient would otherwise be divided by.
func withoutNoise(q instances.Quadratic) instances.Quadratic {
	linear, products := map[int]float64{}, map[[2]int]float64{}
	s := q.Simplified()
	if len(s.Linear) < len(q.Linear) {
		for _, t := range q.Linear {
			linear[t.Var] += math.Abs(t.Coef)
		}
		s.Linear = slices.DeleteFunc(s.Linear, func(t instances.Term) bool {
			return math.Abs(t.Coef) <= roundoff*linear[t.Var]
		})
	}
	if len(s.Products) < len(q.Products) {
		for _, t := range q.Products {
			products[[2]int{min(t.I, t.J), max(t.I, t.J)}] += math.Abs(t.Coef)
		}
		s.Products = slices.DeleteFunc(s.Products, func(t instances.Product) bool {
			return math.Abs(t.Coef) <= roundoff*products[[2]int{t.I, t.J}]
		})
	}
	return s
}
