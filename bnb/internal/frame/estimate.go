package frame

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/node"
)

const (
	// creepingPasses is how often the rows are propagated to see whether an interval shrinks to a point.
	creepingPasses = 8
	// pointWidth is the share of a variable's size up to which an interval is propagation's allowance for rounding.
	pointWidth = 1e-11
)

// estimate sets the interval and the size of each variable. Propagation has tolerances of its own, so it
// runs in the sizes that the bounds suggest, and then leads to better ones.
func (d *draft) estimate() {
	for j := range d.axes {
		a := &d.axes[j]
		a.guess = a.bounds()
		a.point = a.Lower >= a.Upper
	}
	d.voteOnSizes()
	for j := range d.axes {
		d.axes[j].prior = d.axes[j].size
	}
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
		a := &d.axes[j]
		a.guess = interval{scale * box.Lower[j], scale * box.Upper[j]}
		a.point = a.guess.width() <= max(pointWidth*a.prior, resolution*math.Abs(a.origin))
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
			a.point = true
		}
	}
}
