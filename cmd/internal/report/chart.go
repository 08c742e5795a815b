package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/bnb"
)

// The plot's edges, in the units of the page's SVG.
const (
	left   = 90
	right  = 780
	top    = 20
	bottom = 280
)

// A chart has the paths of incumbent and bound over time, and the ticks of their axes.
type chart struct {
	Incumbent, Bound string
	Times, Values    []tick
}

// A tick is a labelled line of the grid.
type tick struct {
	At    float64
	Label string
}

// An axis maps the values from low to high onto the coordinates of the page between from and to.
type axis struct{ low, high, from, to float64 }

// place returns a value's coordinate, to a tenth. A value beyond the axis is put at its end.
func (a axis) place(value float64) float64 {
	share := (min(max(value, a.low), a.high) - a.low) / (a.high - a.low)
	return math.Round(10*(a.from+share*(a.to-a.from))) / 10
}

// ticks returns about five multiples of a step that is 1, 2 or 5 times a power of ten.
func (a axis) ticks() (ticks []tick) {
	step := math.Pow(10, math.Floor(math.Log10((a.high-a.low)/4)))
	for _, factor := range []float64{5, 2} {
		if (a.high-a.low)/(factor*step) >= 4 {
			step *= factor
			break
		}
	}
	for k := math.Ceil(a.low / step); k*step <= a.high && len(ticks) < 20; k++ {
		ticks = append(ticks, tick{a.place(k * step), fmt.Sprintf("%.9g", k*step+0)}) // adding 0 turns −0 into 0
	}
	return ticks
}

// chartOf returns nil if no sample has a finite value.
func chartOf(samples []bnb.Progress) *chart {
	values, found := valueAxis(samples)
	if !found {
		return nil
	}
	times := axis{low: 0, high: max(samples[len(samples)-1].Elapsed.Seconds(), 1e-6), from: left, to: right}
	return &chart{
		Incumbent: staircase(samples, times, values, func(p bnb.Progress) float64 { return p.Objective }),
		Bound:     staircase(samples, times, values, func(p bnb.Progress) float64 { return p.Bound }),
		Times:     times.ticks(),
		Values:    values.ticks(),
	}
}

// staircase returns the SVG path of a value that holds from each sample to the next, where it is finite.
func staircase(samples []bnb.Progress, times, values axis, valueOf func(bnb.Progress) float64) string {
	var path strings.Builder
	format := "M%g %gh0" // a dot, at the first
	for _, p := range samples {
		if value := valueOf(p); !math.IsInf(value, 0) {
			fmt.Fprintf(&path, format, times.place(p.Elapsed.Seconds()), values.place(value))
			format = "H%gV%g"
		}
	}
	return path.String()
}

// valueAxis spans the values from a twentieth of the time on. The first ones are often far off, and
// would flatten the rest.
func valueAxis(samples []bnb.Progress) (a axis, found bool) {
	var values []float64
	for _, p := range samples {
		if 20*p.Elapsed >= samples[len(samples)-1].Elapsed {
			values = append(values, p.Objective, p.Bound)
		}
	}
	values = slices.DeleteFunc(values, func(value float64) bool { return math.Abs(value) > 1e300 })
	if len(values) == 0 {
		return a, false
	}
	low, high := slices.Min(values), slices.Max(values)
	margin := max(0.08*(high-low), 1e-5*max(1e-3, math.Abs(low)))
	return axis{low: low - margin, high: high + margin, from: bottom, to: top}, true
}
