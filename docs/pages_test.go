// Package docs_test follows the README and the manual as a reader would, in empty folders.
//
// A fenced block says by its first line what to do with it:
//
//	```sh           run each line, which must succeed
//	```console      run each line that starts with "$ ", and compare what it prints; "..." stands for any lines
//	```go main.go   save the block as that file
//
// Outside the README and the tutorial, only console blocks and files count.
package docs_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// testCommand is the one command of the README that is not run, since it is what runs this test.
const testCommand = "go test ./..."

func TestPagesRunAsShown(t *testing.T) {
	m := newMachine(t)
	// The README comes first, since it installs bnb for the others.
	if !t.Run("README.md", func(t *testing.T) { m.follow(t, stepsOf(t, "../README.md", true)) }) {
		return
	}
	pages, err := filepath.Glob("*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range pages {
		t.Run(page, func(t *testing.T) { m.follow(t, stepsOf(t, page, page == "tutorial.md")) })
	}
}

// A step saves a file if it names one, and otherwise runs a command.
type step struct {
	file, command string
	// text is the file's content, or what the command prints.
	text string
	// compares is false if any output will do.
	compares bool
}

var fencedBlock = regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```$")

// stepsOf returns the steps of a page. If it is to be followed whole, each of its blocks must be a step.
func stepsOf(t *testing.T, page string, whole bool) (steps []step) {
	content, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	for _, block := range fencedBlock.FindAllStringSubmatch(strings.ReplaceAll(string(content), "\r\n", "\n"), -1) {
		language := block[1]
		file := block[2]
		body := block[3]
		switch {
		case file != "":
			steps = append(steps, step{file: file, text: body})
		case language == "console":
			for _, exchange := range strings.Split("\n"+body, "\n$ ")[1:] {
				command, output, _ := strings.Cut(exchange, "\n")
				steps = append(steps, step{command: command, text: output, compares: true})
			}
		case whole && language == "sh":
			for line := range strings.Lines(body) {
				steps = append(steps, step{command: strings.TrimSpace(line)})
			}
		case whole:
			t.Errorf("this block is neither run nor saved:\n%s", block[0])
		}
	}
	if whole && len(steps) == 0 {
		t.Error("the page shows nothing to run")
	}
	return steps
}

// follow takes the steps of a page in a new folder.
func (m *machine) follow(t *testing.T, steps []step) {
	folder := t.TempDir()
	for _, s := range steps {
		switch {
		case s.file != "":
			if err := os.WriteFile(filepath.Join(folder, s.file), []byte(s.text), 0o600); err != nil {
				t.Fatal(err)
			}
		case !strings.HasPrefix(s.command, testCommand):
			t.Run(s.command, func(t *testing.T) { m.check(t, folder, s) })
		}
	}
}

func (m *machine) check(t *testing.T, folder string, s step) {
	needsPython := strings.HasPrefix(s.command, "pip ") || strings.HasPrefix(s.command, "python ")
	if needsPython && !m.hasPyomo {
		t.Skip("python3 has no Pyomo, or cannot make a virtual environment")
	}
	output, err := m.shell(t, folder, s.command)
	showsAnError := strings.Contains("\n"+s.text, "\nbnb: ")
	if (err != nil) != showsAnError {
		t.Fatalf("it ends with the error %v, and prints\n%s", err, output)
	}
	if s.compares && !isShownBy(output, s.text) {
		t.Errorf("it prints\n%s\nand the page shows\n%s", output, s.text)
	}
}

// masks blank out what depends on the clock, the processor or the number of cores. That leaves the model's
// summary, the status, the advice, the objective, the point and the first digits of a final bound to be compared.
var masks = []struct{ pattern, replacement string }{
	{`(?m)(^[* ] +\d+\.\d\ds .*\n)+`, "lines of the log\n"},
	{`(?m)^(Threads|Violation|Time|Nodes|Closed by|Bases|Points by)  .*`, "$1"},
	{`asked (once|\d+ times), for \d+\.\d+ s( in all)?`, "asked"},
	{`(?m)^(Cuts|Heuristics) +calls .*\n(  .*\n)+`, "the table of techniques\n"},
	{`(?m)^(Status +\w+_limit\n(?:.*\n)+?)Bound .*\nGap .*`, "${1}Bound and gap"},
	{`(?m)^(Bound +-?\d+\.\d\d)\d*`, "$1"},
	{` +\d+\.\d\ds( +\d+ +\d+) +\S+`, " seconds$1 trace"},
}

func masked(text string) string {
	text = strings.TrimSpace(text) + "\n"
	for _, mask := range masks {
		text = regexp.MustCompile(mask.pattern).ReplaceAllString(text, mask.replacement)
	}
	return text
}

func isShownBy(output, shown string) bool {
	pattern := strings.ReplaceAll(regexp.QuoteMeta(masked(shown)), `\.\.\.`+"\n", "(?:.*\n)*")
	return regexp.MustCompile("^" + pattern + "$").MatchString(masked(output))
}

func TestComparisonSeesWhatMatters(t *testing.T) {
	const shown = "Status     optimal\nObjective  520\nBound      520.0519\nTime       0.01 s\n...\n  x  1\n"
	for change, want := range map[[2]string]bool{
		{"0.01 s", "3.20 s"}:       true,
		{"520.0519", "520.0521"}:   true,
		{"520.0519", "521.0519"}:   false,
		{"520\n", "519.999999\n"}:  false,
		{"optimal", "stalled"}:     false,
		{"x  1\n", "x  1\ny  2\n"}: false,
	} {
		output := strings.NewReplacer(change[0], change[1], "...", "a\nb").Replace(shown)
		if isShownBy(output, shown) != want {
			t.Errorf("%q: want %v", change, want)
		}
	}
}
