package cluster

import (
	"context"
	"io"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func opened(t testing.TB) (*nats.Conn, jetstream.JetStream) {
	t.Helper()
	connection, _, closeAll, err := Network{}.Open()
	check(t, err)
	t.Cleanup(closeAll)
	js, err := jetstream.New(connection)
	check(t, err)
	return connection, js
}

// created returns a job that has been stored, as a worker sees it.
func created(t *testing.T, p *instances.Problem) *job {
	t.Helper()
	_, js := opened(t)
	j := newJob(js, p, bnb.Options{}, Plan{Job: "test", Slice: time.Second, Lease: time.Second})
	_, err := j.create(t.Context(), p)
	check(t, err)
	j, err = attach(t.Context(), js, j.name)
	check(t, err)
	return j
}

func plan() Plan {
	return Plan{Job: "test", Slice: 20 * time.Millisecond, Lease: time.Second, Log: io.Discard, Warnings: io.Discard}
}

// begun returns a job whose root has been split in three, and the optimum.
func begun(t *testing.T) (*job, float64) {
	t.Helper()
	j := created(t, testmodels.Knapsacks(24))
	var rest *bnb.Checkpoint
	root, err := bnb.Solve(t.Context(), j.problem, bnb.Options{
		Threads:      1,
		NodeLimit:    10,
		OnCheckpoint: func(c *bnb.Checkpoint) { rest = c },
	})
	check(t, err)
	check(t, j.handBack(t.Context(), rootName, root, rest, 3))
	whole, err := bnb.Solve(t.Context(), j.problem, bnb.Options{})
	check(t, err)
	return j, whole.Objective
}

func checkSolves(t *testing.T, j *job, optimum float64) {
	t.Helper()
	var saved *bnb.Checkpoint
	r, err := Solve(t.Context(), j.connection, j.problem, bnb.Options{
		Threads:      1,
		OnCheckpoint: func(c *bnb.Checkpoint) { saved = c },
		OnProgress: func(p bnb.Progress) {
			if p.Bound < optimum {
				t.Errorf("the bound %g cuts off %g", p.Bound, optimum)
			}
		},
	}, plan())
	check(t, err)
	again, err := bnb.Solve(t.Context(), j.problem, bnb.Options{Resume: saved})
	check(t, err)
	for _, r := range []bnb.Result{r, again} {
		isFar := math.Abs(r.Objective-optimum) > bnb.DefaultGap*optimum
		if r.Status != bnb.Optimal || !j.problem.Feasible(r.X) || isFar || r.Bound < optimum {
			t.Errorf("%s with %g and the bound %g, want %g", r.Status, r.Objective, r.Bound, optimum)
		}
	}
	if _, err := attach(t.Context(), j.js, j.name); err == nil {
		t.Error("the job is still on the server")
	}
}

func TestASecondOutcomeDoesNotCount(t *testing.T) {
	j, optimum := begun(t)
	var closed *bnb.Checkpoint
	_, err := bnb.Solve(t.Context(), j.problem, bnb.Options{OnCheckpoint: func(c *bnb.Checkpoint) { closed = c }})
	check(t, err)
	check(t, j.handBack(t.Context(), rootName, bnb.Result{Progress: bnb.Progress{Bound: math.Inf(-1)}}, closed, 1))
	checkSolves(t, j, optimum)
}

func TestAnOutcomeThatIsDeliveredTwiceCountsOnce(t *testing.T) {
	l := newLedger(&job{problem: testmodels.Box(2)}, bnb.Options{})
	split := outcome{Progress: bnb.Progress{Nodes: 5, Bound: -9}, Children: []string{"a", "b"}}
	closed := outcome{Progress: bnb.Progress{Nodes: 2, Bound: -3}}
	for range 2 {
		l.record(rootName, split)
		l.record("a", closed)
	}
	if p := l.progress(); p.Nodes != 7 || p.Bound != -9 || len(l.open) != 1 || l.verdict() != "" {
		t.Errorf("%+v, with %d open", p, len(l.open))
	}
}

func TestPointsAreCheckedBeforeTheyAreBelieved(t *testing.T) {
	j, optimum := begun(t)
	n := len(j.problem.Variables)
	for _, x := range [][]float64{slices.Repeat([]float64{1}, n), slices.Repeat([]float64{math.NaN()}, n), {1}, nil} {
		check(t, j.share(t.Context(), x, "wishful"))
	}
	for key, record := range map[string][]byte{"garbled": []byte("?"), "absent": encode(point{Object: "absent"})} {
		_, err := j.records.Put(t.Context(), pointPrefix+key, record)
		check(t, err)
	}
	checkSolves(t, j, optimum)
}

func TestALostSubproblemIsNeverClosed(t *testing.T) {
	j, _ := begun(t)
	entry, err := j.records.Get(t.Context(), outcomePrefix+rootName)
	check(t, err)
	root, err := decode[outcome](entry.Value())
	check(t, err)
	_, err = j.objects.PutString(t.Context(), root.Children[0], "no checkpoint")
	check(t, err)
	r, err := Solve(t.Context(), j.connection, j.problem, bnb.Options{Threads: 1}, plan())
	if err != nil || r.Status != bnb.Stalled || r.Bound != root.Bound || !strings.Contains(r.Detail, "a subproblem is lost") {
		t.Errorf("%s (%s) with the bound %g, and %g at the root: %v", r.Status, r.Detail, r.Bound, root.Bound, err)
	}
}

func TestAModelAndAPointLargerThanAMessageReachAWorker(t *testing.T) {
	p := &instances.Problem{}
	x := slices.Repeat([]float64{1.0 / 3}, 150_000)
	for j := range x {
		p.Variables = append(p.Variables, instances.Variable{Upper: 1})
		p.Objective.Linear = append(p.Objective.Linear, instances.Term{Var: j, Coef: 0.1})
	}
	j := created(t, p)
	if size := int64(len(encode(x))); size < j.connection.MaxPayload() {
		t.Fatalf("a point of %d bytes fits in a message", size)
	}
	s, err := join(t.Context(), j, bnb.Options{}, io.Discard)
	check(t, err)
	defer s.leave()
	check(t, j.share(t.Context(), x, "test"))
	if !slices.Equal(<-s.offers, x) {
		t.Error("the point has changed")
	}
}

func TestAnotherFormatVersionIsRefused(t *testing.T) {
	j := created(t, testmodels.Knapsacks(10))
	list, err := j.js.CreateKeyValue(t.Context(), jetstream.KeyValueConfig{Bucket: listBucket})
	check(t, err)
	for key, bucket := range map[string]jetstream.KeyValue{j.name: list, formatKey: j.records} {
		_, err = bucket.PutString(t.Context(), key, "999")
		check(t, err)
	}
	_, coordinating := Solve(t.Context(), j.connection, j.problem, bnb.Options{}, plan())
	for _, err := range []error{Work(t.Context(), j.connection, bnb.Options{}, io.Discard), coordinating} {
		if err == nil || !strings.Contains(err.Error(), `job test has format version "999"`) {
			t.Errorf("got %v", err)
		}
	}
}

func TestAJobOfAnotherModelIsLeftAlone(t *testing.T) {
	j, optimum := begun(t)
	_, err := Solve(t.Context(), j.connection, testmodels.Knapsacks(10), bnb.Options{}, plan())
	if err == nil || !strings.Contains(err.Error(), "another model") {
		t.Errorf("got %v", err)
	}
	checkSolves(t, j, optimum)
}

func TestWorkersAndCoordinatorAgreeInOneProcess(t *testing.T) {
	j, optimum := begun(t)
	ctx, stop := context.WithCancel(t.Context())
	var workers sync.WaitGroup
	for range 3 {
		workers.Go(func() {
			if err := Work(ctx, j.connection, bnb.Options{Threads: 2}, io.Discard); err != nil {
				t.Error(err)
			}
		})
	}
	checkSolves(t, j, optimum)
	stop()
	workers.Wait()
}

// An encoding might take a pointer to zeros for nil.
func TestAModelArrivesWithAllItsLogic(t *testing.T) {
	var b instances.Builder
	on := b.Binary("on")
	x := b.Continuous("x", 1, 2)
	y := b.Free("y")
	b.RequireIf("rule", on, 0, x.Times(y).AtMost(0))
	b.OrderedSet("set", 1, on, x)
	b.AllowZero(x)
	p := testmodels.Built(&b)
	p.Variables[y.Index()].Definition = &instances.Quadratic{}
	arrived := created(t, p).problem
	lostAPointer := arrived.Rows[0].If == nil || arrived.Variables[y.Index()].Definition == nil
	if lostAPointer || bnb.Fingerprint(arrived) != bnb.Fingerprint(p) {
		t.Errorf("%+v has become %+v", p, arrived)
	}
}
