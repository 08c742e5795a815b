package lp

import "math"

// parseBound reads "x free", "x ≤ value", "value ≤ x" or "value ≤ x ≤ value", with any relation.
func (p *parser) parseBound() {
	var left token
	var value float64
	if p.token.isSign() || p.atValue() {
		value = p.parseValue()
		if !p.token.isRelation() {
			p.expected("<=, >= or =")
		}
		left = p.advance()
	}
	at := p.token
	j := p.parseVariable()
	if p.err != nil {
		return
	}
	v := &p.problem.Variables[j]
	switch {
	case left.kind != endOfFile:
		p.setSide(left, mirrored(left.kind), value, &v.Lower, &v.Upper)
	case p.token.isFree():
		p.setFree(p.advance(), j)
		return
	case !p.token.isRelation():
		p.expected("<=, >=, = or free")
	}
	p.hasLower[j] = p.hasLower[j] || givesLower(mirrored(left.kind)) || givesLower(p.token.kind)
	p.parseRightSide(mirrored(left.kind), &v.Lower, &v.Upper)
	if p.token.isSign() && !p.token.first {
		p.fail(p.token, "a bound must be one number")
	}
	if v.Upper < 0 && !p.hasLower[j] {
		p.negativeUppers = append(p.negativeUppers, at)
	}
}

// givesLower reports whether a relation, with a value on its right, bounds its left from below.
func givesLower(relation tokenKind) bool { return relation == atLeast || relation == equal }

// setFree removes a variable's bounds. An upper bound that came alone stays, since CBC writes
// "x <= 4" and then "x Free" for a variable that is unbounded below.
func (p *parser) setFree(at token, j int) {
	v := &p.problem.Variables[j]
	hasUpper := !math.IsInf(v.Upper, 1)
	switch {
	case hasUpper && !p.hasLower[j]:
		p.warn(at, "%q is free after an upper bound, which is kept as CBC means it: remove the bound if it is not meant", v.Name)
	case hasUpper || p.hasLower[j] && !math.IsInf(v.Lower, -1):
		p.warn(at, "%q is free after other bounds, which are dropped", v.Name)
		v.Upper = math.Inf(1)
	}
	v.Lower = math.Inf(-1)
	p.hasLower[j] = true
}

func (p *parser) warnOfNegativeUppers() {
	for _, at := range p.negativeUppers {
		if j, _ := p.index.Find(at.text); !p.hasLower[j] && p.problem.Variables[j].Upper < 0 {
			p.warn(at, "%q has a negative upper bound, and its lower bound stays 0: "+
				"write -inf <= %s if it has none", at.text, at.text)
		}
	}
}
