package lp

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/parabolic/parabolic/instances"
)

// describe prints a model on one line, with its terms in a fixed order.
func describe(p *instances.Problem) string {
	sum := func(q instances.Quadratic) string {
		q = q.Simplified()
		text := fmt.Sprint(q.Constant + 0)
		for _, t := range q.Linear {
			text += fmt.Sprintf(" %+g·%s", t.Coef, p.Variables[t.Var].Name)
		}
		for _, t := range q.Products {
			text += fmt.Sprintf(" %+g·%s·%s", t.Coef, p.Variables[t.I].Name, p.Variables[t.J].Name)
		}
		return strings.TrimPrefix(text, "0 ")
	}
	parts := []string{map[bool]string{false: "min ", true: "max "}[p.Maximize] + sum(p.Objective)}
	for _, r := range p.Rows {
		parts = append(parts, fmt.Sprintf("%s: %s in [%g,%g]", r.Name, sum(r.Body), r.Lower, r.Upper))
	}
	for _, v := range p.Variables {
		parts = append(parts, fmt.Sprintf("%s%s[%g,%g]", v.Name, map[bool]string{true: " int"}[v.Integer], v.Lower, v.Upper))
	}
	return strings.ReplaceAll(strings.Join(parts, "; "), "Inf", "∞")
}

// dialects pairs texts with what their description must contain.
var dialects = []struct{ text, want string }{
	{"MAXIMISE\n obj: 2x + 3 * y - - z + 4 - .5e1\nEND", "max -1 +2·x +3·y +1·z; x[0,+∞]"},
	{"min\nend", "min 0"},
	{"min\n 2 e1 + 2e1 x + 1.E+2y + x\nend", "min +2·e1 +21·x +100·y;"},
	{"\ufeff\\ note\r\nmin\r\n x\u00a0+ y \\ + z\r\nend\r\n", "min +1·x +1·y;"},
	{"min\r x \\ note\r + y\rend", "min +1·x +1·y;"},
	{"min\n [ x^2 + 2 x ^2 + 4 x ^ 2 + 8 x * x ] / 2\nend", "min +7.5·x·x;"},
	{"min\n x - [2x*y - 4 y^2]/2 + [ 6 y x ] / 2 + [ ] / 2\nend", "min +1·x +2·x·y +2·y·y;"},
	{"min\nst\n q: -[ x * y ] + [ 4 x^2 ] / 2 + 1 <= 3\nend", "q: 1 +2·x·x -1·x·y in [-∞,3]"},
	{"min\ns.t.\n x < 1\n x =< 2\n x > 3\n x => 4\n x == 5\nend", "[-∞,1]; : +1·x in [-∞,2]; : +1·x in [3,+∞]; : +1·x in [4,+∞]; : +1·x in [5,5]"},
	{"min\nsuch that\n a: -1 <= x - y <= 2\n b: 5 >= x >= -5\n 7: 3 <= 2 x\nend", "a: +1·x -1·y in [-1,2]; b: +1·x in [-5,5]; 7: +2·x in [3,+∞]"},
	{"min\nSubject To\nc:\n+1 x\n-2 y\n>= -3\n\nd: >= -1\ne: 0 <= 1\nend", "c: +1·x -2·y in [-3,+∞]; d: 0 in [-1,+∞]; e: 0 in [-∞,1]"},
	{"min\nst\n x >= 1\n - y >= -1e30\nend", ": +1·x in [1,+∞]; : -1·y in [-∞,+∞]"},
	{"min\nLazy Constraints\n a: x <= 1\nUser Cuts\n b: x <= 2\nend", "a: +1·x in [-∞,1]; b: +1·x in [-∞,2]"},
	{"min\nbounds\n a Free\n -inf <= b <= +Infinity\n c = 2\n 3 >= d\n -1 <= e\n f <= -1\n g >= -1e20\nend", "a[-∞,+∞]; b[-∞,+∞]; c[2,2]; d[0,3]; e[-1,+∞]; f[0,-1]; g[-∞,+∞]"},
	{"min\n a + b + c + d\nbinaries a b\n c\ngen\n d\nbounds\n a free\n b = 1\nend", "a int[0,1]; b int[1,1]; c int[0,1]; d int[0,+∞]"},
	{"min\n x[1,-2] + y(a_b) + z.1#$ + größe + X + x\nend", "+1·x[1,-2] +1·y(a_b) +1·z.1#$ +1·größe +1·X +1·x;"},
	{"min\n obj: end + bin\nst\nbounds: end >= 1\ngeneral\n bin\n end\nend", "bounds: +1·end in [1,+∞]; end int[0,+∞]; bin int[0,+∞]"},
	{"min\n x\nsemi-continuous\nsos\nend", "min +1·x;"},
}

