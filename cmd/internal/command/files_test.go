package command

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSolutionFileIsAStart(t *testing.T) {
	dir := t.TempDir()
	path := written(t, dir, "best.sol", "older content")
	first := runJSON(t.Context(), t, paper, "-o", path)
	for name, value := range first.Solution {
		if line := fmt.Sprintln(name, value); !strings.Contains(contentOf(t, path), "\n"+line) {
			t.Errorf("the file lacks %q", line)
		}
	}
	second := runJSON(t.Context(), t, paper, "-start", path, "-o", path)
	if found := second.Statistics.Incumbents[0]; found.Source != "start" || found.Objective != *first.Objective {
		t.Errorf("the first incumbent is %+v", found)
	}
	if r := runJSON(t.Context(), t, paper, "-start", written(t, dir, "part.sol", "x5 1")); r.Status != "optimal" {
		t.Errorf("a partial start gives %s", r.Status)
	}
	if files, _ := os.ReadDir(dir); len(files) != 2 {
		t.Errorf("the directory holds %v", files)
	}
}

func TestNoPointWritesNoFile(t *testing.T) {
	dir := t.TempDir()
	path := written(t, dir, "best.sol", "older content")
	code, _, stderr := run(t.Context(), written(t, dir, "none.lp", "min\nst\n x <= -1\nend"), "-o", path)
	if code != 0 || contentOf(t, path) != "older content" || !strings.Contains(stderr, "is not written") {
		t.Errorf("exit %d\n%s", code, stderr)
	}
}

func TestOutputNeverOverwritesAModel(t *testing.T) {
	dir := t.TempDir()
	text := contentOf(t, paper)
	model := written(t, dir, "a.lp", text)
	other := written(t, dir, "b.LP.gz", text)
	outputs := []string{model, other, dir + "/./a.lp"}
	// Some systems have no links, or need privileges for them.
	if link := filepath.Join(dir, "hard.sol"); os.Link(model, link) == nil {
		outputs = append(outputs, link)
	}
	for k, target := range []string{model, other} {
		if link := filepath.Join(dir, fmt.Sprint(k, ".sol")); os.Symlink(target, link) == nil {
			outputs = append(outputs, link)
		}
	}
	for _, output := range outputs {
		if code, _, stderr := run(t.Context(), "-o", output, model); code != 2 || contentOf(t, output) != text {
			t.Errorf("-o %s: exit %d, %s", output, code, stderr)
		}
	}
}

func TestOutputToTheRedirectedStreamLosesNothing(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "out.txt"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	code := Bnb().Run(t.Context(), []string{paper, "-o", file.Name()}, Streams{Out: file, Err: new(strings.Builder)})
	got := contentOf(t, file.Name())
	if code != 0 || !strings.Contains(got, "# Objective value") || !strings.Contains(got, "Status") {
		t.Errorf("exit %d\n%s", code, got)
	}
}
