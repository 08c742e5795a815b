package docs_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

const module = "github.com/parabolic/parabolic"

// A machine is the environment of a new user, on which the project's URL leads to a copy of the working tree.
// What is installed on it stays in a temporary folder.
type machine struct {
	environment []string
	hasPyomo    bool
}

func newMachine(t *testing.T) *machine {
	_, err := exec.LookPath("git")
	if err != nil || runtime.GOOS == "windows" {
		t.Skip("the pages need git and a Unix shell")
	}
	home := t.TempDir()
	m := &machine{environment: os.Environ()}
	repository := filepath.Join(home, "parabolic")
	m.commitWorkingTree(t, repository)

	// The copy must stay out of the real module cache, which serves the other modules.
	proxies := "file://" + m.must(t, ".", "go env GOMODCACHE") + "/cache/download," + m.must(t, ".", "go env GOPROXY")
	m.set("GOFLAGS", m.must(t, ".", "go env GOFLAGS")+" -modcacherw -trimpath") // without paths, builds share their cache
	m.set("GOPROXY", proxies)
	m.set("GOMODCACHE", filepath.Join(home, "modules"))
	m.set("GOPRIVATE", module)
	m.set("GONOPROXY", module)
	m.set("GOSUMDB", "off")
	m.set("GOBIN", filepath.Join(home, "bin"))
	m.set("GIT_CONFIG_COUNT", "1")
	m.set("GIT_CONFIG_KEY_0", "url.file://"+repository+".insteadOf")
	m.set("GIT_CONFIG_VALUE_0", "https://"+module)
	m.set("PIP_NO_INDEX", "1")
	m.set("PIP_NO_CACHE_DIR", "1")

	_, err = m.shell(t, home,
		"python3 -c 'import pyomo' && python3 -m venv --system-site-packages venv && venv/bin/python -c 'import pyomo'")
	m.hasPyomo = err == nil
	m.set("PATH", strings.Join([]string{filepath.Join(home, "bin"), filepath.Join(home, "venv", "bin"), os.Getenv("PATH")}, ":"))
	return m
}

// commitWorkingTree makes a repository whose one commit has the project's files as they are now.
func (m *machine) commitWorkingTree(t *testing.T, repository string) {
	m.set("GIT_CONFIG_GLOBAL", os.DevNull)
	git := "git --git-dir='" + repository + "' --work-tree=. -c user.name=test -c user.email=test@example.com "
	m.must(t, "..", "git init --quiet --bare '"+repository+"'")
	m.must(t, "..", git+"add --all")
	m.must(t, "..", git+"commit --quiet --message=copy")
	// Go runs a test again only if a file that the test itself has looked at has changed.
	for file := range strings.SplitSeq(m.must(t, "..", git+"ls-files"), "\n") {
		if _, err := os.Stat(filepath.Join("..", file)); err != nil {
			t.Log(err)
		}
	}
}

func (m *machine) set(name, value string) { m.environment = append(m.environment, name+"="+value) }

// shell runs a command in a folder, and returns what a terminal would show.
func (m *machine) shell(t *testing.T, folder, command string) (string, error) {
	process := exec.CommandContext(t.Context(), "sh", "-c", command)
	process.Dir = folder
	process.Env = m.environment
	output, err := process.CombinedOutput()
	return string(output), err
}

func (m *machine) must(t *testing.T, folder, command string) string {
	t.Helper()
	output, err := m.shell(t, folder, command)
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, output)
	}
	return strings.TrimSpace(output)
}
