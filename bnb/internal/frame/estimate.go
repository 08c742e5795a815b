package frame

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/node"
)

// creepingPasses is how often the rows are propagated to see whether an interval shrinks to a point.
const creepingPasses = 8

// estimate sets the interval and the size of each variable. Propagation has tolerances of its own, so it
// runs in the sizes that the bounds suggest, and then leads to better ones.
func (d *draft) estimate() {
	for j := range d.axes {
		a := &d.axes[j]
		a.guess = interval{a.Lower, a.Upper}
	}
	d.voteOnSizes()
	if len(d.rows) == 0 || !slices.ContainsFunc(d.axes, func(a axis) bool { return !a.IsBinary() }) {
		return
	}
	if !d.propagate() {
		d.giveUpNarrowness()
	}
	d.voteOnSizes()
}

// propagate narrows the guesses through the rows, and reports false if those contradict each other.
func (d *draft) propagate() bool {
	scales := d.scales()
	p := d.withRows(scales)
	box, propagator := node.NewDomain(p), node.NewPropagator(p)
	passes := 1
	if slices.ContainsFunc(d.axes, func(a axis) bool { return a.wasGuessed() }) {
		passes = creepingPasses
	}
	for range passes {
		if !propagator.Propagate(box, math.Inf(1)) {
			return false
		}
	}
	for j, scale := range scales {
		d.axes[j].guess = interval{scale * box.Lower[j], scale * box.Upper[j]}
	}
	return true
}

// wasGuessed reports whether the variable has been moved to a narrow interval that its bounds do not show.
func (a *axis) wasGuessed() bool {
	return a.origin != 0 && !a.centred && !a.Integer && math.Abs(a.origin) <= far*(a.Upper-a.Lower)
}

// giveUpNarrowness takes the variables that rows have narrowed for points. Rows that determine a point twice
// over disagree in their last digits, and to magnify that would make the model infeasible.
func (d *draft) giveUpNarrowness() {
	for j := range d.axes {
		if a := &d.axes[j]; a.wasGuessed() {
			a.guess = interval{}
		}
	}
}
