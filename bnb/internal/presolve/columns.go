package presolve

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
)

// A column tells how a variable is used.
type column struct {
	rows            int // that it is in
	cost, curvature float64
	// inProduct is for any product, and inRowProduct for those of rows.
	inProduct, inRowProduct bool
	// heldUp and heldDown say whether a linear term keeps it from falling, or from rising.
	heldUp, heldDown bool
}

func (p *presolver) columns() []column {
	columns := make([]column, len(p.Variables))
	for _, t := range p.Objective.Linear {
		columns[t.Var].cost = t.Coef
	}
	for _, t := range p.Objective.Products {
		columns[t.I].inProduct, columns[t.J].inProduct = true, true
		if t.I == t.J {
			columns[t.I].curvature = t.Coef
		}
	}
	for _, r := range p.Rows {
		hasLower, hasUpper := !math.IsInf(r.Lower, -1), !math.IsInf(r.Upper, 1)
		for _, t := range r.Body.Linear {
			c := &columns[t.Var]
			c.rows++
			c.heldUp = c.heldUp || t.Coef > 0 && hasLower || t.Coef < 0 && hasUpper
			c.heldDown = c.heldDown || t.Coef > 0 && hasUpper || t.Coef < 0 && hasLower
		}
		for _, t := range r.Body.Products {
			for _, j := range [2]int{t.I, t.J} {
				columns[j].inProduct, columns[j].inRowProduct = true, true
			}
		}
	}
	return columns
}

// fixByObjective moves a linear variable to a bound if no row and no cost opposes that.
func (p *presolver) fixByObjective() {
	for j, c := range p.columns() {
		switch v := &p.Variables[j]; {
		case c.inProduct || p.removed[j]:
		case c.cost >= 0 && !c.heldUp && !math.IsInf(v.Lower, 0):
			v.Upper = v.Lower
		case c.cost <= 0 && !c.heldDown && !math.IsInf(v.Upper, 0):
			v.Lower = v.Upper
		case c.cost == 0 && c.rows == 0:
			v.Lower, v.Upper = 0, 0
		}
	}
	p.install(node.NewDomain(p.Problem))
}

// makeEndsBinary replaces by a binary each bounded variable that is in no row, and along which the
// objective is concave: one end of its interval is as good as any point between.
func (p *presolver) makeEndsBinary() {
	if p.keepVariables {
		return
	}
	var rescaled []replacement
	for j, c := range p.columns() {
		v := &p.Variables[j]
		width := v.Upper - v.Lower
		if !c.inProduct || c.inRowProduct || c.rows > 0 || c.curvature > 0 || v.IsBinary() || math.IsInf(width, 0) || width == 0 {
			continue
		}
		if v.Lower != 0 || v.Upper != 1 {
			rescaled = append(rescaled, replacement{variable: j, by: j, scale: width, offset: v.Lower})
		}
		v.Integer, v.Lower, v.Upper = true, 0, 1
	}
	p.substitute(rescaled)
}

// maxRatio limits the factor by which solving a row for a variable may magnify coefficients.
const maxRatio = 1e3

// eliminateSingletons removes a continuous variable that has a cost and is in one row, which
// then defines it. That is how many models hide their objective.
func (p *presolver) eliminateSingletons() {
	if p.keepVariables {
		return
	}
	columns, d := p.columns(), node.NewDomain(p.Problem)
	added := p.Objective
	for i := range p.Rows {
		r := &p.Rows[i]
		for k, t := range r.Body.Linear {
			c := columns[t.Var]
			if c.rows != 1 || c.inProduct || c.cost == 0 || p.Variables[t.Var].Integer {
				continue
			}
			if value, ok := p.solveFor(r, k, c.cost, d); ok {
				p.define(t.Var, value, true)
				value = value.Scaled(c.cost)
				added.Constant += value.Constant
				added.Linear = append(append(added.Linear, value.Linear...), instances.Term{Var: t.Var, Coef: -c.cost})
				added.Products = append(added.Products, value.Products...)
				break
			}
		}
	}
	if len(added.Linear) > len(p.Objective.Linear) {
		p.Objective = withoutNoise(added)
		p.dropReleased()
	}
}

