package bnb

import (
	"math"

	"github.com/parabolic/parabolic/internal/watchdog"
	"github.com/parabolic/parabolic/node"
)

// watching reports whether there is a watchdog whose point is in a domain and below the cutoff.
func (w *worker) watching(d *node.Domain) bool {
	return w.watchdog.Holds(d) && w.watchdog.Value < w.cutoff.Load()
}

// watch checks that a step, which began on a watched domain and has made it d with the given bound,
// has kept the point.
func (w *worker) watch(step string, d *node.Domain, bound float64, mayTrade bool) {
	dog := w.watchdog
	if dog.Value >= w.cutoff.Load() || watchdog.Near(dog.Value, w.cutoff.Load()) {
		return
	}
	if dog.Exceeds(bound) || !dog.Holds(d) {
		dog.Lose(step, mayTrade)
	}
}

// narrowWatched runs a step of propagation under the watchdog's eye.
func (w *worker) narrowWatched(step string, mayTrade bool, narrow func() bool) bool {
	watched, open := w.watching(w.domain), narrow()
	if watched && open {
		w.watch(step, w.domain, math.Inf(-1), mayTrade)
	} else if watched {
		w.watch(step, w.domain, math.Inf(1), mayTrade)
	}
	return open
}

// watchChildren checks that the point is in a child that stays open.
func (w *worker) watchChildren(split Split, open []subproblem) {
	for _, n := range open {
		w.scratch.Set(w.domain)
		w.applySplit(w.scratch, split, n.side)
		if w.watchdog.Holds(w.scratch) && !w.watchdog.Exceeds(n.bound) {
			return
		}
	}
	w.watch("a split, or the probe of a child", w.domain, math.Inf(1), false)
}

// spoils reports whether a heuristic's point would end the watch before the tree has been searched.
func (s *search) spoils(value float64, source string) bool {
	return s.watchdog.Active() && source != "relaxation" && value < s.watchdog.Value+3*s.tolerance(value)
}
