package cluster

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/cmd/internal/report"
)

// A ledger is the coordinator's account of a job. At any moment each point of the model is in an
// open subproblem, or is no better than the closed bound.
type ledger struct {
	job *job
	// mostSolutions is the number of points to keep.
	mostSolutions int
	// onIncumbent, if not nil, is told of each better point.
	onIncumbent func(bnb.Incumbent)
	started     time.Time

	// open has the subproblems that have no outcome yet, by name.
	open map[string]*subproblem
	// closed is the weakest of the subproblems that ended without children.
	closed closedSubproblem
	// unbounded says that some subproblem has proved unbounded.
	unbounded bool
	// nodes counts those of the subproblems that have an outcome.
	nodes int64
	// solutions has the incumbents, the best first.
	solutions  []bnb.Solution
	statistics bnb.Statistics
	// lacksCounts says that some outcome did not count the rule's calls, as those of earlier formats do not.
	lacksCounts bool
	// obsolete lists the objects that are of no more use.
	obsolete []string
}

// A subproblem is the latest that is known of an open one.
type subproblem struct {
	bound            float64
	nodes, openNodes int64
}

// A closedSubproblem is one that ended without children.
type closedSubproblem struct {
	bound float64
	// detail says why it stalled, if it did.
	detail string
	// remains names its last checkpoint, if one is stored.
	remains string
}

func newLedger(j *job, options bnb.Options) *ledger {
	return &ledger{
		job:           j,
		mostSolutions: max(1, options.Solutions),
		onIncumbent:   options.OnIncumbent,
		started:       time.Now(),
		open:          map[string]*subproblem{rootName: {bound: j.noBound(), openNodes: 1}},
		closed:        closedSubproblem{bound: j.noObjective()},
		statistics:    bnb.Statistics{ClosedBy: map[string]int64{}, Time: map[string]time.Duration{}},
	}
}

// tighter returns the stronger of two bounds on the same thing. A NaN says nothing.
func (l *ledger) tighter(a, b float64) float64 {
	if math.IsNaN(a) || !math.IsNaN(b) && l.job.isBetter(a, b) {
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
		l.open[child] = &subproblem{bound: bound, openNodes: max(1, out.OpenNodes/int64(len(out.Children)))}
	}
	// Only the weakest closed subproblem's remains are needed for a checkpoint.
	unneeded := out.Remains
	if len(out.Children) == 0 && !l.job.isBetter(l.closed.bound, bound) {
		unneeded = l.closed.remains
		l.closed = closedSubproblem{bound: bound, detail: out.Detail, remains: out.Remains}
	}
	l.obsolete = append(l.obsolete, name)
	if unneeded != "" {
		l.obsolete = append(l.obsolete, unneeded)
	}
	l.unbounded = l.unbounded || out.Status == bnb.Unbounded
	l.nodes += out.Nodes
	addStatistics(&l.statistics, out.Statistics)
	l.lacksCounts = l.lacksCounts || !report.IsCounted(out.Statistics)
	return true
}

// addStatistics adds the counts and times of one search to a sum.
func addStatistics(sum *bnb.Statistics, more bnb.Statistics) {
	sum.BasesComputed += more.BasesComputed
	sum.CacheHits += more.CacheHits
	sum.BasesEvicted += more.BasesEvicted
	for kind, count := range more.ClosedBy {
		sum.ClosedBy[kind] += count
	}
	for phase, spent := range more.Time {
		sum.Time[phase] += spent
	}
	for _, t := range more.Techniques {
		sum.Techniques = addTechnique(sum.Techniques, t)
	}
	sum.Branching.Rule = cmp.Or(more.Branching.Rule, sum.Branching.Rule)
	sum.Branching.Calls += more.Branching.Calls
	sum.Branching.Time += more.Branching.Time
	sum.Branching.NeverAsked = more.Branching.NeverAsked
}

