package main

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/parabolic/parabolic/bnb"
)

// The layout, in pixels.
const (
	plotLeft      = 60.0
	plotRight     = 640.0
	plotTop       = 72.0
	plotBottom    = 372.0
	pictureHeight = 430.0
	// labelHeight is the least distance between the curves' labels.
	labelHeight = 20.0
	// letterWidth is ample for their bold font.
	letterWidth = 10.0
)

const (
	// leastSeconds is the earliest start of the time axis. Solvers often report only hundredths,
	// so that quicker proofs cannot be compared. They are counted from there.
	leastSeconds = 0.01
	// mostSeconds, about three years, keeps the axis to a number of decades that can be labelled.
	mostSeconds = 1e8
	// mostCurves is the number of colours in the style.
	mostCurves = 6
)

// style has a background of its own, so that the picture is legible where the theme is not passed on to it.
const style = `<style>
svg { font: 14px system-ui, -apple-system, "Segoe UI", Helvetica, Arial, sans-serif; color: #1f2328 }
text { fill: currentColor }
path { fill: none; stroke: currentColor }
.paper { fill: #fff }
.title { font-size: 17px; font-weight: 600 }
.axis { color: #59636e }
.grid { opacity: .2 }
.total { stroke-dasharray: 5 4 }
.curve { stroke-width: 2.5; stroke-linejoin: round }
.label { font-size: 15px; font-weight: 600 }
.c0 { color: #0969da } .c1 { color: #bc4c00 } .c2 { color: #1a7f37 } ` +
	`.c3 { color: #8250df } .c4 { color: #bf3989 } .c5 { color: #59636e }
@media (prefers-color-scheme: dark) {
svg { color: #f0f6fc }
.paper { fill: #0d1117 }
.axis { color: #9198a1 }
.c0 { color: #4493f8 } .c1 { color: #f0883e } .c2 { color: #3fb950 } ` +
	`.c3 { color: #ab7df8 } .c4 { color: #db61a2 } .c5 { color: #9198a1 }
}
</style>`

// A curve is one solver's count of proofs against time.
type curve struct {
	label string
	// times are those of the proofs, in ascending order.
	times []float64
	// limit is when the solver was stopped, after which its count is unknown. It is +Inf if it never was.
	limit float64
}

func newCurve(label string, runs []result) curve {
	c := curve{label: label, times: proofTimes(runs), limit: math.Inf(1)}
	for _, run := range runs {
		if run.Status == bnb.TimeLimit {
			c.limit = min(c.limit, run.Seconds)
		}
	}
	if len(c.times) > 0 {
		c.limit = max(c.limit, slices.Max(c.times))
	}
	return c
}

// drawFiles writes an SVG picture with a curve for each file of results. All must have the same instances.
func drawFiles(out io.Writer, paths []string) error {
	if len(paths) > mostCurves {
		return failure{fmt.Errorf("there are %d files, and colours for %d", len(paths), mostCurves), exitBadUsage}
	}
	var first []result
	var curves []curve
	for _, path := range paths {
		runs, err := readResults(path)
		if err != nil {
			return err
		}
		if first == nil {
			first = runs
		}
		if err := cmp.Or(checkHasAll(first, runs), checkHasAll(runs, first)); err != nil {
			return err
		}
		label := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		if k := slices.IndexFunc(curves, func(c curve) bool { return c.label == label }); k >= 0 {
			return fmt.Errorf("%s and %s would both be labelled %q", paths[k], path, label)
		}
		curves = append(curves, newCurve(label, runs))
	}
	_, err := io.WriteString(out, newChart(curves, len(first)).draw())
	return err
}

// A chart shows the counts from 0 to total, over the seconds from start to end on a logarithmic axis.
type chart struct {
	curves     []curve
	total      int
	start, end float64
	svg        strings.Builder
}

func newChart(curves []curve, total int) *chart {
	var events []float64
	for _, c := range curves {
		events = append(events, c.times...)
		if !math.IsInf(c.limit, 1) {
			events = append(events, c.limit)
		}
	}
	if len(events) == 0 {
		events = []float64{1}
	}
	start := math.Pow10(decadeOf(max(slices.Min(events), leastSeconds)))
	return &chart{curves: curves, total: total, start: start, end: max(slices.Max(events), 10*start)}
}

// decadeOf returns the exponent of the largest power of ten that is at most the value, but for rounding error.
func decadeOf(value float64) int { return int(math.Floor(math.Log10(value) + 1e-9)) }

// x returns the distance of a time from the left edge. One beyond the axis is put at its end.
func (c *chart) x(seconds float64) float64 {
	seconds = min(max(seconds, c.start), c.end)
	return plotLeft + (plotRight-plotLeft)*math.Log(seconds/c.start)/math.Log(c.end/c.start)
}

