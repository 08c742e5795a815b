package command

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// maxPrinted is the number of nonzero values that the text result lists.
const maxPrinted = 50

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
	if v := violationOf(r.Violation); r.Violation.Amount > 0 {
		w.field("Violation", fmt.Sprintf("%.2g, of %s %s", r.Violation.Amount, v.Kind, printable(v.Name)))
	} else if r.X != nil {
		w.field("Violation", "0")
	}
	w.field("Time", fmt.Sprintf("%.2f s", r.Elapsed.Seconds()))
	w.field("Nodes", fmt.Sprint(r.Nodes))
	w.field("Closed by", counts(stats.ClosedBy))
	w.field("Bases", fmt.Sprintf("%d computed, %d cache hits, %d evicted", stats.BasesComputed, stats.CacheHits, stats.BasesEvicted))
	w.field("Points by", counts(sources))
	if len(r.Solutions) > 1 {
		var values []string
		for _, s := range r.Solutions[1:] {
			values = append(values, number(s.Objective))
		}
		w.field("Next best", strings.Join(values, ", "))
	}
	if r.X != nil {
		w.point(p, r.X)
	}
}

func counts(byName map[string]int64) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		parts = append(parts, fmt.Sprint(name, " ", byName[name]))
	}
	return strings.Join(parts, ", ")
}

func (w *printer) point(p *instances.Problem, x []float64) {
	fmt.Fprintln(w, "\nSolution")
	nonzero, all := 0, 0
	for j, v := range own(p) {
		all++
		if x[j] == 0 {
			continue
		}
		nonzero++
		if nonzero <= maxPrinted {
			fmt.Fprintf(w, "  %-16s %s\n", printable(v.Name), number(x[j]))
		}
	}
	if nonzero > maxPrinted {
		fmt.Fprintf(w, "  and %d more that are not 0: -o and -json give them all\n", nonzero-maxPrinted)
	} else if nonzero < all {
		fmt.Fprintln(w, "  all other variables are 0")
	}
}

// jsonResult is the object that -json prints. A number that is not finite is null.
type jsonResult struct {
	Status     bnb.Status         `json:"status"`
	Detail     string             `json:"detail,omitempty"`
	Advice     string             `json:"advice,omitempty"`
	Objective  *float64           `json:"objective"`
	Bound      *float64           `json:"bound"`
	Gap        *float64           `json:"gap"`
	Violation  *jsonViolation     `json:"violation"`
	Conflict   *jsonConflict      `json:"conflict,omitempty"`
	Nodes      int64              `json:"nodes"`
	OpenNodes  int64              `json:"open_nodes"`
	Seconds    float64            `json:"seconds"`
	Statistics jsonStatistics     `json:"statistics"`
	Solution   map[string]float64 `json:"solution"`
	Duals      map[string]float64 `json:"duals"`
	Others     []jsonSolution     `json:"other_solutions,omitempty"`
	Warnings   []string           `json:"warnings,omitempty"`
}

type jsonSolution struct {
	Objective float64            `json:"objective"`
	Solution  map[string]float64 `json:"solution"`
}

type jsonStatistics struct {
	BasesComputed int64              `json:"bases_computed"`
	CacheHits     int64              `json:"cache_hits"`
	BasesEvicted  int64              `json:"bases_evicted"`
	ClosedBy      map[string]int64   `json:"closed_by"`
	Seconds       map[string]float64 `json:"seconds"`
	Incumbents    []jsonIncumbent    `json:"incumbents"`
}

type jsonIncumbent struct {
	Objective float64 `json:"objective"`
	Source    string  `json:"source"`
	Nodes     int64   `json:"nodes"`
	Seconds   float64 `json:"seconds"`
}

func jsonOf(p *instances.Problem, r bnb.Result) jsonResult {
	stats := r.Statistics
	object := jsonResult{
		Status: r.Status, Detail: r.Detail, Objective: finite(r.Objective), Bound: finite(r.Bound), Gap: finite(r.Gap()),
		Nodes: r.Nodes, OpenNodes: r.OpenNodes, Seconds: r.Elapsed.Seconds(),
		Statistics: jsonStatistics{stats.BasesComputed, stats.CacheHits, stats.BasesEvicted, stats.ClosedBy, map[string]float64{}, []jsonIncumbent{}},
		Solution:   named(p, r.X), Duals: namedDuals(p, r.Duals), Warnings: p.Warnings,
	}
	for _, found := range stats.Incumbents {
		object.Statistics.Incumbents = append(object.Statistics.Incumbents, jsonIncumbent{found.Objective, found.Source, found.Nodes, found.Elapsed.Seconds()})
	}
	if r.X != nil {
		object.Violation = new(violationOf(r.Violation))
	}
	for phase, spent := range stats.Time {
		object.Statistics.Seconds[phase] = spent.Seconds()
	}
	for _, s := range r.Solutions[min(1, len(r.Solutions)):] {
		object.Others = append(object.Others, jsonSolution{s.Objective, named(p, s.X)})
	}
	return object
}

// named returns a point's values by name, or nil without a point.
func named(p *instances.Problem, x []float64) map[string]float64 {
	if x == nil {
		return nil
	}
	values := make(map[string]float64, len(x))
	for j, v := range own(p) {
		values[v.Name] = x[j]
	}
	return values
}

// namedDuals returns the duals by the names of their rows, or nil without duals.
// A row whose name is missing or was used before goes by its number.
func namedDuals(p *instances.Problem, duals []float64) map[string]float64 {
	if duals == nil {
		return nil
	}
	values := make(map[string]float64, len(duals))
	isTaken := func(name string) bool {
		_, taken := values[name]
		return taken
	}
	var nameless []int
	for i, row := range p.Rows {
		if row.Name == "" || isTaken(row.Name) {
			nameless = append(nameless, i)
		} else {
			values[row.Name] = duals[i]
		}
	}
	for _, i := range nameless {
		name := nameOrNumber("", i)
		for isTaken(name) {
			name = "#" + name
		}
		values[name] = duals[i]
	}
	return values
}

// own yields the variables that the user wrote, which leaves helpers out.
func own(p *instances.Problem) iter.Seq2[int, instances.Variable] {
	return func(yield func(int, instances.Variable) bool) {
		for j, v := range p.Variables {
			if v.Definition == nil && !yield(j, v) {
				return
			}
		}
	}
}

// printable quotes a name that would steer a terminal.
func printable(name string) string {
	if strings.ContainsFunc(name, func(c rune) bool { return !unicode.IsPrint(c) }) {
		return strconv.Quote(name)
	}
	return name
}

func finite(value float64) *float64 {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return nil
	}
	return &value
}