// addTechnique goes by the name, since another release may have other techniques.
func addTechnique(sums []bnb.TechniqueStatistics, more bnb.TechniqueStatistics) []bnb.TechniqueStatistics {
	k := slices.IndexFunc(sums, func(t bnb.TechniqueStatistics) bool { return t.Name == more.Name })
	if k < 0 {
		return append(sums, more)
	}
	sums[k].Off = more.Off
	sums[k].Calls += more.Calls
	sums[k].Work += more.Work
	sums[k].Gains += more.Gains
	return sums
}

// mayHaveAsked reports whether the rule was asked, or may have been by a search whose counts are missing.
func (l *ledger) mayHaveAsked() bool {
	workersHoldSome := len(l.open) > 0 && l.open[rootName] == nil
	return l.statistics.Branching.Calls > 0 || l.lacksCounts || workersHoldSome
}

// update takes in the progress of a subproblem, if that is still open.
func (l *ledger) update(name string, p bnb.Progress) {
	if open := l.open[name]; open != nil {
		*open = subproblem{bound: l.tighter(open.bound, p.Bound), nodes: p.Nodes, openNodes: p.OpenNodes}
	}
}

// offer takes a feasible point if it is the best so far.
func (l *ledger) offer(x []float64, source string) {
	objective := l.job.judge.Objective(x)
	if !l.job.isBetter(objective, l.progress().Objective) {
		return
	}
	l.solutions = slices.Insert(l.solutions, 0, bnb.Solution{X: x, Objective: objective})
	l.solutions = l.solutions[:min(len(l.solutions), l.mostSolutions)]
	found := bnb.Incumbent{Source: source, Progress: l.progress()}
	l.statistics.Incumbents = append(l.statistics.Incumbents, found)
	found.X = slices.Clone(x)
	if l.onIncumbent != nil {
		l.onIncumbent(found)
	}
}

// progress sums the job up. Its bound is the weakest of all subproblems, and no better than the incumbent.
func (l *ledger) progress() bnb.Progress {
	p := bnb.Progress{Objective: l.job.noObjective(), Bound: l.closed.bound, Nodes: l.nodes, Elapsed: time.Since(l.started)}
	if len(l.solutions) > 0 {
		p.Objective = l.solutions[0].Objective
	}
	weaken := func(bound float64) {
		if l.job.isBetter(bound, p.Bound) {
			p.Bound = bound
		}
	}
	for _, open := range l.open {
		weaken(open.bound)
		p.Nodes += open.nodes
		p.OpenNodes += open.openNodes
	}
	weaken(p.Objective)
	return p
}

// verdict returns the job's status, or "" while it has none.
func (l *ledger) verdict() bnb.Status {
	const leastGap = 1e-9 // which package bnb always grants
	p := l.progress()
	size := math.Abs(p.Objective)
	found := len(l.solutions) > 0
	switch {
	case l.unbounded:
		return bnb.Unbounded
	case found && math.Abs(p.Objective-p.Bound) <= max(l.job.AbsGap, l.job.Gap*size, leastGap*max(1, size)):
		return bnb.Optimal
	case len(l.open) > 0:
		return ""
	case !found && p.Bound == l.job.noObjective():
		return bnb.Infeasible
	}
	return bnb.Stalled
}

func (l *ledger) result(status bnb.Status) bnb.Result {
	r := bnb.Result{Status: status, Progress: l.progress(), Solutions: l.solutions, Statistics: l.statistics}
	if l.mayHaveAsked() {
		r.Statistics.Branching.NeverAsked = ""
	}
	if len(l.solutions) > 0 {
		r.X = l.solutions[0].X
		if violations := l.job.judge.Violations(r.X); len(violations) > 0 {
			r.Violation = violations[0]
		}
	}
	switch status {
	case bnb.Unbounded:
		r.Bound = l.job.noBound()
	case bnb.Stalled:
		r.Detail = cmp.Or(l.closed.detail, "the gap is below the accuracy of the relaxations")
	}
	return r
}
