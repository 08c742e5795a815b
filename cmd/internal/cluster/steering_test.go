package cluster

import (
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/cmd/internal/report"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

// joinedWith stores a job with the given options, and joins it as a worker on another machine does.
func joinedWith(t *testing.T, p *instances.Problem, options bnb.Options) (*joinedJob, error) {
	t.Helper()
	_, js := opened(t)
	_, err := newJob(js, p, options, plan()).create(t.Context(), p)
	check(t, err)
	j, err := attach(t.Context(), js, plan().Job)
	check(t, err)
	joined, err := join(t.Context(), j, bnb.Options{}, io.Discard)
	if err == nil {
		t.Cleanup(joined.leave)
	}
	return joined, err
}

func TestOffAndPrioritiesReachAWorker(t *testing.T) {
	larger := &instances.Problem{Variables: make([]instances.Variable, 150_000)} // than a message
	for _, p := range []*instances.Problem{squares(), larger} {
		given := bnb.Options{Off: []string{"rlt", "dive"}, Priorities: slices.Repeat([]float64{1.0 / 3}, len(p.Variables))}
		joined, err := joinedWith(t, p, given)
		check(t, err)
		helpers := make([]float64, len(joined.job.problem.Variables)-len(p.Variables))
		got := joined.options
		if !slices.Equal(got.Off, given.Off) || !slices.Equal(got.Priorities, slices.Concat(given.Priorities, helpers)) {
			t.Errorf("the worker has %q off, and %d priorities", got.Off, len(got.Priorities))
		}
	}
}

func TestAWorkerRefusesToIgnoreATechnique(t *testing.T) {
	_, err := joinedWith(t, squares(), bnb.Options{Off: []string{"of-a-later-release"}})
	if err == nil || !strings.Contains(err.Error(), `"of-a-later-release"`) {
		t.Errorf("got %v", err)
	}
}

func TestAStoredJobTakesTheNewOffAndPriorities(t *testing.T) {
	_, js := opened(t)
	p := squares()
	name := split(t, js, p, bnb.Options{}).name
	steered := bnb.Options{Off: []string{"dive"}, Priorities: make([]float64, len(p.Variables))}
	for _, options := range []bnb.Options{steered, {Off: steered.Off}, {}} {
		replaced, err := newJob(js, p, options, unnamedPlan().Plan).create(t.Context(), p)
		check(t, err)
		j, err := attach(t.Context(), js, name)
		check(t, err)
		if !replaced || !slices.Equal(j.Off, options.Off) || !slices.Equal(j.priorities, options.Priorities) {
			t.Errorf("replaced is %v, with %+v", replaced, j.description)
		}
	}
	checkSolvesAs(t, js, p, steered, instances.Tolerance{Share: instances.FeasibilityTolerance})
}

func TestAnOutcomeHasNoTree(t *testing.T) {
	if out := outcomeOf(bnb.Result{Statistics: bnb.Statistics{Tree: &bnb.TreeNode{}}}); out.Statistics.Tree != nil {
		t.Errorf("%+v", out)
	}
}

func TestOnlyOpenNodesAreHandedOut(t *testing.T) {
	root := bnb.TreeNode{State: "split", Children: []bnb.TreeNode{{State: "open"}, {State: "closed"}}}
	markHandedOut(&root)
	if root.State != "split" || root.Children[0].State != report.HandedOut || root.Children[1].State != "closed" {
		t.Errorf("%+v", root)
	}
}

func TestTechniquesAreSummedByName(t *testing.T) {
	counted := func(name string, n int64) bnb.TechniqueStatistics {
		return bnb.TechniqueStatistics{Technique: bnb.Technique{Name: name}, Calls: n, Work: 10 * n, Gains: 100 * n}
	}
	var sum bnb.Statistics
	addStatistics(&sum, bnb.Statistics{Techniques: []bnb.TechniqueStatistics{counted("a", 1), counted("b", 2)}})
	addStatistics(&sum, bnb.Statistics{Techniques: []bnb.TechniqueStatistics{counted("c", 4), counted("a", 8)}})
	want := []bnb.TechniqueStatistics{counted("a", 9), counted("b", 2), counted("c", 4)}
	if !slices.Equal(sum.Techniques, want) {
		t.Errorf("the sums are %+v", sum.Techniques)
	}
}

func TestARuleIsNeverAskedOnlyIfNoSearchCanHave(t *testing.T) {
	idle := bnb.BranchingStatistics{NeverAsked: "no need"}
	busy := bnb.BranchingStatistics{Calls: 2, Time: time.Second}
	uncounted := bnb.BranchingStatistics{}
	for name, c := range map[string]struct {
		root bnb.BranchingStatistics
		// child is nil if the root's one subproblem is still with a worker.
		child *bnb.BranchingStatistics
		want  bnb.BranchingStatistics
	}{
		"neither asks":      {idle, &idle, idle},
		"the root asks":     {busy, &idle, busy},
		"both ask":          {busy, &busy, bnb.BranchingStatistics{Calls: 4, Time: 2 * time.Second}},
		"a worker may ask":  {idle, nil, uncounted},
		"an earlier format": {uncounted, &idle, uncounted},
	} {
		l := newLedger(&job{problem: testmodels.Box(2)}, bnb.Options{})
		l.record(rootName, outcome{Statistics: bnb.Statistics{Branching: c.root}, Children: []string{"child"}})
		if c.child != nil {
			l.record("child", outcome{Statistics: bnb.Statistics{Branching: *c.child}})
		}
		if got := l.result(bnb.Interrupted).Statistics.Branching; got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}
