package bnb_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

// solveAndSave returns a result, and the bytes of the last checkpoint.
func solveAndSave(ctx context.Context, t testing.TB, p *instances.Problem, options bnb.Options) (bnb.Result, []byte) {
	t.Helper()
	var file bytes.Buffer
	options.OnCheckpoint = func(c *bnb.Checkpoint) {
		file.Reset()
		if c.Write(&file) != nil {
			t.Error("a checkpoint cannot be written")
		}
	}
	r, err := bnb.Solve(ctx, p, options)
	if err != nil {
		t.Fatal(err)
	}
	return r, file.Bytes()
}

func readCheckpoint(t testing.TB, file []byte) *bnb.Checkpoint {
	t.Helper()
	c, err := bnb.ReadCheckpoint(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// shortStage returns random options that resume a search for at most that many nodes.
func shortStage(t *testing.T, random *rand.Rand, resume *bnb.Checkpoint, nodes int) bnb.Options {
	options := randomOptions(t, random)
	options.Resume = resume
	options.NodeLimit = int64(1 + random.IntN(nodes))
	options.NoSweeps = true
	return options
}

// storedCheckpoint returns the bytes of a file in testdata.
func storedCheckpoint(t *testing.T, name string) []byte {
	t.Helper()
	file, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// A user's rule turns most of presolve off, so the stages of a search also differ in that.
var defaultRule = bnb.BranchFunc(func(n bnb.NodeView) bnb.Split { return n.Default() })

func TestResumingWithAnyOptionsKeepsTheOptimum(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *instances.Problem, random *rand.Rand) {
		known := bruteForce(p)
		switch random.IntN(3) {
		case 0:
			p = disguised(p, random, 4)
		case 1:
			p, _ = farAway.of(p, random)
		}
		var resume *bnb.Checkpoint
		for range 4 {
			options := shortStage(t, random, resume, 3)
			if random.IntN(3) == 0 {
				options.Brancher = defaultRule
			}
			r, file := solveAndSave(t.Context(), t, p, options)
			checkBound(t, p, r, known)
			resume = readCheckpoint(t, file)
		}
		checkSolves(t, p, bnb.Options{Threads: 1, Resume: resume}, known)
	})
}

func TestCheckpointsOfARunningSearchAllResume(t *testing.T) {
	t.Parallel()
	for name, p := range map[string]*instances.Problem{"knapsacks": testmodels.Knapsacks(30), "box": testmodels.Box(70)} {
		var taken []*bnb.Checkpoint
		whole := checkSolves(t, p, bnb.Options{
			Threads:            3,
			NoSweeps:           true,
			CheckpointInterval: time.Millisecond,
			OnCheckpoint:       func(c *bnb.Checkpoint) { taken = append(taken, c) },
		}, math.Inf(1))
		for k := range 6 {
			t.Run(fmt.Sprint(name, k), func(t *testing.T) {
				checkSolves(t, p, bnb.Options{Threads: 1 + k%2, Resume: taken[k*(len(taken)-1)/5]}, senseOf(p)*whole.Objective)
			})
		}
	}
}

func TestPartsTogetherKeepTheOptimum(t *testing.T) {
	t.Parallel()
	for name, p := range map[string]*instances.Problem{"knapsacks": testmodels.Knapsacks(30), "cut": maxCut(70, 1)} {
		options := bnb.Options{Threads: 1, NoSweeps: true}
		whole := checkSolves(t, p, options, math.Inf(1))
		options.NodeLimit = whole.Nodes / 3
		_, file := solveAndSave(t.Context(), t, p, options)
		parts := readCheckpoint(t, file).Split(3)
		best := math.Inf(-1)
		bound := math.Inf(-1)
		for _, part := range parts {
			r := checkSolves(t, p, bnb.Options{Threads: 1, NoSweeps: true, Resume: part}, math.Inf(1))
			best = max(best, r.Objective)
			bound = max(bound, r.Bound)
		}
		if len(parts) < 2 || math.Abs(best-whole.Objective) > 1e-4*best || bound < whole.Objective {
			t.Errorf("%s: %d parts reach %g with the bound %g, and the whole %g", name, len(parts), best, bound, whole.Objective)
		}
	}
}

func TestJoinedPartsKeepTheOptimum(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *instances.Problem, random *rand.Rand) {
		known := bruteForce(p)
		stage := func(resume *bnb.Checkpoint) *bnb.Checkpoint {
			_, file := solveAndSave(t.Context(), t, p, shortStage(t, random, resume, 4))
			return readCheckpoint(t, file)
		}
		whole := stage(nil)
		if parts := whole.Split(3); len(parts) > 0 {
			for k := range parts {
				parts[k] = stage(parts[k])
			}
			var err error
			if whole, err = parts[0].Join(parts[1:]...); err != nil {
				t.Fatal(err)
			}
		}
		checkSolves(t, p, bnb.Options{Threads: 1, Resume: stage(whole)}, known)
	})
}

