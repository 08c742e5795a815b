package command

import (
	"fmt"
	"io"
	"math"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// A logger prints the model's summary, and then a table of the search's progress.
type logger struct {
	out               io.Writer
	started, lastLine time.Time
	lines             int
}

const (
	// A line is printed every second at first, and every five seconds after the first ten.
	earlyInterval, earlyPeriod, lateInterval = time.Second, 10 * time.Second, 5 * time.Second
	// headerEvery keeps the column titles on the screen.
	headerEvery = 25
	tableFormat = "%1s %8s %11s %10s %16s %16s %9s%s\n"
)

func (l *logger) summary(file string, p *instances.Problem) {
	all, binary, integer, quadratic, inRows := 0, 0, 0, 0, 0
	for _, v := range own(p) {
		all++
		if v.IsBinary() {
			binary++
		} else if v.Integer {
			integer++
		}
	}
	for _, r := range p.Rows {
		inRows += len(r.Body.Products)
		if len(r.Body.Products) > 0 {
			quadratic++
		}
	}
	sense := "minimise"
	if p.Maximize {
		sense = "maximise"
	}
	if file == stream {
		file = "standard input"
	}
	fmt.Fprintf(l.out, "bnb %s\n", version)
	fmt.Fprintf(l.out, "Model      %s, %s\n", file, sense)
	fmt.Fprintf(l.out, "Variables  %d (%d binary, %d integer, %d continuous)\n", all, binary, integer, all-binary-integer)
	fmt.Fprintf(l.out, "Rows       %d (%d linear, %d quadratic)\n", len(p.Rows), len(p.Rows)-quadratic, quadratic)
	fmt.Fprintf(l.out, "Products   %d in the objective, %d in rows\n", len(p.Objective.Products), inRows)
	if extras := extrasOf(p); len(extras) > 0 {
		fmt.Fprintf(l.out, "Also       %s\n", counts(extras))
	}
	l.lastLine = time.Now()
}

// extrasOf counts what is neither a bound nor a plain row.
func extrasOf(p *instances.Problem) map[string]int64 {
	extras := map[string]int64{}
	for _, v := range p.Variables {
		if v.Semi {
			extras["semi-continuous variables"]++
		}
		if v.Definition != nil {
			extras["shared factors of polynomials"]++
		}
	}
	for _, r := range p.Rows {
		if r.If != nil {
			extras["indicator rows"]++
		}
	}
	for _, set := range p.Sets {
		extras[fmt.Sprintf("SOS%d sets", set.Order)]++
	}
	return extras
}

func (l *logger) progress(p bnb.Progress) {
	interval := earlyInterval
	if time.Since(l.started) > earlyPeriod {
		interval = lateInterval
	}
	if time.Since(l.lastLine) >= interval {
		l.line("", p, "")
	}
}

func (l *logger) incumbent(found bnb.Incumbent) { l.line("*", found.Progress, "  "+found.Source) }

func (l *logger) finish(r bnb.Result) {
	l.line("", r.Progress, "")
	fmt.Fprintln(l.out)
}

func (l *logger) line(mark string, p bnb.Progress, source string) {
	if l.lines%headerEvery == 0 {
		fmt.Fprintf(l.out, "\n"+tableFormat, "", "time", "nodes", "open", "incumbent", "bound", "gap", "")
	}
	l.lines++
	l.lastLine = time.Now()
	fmt.Fprintf(l.out, tableFormat, mark, fmt.Sprintf("%.2fs", l.lastLine.Sub(l.started).Seconds()),
		fmt.Sprint(p.Nodes), fmt.Sprint(p.OpenNodes), number(p.Objective), number(p.Bound), percent(p.Gap()), source)
}

func number(value float64) string {
	if math.IsInf(value, 0) {
		return "-"
	}
	return fmt.Sprintf("%.9g", value)
}

func percent(share float64) string {
	switch {
	case math.IsInf(share, 0):
		return "-"
	case share >= 100:
		return ">9999%"
	}
	return fmt.Sprintf("%.2f%%", 100*share)
}
