package command

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/cmd/internal/report"
	"github.com/parabolic/parabolic/instances"
)

// mostPrinted is the number of nonzero values that the text result lists.
const mostPrinted = 50

// print prints an object if -json is given, and otherwise the text, which may be nil.
func (r *Run) print(object any, text func(*printer)) error {
	out := &printer{bufio.NewWriter(r.Out)}
	var err error
	if r.json {
		err = json.NewEncoder(out).Encode(object)
	} else if text != nil {
		text(out)
	}
	if err = cmp.Or(err, out.Flush()); err != nil {
		return fmt.Errorf("printing the result: %w", err)
	}
	return nil
}

// printText prints a part of the result at once, unless -json is given.
func (r *Run) printText(format string, args ...any) error {
	if r.json {
		return nil
	}
	return r.print(nil, func(out *printer) { fmt.Fprintf(out, format, args...) })
}

// A printer writes results as text.
type printer struct{ *bufio.Writer }

// field prints a labelled line, unless the value is empty.
func (w *printer) field(name, value string) {
	if value != "" {
		fmt.Fprintf(w, "%-11s%s\n", name, value)
	}
}

func (w *printer) result(p *instances.Problem, r bnb.Result, advice string) {
	stats := r.Statistics
	sources := map[string]int64{}
	for _, found := range stats.Incumbents {
		sources[found.Source]++
	}
	w.field("Status", string(r.Status))
	w.field("Reason", r.Detail)
	w.field("Advice", advice)
	w.field("Objective", number(r.Objective))
	w.field("Bound", number(r.Bound))
	w.field("Gap", percent(r.Gap()))
	if v := r.Violation; v.Amount > 0 {
		w.field("Violation", fmt.Sprintf("%.2g, of %s %s", v.Amount, v.Kind, printable(nameOrNumber(v.Name, v.Index))))
	} else if r.X != nil {
		w.field("Violation", "0")
	}
	w.field("Time", fmt.Sprintf("%.2f s", r.Elapsed.Seconds()))
	w.field("Nodes", fmt.Sprint(r.Nodes))
	w.field("Closed by", counts(stats.ClosedBy))
	w.field("Bases", fmt.Sprintf("%d computed, %d cache hits, %d evicted",
		stats.BasesComputed, stats.CacheHits, stats.BasesEvicted))
	w.field("Points by", counts(sources))
	w.field("Branching", stats.Branching.Rule+", "+report.RuleUse(stats))
	if len(r.Solutions) > 1 {
		var values []string
		for _, s := range r.Solutions[1:] {
			values = append(values, number(s.Objective))
		}
		w.field("Next best", strings.Join(values, ", "))
	}
	w.techniques(stats.Techniques)
	if r.X != nil {
		w.point(p, r.X)
	}
}

func (w *printer) point(p *instances.Problem, x []float64) {
	fmt.Fprintln(w, "\nSolution")
	var nonzero, all int
	for j, v := range userVariables(p) {
		all++
		if x[j] == 0 {
			continue
		}
		nonzero++
		if nonzero <= mostPrinted {
			fmt.Fprintf(w, "  %-16s %s\n", printable(v.Name), number(x[j]))
		}
	}
	if nonzero > mostPrinted {
		fmt.Fprintf(w, "  and %d more that are not 0: -o and -json give them all\n", nonzero-mostPrinted)
	} else if nonzero < all {
		fmt.Fprintln(w, "  all other variables are 0")
	}
}
