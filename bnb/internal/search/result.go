package search

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/parabolic/parabolic/bnb/internal/frame"
	"github.com/parabolic/parabolic/bnb/internal/model"
)

// A Verdict is what a search has proved.
type Verdict int

// The verdicts.
const (
	Unfinished Verdict = iota // nodes are still open
	Optimal
	Infeasible
	Unbounded
	Stalled // no node is open, and yet the gap is
)

// A Result is the outcome of a search. Its values are in the problem's own sense.
type Result struct {
	Verdict Verdict
	// Detail explains a verdict of Stalled.
	Detail string
	// Stop is why an unfinished search stopped: [ErrMemoryLimit], the context's error, or nil at another limit.
	Stop error
	Progress
	// Points has the incumbent first, or is nil.
	Points []*model.Point
	// Work is in ticks.
	Work       int64
	Statistics Statistics
	// Frame is nil if the search stopped before it had chosen one.
	Frame *frame.Frame
}

// X returns the best point, or nil.
func (r Result) X() []float64 {
	if r.Points == nil {
		return nil
	}
	return r.Points[0].X
}

// Progress is the state of a search at one moment. It converts to the Progress of package bnb.
type Progress struct {
	Objective        float64
	Bound            float64
	Nodes, OpenNodes int64
	Elapsed          time.Duration
}

// An Incumbent is a point that is better than all before it.
type Incumbent struct {
	X      []float64
	Source string
	Progress
}

func (s *search) progress() Progress {
	// The bound is read first: it covers only the points that beat the incumbent of its time.
	bound := s.tree.Bound()
	objective := s.incumbents.Objective()
	state := s.tree.State()
	return Progress{
		Objective: s.model.InOwnSense(objective),
		Bound:     s.model.InOwnSense(min(bound, objective)),
		Nodes:     state.Nodes,
		OpenNodes: state.OpenNodes,
		Elapsed:   time.Since(s.started),
	}
}

// announce lists a new incumbent, and tells the user of it.
func (s *search) announce(p *model.Point, source string) {
	found := Incumbent{Source: source, Progress: s.progress()}
	s.statistics.Incumbents = append(s.statistics.Incumbents, found)
	if s.config.OnIncumbent != nil {
		found.X = slices.Clone(p.X)
		s.config.OnIncumbent(found)
	}
}

// result sums the search up. The workers have stopped.
func (s *search) result(ctx context.Context) Result {
	state := s.tree.State()
	r := Result{
		Progress: s.progress(),
		Points:   s.incumbents.Points(),
		Work:     state.Work,
		Frame:    s.frame,
	}
	objective, bound := s.model.Sense*r.Objective, s.model.Sense*r.Bound
	switch {
	case s.incumbents.Unbounded():
		r.Verdict = Unbounded
		r.Bound = s.model.InOwnSense(math.Inf(-1))
	case r.Points != nil && s.config.Gap.Closed(objective, bound):
		r.Verdict = Optimal
	case r.Points == nil && math.IsInf(bound, 1):
		r.Verdict = Infeasible
	case r.OpenNodes == 0:
		r.Verdict = Stalled
		r.Detail = cmp.Or(state.Stall.Reason, tooSmallGap)
	case errors.Is(context.Cause(ctx), ErrMemoryLimit):
		r.Stop = ErrMemoryLimit
	default:
		r.Stop = ctx.Err()
	}
	r.Statistics = s.finalStatistics(r.Verdict)
	return r
}
