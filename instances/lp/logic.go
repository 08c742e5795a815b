package lp

import (
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
)

// parseIndicator reads "binary = value ->" if that comes next.
func (p *parser) parseIndicator() *instances.Indicator {
	if p.token.kind != word || p.ahead.kind != equal {
		return nil
	}
	lookahead := p.lexer
	value := lookahead.next()
	after := lookahead.next()
	if after.kind == atMost && strings.HasPrefix(lookahead.text[lookahead.position:], "-") && after.line == value.line {
		p.fail(after, "an indicator row with <- or <-> is not supported")
	}
	if value.kind != number || after.kind != arrow {
		return nil
	}
	p.indicators = append(p.indicators, p.token)
	condition := &instances.Indicator{Var: p.parseVariable()}
	p.advance()
	if number := p.parseNumber(); number == 1 {
		condition.Value = 1
	} else if number != 0 {
		p.fail(value, "an indicator's value must be 0 or 1")
	}
	p.advance()
	return condition
}

// atSetType reports whether "S1::" or "S2::" comes next.
func (p *parser) atSetType() bool {
	return p.atLabel() && p.lexer.peek().is(":")
}

// setOrder returns 1 for S1, 2 for S2, and 0 for any other token.
func setOrder(t token) int {
	switch t.text {
	case "S1", "s1":
		return 1
	case "S2", "s2":
		return 2
	}
	return 0
}

// parseSet reads "name: S1:: x:1 y:2", with or without the name.
func (p *parser) parseSet() {
	start := p.token
	name := ""
	if !p.atSetType() {
		name = p.parseLabel()
	}
	order := setOrder(p.token)
	if order == 0 || !p.atSetType() {
		p.expected("S1:: or S2::")
	}
	for range len("S::") {
		p.advance()
	}
	var members []files.Member
	for p.atMember() {
		j := p.parseListedVariable()
		p.advance()
		members = append(members, files.Member{Var: j, Weight: p.parseSigns() * p.parseNumber()})
	}
	p.addSet(start, name, order, members)
}

// parseSetAsRow reads the "= S1" or "= S2" that makes a row a set, whose weights are the row's coefficients.
func (p *parser) parseSetAsRow(r instances.Row) {
	p.advance()
	kind := p.advance()
	isWeightedList := r.If == nil && len(r.Body.Products) == 0 && r.Body.Constant == 0
	if kind.text[0] != 'S' || p.index.Has(kind.text) || !isWeightedList {
		p.fail(kind, "expected a number, found %q", kind.text)
	}
	p.warn(kind, "a row that equals %s is read as an ordered set, as Xpress means it", kind.text)
	var members []files.Member
	for _, t := range r.Body.Linear {
		members = append(members, files.Member{Var: t.Var, Weight: t.Coef})
	}
	p.addSet(kind, r.Name, setOrder(kind), members)
}

func (p *parser) addSet(at token, name string, order int, members []files.Member) {
	if err := files.AddSet(&p.problem, name, order, members); err != nil {
		p.fail(at, "%v", err)
	}
}

func (p *parser) atMember() bool {
	weight := p.lexer.peek()
	return p.atLabel() && (weight.kind == number || weight.isSign())
}
