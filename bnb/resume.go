package bnb

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/bnb/internal/checkpoint"
	"github.com/parabolic/parabolic/bnb/internal/presolve"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

// mostResumedEffort limits the work on the root that the nodes of a checkpoint start from.
const mostResumedEffort = 3e8

// isPart reports whether others search the rest of the tree.
func (s *search) isPart() bool { return s.options.Resume != nil && s.options.Resume.state.Part }

// inherit takes over what holds of a checkpoint before presolve, so that even the earliest stop reports it.
func (s *search) inherit() {
	if s.options.Resume == nil {
		return
	}
	state := s.options.Resume.state
	s.splitParts = s.splitParts && !state.Together
	s.tree.carryOn(state.Bound(), state.Nodes, state.Work)
	for _, x := range state.Points {
		s.accept(nil, s.resized(x), "checkpoint")
	}
}

// resume puts the open nodes of a checkpoint in the tree. They start warm from the smallest region
// that holds them all, which becomes the root and is bounded first.
func (s *search) resume(ctx context.Context, state *checkpoint.State) {
	l := s.newLoader(state)
	hull, trails := state.Hull(), make([]*node.Trail, len(state.Regions))
	for k := int32(1); int(k) < len(trails); k++ {
		trails[k] = trails[state.Regions[k].Parent].With(l.changes(state.ChangesOf(k)))
		if k == hull {
			trails[k].Narrow(s.root)
			trails[k] = nil
		}
	}
	for _, w := range s.workers {
		w.costs().restore(state.Pseudocosts, l.kept)
	}
	s.restartAfter, s.rootEffort = state.RestartAfter, max(s.rootEffort, min(state.Work/10, mostResumedEffort))
	root, dropped := s.boundHull(ctx, state)
	var open []subproblem
	for _, n := range state.Open {
		parent := &branching{Node: node.Node{Trail: trails[n.Region], Depth: max(int(n.Depth), 1) - 1, Bound: n.Bound, Warm: root.Warm}}
		if len(state.Open) == 1 {
			parent.Depth = -1
		}
		if root.Bound < math.Inf(1) {
			open = append(open, subproblem{parent: parent, bound: max(n.Bound, root.Bound)})
		}
	}
	s.tree.replace(open, min(state.Dropped, dropped), state.Stall)
}

// boundHull narrows the root and bounds it, unless it is the only node. Its bound is +Inf if it is closed.
// What it has left out is no lower than dropped.
func (s *search) boundHull(ctx context.Context, state *checkpoint.State) (root node.Node, dropped float64) {
	w, closed := s.workers[0], node.Node{Bound: math.Inf(1)}
	w.start()
	defer w.clock.turnTo(w.clock.turnTo(bounding))
	w.load(subproblem{parent: &branching{Node: node.Node{Depth: -1}}, bound: math.Inf(-1)})
	if len(state.Open) == 0 || !w.propagate() {
		return closed, w.lowestCutoff
	}
	w.heirs = len(state.Open)
	defer func() { w.heirs = 0 }()
	w.bounder.Adopt(ctx, w.request(ctx, 0, math.Inf(-1), nil), relax.Choice(state.Basis))
	if len(state.Open) > 1 {
		w.bound(ctx)
		if w.node.Bound >= w.cutoff.Load() {
			return closed, min(w.node.Bound, w.lowestCutoff)
		}
	}
	s.root.Set(w.domain)
	s.lastRoot, s.rootCutoff = w.node, w.lowestCutoff
	return w.node, w.lowestCutoff
}

// A loader turns changes of the user's variables into changes of the presolved problem's. It leaves
// out what that cannot express, which only makes a node larger.
type loader struct {
	*search
	images []presolve.Image
	kept   map[int32]int32 // the presolved index of each variable that has one
	ends   map[int32]checkpoint.Ends
}

func (s *search) newLoader(state *checkpoint.State) loader {
	l := loader{s, s.reduction.Images(), map[int32]int32{}, map[int32]checkpoint.Ends{}}
	known := s.fingerprints().variables
	switch {
	case s.frameFingerprint() == state.Frame:
		known = len(s.frame.Problem.Variables)
	case s.fingerprints().plain == state.Plain && known == len(s.written().Variables):
		known = s.frame.PlainVariables()
	}
	for k, image := range l.images {
		if image.Variable < known && !s.frame.IsIdle(image.Variable) {
			l.kept[int32(image.Variable)] = int32(k)
		}
	}
	for _, ends := range state.Ends {
		l.ends[ends.Variable] = ends
	}
	return l
}

func (l loader) changes(stored []node.Change) []node.Change {
	changes := make([]node.Change, 0, len(stored))
	for _, c := range stored {
		k, found := l.kept[c.Variable]
		if !found {
			continue
		}
		if c.Kind == node.RaiseLower || c.Kind == node.DropUpper {
			changes = append(changes, node.Change{Value: l.bound(k, c), Variable: k, Kind: c.Kind})
		} else if other, found := l.kept[int32(c.Value)]; found && l.linkable(k) && l.linkable(other) {
			changes = append(changes, node.Change{Value: float64(other), Variable: k, Kind: c.Kind})
		}
	}
	return changes
}

// bound rounds outwards where presolve has made an integer, as it may have moved the optimum there.
func (l loader) bound(k int32, c node.Change) float64 {
	const rounding = 1e-6
	image := l.images[k]
	origin, scale := l.frame.Image(image.Variable)
	inFrame := outwardSum(c.Value, -origin, c.Kind) / scale
	value := outward((inFrame-image.Offset)/image.Scale, c.Kind, image)
	switch {
	case !l.problem.Variables[k].Integer:
		return value
	case c.Kind == node.RaiseLower:
		return math.Floor(value + rounding)
	}
	return math.Ceil(value-rounding) + 0 // adding zero turns −0 into 0
}

// linkable reports whether a variable is a binary with the two values that the checkpoint means.
func (l loader) linkable(k int32) bool {
	now := endsOf(l.frame, l.images[k])
	stored, found := l.ends[now.Variable]
	if !found {
		stored = checkpoint.Ends{Variable: now.Variable, High: 1}
	}
	return l.problem.Variables[k].IsBinary() && now == stored
}