func TestOnlyPartsOfOneSearchJoin(t *testing.T) {
	_, one := solveAndSave(t.Context(), t, testmodels.Knapsacks(10), bnb.Options{})
	_, other := solveAndSave(t.Context(), t, testmodels.Knapsacks(11), bnb.Options{})
	for _, part := range []*bnb.Checkpoint{readCheckpoint(t, other), {}, nil} {
		if _, err := readCheckpoint(t, one).Join(part); err == nil {
			t.Errorf("%v was joined", part)
		}
	}
}

func TestOffersAreChecked(t *testing.T) {
	t.Parallel()
	p := testmodels.MarketSplit(100)
	good := solved(t, p, bnb.Options{Threads: 1, NodeLimit: 3000, Bounds: bnb.StandardBounds})
	offers := make(chan []float64, 3)
	offers <- []float64{1}
	offers <- make([]float64, len(p.Variables))
	offers <- good.X
	ctx, cancel := context.WithTimeout(t.Context(), *patience)
	defer cancel()
	r, err := bnb.Solve(ctx, p, bnb.Options{Threads: 1, Seed: 1, Offers: offers, OnIncumbent: func(found bnb.Incumbent) {
		if found.Objective <= good.Objective {
			cancel()
		}
	}})
	if err != nil || !p.Feasible(r.X) || r.Objective > good.Objective {
		t.Errorf("got %g after the offer of %g, %v", r.Objective, good.Objective, err)
	}
}

func TestResumingKeepsTheWorkDone(t *testing.T) {
	p := testmodels.Knapsacks(30)
	options := bnb.Options{Threads: 1, Bounds: bnb.StandardBounds}
	whole := checkSolves(t, p, options, math.Inf(1))
	options.NodeLimit = whole.Nodes / 2
	half, file := solveAndSave(t.Context(), t, p, options)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	options.NodeLimit = 0
	options.Resume = readCheckpoint(t, file)
	at, again := solveAndSave(cancelled, t, p, options)
	hasMoved := at.Objective != half.Objective || at.Nodes != half.Nodes || math.Abs(at.Bound-half.Bound) > 1
	if half.Status != bnb.NodeLimit || hasMoved || !bytes.Equal(file, again) {
		t.Errorf("it stopped at %+v, and a resume that is stopped at once has %+v", half.Progress, at.Progress)
	}
	if rest := checkSolves(t, p, options, senseOf(p)*whole.Objective); rest.Nodes > whole.Nodes*13/10 {
		t.Errorf("%d nodes in two stages, and %d in one", rest.Nodes, whole.Nodes)
	}
}

