package frame

import (
	"math"

	"github.com/parabolic/parabolic/internal/extended"
)

const (
	// far is how many of its widths an interval has to lie from the origin for the origin to move.
	// Squares lose twelve bits there.
	far = 64
	// farBound is the same for a half-line, in units of the size that the rows suggest.
	farBound = 1e4
	// resolution is the share of its origin below which float64 cannot tell a variable's values apart.
	resolution = 0x1p-48
)

// moveInto moves the origin of each variable whose interval is far from it.
func (d *draft) moveInto(intervalOf func(*axis) interval) {
	for j := range d.axes {
		a := &d.axes[j]
		v := intervalOf(a)
		end := v.clamp(0)
		switch distance := math.Abs(end); {
		case distance <= resolution*math.Abs(a.origin):
		case distance <= far && a.Integer:
		case distance <= far*v.width() && distance <= farBound*a.voted:
		case end == a.Lower || end == a.Upper:
			d.move(j, end)
		case distance > far*v.width():
			d.move(j, roundIn(v))
		default:
			d.move(j, roundIn(interval{end - a.voted, end + a.voted}))
		}
	}
}

// roundIn returns a value in a finite interval that has few digits.
func roundIn(v interval) float64 {
	if v.width() == 0 {
		return v.lower
	}
	grid := powerOfTwo(v.width() / 2)
	return math.Round((v.lower+v.width()/2)/grid) * grid
}

// moveToCentres moves the origin of each variable to the bottoms of its bowls, if those are close together
// and far away.
func (d *draft) moveToCentres(landscapes []landscape) {
	hulls := make(map[int]interval)
	for _, l := range landscapes {
		for _, c := range l.centres {
			reach := max(c.reach, resolution*math.Abs(d.axes[c.variable].origin))
			around := interval{c.value - reach, c.value + reach}
			if around.nearest() <= far*reach {
				continue
			}
			if hull, found := hulls[c.variable]; found {
				around = interval{min(hull.lower, around.lower), max(hull.upper, around.upper)}
			}
			hulls[c.variable] = around
		}
	}
	for j := range d.axes {
		a := &d.axes[j]
		hull, found := hulls[j]
		if found && hull.nearest() > far/2*hull.width() && !(a.Integer && hull.nearest() <= far) {
			a.centred = true
			d.move(j, a.guess.clamp(roundIn(hull)))
		}
	}
}

// moveAround moves the origins to the given point, before any other step.
func (d *draft) moveAround() {
	if len(d.steps) > 0 {
		return
	}
	for j, value := range d.options.Around {
		a := &d.axes[j]
		if d.source.Variables[j].Definition == nil && !(a.Integer && math.Abs(value) <= far) {
			a.centred = true
			d.move(j, value)
		}
	}
}

// move moves the origin of a variable by about a distance, to a float64. An integer stays one.
func (d *draft) move(j int, distance float64) {
	a := &d.axes[j]
	if a.Integer {
		distance = math.Round(distance)
	}
	origin := a.origin + distance
	exact := extended.Sum(origin, -a.origin)
	if exact.Hi == 0 || exact.Lo != 0 {
		return
	}
	a.origin = origin
	if finite(a.Lower) {
		a.Lower = extended.Sum(a.Lower, -exact.Hi).Down()
	}
	if finite(a.Upper) {
		a.Upper = extended.Sum(a.Upper, -exact.Hi).Up()
	}
	d.steps = append(d.steps, step{variable: j, by: j, offset: exact.Hi})
}
