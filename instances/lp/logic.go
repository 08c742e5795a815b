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
	trial := p.lexer
	value, after := trial.next(), trial.next()
	if after.kind == atMost && strings.HasPrefix(trial.text[trial.position:], "-") && after.line == value.line {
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
	trial := p.lexer
	return p.atLabel() && trial.next().is(":")
}

// parseSet reads "name: S1:: x:1 y:2", with or without the name.
func (p *parser) parseSet() {
	start, name := p.token, ""
	if !p.atSetType() {
		name = p.parseLabel()
	}
	order := map[string]int{"S1": 1, "S2": 2}[strings.ToUpper(p.token.text)]
	if order == 0 || !p.atSetType() {
		p.expected("S1:: or S2::")
	}
	for range len("S::") {
		p.advance()
	}
	var members []files.Member
	for p.atMember() {
		if !p.index.Has(p.token.text) {
			p.fail(p.token, "%q is in a set but occurs nowhere before", p.token.text)
		}
		j := p.parseVariable()
		p.advance()
		members = append(members, files.Member{Var: j, Weight: p.parseSigns() * p.parseNumber()})
	}
	set, err := files.OrderedSet(name, order, members)
	if err != nil {
		p.fail(start, "%v", err)
	}
	p.problem.Sets = append(p.problem.Sets, set)
}

func (p *parser) atMember() bool {
	trial := p.lexer
	weight := trial.next()
	return p.atLabel() && (weight.kind == number || weight.isSign())
}
