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
	"github.com/parabolic/parabolic/instances/modelfile"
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

func opened(t testing.TB, file []byte) *bnb.Checkpoint {
	t.Helper()
	c, err := bnb.ReadCheckpoint(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// A user's rule turns most of presolve off, so the legs of a search also differ in that.
var firstCandidate = bnb.BranchFunc(func(n bnb.NodeView) bnb.Split { return n.Default() })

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
			options := randomOptions(t, random)
			options.Resume, options.NodeLimit, options.NoSweeps = resume, int64(1+random.IntN(3)), true
			if random.IntN(3) == 0 {
				options.Brancher = firstCandidate
			}
			r, file := solveAndSave(t.Context(), t, p, options)
			checkBound(t, p, r, known)
			resume = opened(t, file)
		}
		checkSolves(t, p, bnb.Options{Threads: 1, Resume: resume}, known)
	})
}

func TestCheckpointsOfARunningSearchAllResume(t *testing.T) {
	t.Parallel()
	for name, p := range map[string]*instances.Problem{"knapsacks": testmodels.Knapsacks(30), "box": testmodels.Box(70)} {
		var taken []*bnb.Checkpoint
		whole := checkSolves(t, p, bnb.Options{
			Threads: 3, NoSweeps: true, CheckpointInterval: time.Millisecond, OnCheckpoint: func(c *bnb.Checkpoint) { taken = append(taken, c) },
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
		parts, best, bound := opened(t, file).Split(3), math.Inf(-1), math.Inf(-1)
		for _, part := range parts {
			r := checkSolves(t, p, bnb.Options{Threads: 1, NoSweeps: true, Resume: part}, math.Inf(1))
			best, bound = max(best, r.Objective), max(bound, r.Bound)
		}
		if len(parts) < 2 || math.Abs(best-whole.Objective) > 1e-4*best || bound < whole.Objective {
			t.Errorf("%s: %d parts reach %g with the bound %g, and the whole %g", name, len(parts), best, bound, whole.Objective)
		}
	}
}

func TestJoinedPartsKeepTheOptimum(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *instances.Problem, random *rand.Rand) {
		known := bruteForce(p)
		leg := func(resume *bnb.Checkpoint) *bnb.Checkpoint {
			options := randomOptions(t, random)
			options.Resume, options.NodeLimit, options.NoSweeps = resume, int64(1+random.IntN(4)), true
			_, file := solveAndSave(t.Context(), t, p, options)
			return opened(t, file)
		}
		whole := leg(nil)
		if parts := whole.Split(3); len(parts) > 0 {
			for k := range parts {
				parts[k] = leg(parts[k])
			}
			var err error
			if whole, err = parts[0].Join(parts[1:]...); err != nil {
				t.Fatal(err)
			}
		}
		checkSolves(t, p, bnb.Options{Threads: 1, Resume: leg(whole)}, known)
	})
}

func TestOnlyPartsOfOneSearchJoin(t *testing.T) {
	_, one := solveAndSave(t.Context(), t, testmodels.Knapsacks(10), bnb.Options{})
	_, other := solveAndSave(t.Context(), t, testmodels.Knapsacks(11), bnb.Options{})
	for _, part := range []*bnb.Checkpoint{opened(t, other), {}, nil} {
		if _, err := opened(t, one).Join(part); err == nil {
			t.Errorf("%v was joined", part)
		}
	}
}

