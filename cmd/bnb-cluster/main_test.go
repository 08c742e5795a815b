package main

import (
	"archive/zip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/bnb"
)

func TestWorksAlone(t *testing.T) {
	infeasible := written(t, []byte("min\n x\nst\n [ x * y ] >= 7\nbounds\n x <= 2\n y <= 3\nend"))
	for status, args := range map[bnb.Status][]string{
		bnb.Optimal:     {"../../instances/examples/pooling.lp"},
		bnb.Infeasible:  {infeasible},
		bnb.Unbounded:   {written(t, []byte("max\n x\nst\n x - y <= 1\nend"))},
		bnb.MemoryLimit: {knapsacks.file(t), "-memory-limit=1KB"},
		bnb.NodeLimit:   {knapsacks.file(t), "-node-limit=3000", "-slice=0.01"},
		bnb.TimeLimit:   {knapsacks.file(t), "-time-limit=0.3", "-slice=0.01", "-coordinate-only"},
	} {
		if r := start(t, append([]string{"solve", "-json"}, args...)...).result(); r.Status != status {
			t.Errorf("%v: %s, want %s", args, r.Status, status)
		}
	}
}

func TestAdviceLeadsOnFromTheStore(t *testing.T) {
	r := start(t, "solve", "-json", "../../instances/examples/trees.lp", "-store", t.TempDir(), "-node-limit=5").result()
	if r.Advice != "run again with a higher -node-limit to go on from the store" {
		t.Errorf("the advice is %q", r.Advice)
	}
}

func TestPrioritiesSteerTheRootWhoseTreeIsDrawn(t *testing.T) {
	page := filepath.Join(t.TempDir(), "page.html")
	for _, name := range []string{"y3", "x6"} {
		priorities := written(t, []byte(name+" 1"))
		start(t, "solve", "-json", "../../instances/examples/trees.lp", "-threads=1", "-node-limit=1",
			"-priorities", priorities, "-report", page).result()
		if !strings.Contains(string(must(os.ReadFile(page))), "<b>"+name+" ≤ ") {
			t.Errorf("the root is not split on %s", name)
		}
	}
}

func TestWorkersKeepTechniquesOffAndTheirCallsAreSummed(t *testing.T) {
	slow(t)
	priorities := written(t, []byte(knapsacks.Variables[0].Name+" 1"))
	p := knapsacks.coordinate(t, "-off=integer-cuts", "-priorities", priorities, "-branch=pseudocost", "-slice=0.01")
	work(t, p.url()).await(" took ")
	knapsacks.check(p, bnb.Optimal)
	r := p.result()
	if cuts := r.Statistics.Techniques["integer-cuts"]; !cuts.Off || cuts.Calls != 0 {
		t.Errorf("the cuts that are off have %+v", cuts)
	}
	// About half of a tree's nodes are split, and the root's search has few of them.
	if rule := r.Statistics.Branching; rule.Rule != "pseudocost" || rule.Calls < r.Nodes/4 {
		t.Errorf("the rule has %+v in %d nodes", rule, r.Nodes)
	}
}

func TestAWorkerWithoutMemoryLeaves(t *testing.T) {
	work(t, knapsacks.coordinate(t).url(), "-memory-limit=1KB").checkFails(1, "memory limit is too low")
}

func TestATakenPortIsAnError(t *testing.T) {
	knapsacks.coordinate(t, "-listen", strings.TrimPrefix(server(t), "nats://")).checkFails(1, "cannot start the server")
}

// Each archive is the -store of a job on the model that was stopped midway. Never rewrite one.
func TestStoresOfEveryVersionGoOn(t *testing.T) {
	slow(t)
	archives := must(filepath.Glob("testdata/store.v*.zip"))
	for _, path := range archives {
		archive := must(zip.OpenReader(path))
		store := t.TempDir()
		if err := os.CopyFS(store, archive); err != nil || archive.Close() != nil {
			t.Fatal(err)
		}
		p := otherKnapsacks.coordinate(t, "-store", store, "-coordinate-only=false")
		p.await("goes on from what the server has")
		if filepath.Base(path) == "store.v1.zip" {
			p.await(`Warning: job \w+ keeps the feasibility tolerance of release 0\.1\.0`)
		}
		otherKnapsacks.check(p, bnb.Optimal)
	}
	if len(archives) == 0 {
		t.Error("there is no store to open")
	}
}

func TestAStoredJobSaysOnceThatItKeepsItsTolerance(t *testing.T) {
	slow(t)
	store := t.TempDir()
	saved := filepath.Join(t.TempDir(), "job.ckpt")
	solve := func(args ...string) string {
		args = append(args, "-store", store, "-slice=0.01", "-node-limit=3000", "-coordinate-only=false", "-quiet")
		p := knapsacks.coordinate(t, args...)
		knapsacks.check(p, bnb.NodeLimit)
		return string(p.log)
	}
	if log := solve("-feasibility-tolerance=1e-8", "-checkpoint", saved); log != "" {
		t.Errorf("a new job logs %q", log)
	}
	if log := solve("-feasibility-tolerance=1e-8"); log != "" {
		t.Errorf("the same tolerance logs %q", log)
	}
	const want = "keeps the feasibility tolerance 1e-08, with which it was pruned, in place of 0.001\n"
	log := solve("-feasibility-tolerance=1e-3", "-resume", saved)
	if !strings.Contains(log, want) || strings.Count(log, "tolerance") != 1 {
		t.Errorf("another tolerance logs %q", log)
	}
	start(t, "solve", knapsacks.file(t), "-feasibility-tolerance=1").checkFails(2, "want a number from 1e-12 to 0.01")
}

func TestOnlyThisCommandLinksNATS(t *testing.T) {
	const module = "github.com/parabolic/parabolic/"
	list := func(packages ...string) string {
		return string(must(exec.CommandContext(t.Context(), "go", append([]string{"list", "-deps"}, packages...)...).Output()))
	}
	others := list(module+"cmd/bnb", module+"bnb/...", module+"instances/...")
	if !strings.Contains(list("."), "nats-io") || strings.Contains(others, "nats-io") {
		t.Error("NATS must be in bnb-cluster, and in nothing else")
	}
}
