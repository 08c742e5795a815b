package search

import (
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/bnb/internal/checkpoint"
	"github.com/parabolic/parabolic/bnb/internal/resume"
	"github.com/parabolic/parabolic/bnb/internal/tree"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

// mostResumedEffort limits the work on the root that the nodes of a checkpoint start from.
const mostResumedEffort = 3e8

// checkpoint returns the state of the search. Any goroutine may call it at any time.
func (s *search) checkpoint() *checkpoint.State {
	state := &checkpoint.State{Model: s.identity().Model, Plain: s.identity().Plain, Regions: []checkpoint.Region{{}}}
	switch {
	case s.ready.Load():
		s.recordTree(state)
	case s.refuted.Load():
		state.Floor, state.Dropped = math.Inf(1), math.Inf(1)
	case s.config.Resume != nil:
		*state = *s.config.Resume
	default:
		state = state.Restarted()
		state.RestartAfter = firstRestart
	}
	state.Gap, state.AbsGap = s.config.Gap.Relative, s.config.Gap.Absolute
	state.Tolerance = s.model.Tolerance
	state.NoComponents = !s.config.partsApart
	// The points are read last: the nodes leave out only what the incumbent of their time made needless.
	state.Points = nil
	for _, p := range s.incumbents.Points() {
		state.Points = append(state.Points, slices.Clone(p.X))
	}
	return state
}

func (s *search) recordTree(state *checkpoint.State) {
	t, open := s.tree.Snapshot()
	state.Frame = s.frameFingerprint()
	state.Floor, state.Dropped = t.Floor, t.Dropped
	state.Stall = t.Stall.Reason
	state.Nodes = t.Nodes
	state.Hints = checkpoint.Hints{
		Pseudocosts:  s.workers[0].costs.Stored(s.common.presolved.Images()),
		Work:         t.Work,
		RestartAfter: t.Plan.RestartAfter,
		Choice:       uint8(t.Plan.Choice),
		Part:         s.config.isPart(),
	}
	resume.Record(state, s.common.presolved, open)
}

// inherit takes over what holds of a checkpoint before presolve, so that even the earliest stop reports it.
func (s *search) inherit() {
	state := s.config.Resume
	if state == nil {
		return
	}
	s.tree.Continue(state.Bound(), state.Nodes, state.Work)
	for _, x := range state.Points {
		s.incumbents.Accept(s.model.Resized(x), nil, fromCheckpoint)
	}
}

// resume puts the open nodes of a checkpoint in the tree. They start warm from the smallest region
// that holds them all, which becomes the root and is bounded first.
func (s *search) resume(ctx context.Context, state *checkpoint.State) {
	loader := resume.NewLoader(state, s.common.presolved, s.identity(), s.frameFingerprint())
	trails := loader.Trails()
	for _, w := range s.workers {
		w.costs.Restore(state.Pseudocosts, loader.Kept)
	}
	r := &s.common.restarts
	r.after = state.RestartAfter
	r.rootEffort = max(r.rootEffort, min(state.Work/10, mostResumedEffort))
	w := s.workers[0]
	dropped, isOpen := w.boundResumedRoot(ctx, len(state.Open), relax.Choice(state.Choice))
	var open []tree.Subproblem
	if isOpen {
		for _, stored := range state.Open {
			n := node.Node{Trail: trails[stored.Region], Warm: r.root.Warm}
			if len(state.Open) > 1 {
				n.Depth = max(int(stored.Depth), 1)
			}
			open = append(open, tree.Whole(n, max(stored.Bound, r.root.Bound)))
		}
	}
	s.tree.Replace(open, min(state.Dropped, dropped), state.Stall)
}

// boundResumedRoot narrows the root of a checkpoint's open nodes, and bounds it unless it is the only one.
// What it has left out is no lower than dropped.
func (w *worker) boundResumedRoot(ctx context.Context, nodes int, choice relax.Choice) (dropped float64, open bool) {
	w.clock.enter(bounding)
	defer w.clock.leave()
	w.load(tree.Whole(node.Node{}, math.Inf(-1)))
	n := w.node
	if nodes == 0 || !w.propagate() {
		return n.LowestCutoff(), false
	}
	n.RelaxForResume(ctx, nodes, choice)
	if nodes > 1 && n.Closed() {
		return n.Covering(n.Bound), false
	}
	w.common.presolved.Root.Set(n.Domain)
	w.common.restarts.noteRoot(n.Node, n.LowestCutoff())
	return n.LowestCutoff(), true
}
