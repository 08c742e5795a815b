package bnb_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"testing"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

func TestDeterministicRunsAreEqual(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		problem *instances.Problem
		options bnb.Options
	}{
		"pooling":  {testmodels.Pooling(60), bnb.Options{NodeLimit: 300}},
		"integers": {testmodels.Knapsacks(40), bnb.Options{NodeLimit: 2000, Solutions: 3, Bounds: bnb.StandardBounds}},
		"bases":    {testmodels.Box(70), bnb.Options{NodeLimit: 25, BasisMemory: 400_000}},
	} {
		for _, threads := range []int{1, 4} {
			if testing.Short() && threads == 1 {
				continue // one worker has nothing to race with
			}
			c.options.Threads = threads
			c.options.Deterministic = true
			var runs [2]bnb.Result
			var files [2][]byte
			for k := range runs {
				runs[k], files[k] = solveAndSave(t.Context(), t, c.problem, c.options)
				runs[k].Elapsed = 0
				runs[k].Statistics = bnb.Statistics{ClosedBy: runs[k].Statistics.ClosedBy}
			}
			equal := reflect.DeepEqual(runs[0], runs[1]) && reflect.DeepEqual(files[0], files[1])
			if !equal || runs[0].Nodes < 3 || runs[0].Nodes > c.options.NodeLimit {
				t.Errorf("%s with %d threads: %+v and %+v", name, threads, runs[0].Progress, runs[1].Progress)
			}
		}
	}
}

func heapInUse() int64 {
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	return int64(memory.HeapAlloc)
}

// The test holds memory of its own, since a tree takes long to fill any.
func TestMemoryLimit(t *testing.T) {
	const limit = 200 << 20
	p := testmodels.MarketSplit(100)
	var ballast []byte
	var nearLimit []bnb.Progress
	fillMemory := func(now bnb.Progress) {
		switch {
		case now.Nodes < 500:
		case ballast == nil:
			ballast = make([]byte, limit*65/100-heapInUse())
			runtime.GC()
		case len(nearLimit) == 0 || now.Nodes < nearLimit[0].Nodes+3000:
			nearLimit = append(nearLimit, now)
		default:
			ballast = make([]byte, limit)
			runtime.GC()
		}
	}
	options := bnb.Options{Threads: 1, MemoryLimit: limit, Bounds: bnb.StandardBounds, OnProgress: fillMemory}
	r, err := bnb.Solve(t.Context(), p, options)
	runtime.KeepAlive(ballast)
	if err != nil || r.Status != bnb.MemoryLimit || r.X == nil || r.Bound > r.Objective {
		t.Fatalf("%s, %v", r.Status, err)
	}
	if r.OpenNodes > nearLimit[0].OpenNodes+300 {
		t.Errorf("near the limit, the tree grew from %d to %d open nodes", nearLimit[0].OpenNodes, r.OpenNodes)
	}
}

func TestNoGoroutineIsLeftBehind(t *testing.T) {
	before := runtime.NumGoroutine()
	for _, deterministic := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		r, _ := solveAndSave(ctx, t, testmodels.MarketSplit(100), bnb.Options{
			Threads:       8,
			Deterministic: deterministic,
			MemoryLimit:   1 << 40,
			OnProgress:    func(bnb.Progress) { cancel() },
		})
		cancel()
		if r.Status != bnb.Interrupted {
			t.Errorf("got %s", r.Status)
		}
	}
	// A goroutine that has said it is done may still have to be scheduled once more.
	deadline := time.Now().Add(*patience)
	for runtime.NumGoroutine() > before {
		if time.Now().After(deadline) {
			t.Fatalf("%d goroutines, and %d before", runtime.NumGoroutine(), before)
		}
		runtime.Gosched()
	}
}

// BenchmarkStopping reports how late Solve returns at worst, over limits that fall in each of its phases.
func BenchmarkStopping(b *testing.B) {
	for name, p := range map[string]*instances.Problem{
		"dense-200":      testmodels.Box(200),
		"dense-1000":     testmodels.Box(1000),
		"pooling-10000":  testmodels.Pooling(10000),
		"pooling-100000": testmodels.Pooling(100000),
	} {
		b.Run(name, func(b *testing.B) {
			var worst time.Duration
			for b.Loop() {
				for limit := 10 * time.Millisecond; limit < 5*time.Second; limit = limit * 17 / 10 {
					started := time.Now()
					if _, err := bnb.Solve(b.Context(), p, bnb.Options{Threads: 2, TimeLimit: limit}); err != nil {
						b.Fatal(err)
					}
					worst = max(worst, time.Since(started)-limit)
				}
			}
			b.ReportMetric(worst.Seconds(), "s-late")
		})
	}
}

var openNodes = flag.Int64("open-nodes", 1e6, "open nodes at which BenchmarkOpenNodes stops")

// BenchmarkOpenNodes grows the tree of a model of 100 variables, and reports the heap that it holds.
func BenchmarkOpenNodes(b *testing.B) {
	rule, err := bnb.BrancherNamed("most-violated")
	for b.Loop() && err == nil {
		ctx, cancel := context.WithCancel(b.Context())
		measure := func(p bnb.Progress) {
			if p.OpenNodes >= *openNodes && ctx.Err() == nil {
				b.ReportMetric(float64(heapInUse())/1e6, fmt.Sprintf("MB/%.1fM-open", float64(p.OpenNodes)/1e6))
				cancel()
			}
		}
		options := bnb.Options{Bounds: bnb.StandardBounds, Brancher: rule, OnProgress: measure}
		_, err = bnb.Solve(ctx, testmodels.MarketSplit(100), options)
		cancel()
	}
	if err != nil {
		b.Fatal(err)
	}
}

func TestExplainFindsAMinimalConflict(t *testing.T) {
	p := testmodels.Knapsacks(20)
	n := len(p.Variables)
	p.Variables = append(p.Variables, instances.Variable{Lower: -9, Upper: 2}, instances.Variable{Lower: 0, Upper: 9})
	row := func(lower, upper float64, body instances.Quadratic) {
		p.Rows = append(p.Rows, instances.Row{Body: body, Lower: lower, Upper: upper})
	}
	row(7, math.Inf(1), instances.Quadratic{Products: []instances.Product{{I: n, J: n + 1, Coef: 1}}})
	row(math.Inf(-1), 3, instances.Quadratic{Linear: []instances.Term{{Var: n + 1, Coef: 1}, {Var: 0, Coef: 1}}})
	conflict, err := bnb.Explain(t.Context(), p)
	last := len(p.Rows) - 1
	want := []bnb.Member{
		{Kind: "row", Index: last - 1},
		{Kind: "row", Index: last},
		{Kind: "upper bound", Index: n},
		{Kind: "lower bound", Index: n + 1},
	}
	if err != nil || !conflict.Minimal || !reflect.DeepEqual(conflict.Members, want) {
		t.Errorf("got %+v, %v", conflict, err)
	}
	if _, err := bnb.Explain(t.Context(), testmodels.Knapsacks(20)); err == nil {
		t.Error("a feasible problem was explained")
	}
}