// solveFor returns the value of the row's k-th variable at the side that its cost pushes it to,
// if it is sure to get there. The row is then left to say that this value is within bounds.
func (p *presolver) solveFor(r *instances.Row, k int, cost float64, d *node.Domain) (instances.Quadratic, bool) {
	t, side := r.Body.Linear[k], r.Lower
	if cost*t.Coef < 0 {
		side = r.Upper
	}
	if math.IsInf(side, 0) || math.Abs(t.Coef) < 1/maxRatio {
		return instances.Quadratic{}, false
	}
	rest := instances.Quadratic{Linear: slices.Delete(slices.Clone(r.Body.Linear), k, k+1), Products: r.Body.Products}
	value := rest.Scaled(-1 / t.Coef)
	value.Constant = side / t.Coef
	lower, upper := d.Lower[t.Var], d.Upper[t.Var]
	least, most, _ := rangeOver(value, d)
	if least >= lower {
		lower = math.Inf(-1)
	}
	if most <= upper {
		upper = math.Inf(1)
	}
	if r.Lower != r.Upper && (cost > 0 && !math.IsInf(lower, 0) || cost < 0 && !math.IsInf(upper, 0)) {
		return instances.Quadratic{}, false // its own bound may stop it first
	}
	if len(rest.Products) > 0 && !(math.IsInf(lower, 0) && math.IsInf(upper, 0)) && r.Lower == r.Upper {
		return instances.Quadratic{}, false // the products would stand twice
	}
	r.Body = rest
	r.Lower, r.Upper = min(side-t.Coef*lower, side-t.Coef*upper), max(side-t.Coef*lower, side-t.Coef*upper)
	return value, true
}

// eliminateDoubletons solves linear equalities of two variables for one of them.
func (p *presolver) eliminateDoubletons() {
	if p.keepVariables {
		return
	}
	columns, used := p.columns(), make([]bool, len(p.Variables))
	var replacements []replacement
	for i := range p.Rows {
		r := &p.Rows[i]
		if r.Lower != r.Upper || len(r.Body.Products) > 0 || len(r.Body.Linear) != 2 {
			continue
		}
		a, b := r.Body.Linear[0], r.Body.Linear[1]
		if columns[a.Var].inProduct && !columns[b.Var].inProduct {
			a, b = b, a
		}
		for _, pair := range [2][2]instances.Term{{a, b}, {b, a}} {
			x, y := pair[0], pair[1]
			rep := replacement{variable: x.Var, by: y.Var, scale: -y.Coef / x.Coef, offset: r.Lower / x.Coef}
			if !used[x.Var] && !used[y.Var] && p.handBoundsOver(rep) {
				replacements = append(replacements, rep)
				used[x.Var], used[y.Var] = true, true
				release(r)
			}
		}
	}
	p.dropReleased()
	p.substitute(replacements)
}

// handBoundsOver makes the replacing variable keep the replaced one within its bounds and its type,
// and reports whether that is possible.
func (p *presolver) handBoundsOver(r replacement) bool {
	x, y := p.Variables[r.variable], &p.Variables[r.by]
	if x.Integer && !(y.Integer && whole(r.scale) && whole(r.offset)) || max(math.Abs(r.scale), 1/math.Abs(r.scale)) > maxRatio {
		return false
	}
	a, b := (x.Lower-r.offset)/r.scale, (x.Upper-r.offset)/r.scale
	lower, upper := min(a, b), max(a, b)
	if y.Integer {
		lower, upper = wholeWithin(lower, upper, harmless/min(1, math.Abs(r.scale)))
	}
	lower, upper = max(lower, y.Lower), min(upper, y.Upper)
	if lower > upper {
		return false
	}
	y.Lower, y.Upper = lower, upper
	return true
}
