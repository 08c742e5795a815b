package lowrank

import (
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/storage"
)

// A descent is limited-memory BFGS on a function of a matrix u.
type descent struct {
	current, next iterate
	// value is the function's at the current iterate.
	value float64
	// direction is the next step, and after a line search the step that was taken.
	direction []float64
	// history holds the latest pairs, the newest last.
	history []pair
	// pairs is the storage of history.
	pairs [memory]pair
	// stepScale estimates the inverse curvature.
	stepScale float64
}

// An iterate is a point with the gradient there.
type iterate struct{ u, gradient kernel.Matrix }

// A function returns its value at an iterate's point, and sets the iterate's gradient.
type function func(*iterate) float64

// A pair is a step and the change of gradient along it.
type pair struct {
	step, change []float64
	// curvature is their inner product.
	curvature float64
	// weight passes from the first loop of chooseDirection to the second.
	weight float64
}

func entries(m kernel.Matrix) []float64 { return m.Data[:m.Rows*m.Cols] }

// reset forgets the history, and makes room for points of the given shape.
func (d *descent) reset(rows, cols int) {
	for _, m := range [...]*kernel.Matrix{&d.current.u, &d.current.gradient, &d.next.u, &d.next.gradient} {
		*m = m.Resized(rows, cols)
	}
	d.direction = storage.Resized(d.direction, rows*cols)
	d.history = d.pairs[:0]
	d.stepScale = firstStep
}

// minimize takes quasi-Newton steps from the current point, and adds their ticks to work.
// The last evaluation of f is at the point where it stops.
func (d *descent) minimize(ctx context.Context, f function, steps int, work *int64) {
	d.value = f(&d.current)
	for ; steps > 0 && ctx.Err() == nil; steps-- {
		*work += int64((4*len(d.history) + 10) * (6 + len(d.direction)/12))
		if !d.search(f, d.chooseDirection()) {
			d.value = f(&d.current)
			return
		}
		d.remember()
		d.current, d.next = d.next, d.current
	}
}

// chooseDirection applies the inverse Hessian that the history implies to the gradient, and
// returns the slope along the result.
func (d *descent) chooseDirection() float64 {
	kernel.Axpby(-1, entries(d.current.gradient), 0, d.direction)
	for k := len(d.history) - 1; k >= 0; k-- {
		h := &d.history[k]
		h.weight = kernel.Dot(h.step, d.direction) / h.curvature
		kernel.Axpy(-h.weight, h.change, d.direction)
	}
	kernel.Scale(d.stepScale, d.direction)
	for _, h := range d.history {
		kernel.Axpy(h.weight-kernel.Dot(h.change, d.direction)/h.curvature, h.step, d.direction)
	}
	return kernel.Dot(d.direction, entries(d.current.gradient))
}

// search backtracks along the direction to a point that is low enough, and reports whether there is one.
func (d *descent) search(f function, slope float64) bool {
	if !(slope < -leastSlope*math.Abs(d.value)) {
		return false
	}
	length := 1.0
	for range mostBacktracks {
		copy(entries(d.next.u), entries(d.current.u))
		kernel.Axpy(length, d.direction, entries(d.next.u))
		value := f(&d.next)
		if value <= d.value+sufficientDecrease*length*slope {
			d.value = value
			if length < 1 {
				kernel.Scale(length, d.direction)
			}
			return true
		}
		// Go to the minimiser of the parabola through what is known, within limits.
		length *= min(max(-slope*length/(2*(value-d.value-slope*length)), 0.1), 0.5)
	}
	return false
}

// remember adds the step just taken to the history, if the curvature along it is positive.
// It uses up the old gradient.
func (d *descent) remember() {
	change := entries(d.current.gradient)
	kernel.Axpby(1, entries(d.next.gradient), -1, change)
	curvature := kernel.Dot(d.direction, change)
	squares := kernel.Dot(change, change)
	if !(curvature > 1e-10*squares) {
		d.stepScale *= 2
		return
	}
	// The new pair takes the storage of the direction and the gradient, which get that of a spare pair:
	// the oldest, or one left from an earlier descent.
	spare := d.pairs[len(d.history)%memory]
	if len(d.history) == memory {
		d.history = slices.Delete(d.history, 0, 1)
	}
	d.history = append(d.history, pair{step: d.direction, change: change, curvature: curvature})
	d.direction = storage.Resized(spare.step, len(change))
	d.current.gradient.Data = storage.Resized(spare.change, len(change))
	d.stepScale = curvature / squares
}