func TestReadDialects(t *testing.T) {
	for _, c := range dialects {
		p, err := Read(strings.NewReader(c.text))
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
		} else if got := describe(p); !strings.Contains(got, c.want) {
			t.Errorf("%q\ngot  %s\nwant %s", c.text, got, c.want)
		}
	}
}

var faults = []struct {
	text  string
	line  int
	cause string
}{
	{"", 1, "the file ends where Minimize or Maximize should be"},
	{"\nmax: 3x;", 2, `expected Minimize or Maximize, found "max"`},
	{"min\n x\nst\n x >= 1", 4, "the file ends where End should be"},
	{"min\r\n x\r\nend\r\nx", 4, "more text after End"},
	{"min multi-objectives\nend", 1, "several objectives"},
	{"min\n x\nmax\n y\nend", 3, "a second objective"},
	{"min\n x\n c: x >= 1\nend", 3, "Subject To is missing"},
	{"min\n x y\nend", 2, "expected +, - or Subject To"},
	{"min\n x +\nend", 3, "expected a variable"},
	{"min\n 1e999 x\nend", 2, "not a finite number"},
	{"min\n nan x\nend", 2, "not a finite number"},
	{"min\n x + inf\nend", 2, "not a finite number"},
	{"min\n 1,5 x\nend", 2, "has a comma"},
	{"min\n 1.2.3 x\nend", 2, "is not a number"},
	{"min\n 1e308 x + 1e308 x\nend", 3, "too large to add up"},
	{"min\n x * y\nend", 2, "must stand inside [ ]"},
	{"min\n [ x^2\nend", 3, "expected +, - or ]"},
	{"min\n [ x^2 ]\nend", 2, "must be followed by / 2"},
	{"min\n [ x^2 ] / 4\nend", 2, "divided only by 2"},
	{"min\n [ x^3 ] / 2\nend", 2, "a power other than 2"},
	{"min\n [ x ] / 2\nend", 2, "neither squared nor multiplied"},
	{"min\n [ x * y * z ] / 2\nend", 2, "degree above two"},
	{"min\n x\xe9\nend", 2, "not valid UTF-8"},
	{"min\n x−y\nend", 2, "U+2212"},
	{"min\n x²\nend", 2, "U+00B2"},
	{"min\n 2 (x + y)\nend", 2, "unmatched parenthesis"},
	{"min\nst\n x + y\nend", 4, "expected +, -, <=, >= or ="},
	{"min\nst\n x <= y\nend", 3, "expected a number"},
	{"min\nst\n x <= 2 y\nend", 3, "its right side must be one number"},
	{"min\nst\n 1 <= x >= 0\nend", 3, "both be <= or both be >="},
	{"min\nst\n x >= 1e20\nend", 3, "count as infinite"},
	{"min\nst\n b = 1 -> x <= 0\nend", 3, "indicator rows are not supported"},
	{"min\nbounds\n 2 x <= 4\nend", 3, "expected <=, >= or ="},
	{"min\nbounds\n x fre\nend", 3, "expected <=, >=, = or free"},
	{"min\nbounds\n x <= 1 + 2\nend", 3, "a bound must be one number"},
	{"min\n x\nbinary\n y\nend", 4, "occurs nowhere before"},
	{"min\n x + bin\ngeneral\nbin\nx\nend", 4, "may be a variable or a section"},
	{"min\n x\ngeneral\n 3\nend", 4, "expected a variable"},
	{"min\n x\nGeneral Constraints\n g: x = ABS ( y )\nend", 3, "general constraints are not supported"},
	{"min\n x\nSemi-Continuous\n x\nend", 3, "Semi-continuous is not supported"},
	{"min\n x\nSOS\n s: S1:: x:1\nend", 3, "SOS is not supported"},
}

func TestReadNamesLineAndCause(t *testing.T) {
	for _, c := range faults {
		p, err := Read(strings.NewReader(c.text))
		place, ok := errors.AsType[*instances.FileError](err)
		if p != nil || !ok || place.Line != c.line || !strings.Contains(place.Cause, c.cause) {
			t.Errorf("%q: got %v, want line %d: %s", c.text, err, c.line, c.cause)
		}
	}
}

func TestReadPassesReadErrorsOn(t *testing.T) {
	broken := errors.New("broken")
	if _, err := Read(iotest.ErrReader(broken)); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range dialects {
		f.Add(c.text)
	}
	for _, c := range faults {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := Read(strings.NewReader(text))
		if err != nil {
			if place, ok := errors.AsType[*instances.FileError](err); !ok || place.Line < 1 || p != nil {
				t.Fatalf("got %v, %v", p, err)
			}
			return
		}
		if err := p.Validate(); err != nil {
			t.Fatal(err)
		}
		if checkWritable(p) == nil {
			p.Objective = p.Objective.Simplified()
			checkRoundTrip(t, p)
		}
	})
}