func TestCheckpointsThatDoNotFitAreRefused(t *testing.T) {
	p := testmodels.Knapsacks(30)
	_, file := solveAndSave(t.Context(), t, p, bnb.Options{Threads: 1, NodeLimit: 5})
	for at := range file {
		damaged := slices.Clone(file)
		damaged[at] ^= 4
		for _, content := range [][]byte{damaged, file[:at]} {
			if _, err := bnb.ReadCheckpoint(bytes.NewReader(content)); err == nil {
				t.Fatalf("damage at byte %d was not noticed", at)
			}
		}
	}
	_, err := bnb.ReadCheckpoint(strings.NewReader("parabolic checkpoint 99\n"))
	if !strings.Contains(fmt.Sprint(err), "use a later release") {
		t.Errorf("got %v", err)
	}
	other := testmodels.Knapsacks(30)
	other.Rows[1].Upper++
	for want, c := range map[string]struct {
		problem *instances.Problem
		options bnb.Options
	}{
		"of another model":        {other, bnb.Options{Resume: readCheckpoint(t, file)}},
		"cannot prove a smaller":  {p, bnb.Options{Resume: readCheckpoint(t, file), Gap: 1e-6}},
		"the checkpoint is empty": {p, bnb.Options{Resume: &bnb.Checkpoint{}}},
	} {
		if _, err := bnb.Solve(t.Context(), c.problem, c.options); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A search keeps its tolerance, whatever a later stage asks for. That of release 0.1.0 goes by the rows' sides.
func TestResumedSearchKeepsItsTolerance(t *testing.T) {
	p := openModel(t, "testdata/logic.lp")
	old := storedCheckpoint(t, "logic.lp.v1")
	_, tight := solveAndSave(t.Context(), t, p, bnb.Options{Threads: 1, NodeLimit: 2, FeasibilityTolerance: 1e-9})
	for want, file := range map[instances.Tolerance][]byte{{Share: 1e-6, BySides: true}: old, {Share: 1e-9}: tight} {
		options := bnb.Options{Threads: 1, Resume: readCheckpoint(t, file), FeasibilityTolerance: 1e-3}
		_, later := solveAndSave(t.Context(), t, p, options)
		if got := readCheckpoint(t, later).Tolerance(); got != want {
			t.Errorf("the tolerance %+v has become %+v", want, got)
		}
	}
}

// Release 0.1.0 took this fit's sum of squares for far below zero, and closed the search with it.
func TestWhatAnEarlierReleaseMisjudgedIsSearchedAgain(t *testing.T) {
	p := openModel(t, "testdata/clock.nl")
	file := storedCheckpoint(t, "clock.nl.v1")
	checkOptimum(t, p, bnb.Options{Resume: readCheckpoint(t, file)}, 1.8)
}

var writeVersion = flag.Int("write-version", 0, "write the checkpoints of this new format version to testdata")

// The files in testdata must open in every later release. Never rewrite one.
func TestCheckpointsOfEveryVersionResume(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	for model, optimum := range map[string]float64{"logic.lp": 2243, "dense.lp.gz": -425.93} {
		p := openModel(t, "testdata/"+model)
		if *writeVersion > 0 {
			_, file := solveAndSave(t.Context(), t, p, bnb.Options{Threads: 1, NodeLimit: 4, NoSweeps: true, Solutions: 2})
			if err := os.WriteFile(fmt.Sprint("testdata/", model, ".v", *writeVersion), file, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		for _, version := range []string{".v1", ".v2"} {
			file := storedCheckpoint(t, model+version)
			r := checkSolves(t, p, bnb.Options{Threads: 1, NoSweeps: true, Resume: readCheckpoint(t, file)}, senseOf(p)*optimum)
			isOff := math.Abs(r.Objective-optimum) > 1e-4*math.Abs(optimum)
			if r.Nodes <= 4 || r.Statistics.Incumbents[0].Source != "checkpoint" || isOff {
				t.Errorf("%s%s: %+v", model, version, r)
			}
		}
	}
}

// FuzzResume mends the checksum, so that it reaches what lies behind it.
func FuzzResume(f *testing.F) {
	p := testmodels.Knapsacks(24)
	_, file := solveAndSave(f.Context(), f, p, bnb.Options{Threads: 1, NodeLimit: 4, Bounds: bnb.StandardBounds})
	f.Add(file[:len(file)-sha256.Size])
	f.Fuzz(func(t *testing.T, content []byte) {
		sum := sha256.Sum256(content)
		c, err := bnb.ReadCheckpoint(bytes.NewReader(slices.Concat(content, sum[:])))
		if err != nil {
			return
		}
		r, err := bnb.Solve(t.Context(), p, bnb.Options{Threads: 1, NodeLimit: 2, Resume: c})
		if err == nil && r.X != nil && !p.Feasible(r.X) {
			t.Errorf("%v is not feasible", r.X)
		}
	})
}
