package command

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// asCommand is the environment variable that makes the test binary act as bnb.
const asCommand = "BNB_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		Bnb().Main()
	}
	m.Run()
}

func asProcess(t *testing.T, args ...string) *exec.Cmd {
	process := exec.CommandContext(t.Context(), os.Args[0], args...)
	process.Env = append(os.Environ(), asCommand+"=1")
	return process
}

func TestInterruptPrintsTheBestPoint(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send an interrupt to one process")
	}
	var stdout bytes.Buffer
	command := asProcess(t, "-json", "-threads", "2", "-time-limit", "2m", hardModel(t))
	command.Stdout = &stdout
	log, err := command.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	sent := false
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if !sent && strings.HasPrefix(lines.Text(), "*") {
			sent = command.Process.Signal(os.Interrupt) == nil
		}
	}
	if err := command.Wait(); err != nil {
		t.Fatal(err)
	}
	var r jsonResult
	if err := json.Unmarshal(stdout.Bytes(), &r); err != nil || r.Status != "interrupted" || r.Solution == nil {
		t.Errorf("got %v, %s", err, &stdout)
	}
}

// TestOwnRuleInAnotherModule builds the program that docs/branching.md shows.
func TestOwnRuleInAnotherModule(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds a program")
	}
	const module = "github.com/parabolic/parabolic"
	_, program, _ := strings.Cut(contentOf(t, root+"docs/branching.md"), "```go main.go\npackage main")
	program, _, _ = strings.Cut(program, "```")
	repository, err := filepath.Abs(root)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	written(t, dir, "main.go", "package main"+program)
	written(t, dir, "go.sum", contentOf(t, root+"go.sum"))
	written(t, dir, "go.mod", strings.Replace(contentOf(t, root+"go.mod"), module, "example.com/mine", 1)+
		fmt.Sprintf("\nrequire %s v0.0.0\nreplace %[1]s => %q\n", module, repository))
	binary := filepath.Join(dir, "mine.exe")
	build := exec.CommandContext(t.Context(), "go", "build", "-mod=mod", "-buildvcs=false", "-o", binary, ".")
	build.Dir = dir
	build.Env = append(os.Environ(), "GOWORK=off", "GOPROXY=off")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for want, args := range map[string][]string{
		"widest":                               {"-h"},
		"Status     optimal\nObjective  149.6": {"-branch", "widest", "-no-sweeps", examples + "portfolio.lp"},
	} {
		output, err := exec.CommandContext(t.Context(), binary, args...).Output()
		if err != nil || !bytes.Contains(output, []byte(want)) {
			t.Errorf("%v: %v\n%s", args, err, output)
		}
	}
}
