package bnb

import (
	"context"
	"slices"
	"sync"

	"github.com/parabolic/parabolic/bnb/internal/frame"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/mend"
)

// A model is the problem that a search was given, with its judge and the way to the problem that is searched.
// That way leads from the problem as written through a frame, and then through presolve.
type model struct {
	original *instances.Problem
	judge    *instances.Judge
	written  func() *instances.Problem
	// framed says that the original is a part of another search's problem, and so needs no frame of its own.
	framed bool
	// around, if not nil, is the point at which the frame has its origin.
	around []float64
}

// userModel returns the model of a problem in its user's units.
func userModel(problem *instances.Problem, tolerance instances.Tolerance) model {
	return model{original: problem, judge: instances.NewJudge(problem, tolerance), written: sync.OnceValue(problem.AsWritten)}
}

// framedModel returns the model of a problem that is in a frame already. Its rows carry the rounding errors of
// presolve, so its judge is lenient. The judge of the user's model has the last word on its points.
func framedModel(problem *instances.Problem) model {
	m := userModel(problem, instances.Tolerance{BySides: true})
	m.framed = true
	return m
}

// chooseFrame returns the frame in which the model is searched.
func (s *search) chooseFrame(ctx context.Context) *frame.Frame {
	if s.framed {
		return frame.Identity(s.original)
	}
	options := frame.Options{Around: s.around}
	if s.hasUserRule() {
		options.Keep = len(s.original.Variables)
	}
	return frame.Choose(ctx, s.written(), options)
}

// project returns the point of the presolved problem that stands for a point of the user's.
func (s *setting) project(x []float64) []float64 { return s.reduction.Project(s.frame.Project(x)) }

// recoverFeasible returns the user's point that a point of the presolved problem stands for, mended if need be.
// It returns nil if the judge does not accept it.
func (s *setting) recoverFeasible(reduced []float64) (x []float64, mended bool) {
	y := s.reduction.Recover(reduced)
	accepted := func() bool {
		// Far from the user's origin the judge is lenient with variables that no bounds hold. The frame is not.
		if !s.frameJudge.Feasible(y) {
			return false
		}
		x = s.resized(s.frame.Recover(y))
		return s.judge.Feasible(x)
	}
	switch {
	case accepted():
		return x, false
	case mend.Point(context.Background(), s.frame.Problem, y, accepted):
		return x, true
	}
	return nil, false
}

// resized returns a snapped copy of a point that has more or fewer helpers than the user's problem.
func (m *model) resized(x []float64) []float64 {
	resized := make([]float64, len(m.original.Variables))
	copy(resized, x)
	m.judge.Snap(resized)
	return resized
}

// fits reports whether a point has a value for each of the user's variables, whatever its helpers.
func (m *model) fits(x []float64) bool {
	variables := m.written().Variables
	isUsers := func(v instances.Variable) bool { return v.Definition == nil }
	return len(x) <= len(variables) && !slices.ContainsFunc(variables[len(x):], isUsers)
}
