package lp

import (
	"strings"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	word
	number
	atMost
	atLeast
	equal
	arrow
	symbol // one of + - * ^ / [ ] :
)

type token struct {
	kind tokenKind
	text string
	line int
	// first says that nothing comes before it on its line, and indented that white space does.
	first, indented bool
}

func (t token) is(symbolText string) bool { return t.kind == symbol && t.text == symbolText }

func (t token) isSign() bool { return t.is("+") || t.is("-") }

func (t token) isRelation() bool { return t.kind == atMost || t.kind == atLeast || t.kind == equal }

// A lexer cuts a text into tokens. Copying it saves its position.
type lexer struct {
	text     string
	position int
	line     int
}

// endsWord marks the bytes that cannot continue a name.
var endsWord = func() (table [256]bool) {
	for _, c := range []byte(" \t\r\n\f\v\\+-*^<>=:[]") {
		table[c] = true
	}
	return table
}()

func (l *lexer) next() token {
	t := l.skipSpace()
	rest := l.text[l.position:]
	if rest == "" {
		return t
	}
	length := 1
	switch c := rest[0]; {
	case isDigit(c) || c == '.':
		t.kind, length = number, numberLength(rest)
	case c == '<' || c == '>' || c == '=':
		t.kind, length = relation(rest)
	case strings.HasPrefix(rest, "->"):
		t.kind, length = arrow, 2
	case endsWord[c] || c == '/':
		t.kind = symbol
	default:
		t.kind, length = word, wordLength(rest)
	}
	t.text = rest[:length]
	l.position += length
	return t
}

// skipSpace passes white space and comments, and returns the place of the next token.
func (l *lexer) skipSpace() token {
	t := token{first: l.position == 0}
	for inComment := false; l.position < len(l.text); l.position++ {
		switch c := l.text[l.position]; {
		case c == '\n':
			l.line++
			t.first, t.indented, inComment = true, false, false
		case c == '\\':
			inComment = true
		case inComment:
		case c == ' ' || c == '\t' || c == '\r' || c == '\f' || c == '\v':
			t.indented = true
		default:
			t.line = l.line
			return t
		}
	}
	t.line, t.first = l.line, true
	return t
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// numberLength takes stray points and decimal commas in, so that they fail as a number
// instead of starting a name.
func numberLength(text string) int {
	digitAt := func(n int) bool { return n < len(text) && isDigit(text[n]) }
	n := 0
	for n < len(text) {
		switch c := text[n]; {
		case isDigit(c) || c == '.' || c == ',' && digitAt(n+1):
			n++
		case (c == 'e' || c == 'E') && digitAt(n+1):
			n += 2
		case (c == 'e' || c == 'E') && digitAt(n+2) && (text[n+1] == '+' || text[n+1] == '-'):
			n += 3
		default:
			return n
		}
	}
	return n
}

func relation(text string) (tokenKind, int) {
	switch text[:min(2, len(text))] {
	case "<=", "=<":
		return atMost, 2
	case ">=", "=>":
		return atLeast, 2
	case "==":
		return equal, 2
	}
	return [...]tokenKind{atMost, equal, atLeast}[text[0]-'<'], 1
}

// wordLength counts a subscript such as [1,-2] as part of the name that it is attached to.
func wordLength(text string) int {
	n := 1
	for n < len(text) {
		if text[n] == '[' {
			end := strings.IndexAny(text[n:], "] \t\r\n\\*^")
			if end < 0 || text[n+end] != ']' {
				break
			}
			n += end
		} else if endsWord[text[n]] {
			break
		}
		n++
	}
	return n
}
