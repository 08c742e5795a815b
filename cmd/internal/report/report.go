// Package report writes one self-contained page of HTML about a solve.
package report

import (
	"cmp"
	_ "embed" // for the page
	"fmt"
	"html/template"
	"io"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

//go:embed page.html
var pageText string

// A Run is what a page reports.
type Run struct {
	// Solver is the program's name and version.
	Solver string
	// File is the model's path.
	File    string
	Problem *instances.Problem
	Result  bnb.Result
	History History
}

// A page is what the template reads.
type page struct {
	Run
	// Facts are the headline figures.
	Facts []entry
	// Chart is nil if there is nothing to draw.
	Chart *chart
	// Time has a bar for each phase of the search.
	Time []share
	// Closed has a bar for each kind of bound that closed nodes.
	Closed []share
	// IsCounted is false if the run ended without the counts of the techniques.
	IsCounted bool
	// Techniques has a row for each that was used or is off.
	Techniques []techniqueRow
	// Unused names the others.
	Unused []string
	// RuleUse says what the branching rule has done.
	RuleUse string
	// Tree is nil if there is none.
	Tree *box
	// Nonzeros are the solution's values that are not 0.
	Nonzeros []entry
	// Zeros are the others, which the page folds away.
	Zeros []entry
}

// An entry is a named value.
type entry struct{ Name, Value string }

// A share is one bar.
type share struct {
	Name, Amount string
	Percent      float64
}

// A techniqueRow is a technique with its share of the work of all.
type techniqueRow struct {
	bnb.TechniqueStatistics
	Percent float64
}

// Write writes the page. It has no script, and loads nothing.
func Write(w io.Writer, run Run) error {
	r := run.Result
	p := page{
		Run: run,
		Facts: []entry{
			{"Status", string(r.Status)},
			{"Objective", number(r.Objective, "%.9g")},
			{"Bound", number(r.Bound, "%.9g")},
			{"Gap", number(100*r.Gap(), "%.2f%%")},
			{"Time", fmt.Sprintf("%.2f s", r.Elapsed.Seconds())},
			{"Nodes", fmt.Sprint(r.Nodes)},
		},
		Chart:     chartOf(append(slices.Clip(run.History.samples), r.Progress)),
		Time:      shares(r.Statistics.Time, func(spent time.Duration) string { return fmt.Sprintf("%.3f s", spent.Seconds()) }),
		Closed:    shares(r.Statistics.ClosedBy, func(nodes int64) string { return fmt.Sprint(nodes) }),
		IsCounted: IsCounted(r.Statistics),
		RuleUse:   RuleUse(r.Statistics),
		Tree:      treeOf(r.Statistics.Tree),
	}
	p.Techniques, p.Unused = techniqueRows(r.Statistics.Techniques)
	for j, value := range r.X {
		switch v := run.Problem.Variables[j]; {
		case v.Definition != nil: // the user did not write it
		case value == 0:
			p.Zeros = append(p.Zeros, entry{v.Name, "0"})
		default:
			p.Nonzeros = append(p.Nonzeros, entry{v.Name, number(value, "%.9g")})
		}
	}
	parsed, err := template.New("page").Funcs(template.FuncMap{"short": Short, "wasUsed": WasUsed}).Parse(pageText)
	if err != nil {
		return err
	}
	return parsed.Execute(w, p)
}

func techniqueRows(all []bnb.TechniqueStatistics) (rows []techniqueRow, unused []string) {
	var work int64
	for _, t := range all {
		work += t.Work
	}
	for _, t := range all {
		if t.Off || WasUsed(t) {
			rows = append(rows, techniqueRow{t, 100 * float64(t.Work) / float64(max(work, 1))})
		} else {
			unused = append(unused, t.Name)
		}
	}
	return rows, unused
}

func number(value float64, format string) string {
	if math.IsInf(value, 0) {
		return "none"
	}
	return fmt.Sprintf(format, value)
}

// shares returns the amounts that are not zero, the largest first.
func shares[T ~int64](amounts map[string]T, format func(T) string) (bars []share) {
	var total T
	for _, amount := range amounts {
		total += amount
	}
	for _, name := range slices.Sorted(maps.Keys(amounts)) {
		if amounts[name] > 0 {
			bars = append(bars, share{name, format(amounts[name]), 100 * float64(amounts[name]) / float64(total)})
		}
	}
	slices.SortStableFunc(bars, func(a, b share) int { return cmp.Compare(b.Percent, a.Percent) })
	return bars
}
