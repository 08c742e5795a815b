package lowrank

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// descent is the workspace of limited-memory BFGS on the unknown u of the chart.
type descent struct {
	u, gradient, nextU, nextGradient kernel.Matrix
	direction                        []float64
	value                            float64
	// history holds the latest pairs, the newest last.
	history []pair
	// stepScale estimates the inverse curvature.
	stepScale float64
}

// A pair is a step and the change of gradient along it.
type pair struct {
	step, change      []float64
	curvature, weight float64
}

func entries(m kernel.Matrix) []float64 { return m.Data[:m.Rows*m.Cols] }

// minimize takes quasi-Newton steps from V. The last evaluation is at the point where it stops.
func (s *Solver) minimize(ctx context.Context, steps int) {
	n, columns := s.program.Order(), s.v.Cols
	for _, m := range [...]*kernel.Matrix{&s.u, &s.gradient, &s.nextU, &s.nextGradient} {
		*m = m.Resized(n, columns)
	}
	s.direction, s.history, s.stepScale = sdp.Resized(s.direction, n*columns), s.history[:0], firstStep
	s.centreChart(s.u)
	s.value = s.evaluate(s.u, s.gradient)
	for ; steps > 0 && ctx.Err() == nil; steps-- {
		if !s.search(s.chooseDirection()) {
			s.value = s.evaluate(s.u, s.gradient)
			return
		}
		s.remember()
		s.u, s.nextU, s.gradient, s.nextGradient = s.nextU, s.u, s.nextGradient, s.gradient
	}
}

// chooseDirection applies the inverse Hessian that the history implies to the gradient, and
// returns the slope along the result.
func (s *Solver) chooseDirection() float64 {
	d := s.direction
	kernel.Axpby(-1, entries(s.gradient), 0, d)
	for k := len(s.history) - 1; k >= 0; k-- {
		h := &s.history[k]
		h.weight = kernel.Dot(h.step, d) / h.curvature
		kernel.Axpy(-h.weight, h.change, d)
	}
	kernel.Scale(s.stepScale, d)
	for _, h := range s.history {
		kernel.Axpy(h.weight-kernel.Dot(h.change, d)/h.curvature, h.step, d)
	}
	s.program.Work += int64((4*len(s.history) + 10) * (6 + len(d)/12))
	return kernel.Dot(d, entries(s.gradient))
}

// search backtracks along the direction to a point that is low enough, and reports whether there is one.
func (s *Solver) search(slope float64) bool {
	const sufficient, attempts = 1e-4, 8
	if !(slope < -1e-15*math.Abs(s.value)) {
		return false
	}
	length := 1.0
	for range attempts {
		copy(entries(s.nextU), entries(s.u))
		kernel.Axpy(length, s.direction, entries(s.nextU))
		value := s.evaluate(s.nextU, s.nextGradient)
		if value <= s.value+sufficient*length*slope {
			s.value = value
			if length < 1 {
				kernel.Scale(length, s.direction)
			}
			return true
		}
		length *= min(max(-slope*length/(2*(value-s.value-slope*length)), 0.1), 0.5)
	}
	return false
}

// remember adds the step just taken to the history, if the curvature along it is positive.
// It uses up the old gradient.
func (s *Solver) remember() {
	change := entries(s.gradient)
	kernel.Axpby(1, entries(s.nextGradient), -1, change)
	curvature, squares := kernel.Dot(s.direction, change), kernel.Dot(change, change)
	if !(curvature > 1e-10*squares) {
		s.stepScale *= 2
		return
	}
	if len(s.history) == memory {
		oldest := s.history[0]
		copy(s.history, s.history[1:])
		s.history[memory-1] = oldest
	} else {
		s.history = sdp.Resized(s.history[:cap(s.history)], memory)[:len(s.history)+1]
	}
	h := &s.history[len(s.history)-1]
	h.step, s.direction = s.direction, sdp.Resized(h.step, len(change))
	h.change, s.gradient.Data = change, sdp.Resized(h.change, len(change))
	h.curvature, s.stepScale = curvature, curvature/squares
}
