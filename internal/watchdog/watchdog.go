// Package watchdog lets a test hand a search a known optimum, and learn of the very step that loses it.
//
// The watchdog travels in the context. Without one, each check is a comparison with nil.
package watchdog

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
)

// tolerance is the relative error that the point picks up in presolve.
const tolerance = 1e-8

// A Watchdog holds a point that meets the rows of a plain problem exactly. It serves one solve.
type Watchdog struct {
	// X is the point. Presolve rewrites it as it does the problem.
	X []float64
	// Value is its objective, minimised.
	Value float64
	// Unique says that it is the only optimum. Otherwise a step may trade it for one that is no worse,
	// and the watch is then over.
	Unique bool
	// Report is told the first step that loses the point.
	Report func(step string)

	// ended says that the point has been lost or traded.
	ended atomic.Bool
}

type key struct{}

// With returns a context that carries a watchdog, or hides one if w is nil.
func With(ctx context.Context, w *Watchdog) context.Context {
	if w == From(ctx) {
		return ctx
	}
	return context.WithValue(ctx, key{}, w)
}

// From returns the context's watchdog, or nil.
func From(ctx context.Context) *Watchdog {
	w, _ := ctx.Value(key{}).(*Watchdog)
	return w
}

// Active reports whether there is a watchdog, and it has not lost its point.
func (w *Watchdog) Active() bool { return w != nil && !w.ended.Load() }

// Fail reports a step that must not have lost the point.
func (w *Watchdog) Fail(step string) { w.Lose(step, false) }

// Lose ends the watch. It reports the step, unless that may trade the point for another.
func (w *Watchdog) Lose(step string, mayTrade bool) {
	if !w.ended.Swap(true) && (w.Unique || !mayTrade) {
		w.Report(step)
	}
}

// Near reports whether two values agree but for rounding error.
func Near(a, b float64) bool { return math.Abs(a-b) <= tolerance*max(1, math.Abs(a)) }

// Exceeds reports whether a bound lies above the point's value.
func (w *Watchdog) Exceeds(bound float64) bool { return bound > w.Value && !Near(w.Value, bound) }

// Holds reports whether the watchdog is active and its point lies in a domain.
func (w *Watchdog) Holds(d *node.Domain) bool {
	if !w.Active() {
		return false
	}
	for j, x := range w.X {
		if x < d.Lower[j] || x > d.Upper[j] {
			return false
		}
	}
	for _, l := range d.Links {
		if (w.X[l.A] != w.X[l.B]) != l.Opposite {
			return false
		}
	}
	return true
}

// SatisfiedBy moves the point into a problem's bounds if it misses them by rounding error, and reports
// whether it is then feasible there and no worse.
func (w *Watchdog) SatisfiedBy(p *instances.Problem) bool {
	for j, v := range p.Variables {
		x := min(max(w.X[j], v.Lower), v.Upper)
		if v.Integer {
			x = math.Round(x)
		}
		if !Near(x, w.X[j]) {
			return false
		}
		w.X[j] = x
	}
	return p.Feasible(w.X) && !w.Exceeds(p.Objective.Value(w.X))
}

// Keep leaves the point with the variables of the given indices, which ascend.
func (w *Watchdog) Keep(kept []int) {
	for k, j := range kept {
		w.X[k] = w.X[j]
	}
	w.X = w.X[:len(kept)]
}
