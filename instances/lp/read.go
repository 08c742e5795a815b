// Package lp reads and writes the LP format of CPLEX and Gurobi.
package lp

import (
	"fmt"
	"io"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// Read reads a model. An error in its text is an [*instances.FileError].
func Read(r io.Reader) (*instances.Problem, error) {
	content, err := text.Read(r)
	if err != nil {
		return nil, err
	}
	p := &parser{}
	p.lexer = lexer{text: content, line: 1}
	p.advance()
	p.advance()
	if p.parseFile(); p.err != nil {
		return nil, p.err
	}
	for _, j := range p.binaries {
		v := &p.problem.Variables[j]
		v.Lower, v.Upper = max(v.Lower, 0), min(v.Upper, 1)
	}
	for _, at := range p.indicators {
		if j, _ := p.index.Find(at.text); !p.problem.Variables[j].IsBinary() {
			return nil, &instances.FileError{Line: at.line, Cause: fmt.Sprintf("the indicator %q is not binary", at.text)}
		}
	}
	if err := p.problem.Validate(); err != nil {
		return nil, &instances.FileError{Line: p.token.line, Cause: err.Error()}
	}
	problem := p.problem // a copy, which does not keep the text alive
	return &problem, nil
}

// A parser looks at one token and can see the next. After an error it sees the end of the file,
// which ends all loops.
type parser struct {
	lexer        lexer
	token, ahead token
	err          error

	problem    instances.Problem
	index      files.Index
	binaries   []int
	indicators []token
	scratch    instances.Quadratic
}

func (p *parser) advance() token {
	t := p.token
	if p.err == nil {
		p.token, p.ahead = p.ahead, p.lexer.next()
	}
	return t
}

func (p *parser) fail(at token, format string, args ...any) {
	if p.err == nil {
		p.err = &instances.FileError{Line: at.line, Cause: fmt.Sprintf(format, args...)}
		p.token, p.ahead = token{}, token{}
	}
}

// expected reports that the current token is not what has to come.
func (p *parser) expected(what string) {
	if p.token.kind == endOfFile {
		p.fail(p.token, "the file ends where %s should be: it may be cut off", what)
	} else {
		p.fail(p.token, "expected %s, found %.40q", what, p.token.text)
	}
}

type section uint8

const (
	noSection section = iota
	minimize
	maximize
	constraints
	bounds
	binaries
	generals
	semis
	sets
	unsupported
	end
)

// keywords holds the first words of the sections, and seconds the word that has to follow some.
var (
	keywords = map[string]section{
		"min": minimize, "minimize": minimize, "minimise": minimize, "minimum": minimize,
		"max": maximize, "maximize": maximize, "maximise": maximize, "maximum": maximize,
		"subject": constraints, "such": constraints, "st": constraints, "st.": constraints, "s.t.": constraints,
		"lazy": constraints, "user": constraints,
		"bound": bounds, "bounds": bounds,
		"bin": binaries, "binary": binaries, "binaries": binaries,
		"gen": generals, "general": generals, "generals": generals, "integer": generals, "integers": generals,
		"semi": semis, "semis": semis, "sos": sets, "pwlobj": unsupported,
		"end": end,
	}
	seconds = map[string]string{"subject": "to", "such": "that", "lazy": "constraints", "user": "cuts"}
)

// section returns the section that the current token starts, if any. A keyword is first on its
// line. It is no keyword as a row's name, nor if it is indented and names a known variable.
func (p *parser) section() section {
	t := p.token
	if t.kind != word || !t.first || len(t.text) > len("binaries") || p.ahead.is(":") {
		return noSection
	}
	lower := strings.ToLower(t.text)
	s := keywords[lower]
	if s == noSection {
		return noSection
	}
	if t.indented && p.index.Has(t.text) {
		return noSection
	}
	if second, needed := seconds[lower]; needed && !strings.EqualFold(p.ahead.text, second) {
		return noSection
	}
	return s
}

func (p *parser) inSection() bool { return p.token.kind != endOfFile && p.section() == noSection }

func (p *parser) parseFile() {
	s := p.section()
	if s != minimize && s != maximize {
		p.expected("Minimize or Maximize")
		return
	}
	p.advance()
	p.problem.Maximize = s == maximize
	p.parseObjective()
	for p.err == nil {
		s = p.section()
		if s == noSection {
			p.expected("End")
		}
		keyword := p.advance()
		if _, twoWords := seconds[strings.ToLower(keyword.text)]; twoWords {
			p.advance()
		}
		if s == end {
			if p.token.kind != endOfFile {
				p.fail(p.token, "there is more text after End")
			}
			return
		}
		p.parseSection(s, keyword)
	}
}

func (p *parser) parseSection(s section, keyword token) {
	switch {
	case s == minimize || s == maximize:
		p.fail(keyword, "a second objective is not supported")
	case s == generals && !p.token.first && strings.EqualFold(p.token.text, "constraints"):
		p.fail(keyword, "general constraints are not supported")
	case s == semis && p.token.is("-") && strings.EqualFold(p.ahead.text, "continuous"):
		p.advance()
		p.advance()
	}
	for p.inSection() {
		switch s {
		case constraints:
			p.parseRow()
		case bounds:
			p.parseBound()
		case binaries, generals, semis:
			p.parseDeclaration(s)
		case sets:
			p.parseSet()
		default:
			p.fail(keyword, "the section %s is not supported", keyword.text)
		}
	}
	// Some writers do not indent their lists of integers.
	if p.index.Has(p.token.text) && (s == binaries || s == generals || s == semis) && p.section() != end {
		p.fail(p.token, "%q may be a variable or a section: indent the variable, or spell the section another way", p.token.text)
	}
}

func (p *parser) parseDeclaration(s section) {
	j, known := p.index.Find(p.token.text)
	switch {
	case p.token.kind != word:
		p.expected("a variable")
	case !known:
		kind := map[section]string{binaries: "binary", generals: "integer", semis: "semi-continuous"}[s]
		p.fail(p.token, "%q is declared %s but occurs nowhere before", p.token.text, kind)
	case s == semis:
		p.problem.Variables[j].Semi = true
	default:
		if p.problem.Variables[j].Integer = true; s == binaries {
			p.binaries = append(p.binaries, j)
		}
	}
	p.advance()
}

func (p *parser) atLabel() bool {
	return (p.token.kind == word || p.token.kind == number) && p.ahead.is(":")
}

func (p *parser) parseLabel() string {
	if !p.atLabel() {
		return ""
	}
	name := p.advance()
	if fault := text.NameFault(name.text); fault != "" {
		p.fail(name, "%s", fault)
	}
	p.advance()
	return strings.Clone(name.text)
}

// parseVariable returns the index of the variable that the current token names.
func (p *parser) parseVariable() int {
	if p.token.kind != word || p.section() != noSection {
		p.expected("a variable")
		return 0
	}
	t := p.advance()
	j, known := p.index.Find(t.text)
	if !known {
		if fault := nameFault(t.text); fault != "" {
			p.fail(t, "%.40q %s", t.text, fault)
		}
		name := strings.Clone(t.text)
		j = len(p.problem.Variables)
		p.index.Add(name, j)
		p.problem.Variables = files.Append(p.problem.Variables, instances.Variable{Name: name, Upper: math.Inf(1)})
	}
	return j
}

// nameFault says why a word is more likely a mistake than the name of a variable.
func nameFault(name string) string {
	if isInfinity(name) || strings.EqualFold(name, "nan") {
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

func isInfinity(text string) bool {
	return strings.EqualFold(text, "inf") || strings.EqualFold(text, "infinity")
}
