package main

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"math"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/cmd/internal/cluster"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/lp"
	"github.com/parabolic/parabolic/internal/testmodels"
)

const (
	// asCommand is the environment variable that makes the test binary act as bnb-cluster.
	asCommand = "BNB_TEST_AS_COMMAND"
	// patience is the time after which a process counts as hung.
	patience = 3 * time.Minute
)

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		program().Main()
	}
	m.Run()
}

// A process is a running bnb-cluster, which ends with the test at the latest.
type process struct {
	*exec.Cmd
	t      *testing.T
	stdout bytes.Buffer
	ended  chan struct{}

	mutex sync.Mutex
	log   []byte
}

func start(t *testing.T, args ...string) *process {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	p := &process{Cmd: exec.CommandContext(ctx, os.Args[0], args...), t: t, ended: make(chan struct{})}
	p.Env = append(os.Environ(), asCommand+"=1", tokenVariable+"=", "TMPDIR="+t.TempDir(), "GORACE=halt_on_error=1")
	p.Stdout = &p.stdout
	p.Stderr = p
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		defer close(p.ended)
		defer cancel()
		_ = p.Wait() // the tests look at the exit code
	}()
	t.Cleanup(func() {
		<-p.ended
		if t.Failed() || bytes.Contains(p.log, []byte("DATA RACE")) {
			t.Errorf("%v logged:\n%s", args, p.log)
		}
	})
	return p
}

func (p *process) Write(text []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.log = append(p.log, text...)
	return len(text), nil
}

// await waits until the log has a pattern, and returns the pattern's last group.
func (p *process) await(pattern string) string {
	p.t.Helper()
	expression := regexp.MustCompile(pattern)
	ended := false
	for {
		p.mutex.Lock()
		groups := expression.FindStringSubmatch(string(p.log))
		p.mutex.Unlock()
		if groups != nil {
			return groups[len(groups)-1]
		}
		if ended {
			p.t.Fatalf("%v has ended without logging %q", p.Args[1:], pattern)
		}
		select {
		case <-p.ended:
			ended = true
		case <-time.After(2 * time.Millisecond):
		}
	}
}

// midway is the log of a worker that has finished a subproblem and holds another.
const midway = `(?s) took .* starts`

func (p *process) url() string { return p.await(`Server +(\S+)\n`) }

func (p *process) kill() {
	p.t.Helper()
	if err := p.Process.Kill(); err != nil {
		p.t.Fatal(err)
	}
	<-p.ended
}

func (p *process) checkFails(code int, message string) {
	p.t.Helper()
	p.await(message)
	if p.exitCode() != code {
		p.t.Errorf("%v exits with %d, want %d", p.Args[1:], p.exitCode(), code)
	}
}

func (p *process) exitCode() int {
	<-p.ended
	return p.ProcessState.ExitCode()
}

type result struct {
	Status           bnb.Status
	Advice           string
	Objective, Bound float64
	Solution         map[string]float64
	Statistics       struct {
		Techniques map[string]struct {
			Off   bool
			Calls int64
		}
		Branching struct {
			Rule  string
			Calls int64
		}
	}
	Nodes int64
}

func (p *process) result() (r result) {
	p.t.Helper()
	if code := p.exitCode(); code != 0 || json.Unmarshal(p.stdout.Bytes(), &r) != nil {
		p.t.Fatalf("exit %d with %s", code, &p.stdout)
	}
	return r
}

// A model maximises, and takes one thread a second or two.
type model struct {
	*instances.Problem
	optimum func() (bnb.Result, error)
}

func newModel(p *instances.Problem) model {
	return model{p, sync.OnceValues(func() (bnb.Result, error) { return bnb.Solve(context.Background(), p, bnb.Options{}) })}
}

var (
	knapsacks      = newModel(testmodels.Knapsacks(70))
	otherKnapsacks = newModel(testmodels.Knapsacks(66))
)

func (m model) file(t *testing.T) string {
	t.Helper()
	var text bytes.Buffer
	path := filepath.Join(t.TempDir(), "model.lp")
	if err := lp.Write(&text, m.Problem); err != nil || os.WriteFile(path, text.Bytes(), 0o600) != nil {
		t.Fatal("cannot write the model:", err)
	}
	return path
}

// coordinate starts a coordinator that needs workers.
func (m model) coordinate(t *testing.T, args ...string) *process {
	t.Helper()
	usual := []string{"solve", m.file(t), "-json", "-threads=1", "-slice=0.1", "-lease=0.5", "-coordinate-only"}
	return start(t, append(usual, args...)...)
}

func work(t *testing.T, url string, args ...string) *process {
	t.Helper()
	return start(t, append([]string{"work", "-server", url, "-threads=1"}, args...)...)
}

// check compares a coordinator's result with that of one machine.
func (m model) check(p *process, status bnb.Status) {
	p.t.Helper()
	r := p.result()
	alone, err := m.optimum()
	if err != nil {
		p.t.Fatal(err)
	}
	x := make([]float64, len(m.Variables))
	for j, v := range m.Variables {
		x[j] = r.Solution[v.Name]
	}
	judge := instances.NewJudge(m.Problem, instances.Tolerance{})
	badPoint := !judge.Feasible(x) || judge.Objective(x) != r.Objective
	wrongOptimum := status == bnb.Optimal && math.Abs(r.Objective-alone.Objective) > bnb.DefaultGap*alone.Objective
	if r.Status != status || r.Bound < alone.Objective || badPoint || wrongOptimum {
		p.t.Errorf("%s with %g and the bound %g, and one machine has %g", r.Status, r.Objective, r.Bound, alone.Objective)
	}
}

// slow marks a test that -short leaves out.
func slow(t *testing.T) {
	if testing.Short() {
		t.Skip("it solves a model in several processes")
	}
	t.Parallel()
}

// server starts a NATS server that is no coordinator's, and returns its URL.
func server(t *testing.T) string {
	t.Helper()
	_, url, closeAll, err := cluster.Network{}.Open()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(closeAll)
	return url
}

// A cable joins workers to a server, and can be cut.
type cable struct {
	url string
	cut atomic.Bool
}

func newCable(t *testing.T, address string) *cable {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	c := &cable{url: "nats://" + listener.Addr().String()}
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			if far, err := net.Dial("tcp", address); err == nil {
				go c.carry(near, far)
				go c.carry(far, near)
			}
		}
	}()
	return c
}

// carry drops a connection, and what was under way on it, if it is used while the cable is cut.
func (c *cable) carry(to io.WriteCloser, from io.Reader) {
	defer to.Close()
	buffer := make([]byte, 1<<16)
	for {
		n, err := from.Read(buffer)
		if err != nil || c.cut.Load() {
			return
		}
		if _, err := to.Write(buffer[:n]); err != nil {
			return
		}
	}
}
