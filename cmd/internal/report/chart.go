package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/bnb"
)

// The plot's edges, in the units of the page's SVG.
const left, right, top, bottom = 90, 780, 20, 280

// A chart has the paths of incumbent and bound over time, and the ticks of their axes.
type chart struct {
	Incumbent, Bound string
	Times, Values    []tick
}

type tick struct {
	At    float64
	Label string
}

// An axis maps an interval onto the page.
type axis struct{ low, high, from, to float64 }

func (a axis) place(value float64) float64 {
	return math.Round(10*(a.from+(min(max(value, a.low), a.high)-a.low)/(a.high-a.low)*(a.to-a.from))) / 10
}

// ticks returns about five round values.
func (a axis) ticks() (ticks []tick) {
	step := math.Pow(10, math.Floor(math.Log10((a.high-a.low)/4)))
	for _, factor := range []float64{5, 2} {
		if (a.high-a.low)/(factor*step) >= 4 {
			step *= factor
			break
		}
	}
	for k := math.Ceil(a.low / step); k*step <= a.high && len(ticks) < 20; k++ {
		ticks = append(ticks, tick{a.place(k * step), fmt.Sprintf("%.9g", k*step+0)})
	}
	return ticks
}

// chartOf returns nil if no sample has a finite value.
func chartOf(samples []bnb.Progress) *chart {
	values, found := valueAxis(samples)
	if !found {
		return nil
	}
	times := axis{0, max(samples[len(samples)-1].Elapsed.Seconds(), 1e-6), left, right}
	steps := func(of func(bnb.Progress) float64) string {
		var path strings.Builder
		for _, p := range samples {
			if x, value := times.place(p.Elapsed.Seconds()), of(p); !math.IsInf(value, 0) && path.Len() == 0 {
				fmt.Fprintf(&path, "M%g %gh0", x, values.place(value))
			} else if !math.IsInf(value, 0) {
				fmt.Fprintf(&path, "H%gV%g", x, values.place(value))
			}
		}
		return path.String()
	}
	return &chart{
		Incumbent: steps(func(p bnb.Progress) float64 { return p.Objective }), Bound: steps(func(p bnb.Progress) float64 { return p.Bound }),
		Times: times.ticks(), Values: values.ticks(),
	}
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
	return axis{low - margin, high + margin, bottom, top}, true
}
