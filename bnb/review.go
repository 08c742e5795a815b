package bnb

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/node"
)

func (s *search) scheduleReview() {
	s.tree.resume(s.relaxations.TrialAfter())
}

// review asks, while all workers pause, whether another relaxation would serve the search better.
// If so, the search starts again from the root.
func (s *search) review(ctx context.Context) {
	defer s.scheduleReview()
	w := s.workers[0]
	w.start()
	w.load(subproblem{parent: &branching{Node: node.Node{Trail: s.rootTrail, Depth: -1}}})
	if !w.propagate() {
		s.tree.raiseAll(w.lowestCutoff)
		return
	}
	w.trial = true
	bound, warm, switched := w.bounder.Trial(ctx, w.request(ctx, 0, math.Inf(-1), nil), s.tree.bound())
	w.trial = false
	s.tree.raiseAll(min(bound, w.lowestCutoff))
	if switched {
		s.tree.restart(s.rootTrail.Extend(w.inherited, w.domain), warm)
	}
}
