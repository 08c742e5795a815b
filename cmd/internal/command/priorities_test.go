package command

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// cubicWithSuffix gives the variable of cubic, which also has a helper, the priority 7.
const cubicWithSuffix = cubic + "S0 1 priority\n0 7\n"

// prioritiesOf runs the command, and returns the priorities that its search gets, and its log.
func prioritiesOf(t *testing.T, args ...string) (priorities []float64, log string) {
	t.Helper()
	var stderr strings.Builder
	r := newRun(Streams{Out: io.Discard, Err: &stderr})
	r.Solver = func(ctx context.Context, p *instances.Problem, options bnb.Options) (bnb.Result, error) {
		priorities = options.Priorities
		return bnb.Solve(ctx, p, options)
	}
	if code := Bnb().run(t.Context(), r, args); code != 0 {
		t.Fatalf("%v: exit %d\n%s", args, code, &stderr)
	}
	return priorities, stderr.String()
}

func TestPrioritiesDecideTheFirstSplit(t *testing.T) {
	dir := t.TempDir()
	page := filepath.Join(dir, "page.html")
	for _, name := range []string{"y3", "x6"} {
		file := written(t, dir, "first.txt", name+" 1\n")
		checkPrints(t, []string{trees, "-threads", "1", "-node-limit", "1", "-priorities", file, "-report", page}, 0,
			"\nPriorities 1 of 15 variables, from ")
		if !strings.Contains(contentOf(t, page), "<b>"+name+" ≤ ") {
			t.Errorf("the root is not split on %s", name)
		}
	}
}

func TestPrioritiesAreReadAsPeopleSaveThem(t *testing.T) {
	const plain = "# first the third\nx3 10\n\n\"x1\"\t-2.5  # and this last\nx2 0"
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, writeErr := packer.Write([]byte(plain))
	wide, err := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\ufeff"+plain)))
	if err := errors.Join(err, writeErr, packer.Close()); err != nil {
		t.Fatal(err)
	}
	model := written(t, t.TempDir(), "sum.lp", "min\n x1 + x2 + x3 + x4\nend")
	for _, content := range []string{plain, "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"), string(wide), packed.String()} {
		got, log := prioritiesOf(t, model, "-priorities", written(t, t.TempDir(), "order", content))
		if !slices.Equal(got, []float64{-2.5, 0, 10, 0}) || !strings.Contains(log, "Priorities 2 of 4 variables") {
			t.Errorf("%q gives %v\n%s", content, got, log)
		}
	}
}

func TestBadPrioritiesNameFileLineAndCause(t *testing.T) {
	dir := t.TempDir()
	for content, want := range map[string]string{
		"x1 1\nz 2":    `line 2: the model has no variable "z"`,
		"x1 1\n\nx1 2": `line 3: variable "x1" has a value already`,
		"x1":           "line 1: want a name and a value",
		"x1 high":      `line 1: the value of "x1": "high" is not a number`,
		"x1 NaN":       `line 1: the value of "x1": "NaN" is not a number`,
		"x1 -Inf":      `line 1: the value of "x1": "-Inf" is not a finite number`,
		"# x1 1\n":     "it has no priority",
		"":             "it has no priority",
	} {
		checkPrints(t, []string{paper, "-priorities", written(t, dir, "order.txt", content)}, 1, "order.txt: "+want)
	}
	checkPrints(t, []string{paper, "-priorities", filepath.Join(dir, "absent")}, 1, "absent: no such file")
	file := written(t, dir, "order.txt", "x1 1")
	checkPrints(t, []string{paper, "-priorities", file, "-o", file}, 2, "would overwrite an input")
}

func TestTheSuffixGivesPrioritiesUnlessAFileDoes(t *testing.T) {
	t.Chdir(t.TempDir())
	written(t, ".", "m.nl", cubicWithSuffix)
	written(t, ".", "plain.nl", cubic)
	written(t, ".", "three", "v0 3")
	written(t, ".", "zero", "v0 0")
	for _, c := range []struct {
		args string
		want []float64
		line string
	}{
		{"m.nl", []float64{7, 0}, "Priorities 1 of 1 variables, from the suffix priority\n"},
		{"m -AMPL", []float64{7, 0}, "Priorities 1 of 1 variables, from the suffix priority\n"},
		{"m.nl -priorities three", []float64{3, 0}, "from three, in place of the suffix priority\n"},
		{"m -AMPL priorities=three", []float64{3, 0}, "from three, in place of the suffix priority\n"},
		{"m.nl -priorities zero", nil, "Priorities 0 of 1 variables, from zero,"},
		{"plain.nl", nil, "Branching  auto\n\n"},
	} {
		got, log := prioritiesOf(t, strings.Fields(c.args)...)
		if !slices.Equal(got, c.want) || !strings.Contains(log, c.line) || strings.Contains(log, "Warning") {
			t.Errorf("%s gives %v\n%s", c.args, got, log)
		}
	}
}

func TestVerbsThatDoNotBranchWarnOfTheSuffix(t *testing.T) {
	t.Chdir(t.TempDir())
	written(t, ".", "m.nl", cubicWithSuffix)
	written(t, ".", "point", "v0 0")
	for _, args := range []string{"convert m.nl m.lp -quiet", "check m.nl point", "relax m.nl", "penalize m.nl"} {
		checkPrints(t, strings.Fields(args), 0, `Warning: m.nl: the suffix "priority" is not used`)
	}
}
