package command

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const (
	root     = "../../../"
	examples = root + "instances/examples/"
	paper    = examples + "paper.lp"
)

func run(ctx context.Context, args ...string) (code int, stdout, stderr string) {
	var out, log strings.Builder
	code = Bnb().Run(ctx, args, Streams{strings.NewReader(""), &out, &log})
	return code, out.String(), log.String()
}

func runJSON(ctx context.Context, t *testing.T, args ...string) (result jsonResult) {
	t.Helper()
	code, stdout, stderr := run(ctx, append([]string{"-json"}, args...)...)
	if err := json.Unmarshal([]byte(stdout), &result); code != 0 || err != nil {
		t.Fatalf("%v: exit %d, %v\n%s%s", args, code, err, stdout, stderr)
	}
	return result
}

// decoded runs a verb with -json.
func decoded[T any](t *testing.T, args ...string) (object T) {
	t.Helper()
	code, stdout, stderr := run(t.Context(), append(args, "-json")...)
	if err := json.Unmarshal([]byte(stdout), &object); code != 0 || err != nil {
		t.Fatalf("%v: exit %d, %v\n%s%s", args, code, err, stdout, stderr)
	}
	return object
}

// checkPrints runs the command, and fails unless it exits with the code and prints all the parts.
func checkPrints(t *testing.T, args []string, code int, parts ...string) string {
	t.Helper()
	got, stdout, stderr := run(t.Context(), args...)
	for _, part := range parts {
		if got != code || !strings.Contains(stdout+stderr, part) {
			t.Errorf("%v: exit %d, want %d and %q\n%s%s", args, got, code, part, stdout, stderr)
		}
	}
	return stdout
}

