package lp

import (
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

func (p *parser) atLabel() bool {
	return (p.token.kind == word || p.token.kind == number) && p.ahead.is(":")
}

func (p *parser) parseLabel() string {
	if !p.atLabel() {
		return ""
	}
	name := p.advance()
	if err := text.CheckName(name.text); err != nil {
		p.fail(name, "%v", err)
	}
	p.advance()
	return strings.Clone(name.text)
}

// parseVariable returns the index of the variable that the current token names, which it adds if it is new.
func (p *parser) parseVariable() int {
	switch {
	case p.token.kind == word && p.section() == noSection:
	case p.token.kind == word && (p.indentedAsEntry() || p.keywordEndsObjective()):
		p.warnOfKeywordAsVariable()
	default:
		p.expected("a variable")
		return 0
	}
	t := p.advance()
	if j, known := p.index.Find(t.text); known {
		return j
	}
	return p.addVariable(t)
}

func (p *parser) warnOfKeywordAsVariable() {
	p.warn(p.token, "%q is read as a variable, and not as the keyword of a section", p.token.text)
}

// addVariable adds the variable that the token before the current one names, and returns its index.
func (p *parser) addVariable(t token) int {
	if fault := nameFault(t.text); fault != "" {
		p.fail(t, "%.40q %s", t.text, fault)
	}
	if strings.HasSuffix(t.text, ";") && p.token.first {
		p.warn(t, "the semicolon in %.40q is read as part of the name: remove it if it is meant to end a statement", t.text)
	}
	name := strings.Clone(t.text)
	j := len(p.problem.Variables)
	p.index.Add(name, j)
	p.problem.Variables = files.Append(p.problem.Variables, instances.Variable{Name: name, Upper: math.Inf(1)})
	p.hasLower = append(p.hasLower, false)
	return j
}

// nameFault says why a word is more likely a mistake than the name of a variable.
func nameFault(name string) string {
	if spellsInfinity(name) || strings.EqualFold(name, "nan") {
		return "is not a finite number"
	}
	if !utf8.ValidString(name) {
		return "is not valid UTF-8: save the file as UTF-8"
	}
	if strings.Count(name, "(") != strings.Count(name, ")") {
		return "has an unmatched parenthesis: sums must be multiplied out, and a name cannot hold + - * or a space"
	}
	for _, r := range name {
		if !unicode.IsPrint(r) || r >= utf8.RuneSelf && looksLikeArithmetic(r) {
			return fmt.Sprintf("has the character %U, which cannot be in a name", r)
		}
	}
	return ""
}

func looksLikeArithmetic(r rune) bool {
	return unicode.In(r, unicode.Sm, unicode.Pd) || strings.ContainsRune("²³·½¼¾", r)
}

func spellsInfinity(text string) bool {
	return strings.EqualFold(text, "inf") || strings.EqualFold(text, "infinity")
}
