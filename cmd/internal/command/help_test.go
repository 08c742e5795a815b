package command

import (
	"os"
	"strings"
	"testing"
	"unicode/utf8"
)

// tinyModel has the optimum 3.
const tinyModel = "max\n x\nbounds\n x <= 3\nend"

func TestWelcome(t *testing.T) {
	code, stdout, stderr := run(t.Context())
	if code != 2 || stdout != "" || !strings.Contains(stderr, "bnb example pooling | bnb -") || strings.Contains(stderr, "-gap") {
		t.Errorf("exit %d\nstdout: %s\nstderr: %s", code, stdout, stderr)
	}
}

func TestEverySpellingOfHelpAndVersion(t *testing.T) {
	for _, arg := range []string{"help", "-h", "-help", "--help"} {
		checkPrints(t, []string{arg}, 0, "Usage: bnb [flags] FILE", "\n  example [NAME]", "When to stop:\n  -time-limit TIME")
	}
	for _, arg := range []string{"version", "-v", "-version", "--version"} {
		if code, stdout, stderr := run(t.Context(), arg); code != 0 || stdout+stderr != "bnb "+version+"\n" {
			t.Errorf("%s: exit %d\n%s%s", arg, code, stdout, stderr)
		}
	}
}

func TestHelpOfEachVerbHasItsFlagsAndFitsATerminal(t *testing.T) {
	for _, verb := range Bnb().namedVerbs() {
		want := []string{"Usage: bnb " + verb.Name}
		for _, option := range verb.options(&Run{}) {
			want = append(want, "\n  -"+option.Name+" ")
		}
		help := checkPrints(t, []string{"help", verb.Name}, 0, want...)
		checkPrints(t, []string{verb.Name, "-h"}, 0, help)
		for line := range strings.SplitSeq(help, "\n") {
			if utf8.RuneCountInString(line) > helpWidth {
				t.Errorf("the help of %s has the long line %q", verb.Name, line)
			}
		}
	}
}

func TestAModelWithTheNameOfAVerbIsSolved(t *testing.T) {
	t.Chdir(t.TempDir())
	written(t, ".", "model.lp", tinyModel)
	for _, name := range []string{"solve", "help", "version", "example"} {
		written(t, ".", name+".nl", cubic)
		checkPrints(t, []string{name, "-AMPL"}, 0, "optimal solution")
		checkPrints(t, []string{name, "-v"}, 0, "bnb "+version)
		written(t, ".", name, tinyModel)
		checkPrints(t, []string{name}, 0, "Objective  3")
		checkPrints(t, []string{name, "-json", "-threads", "1"}, 0, `"objective":3`)
	}
	checkPrints(t, []string{"solve", "model.lp"}, 0, "Model      model.lp")
	checkPrints(t, []string{"solve", "help"}, 0, "Model      help")
	checkPrints(t, []string{"help", "check"}, 0, "Usage: bnb check")
	checkPrints(t, []string{"example", "pooling"}, 0, "Maximize")

	t.Chdir(t.TempDir())
	if err := os.Mkdir("example", 0o700); err != nil {
		t.Fatal(err)
	}
	checkPrints(t, []string{"example"}, 0, "pooling")
}

func TestMistakesNameWhatWasMeant(t *testing.T) {
	t.Chdir(t.TempDir())
	written(t, ".", "m.lp", tinyModel)
	for _, c := range []struct {
		args string
		code int
		// end is how the message's first line ends.
		end string
	}{
		{"-thraeds 2 m.lp", 2, "there is no flag -thraeds; did you mean -threads?"},
		{"--Time_Limit=2 m.lp", 2, "did you mean -time-limit?"},
		{"-timelimit 2 m.lp", 2, "did you mean -time-limit?"},
		{"-checkp a m.lp", 2, "did you mean -checkpoint or -checkpoint-every?"},
		{"-tolerance 1e-8 m.lp", 2, "did you mean -feasibility-tolerance?"},
		{"-mipgap 0.1 m.lp", 2, "did you mean -gap?"},
		{"-output a m.lp", 2, "did you mean -o?"},
		{"--vresion", 2, "did you mean -version?"},
		{"-x m.lp", 2, "there is no flag -x"},
		{"-colour m.lp", 2, "there is no flag -colour"},
		{"check -mipgap 0.1 m.lp a", 2, "there is no flag -mipgap"},
		{"-eta 1 m.lp", 2, "-eta is a flag of bnb penalize only"},
		{"--example", 2, "but a verb: bnb example [NAME]"},
		{"-branch pseudocots m.lp", 2, "did you mean pseudocost?"},
		{"-bounds best m.lp", 2, "factored, sdp"},
		{"-json=maybe m.lp", 2, "want true or false, 1 or 0, or no value"},
		{"m.lp -gap", 2, "-gap needs a value, as in -gap G"},
		{"chekc a b", 2, `there is no verb "chekc"; did you mean check?`},
		{"slove m.lp", 2, "did you mean solve?"},
		{"penalise -eta 1 m.lp", 2, "did you mean penalize?"},
		{"relax.lp m.lp", 2, `["relax.lp" "m.lp"]`},
		{"-quiet solve m.lp", 2, "the verb solve must come first, before the flags"},
		{"-o check -colour m.lp", 2, "there is no flag -colour"},
		{"help covnert", 2, "did you mean convert?"},
		{"example pool", 2, "did you mean pooling?"},
		{"modle.lp", 1, "bnb: modle.lp: no such file"},
		{"m", 1, "m: no such file; did you mean m.lp?"},
		{"relx", 1, "relx: no such file; did you mean the verb relax?"},
		{"solve relx", 1, "relx: no such file"},
		{"pooling", 1, "run bnb example pooling"},
		{"m.lp -quiet -start pooling", 1, "pooling: no such file"},
	} {
		code, _, stderr := run(t.Context(), strings.Fields(c.args)...)
		if first, _, _ := strings.Cut(stderr, "\n"); code != c.code || !strings.HasSuffix(first, c.end) {
			t.Errorf("bnb %s: exit %d, %s", c.args, code, stderr)
		}
	}
}

func TestEditDistance(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want int
	}{
		{"", "gap", 3},
		{"gap", "gap", 0},
		{"gap", "gpa", 1},
		{"seed", "speed", 1},
		{"quiet", "quite", 1},
		{"threads", "traeds", 2},
		{"eta", "ηta", 1},
	} {
		a, b := []rune(c.a), []rune(c.b)
		if editDistance(a, b) != c.want || editDistance(b, a) != c.want {
			t.Errorf("%q and %q: got %d and %d, want %d", c.a, c.b, editDistance(a, b), editDistance(b, a), c.want)
		}
	}
}