func written(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// hardModel writes a dense binary problem whose points are easy to find and whose proof is out of reach.
func hardModel(t *testing.T) string {
	const n = 250
	rng := rand.New(rand.NewPCG(1, 2))
	var products, names strings.Builder
	for i := range n {
		fmt.Fprintf(&names, " x%d", i)
		for j := range i {
			c := 2 * (rng.IntN(2)*2 - 1)
			fmt.Fprintf(&products, " %+d x%d * x%d %+d x%[2]d^2 %+[4]d x%[3]d^2\n", 2*c, i, j, -c)
		}
	}
	return written(t, t.TempDir(), "hard.lp", fmt.Sprintf("min\n [%s ] / 2\nbin\n%s\nend", &products, &names))
}

func TestExamplesReachTheirOptima(t *testing.T) {
	for name, want := range map[string]float64{"paper": -6.38317, "maxcut": 12, "pooling": 520, "portfolio": 149.65972} {
		for _, threads := range []string{"1", "16"} {
			r := runJSON(t.Context(), t, "-threads", threads, examples+name+".lp")
			if r.Status != "optimal" || math.Abs(*r.Objective-want) > 1e-4*math.Abs(want) || *r.Gap > 1e-4 {
				t.Errorf("%s with %s threads: %s, %v, want %v", name, threads, r.Status, *r.Objective, want)
			}
		}
	}
}

func TestExamplesCanBePipedIntoASolve(t *testing.T) {
	files, err := filepath.Glob(examples + "*.lp")
	if err != nil || len(files) == 0 {
		t.Fatal("there are no examples:", err)
	}
	list := checkPrints(t, []string{"example"}, 0, "pooling    The most profitable blend")
	statuses := map[string]string{"plot": "infeasible", "trees": "node_limit", "depots": "node_limit"}
	for _, file := range files {
		name := exampleName(filepath.Base(file))
		model := checkPrints(t, []string{"example", name}, 0, "")
		if model != contentOf(t, file) || !regexp.MustCompile(`(?m)^`+name+` +[A-Z].*\.$`).MatchString(list) {
			t.Errorf("%s differs from its file, or has no sentence in\n%s", name, list)
		}
		var out strings.Builder
		Bnb().Run(t.Context(), []string{"-threads", "1", "-node-limit", "50", "-"}, Streams{strings.NewReader(model), &out, &out})
		if !strings.Contains(out.String(), "Status     "+cmp.Or(statuses[name], "optimal")) {
			t.Errorf("%s:\n%s", name, &out)
		}
	}
}

func TestExitCodesAndStreams(t *testing.T) {
	dir := t.TempDir()
	bad := written(t, dir, "bad.lp", "min\n x y\nend")
	for _, c := range []struct {
		args           []string
		code           int
		stdout, stderr string // a part of the stream, or empty if it must be empty
	}{
		{[]string{paper}, 0, "Status     optimal\nObjective  -6.38", "Variables  5 (2 binary, 0 integer, 3 continuous)"},
		{[]string{"-threads", "3", paper, "--gap=0.01"}, 0, "\nSolution\n", "Threads    3"},
		{[]string{paper, "-quiet", "-time-limit", "5m", "-branch", "most-violated", "-bounds", "standard"}, 0, "optimal", ""},
		{[]string{"-quiet", "-no-sweeps", "-basis-memory", "10MB", "-seed", "7", "--", paper}, 0, "optimal", ""},
		{[]string{"-quiet", written(t, dir, "none.lp", "min\nst\n x <= -1\nend")}, 0, "infeasible", ""},
		{[]string{"-quiet", written(t, dir, "ray.lp", "max\n x\nend")}, 0, "unbounded", ""},
		{[]string{"-quiet", written(t, dir, "empty.lp", "min\nend")}, 0, "optimal", ""},
		{[]string{"-v"}, 0, "bnb 0.1.0\n", ""},
		{[]string{paper, "-h"}, 0, "Usage: bnb [flags] FILE", ""},
		{[]string{"-quiet", bad}, 1, "", "bad.lp:2: expected"},
		{[]string{"absent.lp"}, 1, "", "absent.lp"},
		{[]string{dir}, 1, "", "is a directory"},
		{[]string{paper, "-start", written(t, dir, "bad.sol", "y 1")}, 1, "", "bad.sol: line 1"},
		{[]string{paper, "-o", dir}, 1, "", "it is a directory"},
		{[]string{paper, "-o", filepath.Join(dir, "absent", "a.sol")}, 1, "", "cannot write"},
		{[]string{"-quiet"}, 2, "", "no FILE"},
		{[]string{paper, paper}, 2, "", "there are 2"},
		{[]string{paper, "-verbose"}, 2, "", "-verbose"},
		{[]string{paper, "-threads"}, 2, "", "needs a value"},
		{[]string{paper, "-o", "-json"}, 2, "", "want a file name"},
		{[]string{paper, "-branch", "best"}, 2, "", "most-violated"},
	} {
		code, stdout, stderr := run(t.Context(), c.args...)
		matches := func(got, want string) bool { return strings.Contains(got, want) && (want != "" || got == "") }
		if code != c.code || !matches(stdout, c.stdout) || !matches(stderr, c.stderr) {
			t.Errorf("%v: exit %d\nstdout: %s\nstderr: %s", c.args, code, stdout, stderr)
		}
	}
}

func TestBadValuesAreBadUsage(t *testing.T) {
	for _, arg := range strings.Fields(`-threads=-1 -threads=5000 -threads=two -time-limit=-1 -time-limit=nan -time-limit=soon
		-node-limit=0 -node-limit=1.5 -node-limit=nan -gap=1 -gap=nan -gap=1% -abs-gap=-1 -abs-gap=inf -bounds=best
		-basis-memory=100 -basis-memory=MB -seed=-1 -o= -json=maybe`) {
		name, _, _ := strings.Cut(arg, "=")
		if code, _, stderr := run(t.Context(), paper, arg); code != 2 || !strings.Contains(stderr, name[1:]) {
			t.Errorf("%s: exit %d, %s", arg, code, stderr)
		}
	}
}

func TestJSONKeys(t *testing.T) {
	infeasible := written(t, t.TempDir(), "none.lp", "min\nst\n x <= -1\nend")
	for _, model := range []string{paper, infeasible} {
		_, stdout, _ := run(t.Context(), "-json", model)
		var object map[string]any
		if err := json.Unmarshal([]byte(stdout), &object); err != nil {
			t.Fatal(err)
		}
		statistics, _ := object["statistics"].(map[string]any)
		const want = "[bound duals gap nodes objective open_nodes seconds solution statistics status violation] " +
			"[bases_computed bases_evicted branching cache_hits closed_by incumbents seconds techniques]"
		if got := fmt.Sprint(slices.Sorted(maps.Keys(object)), slices.Sorted(maps.Keys(statistics))); got != want {
			t.Errorf("the keys are %s", got)
		}
		for _, key := range []string{"objective", "bound", "gap", "solution", "duals"} {
			if (object[key] == nil) != (model == infeasible) {
				t.Errorf("%s: %s is %v", model, key, object[key])
			}
		}
	}
}

func TestAnExactPointHasAllKeysOfAViolation(t *testing.T) {
	model := written(t, t.TempDir(), "exact.lp", "max\n x\nst\n x <= 1\nend")
	checkPrints(t, []string{"-json", model}, 0, `"violation":{"kind":"","name":"","amount":0}`)
}

func TestStopsAreResults(t *testing.T) {
	hard := hardModel(t)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if r := runJSON(cancelled, t, hard); r.Status != "interrupted" {
		t.Errorf("a cancelled context gives %s", r.Status)
	}
	if r := runJSON(t.Context(), t, hard, "-time-limit", "0.05"); r.Status != "time_limit" {
		t.Errorf("a time limit gives %s", r.Status)
	}
	r := runJSON(t.Context(), t, examples+"portfolio.lp", "-node-limit", "1", "-threads", "1", "-bounds", "standard")
	if r.Status != "node_limit" {
		t.Errorf("a node limit gives %s", r.Status)
	}
}
