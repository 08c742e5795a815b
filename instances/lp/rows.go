package lp

import (
	"math"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// parseRow reads "sum ≤ value", "value ≤ sum" or "value ≤ sum ≤ value", with any relation,
// and perhaps after "binary = value ->". Xpress also writes its ordered sets as rows.
func (p *parser) parseRow() {
	start := p.token
	mayBeSection := false
	if p.atLabelSpeltAs(bounds) {
		p.boundsLabel = start
		mayBeSection = !p.indentedAsEntry() || p.lexer.peek().first
	}
	r := instances.Row{Name: p.parseLabel(), Lower: math.Inf(-1), Upper: math.Inf(1)}
	if r.Name != "" && p.token.is(":") {
		p.advance() // MOSEK doubles the colon of a row with two sides
	}
	r.If = p.parseIndicator()
	var left tokenKind
	if p.atLeftSide() {
		value := p.parseValue()
		left = mirrored(p.token.kind)
		p.setSide(p.advance(), left, value, &r.Lower, &r.Upper)
	}
	r.Body = p.parseExpression(false)
	if p.token.kind == equal && left == endOfFile && setOrder(p.ahead) > 0 {
		p.parseSetAsRow(r)
		return
	}
	if p.boundsLabel.kind == word && p.token.isFree() {
		p.fail(p.token, "%q cannot be in a row, and %q on line %d is read as the name of one: remove that colon",
			p.token.text, p.boundsLabel.text+":", p.boundsLabel.line)
	}
	p.parseRightSide(left, &r.Lower, &r.Upper)
	switch {
	case p.token.kind == arrow:
		p.fail(p.token, "an indicator row must start with a binary, = and 0 or 1")
	case !p.token.first && !p.atLabel():
		p.fail(p.token, "found %.40q after the end of a row: its right side must be one number", p.token.text)
	}
	if mayBeSection && len(r.Body.Linear) == 1 && len(r.Body.Products) == 0 {
		p.warn(start, "%q is read as the name of a row, and not as the section: remove the colon, or rename the row", r.Name+":")
	}
	p.problem.Rows = files.Append(p.problem.Rows, r)
}

// atLabelSpeltAs reports whether a label comes next that could also be the keyword of a section.
func (p *parser) atLabelSpeltAs(s section) bool {
	if !p.atLabel() {
		return false
	}
	spelt, _ := p.keywordAt(p.token, p.ahead)
	return spelt == s
}

// atLeftSide reports whether a value and a relation come next, followed by more than one value.
func (p *parser) atLeftSide() bool {
	if !p.token.isSign() && !p.ahead.isRelation() {
		return false
	}
	lookahead := parser{lexer: p.lexer, token: p.token, ahead: p.ahead}
	lookahead.parseSigns()
	if !lookahead.atValue() || !lookahead.ahead.isRelation() {
		return false
	}
	lookahead.advance()
	lookahead.advance()
	lookahead.parseSigns()
	return !lookahead.atValue() || !lookahead.ahead.first
}

func (p *parser) atValue() bool {
	return p.token.kind == number || p.token.isInfinity()
}

// parseValue reads a signed number, which may be infinite.
func (p *parser) parseValue() float64 {
	sign := p.parseSigns()
	if p.token.isInfinity() {
		p.advance()
		return sign * math.Inf(1)
	}
	return text.Side(sign * p.parseNumber())
}

// parseRightSide reads a relation and a value, which may be missing if there was a left side.
func (p *parser) parseRightSide(left tokenKind, lower, upper *float64) {
	if !p.token.isRelation() {
		if left == endOfFile {
			p.expected("+, -, <=, >= or =")
		}
		return
	}
	relation := p.advance()
	if left != endOfFile && (left == equal || relation.kind != mirrored(left)) {
		p.fail(relation, "the two relations must both be <= or both be >=")
	}
	p.setSide(relation, relation.kind, p.parseValue(), lower, upper)
}

func mirrored(relation tokenKind) tokenKind {
	switch relation {
	case atMost:
		return atLeast
	case atLeast:
		return atMost
	}
	return relation
}

func (p *parser) setSide(at token, relation tokenKind, value float64, lower, upper *float64) {
	if relation != atMost {
		*lower = value
	}
	if relation != atLeast {
		*upper = value
	}
	if math.IsInf(*lower, 1) || math.IsInf(*upper, -1) {
		p.fail(at, "no number is %s %v; sizes from %g count as infinite", at.text, value, text.Infinity)
	}
}