// y returns the distance of a count from the top edge.
func (c *chart) y(count int) float64 {
	return plotBottom - (plotBottom-plotTop)*float64(count)/float64(c.total)
}

func (c *chart) add(format string, args ...any) { fmt.Fprintf(&c.svg, format+"\n", args...) }

func (c *chart) draw() string {
	var captions []string
	longest := 0
	for _, curve := range c.curves {
		captions = append(captions, curve.caption())
		longest = max(longest, utf8.RuneCountInString(curve.caption()))
	}
	width := plotRight + letterWidth*float64(longest+2)
	c.add(`<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" role="img">`,
		width, pictureHeight)
	c.add(`<title>Instances proved of %d: %s</title>`, c.total, escaped(strings.Join(captions, ", ")))
	c.add("%s", style)
	c.add(`<rect class="paper" width="100%%" height="100%%" rx="6"/>`)
	c.add(`<text class="title" x="%.0f" y="32">Instances proved within a given time</text>`, plotLeft)
	c.add(`<g class="axis">`)
	c.drawTimeAxis()
	c.drawCountAxis()
	c.add(`</g>`)
	heights := c.labelHeights()
	for k, curve := range slices.Backward(c.curves) { // the first lies on top
		c.add(`<g class="c%d"><path class="curve" d="%s"/>`, k, c.steps(curve))
		c.add(`<text class="label" x="%.0f" y="%.1f" dy="5">%s</text></g>`,
			plotRight+letterWidth, heights[k], escaped(curve.caption()))
	}
	c.add(`</svg>`)
	return c.svg.String()
}

func (c curve) caption() string { return fmt.Sprintf("%s: %d", c.label, len(c.times)) }

func (c *chart) drawTimeAxis() {
	c.add(`<path d="M%.0f %.0fH%.0f"/>`, plotLeft, plotBottom, plotRight)
	for decade := decadeOf(c.start); decade <= decadeOf(c.end); decade++ {
		seconds := math.Pow10(decade)
		c.add(`<path class="grid" d="M%.1f %.0fV%.0f"/>`, c.x(seconds), plotTop, plotBottom)
		c.add(`<text x="%.1f" y="%.0f" dy="22" text-anchor="middle">%g</text>`, c.x(seconds), plotBottom, seconds)
		var ticks string
		for multiple := 1.0; multiple < 10 && multiple*seconds <= c.end; multiple++ {
			ticks += fmt.Sprintf("M%.1f %.0fv5", c.x(multiple*seconds), plotBottom)
		}
		c.add(`<path d="%s"/>`, ticks)
	}
	c.add(`<text x="%.0f" y="%.0f" dy="44" text-anchor="middle">seconds for each instance, on a logarithmic scale</text>`,
		(plotLeft+plotRight)/2, plotBottom)
}

func (c *chart) drawCountAxis() {
	for count := 0; count <= c.total; count += countStep(c.total) {
		c.add(`<path class="grid" d="M%.0f %.1fH%.0f"/>`, plotLeft, c.y(count), plotRight)
		c.add(`<text x="%.0f" y="%.1f" dx="-8" dy="5" text-anchor="end">%d</text>`, plotLeft, c.y(count), count)
	}
	c.add(`<path class="total" d="M%.0f %.0fH%.0f"/>`, plotLeft, plotTop, plotRight)
	c.add(`<text x="%.0f" y="%.0f" dy="-8">all instances: %d</text>`, plotLeft, plotTop, c.total)
}

// countStep returns the least step of 1, 2 or 5 times a power of ten that gives at most mostSteps lines above 0.
func countStep(total int) int {
	const mostSteps = 6
	for power := 1; ; power *= 10 {
		for _, step := range []int{power, 2 * power, 5 * power} {
			if total/step <= mostSteps {
				return step
			}
		}
	}
}

// steps returns the path of a curve, which rises by one at each proof.
func (c *chart) steps(curve curve) string {
	var path strings.Builder
	fmt.Fprintf(&path, "M%.1f %.1f", plotLeft, plotBottom)
	for k, seconds := range curve.times {
		fmt.Fprintf(&path, "H%.1fV%.1f", c.x(seconds), c.y(k+1))
	}
	fmt.Fprintf(&path, "H%.1f", c.x(curve.limit))
	return path.String()
}

// labelHeights puts each label at the height of its curve's end, or as near as the others let it be.
func (c *chart) labelHeights() []float64 {
	heights := make([]float64, len(c.curves))
	order := make([]int, len(c.curves))
	for k, curve := range c.curves {
		heights[k] = c.y(len(curve.times))
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(heights[a], heights[b]) })
	highest := plotTop
	for rank, k := range order {
		lowest := plotBottom - labelHeight*float64(len(order)-1-rank)
		heights[k] = min(max(heights[k], highest), lowest)
		highest = heights[k] + labelHeight
	}
	return heights
}

func escaped(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder never fails
	return b.String()
}