func TestOffersAreChecked(t *testing.T) {
	t.Parallel()
	p, offers := testmodels.MarketSplit(100), make(chan []float64, 3)
	good, err := bnb.Solve(t.Context(), p, bnb.Options{Threads: 1, NodeLimit: 3000, Bounds: bnb.StandardBounds})
	if err != nil {
		t.Fatal(err)
	}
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
	p, options := testmodels.Knapsacks(30), bnb.Options{Threads: 1, Bounds: bnb.StandardBounds}
	whole := checkSolves(t, p, options, math.Inf(1))
	options.NodeLimit = whole.Nodes / 2
	half, file := solveAndSave(t.Context(), t, p, options)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	options.NodeLimit, options.Resume = 0, opened(t, file)
	at, again := solveAndSave(cancelled, t, p, options)
	if half.Status != bnb.NodeLimit || at.Objective != half.Objective || at.Nodes != half.Nodes || math.Abs(at.Bound-half.Bound) > 1 || !bytes.Equal(file, again) {
		t.Errorf("it stopped at %+v, and a resume that is stopped at once has %+v", half.Progress, at.Progress)
	}
	if rest := checkSolves(t, p, options, senseOf(p)*whole.Objective); rest.Nodes > whole.Nodes*13/10 {
		t.Errorf("%d nodes in two legs, and %d in one", rest.Nodes, whole.Nodes)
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
	if _, err := bnb.ReadCheckpoint(strings.NewReader("parabolic checkpoint 99\n")); !strings.Contains(fmt.Sprint(err), "use a later release") {
		t.Errorf("got %v", err)
	}
	other := testmodels.Knapsacks(30)
	other.Rows[1].Upper++
	for want, c := range map[string]struct {
		problem *instances.Problem
		options bnb.Options
	}{
		"of another model":        {other, bnb.Options{Resume: opened(t, file)}},
		"cannot prove a smaller":  {p, bnb.Options{Resume: opened(t, file), Gap: 1e-6}},
		"the checkpoint is empty": {p, bnb.Options{Resume: &bnb.Checkpoint{}}},
	} {
		if _, err := bnb.Solve(t.Context(), c.problem, c.options); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A search keeps its tolerance, whatever a later leg asks for. That of release 0.1.0 goes by the rows' sides.
func TestResumedSearchKeepsItsTolerance(t *testing.T) {
	p, err := modelfile.Open("testdata/logic.lp")
	if err != nil {
		t.Fatal(err)
	}
	old, err := os.ReadFile("testdata/logic.lp.v1")
	if err != nil {
		t.Fatal(err)
	}
	_, tight := solveAndSave(t.Context(), t, p, bnb.Options{Threads: 1, NodeLimit: 2, FeasibilityTolerance: 1e-9})
	for want, file := range map[instances.Tolerance][]byte{{Share: 1e-6, BySides: true}: old, {Share: 1e-9}: tight} {
		_, later := solveAndSave(t.Context(), t, p, bnb.Options{Threads: 1, Resume: opened(t, file), FeasibilityTolerance: 1e-3})
		if got := opened(t, later).Tolerance(); got != want {
			t.Errorf("the tolerance %+v has become %+v", want, got)
		}
	}
}

// Release 0.1.0 took this fit's sum of squares for far below zero, and closed the search with it.
func TestWhatAnEarlierReleaseMisjudgedIsSearchedAgain(t *testing.T) {
	p, err := modelfile.Open("testdata/clock.nl")
	if err != nil {
		t.Fatal(err)
	}
	file, err := os.ReadFile("testdata/clock.nl.v1")
	if err != nil {
		t.Fatal(err)
	}
	checkOptimum(t, p, bnb.Options{Resume: opened(t, file)}, 1.8)
}

var writeVersion = flag.Int("write-version", 0, "write the checkpoints of this new format version to testdata")

// The files in testdata must open in every later release. Never rewrite one.
func TestCheckpointsOfEveryVersionResume(t *testing.T) {
	t.Parallel()
	for model, optimum := range map[string]float64{"logic.lp": 2243, "dense.lp.gz": -425.93} {
		p, err := modelfile.Open("testdata/" + model)
		if err != nil {
			t.Fatal(err)
		}
		if *writeVersion > 0 {
			_, file := solveAndSave(t.Context(), t, p, bnb.Options{Threads: 1, NodeLimit: 4, NoSweeps: true, Solutions: 2})
			if err := os.WriteFile(fmt.Sprint("testdata/", model, ".v", *writeVersion), file, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		for _, version := range []string{".v1", ".v2"} {
			file, err := os.ReadFile("testdata/" + model + version)
			if err != nil {
				t.Fatal(err)
			}
			r := checkSolves(t, p, bnb.Options{Threads: 1, NoSweeps: true, Resume: opened(t, file)}, senseOf(p)*optimum)
			if r.Nodes <= 4 || r.Statistics.Incumbents[0].Source != "checkpoint" || math.Abs(r.Objective-optimum) > 1e-4*math.Abs(optimum) {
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
		if r, err := bnb.Solve(t.Context(), p, bnb.Options{Threads: 1, NodeLimit: 2, Resume: c}); err == nil && r.X != nil && !p.Feasible(r.X) {
			t.Errorf("%v is not feasible", r.X)
		}
	})
}
