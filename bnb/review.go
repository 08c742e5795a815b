package bnb

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/node"
)

// reviews is the state of the pauses in which a search asks whether to start again from the root:
// with another relaxation, or with a root that has had more work and a better cutoff.
// Reviews change it, and so does the worker that bounds the root.
type reviews struct {
	lastRoot   node.Node // as it was split
	rootCutoff float64   // that it was narrowed with
	rootEffort int64
	// restartAfter is the work after which the next restart is considered.
	restartAfter int64
}

const (
	// firstRootEffort keeps the first root short, since most problems need no more.
	// A large one gets rootEffortPerTerm.
	firstRootEffort, rootEffortPerTerm = 2e7, 2000
	// Restarts are considered after firstRestart ticks, and then whenever the work has grown by
	// restartFactor, so that they waste a small share of it. There are none after lastRestart.
	firstRestart, restartFactor, lastRestart = 2e8, 6, 1e10
)

func (s *search) scheduleReview() {
	if s.restartAfter > lastRestart || s.inNeighbourhood || !s.relaxations.InStandardBasis() {
		s.restartAfter = math.MaxInt64
	}
	next := min(s.restartAfter, s.relaxations.TrialAfter())
	if s.isPart() {
		next = math.MaxInt64 // starting again would search the others' nodes too
	}
	s.tree.follow(plan{min(s.workLimit, next), s.restartAfter, s.relaxations.Choice()})
}

// review runs while all workers pause.
func (s *search) review(ctx context.Context) {
	defer s.scheduleReview()
	work := s.tree.workDone()
	if work >= s.relaxations.TrialAfter() && s.try(ctx, work) {
		return
	}
	if work >= s.restartAfter && !ended(ctx) {
		first := s.restartAfter == firstRestart
		s.restartAfter = restartFactor * work
		if s.halfOpen() && (first || s.cutoff.Load() < s.rootCutoff) {
			s.rootEffort = max(s.rootEffort, work/int64(2*len(s.workers))) // the others wait for the root
			s.tree.restart(s.lastRoot.Trail, s.lastRoot.Warm)
		}
	}
}

// halfOpen reports whether the search is far from done: its tree is still growing fast.
func (s *search) halfOpen() bool {
	nodes, open := s.tree.counts()
	return 10*open > nodes
}

// try bounds the root by an SDP, and reports whether the search starts again with its basis.
func (s *search) try(ctx context.Context, effort int64) bool {
	w := s.workers[0]
	w.start()
	defer w.clock.turnTo(w.clock.turnTo(bounding))
	w.load(subproblem{parent: &branching{Node: node.Node{Trail: s.lastRoot.Trail, Depth: -1}}})
	if !w.propagate() {
		s.tree.raiseAll(w.lowestCutoff)
		return true
	}
	request := w.request(ctx, 0, math.Inf(-1), nil)
	request.Effort = effort
	w.trial = true
	bound, warm, switched := w.bounder.Trial(ctx, request, s.tree.bound())
	w.trial = false
	s.tree.raiseAll(min(bound, w.lowestCutoff))
	if switched {
		s.tree.restart(s.lastRoot.Trail.Extend(w.inherited, w.domain), warm)
	}
	return switched
}
