package lp

import "strings"

// A threshold is the least value other than 0 that Xpress's "x >= 2" allows a semi-continuous variable.
type threshold struct {
	variable int
	value    float64
}

// listRoles says, for messages, what each section makes of the variables that it lists.
var listRoles = [...]string{
	binaries: "declared binary", generals: "declared integer",
	semis: "declared semi-continuous", semiIntegers: "declared semi-integer", sets: "in a set",
}

// parseList reads the variables of a section that gives them a type.
func (p *parser) parseList() {
	p.parseEach(p.parseDeclaration)
	// Some writers do not indent their lists.
	if p.index.Has(p.token.text) && p.section() != end {
		p.fail(p.token, "%q may be a variable or a section: indent the variable, or spell the section another way", p.token.text)
	}
}

func (p *parser) parseDeclaration() {
	if keyword, _ := p.keywordAt(p.token, p.ahead); keyword != noSection && p.headersIndented {
		p.warnOfKeywordAsVariable()
	}
	j := p.parseListedVariable()
	if p.err != nil {
		return
	}
	v := &p.problem.Variables[j]
	v.Integer = v.Integer || p.current != semis
	switch p.current {
	case binaries:
		p.binaries = append(p.binaries, j)
	case semis, semiIntegers:
		v.Semi = true
		if p.token.kind == atLeast {
			p.advance()
			p.thresholds = append(p.thresholds, threshold{j, p.parseNumber()})
		}
	}
}

// parseListedVariable reads a variable in a list or a set. JuMP lists variables that occur nowhere
// else, so a new name is only suspect, unless it looks like a slip that would change the model.
func (p *parser) parseListedVariable() int {
	t := p.token
	if t.kind != word || p.index.Has(t.text) {
		return p.parseVariable()
	}
	beforeComma, _, _ := strings.Cut(strings.TrimRight(t.text, ";"), ",")
	placedAsKeyword := t.first && !t.indented && p.ahead.first && p.ahead.indented
	switch {
	case p.index.Has(beforeComma):
		p.fail(t, "%.40q is no variable: separate the names of a list by spaces alone", t.text)
	case placedAsKeyword && p.index.Has(p.ahead.text):
		p.fail(t, "%.40q is neither a variable nor a section that is supported", t.text)
	default:
		p.warn(t, "%.40q is %s but occurs nowhere before: it is unused, or misspelt", t.text, listRoles[p.current])
	}
	return p.parseVariable()
}

// applyDeclarations combines the types of variables with their bounds.
func (p *parser) applyDeclarations() {
	for _, t := range p.thresholds {
		v := &p.problem.Variables[t.variable]
		v.Semi = v.Semi && v.Lower <= 0 // beside a threshold, a positive lower bound rules 0 out
		v.Lower = max(v.Lower, t.value)
	}
	for _, j := range p.binaries {
		v := &p.problem.Variables[j]
		v.Lower, v.Upper = max(v.Lower, 0), min(v.Upper, 1)
	}
}
