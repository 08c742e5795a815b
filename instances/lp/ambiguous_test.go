package lp

import (
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances/internal/filetest"
)

// ambiguities has texts that programs write or read in different ways. Each must give a model whose
// description contains want, with the one warning that contains warning, or with none.
var ambiguities = []struct{ text, want, warning string }{
	// Labels.
	{"min total-cost: x\nst\n 2nd: x >= 1\n a-b : x <= 5\n1e3x[a:b]+.5:x<=6\nend",
		"2nd: +1·x in [1,+∞]; a-b: +1·x in [-∞,5]; 1e3x[a:b]+.5: +1·x", ""},
	{"min\n y\n +x[a:b]\nend", "min +1·y +1·x[a:b];", ""},
	{"min\nst\n c:: -5 < x + y < 5\nend", "c: +1·x +1·y in [-5,5]", ""},

	// Keywords with a colon.
	{"Maximize:\n x + y\nSubject To:\n c: x <= 1\nBinaries:\n x\nGeneral: y\nEnd:",
		"max +1·x +1·y; c: +1·x in [-∞,1]; x int[0,1]; y int[0,+∞]", ""},
	{"min: x\nst: x >= 1\nend", "min +1·x; : +1·x in [1,+∞]", ""},
	{"min\n x\nst\n x <= 2\nBounds:\n x >= -7\nend", "x[-7,+∞]", `line 5: "Bounds:" is read as the section`},
	{"min\n x\nst\n bounds:\n x >= -7\nend",
		"bounds: +1·x in [-7,+∞]; x[0,+∞]", `line 4: "bounds:" is read as the name of a row`},
	{"min\n x\nst\nBounds: x >= -7\nend", "Bounds: +1·x in [-7,+∞]", "is read as the name of a row"},
	{"min\nmax:\nx\nst\nbounds:\nx + y >= 1\ngen:\nx <= 4\nend:\ny <= 2\nend",
		"min +1·x; bounds: +1·x +1·y in [1,+∞]; gen: +1·x in [-∞,4]; end: +1·y", ""},
	{"Maximize: x + y\nSubject To: x + y <= 1\nBinary: x\nGeneral: y\nEnd", "in [-∞,1]; x int[0,1]; y int[0,+∞]", ""},
	{"max: x + y\nst:\n gen: x <= 1\n Generals: x y\nend", "gen: +1·x in [-∞,1]; x int[0,+∞]; y int[0,+∞]", ""},
	{"min\n x\nst\n x >= -1\n Bounds:\n x free\nend", "x[-∞,+∞]", `line 5: "Bounds:" is read as the section`},
	{"min\n x + y\nsos\n bin: S1:: x:1 y:2\nBinary: x y\nend", "y int[0,1]; bin: S1[0 1]", ""},
	{"min\n gen: x\nst\n bin: x\n + y >= 1\nend", "min +1·x; bin: +1·x +1·y in [1,+∞]; x[0,+∞]; y[0,+∞]", ""},
	{"min\n x + y;\nst\n x + y >= 1\nend", "min +1·x +1·y;;", `line 2: the semicolon in "y;" is read as part of the name`},

	// Variables that are spelt as keywords.
	{"min\n gen\nsubject to\n gen >= 2\nend", "min +1·gen; : +1·gen in [2,+∞]", `line 2: "gen" is read as a variable`},
	{"max\nend\nst\nend <= 2\nEnd", "max +1·end; : +1·end in [-∞,2]", "is read as a variable"},
	{"min\n x + 2\n bin\nbounds\n bin >= 1\nend", "min +1·x +2·bin;", "is read as a variable"},
	{"min\n gen + x\nst\n bin - x >= 0\n st + x >= 1\nbounds\nmax <= 4\nsos free\nend",
		"gen[0,+∞]; x[0,+∞]; bin[0,+∞]; st[0,+∞]; max[0,4]; sos[-∞,+∞]", ""},
	{"min\ngen\nbounds\ngen >= 3\nend", "min 0; gen[3,+∞]", `line 2: "gen" is read as a section`},
	{"min\n bound - x\nend", "min +1·bound -1·x;", ""},
	{"min\n bins + int\ngeneral\nbins\nint\nend", "bins int[0,+∞]; int int[0,+∞]", ""},
	{"min\n x + 2\nst\n -x >= -1\nbounds -1 <= x\nend", "min 2 +1·x; : -1·x in [-1,+∞]; x[-1,+∞]", ""},
	{"min\nst\nbounds\nend", "min 0", ""},
	{" min\n x + bin\n general\n bin\n x\n end", "bin int[0,+∞]", "is read as a variable"},

	// Hyphens.
	{"min\n 2 a-1 + a-2\nst\n a-1 + a-2 >= 1\nend",
		"min +2·a-1 +1·a-2;", `line 2: the hyphen in "a-1", and any like it, is read as part of a name`},
	{"min\n go(a-b) + x-ray\ngeneral\n x-ray\nsemi-continuous\nend", "go(a-b)[0,+∞]; x-ray int[0,+∞]", "part of a name"},
	{"min\n 2 x-y\nst\n x-y >= 1\n x <= 3\nend", "min +2·x -1·y;", `the hyphen in "x-y", and any like it, is read as a minus`},
	{"min\n x-1\nend", "min -1 +1·x;", "is read as a minus"},
	{"min\n a-1+a-2\nst\n a-1+a-2 >= 1\nend", "min -3 +2·a;", "is read as a minus"},
	{"min\n x+y-z\nend", "min +1·x +1·y -1·z;", ""},
	{"min\n x-2 y\nend", "min +1·x -2·y;", ""},

	// Bounds.
	{"min\nbounds\nx <= 4\n x Free\nend", "x[-∞,4]", `line 4: "x" is free after an upper bound, which is kept`},
	{"min\nbounds\n 1 <= x <= 4\n x free\nend", "x[-∞,+∞]", "which are dropped"},
	{"min\nbounds\n x free\n x <= -4\n y <= -1\n y >= -2\nend", "x[-∞,-4]; y[-2,-1]", ""},
	{"min\nbounds\n x <= -4\nend", "x[0,-4]", "its lower bound stays 0"},

	// Lists and sets.
	{"min\nx\nbinary\nx\ny\nend", "y int[0,1]", `line 5: "y" is declared binary but occurs nowhere before`},
	{"min\n x\nSOS\n s: S1:: x:1 y:2\nend", "s: S1[0 1]", "is in a set but occurs nowhere before"},
	{"min\n a + b + c\nSemicontinuous\na\nsemi continuous\n b\ns.c.\n c\nend", "a semi[0,+∞]; b semi[0,+∞]; c semi[0,+∞]", ""},
	{"min\n a + b + c\nints\n a\nbins\n b\nSemi-Integer\n c\nend", "a int[0,+∞]; b int[0,1]; c int semi[0,+∞]", ""},
	{"min\n a + b\nsemi integers\n a >= 3\nsemis\n b >= 4\nbounds\n b >= 1\nend", "a int semi[3,+∞]; b[4,+∞]", ""},
	{"min\nst\n s: 2 x + y = S2\nend", "s: S2[1 0]", "is read as an ordered set"},
	{"min\nst\nLazy Constraints 2\n x <= 1\nend", ": +1·x in [-∞,1]", ""},

	// Constants, and text beside the model.
	{"min\n 1e16 + 1 - 1e16\nst\n x - 10000000000000001 + 1e16 >= 0\nend", "min 1; : -1 +1·x in", ""},
	{"min\n 0.1 + 0.2 + 0.3\nend", "min 0.6000000000000001", ""},
	{"min\n x\n\\* constant term = 7 *\\\nend", "min +1·x;", "line 3: a comment gives the objective a constant"},
	{"min\n x\nend\nGeneral notes: x is small.", "min +1·x; x[0,+∞]", "line 4: the text after End is left out"},
}

func TestReadWarnsWhereItChooses(t *testing.T) {
	for _, c := range ambiguities {
		p, err := Read(strings.NewReader(c.text))
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		got := filetest.Describe(p)
		if !strings.Contains(got, c.want) {
			t.Errorf("%q\ngot  %s\nwant %s", c.text, got, c.want)
		}
		if len(p.Warnings) != min(len(c.warning), 1) || !strings.Contains(strings.Join(p.Warnings, ""), c.warning) {
			t.Errorf("%q: got the warnings %q, want %q", c.text, p.Warnings, c.warning)
		}
	}
}
