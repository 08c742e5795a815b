package cluster

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/parabolic/parabolic/bnb"
)

// A ledger is the coordinator's account of a job. At any moment each point of the model is in an
// open subproblem, or is no better than the closed bound.
type ledger struct {
	*job
	options bnb.Options
	started time.Time

	open      map[string]*account
	closed    float64
	weakest   string // the remains of the closed subproblem with that bound
	stall     string
	unbounded bool
	nodes     int64
	// solutions has the incumbents, the best first.
	solutions  []bnb.Solution
	statistics bnb.Statistics
	// spent lists the objects that are of no more use.
	spent []string
}

// An account is the latest that is known of an open subproblem.
type account struct {
	bound            float64
	nodes, openNodes int64
}

func newLedger(j *job, options bnb.Options) *ledger {
	return &ledger{
		job: j, options: options, started: time.Now(), open: map[string]*account{rootName: {j.noBound(), 0, 1}}, closed: -j.noBound(),
		statistics: bnb.Statistics{ClosedBy: map[string]int64{}, Time: map[string]time.Duration{}},
	}
}

// tighter returns the stronger of two bounds on the same thing.
func (l *ledger) tighter(a, b float64) float64 {
	if l.better(a, b) && !math.IsNaN(b) || math.IsNaN(a) {
		return b
	}
	return a
}

// record puts an outcome in the place of its subproblem, and reports whether that was still open.
func (l *ledger) record(name string, out outcome) bool {
	parent := l.open[name]
	if parent == nil {
		return false
	}
	delete(l.open, name)
	bound := l.tighter(parent.bound, out.Bound)
	for _, child := range out.Children {
		l.open[child] = &account{bound: bound, openNodes: max(1, out.OpenNodes/int64(len(out.Children)))}
	}
	if len(out.Children) == 0 && !l.better(l.closed, bound) {
		l.closed, l.stall, l.weakest, out.Remains = bound, out.Detail, out.Remains, l.weakest
	}
	l.spent = append(l.spent, name)
	if out.Remains != "" {
		l.spent = append(l.spent, out.Remains)
	}
	l.unbounded, l.nodes = l.unbounded || out.Status == bnb.Unbounded, l.nodes+out.Nodes
	sum, more := &l.statistics, out.Statistics
	sum.BasesComputed, sum.CacheHits, sum.BasesEvicted = sum.BasesComputed+more.BasesComputed, sum.CacheHits+more.CacheHits, sum.BasesEvicted+more.BasesEvicted
	for kind, count := range more.ClosedBy {
		sum.ClosedBy[kind] += count
	}
	for phase, spent := range more.Time {
		sum.Time[phase] += spent
	}
	return true
}

func (l *ledger) hear(beat heartbeat) {
	if a := l.open[beat.Subproblem]; a != nil {
		*a = account{l.tighter(a.bound, beat.Bound), beat.Nodes, beat.OpenNodes}
	}
}

// offer takes a feasible point if it is the best so far.
func (l *ledger) offer(x []float64, source string) {
	objective := l.judge.Objective(x)
	if !l.better(objective, l.progress().Objective) {
		return
	}
	l.solutions = slices.Insert(l.solutions, 0, bnb.Solution{X: x, Objective: objective})
	l.solutions = l.solutions[:min(len(l.solutions), max(1, l.options.Solutions))]
	found := bnb.Incumbent{Source: source, Progress: l.progress()}
	l.statistics.Incumbents = append(l.statistics.Incumbents, found)
	found.X = slices.Clone(x)
	if l.options.OnIncumbent != nil {
		l.options.OnIncumbent(found)
	}
}

func (l *ledger) progress() bnb.Progress {
	p := bnb.Progress{Objective: -l.noBound(), Bound: l.closed, Nodes: l.nodes, Elapsed: time.Since(l.started)}
	if len(l.solutions) > 0 {
		p.Objective = l.solutions[0].Objective
	}
	weaken := func(bound float64) {
		if l.better(bound, p.Bound) {
			p.Bound = bound
		}
	}
	for _, a := range l.open {
		weaken(a.bound)
		p.Nodes, p.OpenNodes = p.Nodes+a.nodes, p.OpenNodes+a.openNodes
	}
	weaken(p.Objective)
	return p
}

// verdict returns the job's status, or "" while it has none.
func (l *ledger) verdict() bnb.Status {
	const leastGap = 1e-9 // which package bnb always grants
	p := l.progress()
	size := math.Abs(p.Objective)
	switch found := len(l.solutions) > 0; {
	case l.unbounded:
		return bnb.Unbounded
	case found && math.Abs(p.Objective-p.Bound) <= max(l.AbsGap, l.Gap*size, leastGap*max(1, size)):
		return bnb.Optimal
	case len(l.open) > 0:
		return ""
	case !found && p.Bound == -l.noBound():
		return bnb.Infeasible
	}
	return bnb.Stalled
}

func (l *ledger) result(status bnb.Status) bnb.Result {
	r := bnb.Result{Status: status, Progress: l.progress(), Solutions: l.solutions, Statistics: l.statistics}
	if len(l.solutions) > 0 {
		r.X = l.solutions[0].X
		if violations := l.judge.Violations(r.X); len(violations) > 0 {
			r.Violation = violations[0]
		}
	}
	switch status {
	case bnb.Unbounded:
		r.Bound = l.noBound()
	case bnb.Stalled:
		r.Detail = cmp.Or(l.stall, "the gap is below the accuracy of the relaxations")
	}
	return r
}
