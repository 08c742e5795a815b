package command

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/cmd/internal/report"
	"github.com/parabolic/parabolic/internal/technique"
)

// switchOff adds the names of one -off to those of the earlier ones.
func (s *settings) switchOff(list string) error {
	var names []string
	for item := range strings.SplitSeq(list, ",") {
		given := strings.TrimSpace(item)
		if given == "" {
			continue
		}
		// The log names a heuristic with spaces for its hyphens.
		name, err := oneOf(technique.Names())(strings.ReplaceAll(given, " ", "-"))
		if err != nil {
			return fmt.Errorf("there is no technique %q: %w", given, err)
		}
		names = append(names, name)
	}
	if names == nil {
		return errors.New("want names with commas between, such as rounding,rlt")
	}
	s.options.Off = techniquesNamed(append(names, s.options.Off...)...)
	return nil
}

// techniquesNamed returns the techniques that valid names stand for: each once, and in the order of their table.
func techniquesNamed(names ...string) (members []string) {
	set, _ := technique.Parse(names)
	for _, id := range technique.All() {
		if set.Has(id) {
			members = append(members, id.Name())
		}
	}
	return members
}

// checkOff refuses a kind of bound that -off has taken away.
func (r *Run) checkOff() error {
	bounds := r.options.Bounds
	needsSDP := bounds != "" && bounds != bnb.AutoBounds && bounds != bnb.StandardBounds
	if !needsSDP || !slices.Contains(r.options.Off, technique.Induced.Name()) {
		return nil
	}
	return fmt.Errorf("%s needs an SDP, but %s, which is part of %s, forbids every SDP",
		r.spelled("bounds", string(bounds)), r.spelled("off", technique.Induced.Name()), r.spelled("off", technique.Paper))
}

// techniqueKinds has each kind of technique, with its title.
var techniqueKinds = []struct {
	kind  technique.Kind
	title string
}{{technique.Cuts, "Cuts"}, {technique.Heuristic, "Heuristics"}}

// paperSummary says what the name of the group stands for.
func paperSummary() string {
	return "the paper's methods: " + inWords(techniquesNamed(technique.Paper), "and")
}

// writeTechniques lists the names that a flag or key switches off.
func writeTechniques(out io.Writer, flag string) {
	var all []helpLine
	byKind := map[technique.Kind][]helpLine{}
	for _, id := range technique.All() {
		line := helpLine{id.Name(), id.Summary()}
		byKind[id.Kind()] = append(byKind[id.Kind()], line)
		all = append(all, line)
	}
	for _, k := range techniqueKinds {
		writeSection(out, k.title+", for "+flag, byKind[k.kind], termWidth(all))
	}
	writeSection(out, "Groups, for "+flag, []helpLine{{technique.Paper, paperSummary()}}, termWidth(all))
}

// nameParts gives statistics the rule's name, and a place for every technique, as the flags have them.
// A search that has not run or not ended has neither, and one that a cluster has stored may have had other flags.
func (r *Run) nameParts(stats *bnb.Statistics) {
	stats.Branching.Rule = r.ruleName()
	var all []bnb.TechniqueStatistics
	for _, t := range bnb.Techniques() {
		counted, _ := find(stats.Techniques, func(s bnb.TechniqueStatistics) bool { return s.Name == t.Name })
		counted.Technique = t
		counted.Off = slices.Contains(r.options.Off, t.Name)
		all = append(all, counted)
	}
	stats.Techniques = all
}

const (
	// techniqueFormat is a line of a table of techniques. Two of them side by side fit a terminal.
	techniqueFormat = "%-15s %6s %6s %6s"
	// techniqueTableWidth is the width of such a line, and of the space to the next table.
	techniqueTableWidth = 40
)

// techniques prints those that were called or are off, with a table for each kind side by side.
func (w *printer) techniques(all []bnb.TechniqueStatistics) {
	var tables [][]string
	height := 0
	for _, k := range techniqueKinds {
		if rows := techniqueRows(all, k.kind); rows != nil {
			header := fmt.Sprintf(techniqueFormat, k.title, "calls", "work", "gains")
			tables = append(tables, append([]string{header}, rows...))
			height = max(height, 1+len(rows))
		}
	}
	if tables != nil {
		fmt.Fprintln(w)
	}
	for i := range height {
		line := ""
		for k, table := range tables {
			if i < len(table) {
				line = fmt.Sprintf("%-*s%s", k*techniqueTableWidth, line, table[i])
			}
		}
		fmt.Fprintln(w, strings.TrimRight(line, " "))
	}
}

func techniqueRows(all []bnb.TechniqueStatistics, kind technique.Kind) (rows []string) {
	for _, t := range all {
		name := "  " + t.Name
		switch {
		case t.Kind != string(kind): // it is in another table
		case report.WasUsed(t):
			rows = append(rows,
				fmt.Sprintf(techniqueFormat, name, report.Short(t.Calls), report.Short(t.Work), report.Short(t.Gains)))
		case t.Off:
			rows = append(rows, fmt.Sprintf(techniqueFormat, name, "off", "", ""))
		}
	}
	return rows
}
