package cli

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// maxPrinted is the number of nonzero values that the text result lists.
const maxPrinted = 50

func writeText(out io.Writer, p *instances.Problem, r bnb.Result) error {
	w, stats := bufio.NewWriter(out), r.Statistics
	field := func(name, value string) {
		if value != "" {
			fmt.Fprintf(w, "%-11s%s\n", name, value)
		}
	}
	sources := map[string]int64{}
	for _, found := range stats.Incumbents {
		sources[found.Source]++
	}
	field("Status", string(r.Status))
	field("Reason", r.Detail)
	field("Objective", number(r.Objective))
	field("Bound", number(r.Bound))
	field("Gap", percent(r.Gap()))
	field("Time", fmt.Sprintf("%.2f s", r.Elapsed.Seconds()))
	field("Nodes", fmt.Sprint(r.Nodes))
	field("Closed by", counts(stats.ClosedBy))
	field("Bases", fmt.Sprintf("%d computed, %d cache hits, %d evicted", stats.BasesComputed, stats.CacheHits, stats.BasesEvicted))
	field("Points by", counts(sources))
	if r.X != nil {
		writePoint(w, p, r.X)
	}
	return w.Flush()
}

func counts(byName map[string]int64) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		parts = append(parts, fmt.Sprint(name, " ", byName[name]))
	}
	return strings.Join(parts, ", ")
}

func writePoint(w io.Writer, p *instances.Problem, x []float64) {
	fmt.Fprintln(w, "\nSolution")
	nonzero := 0
	for j, value := range x {
		if value == 0 {
			continue
		}
		if nonzero++; nonzero <= maxPrinted {
			fmt.Fprintf(w, "  %-16s %s\n", p.Variables[j].Name, number(value))
		}
	}
	if nonzero > maxPrinted {
		fmt.Fprintf(w, "  and %d more that are not 0: -o and -json give them all\n", nonzero-maxPrinted)
	} else if nonzero < len(x) {
		fmt.Fprintln(w, "  all other variables are 0")
	}
}

// jsonResult is the object that -json prints. A number that is not finite is null.
type jsonResult struct {
	Status     bnb.Status         `json:"status"`
	Detail     string             `json:"detail,omitempty"`
	Objective  *float64           `json:"objective"`
	Bound      *float64           `json:"bound"`
	Gap        *float64           `json:"gap"`
	Nodes      int64              `json:"nodes"`
	OpenNodes  int64              `json:"open_nodes"`
	Seconds    float64            `json:"seconds"`
	Statistics jsonStatistics     `json:"statistics"`
	Solution   map[string]float64 `json:"solution"`
}

type jsonStatistics struct {
	BasesComputed int64            `json:"bases_computed"`
	CacheHits     int64            `json:"cache_hits"`
	BasesEvicted  int64            `json:"bases_evicted"`
	ClosedBy      map[string]int64 `json:"closed_by"`
	Incumbents    []jsonIncumbent  `json:"incumbents"`
}

type jsonIncumbent struct {
	Objective float64 `json:"objective"`
	Source    string  `json:"source"`
	Nodes     int64   `json:"nodes"`
	Seconds   float64 `json:"seconds"`
}

func writeJSON(out io.Writer, p *instances.Problem, r bnb.Result) error {
	stats := r.Statistics
	object := jsonResult{
		Status: r.Status, Detail: r.Detail, Objective: finite(r.Objective), Bound: finite(r.Bound), Gap: finite(r.Gap()),
		Nodes: r.Nodes, OpenNodes: r.OpenNodes, Seconds: r.Elapsed.Seconds(),
		Statistics: jsonStatistics{stats.BasesComputed, stats.CacheHits, stats.BasesEvicted, stats.ClosedBy, []jsonIncumbent{}},
	}
	for _, found := range stats.Incumbents {
		object.Statistics.Incumbents = append(object.Statistics.Incumbents, jsonIncumbent{found.Objective, found.Source, found.Nodes, found.Elapsed.Seconds()})
	}
	if r.X != nil {
		object.Solution = make(map[string]float64, len(r.X))
		for j, value := range r.X {
			object.Solution[p.Variables[j].Name] = value
		}
	}
	return json.NewEncoder(out).Encode(object)
}

func finite(value float64) *float64 {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return nil
	}
	return &value
}
