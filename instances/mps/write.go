package mps

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// Write writes a model in free MPS, with its variables in the same order and its numbers at full precision.
// Variables and rows get distinct names where they lack them, and helpers become ordinary variables that
// rows define. A row's constant moves to its sides, and a row whose two sides no range gives exactly
// becomes two. A function whose expansion has lost digits that matter is written as
// [instances.Problem.AsWritten] has it. Nothing is written if the model is invalid or the format cannot
// hold one of its names or bounds.
func Write(w io.Writer, p *instances.Problem) error {
	p, err := files.Writable(p, "MPS", CanName)
	if err != nil {
		return err
	}
	out := &writer{Writer: bufio.NewWriter(w), p: p}
	if err := out.prepareRows(); err != nil {
		return err
	}
	fmt.Fprintln(out, strings.TrimSpace("NAME "+strings.Join(strings.FieldsFunc(p.Name, text.BreaksField), "_")))
	if p.Maximize {
		fmt.Fprint(out, "OBJSENSE\n    MAX\n")
	}
	for _, section := range []func(){out.rowTypes, out.columns, out.sides, out.bounds, out.sets, out.products, out.indicators} {
		section()
	}
	fmt.Fprintln(out, "ENDATA")
	return out.Flush()
}

// CanName reports whether the format can hold a name.
func CanName(name string) bool {
	return name != "" && !strings.ContainsFunc(name, text.BreaksField) && !strings.ContainsAny(name[:1], "$*'")
}

// writtenInfinity is the number that stands for infinity.
const writtenInfinity = 1e30

// markers has the marker that starts integers, and the one that ends them.
var markers = map[bool]string{true: "'INTORG'", false: "'INTEND'"}

type writer struct {
	*bufio.Writer
	p *instances.Problem
	// rows ends with the objective.
	rows []row
	// section is the one that was started last.
	section string
}

// A row is one as the format has it.
type row struct {
	instances.Row
	// letter is its type in ROWS.
	letter byte
	// side is its entry in RHS.
	side float64
	// width is its entry in RANGES, or 0.
	width float64
}

func (w *writer) prepareRows() error {
	var names []string
	add := func(r instances.Row, letter byte, side, width float64) {
		w.rows = append(w.rows, row{r, letter, side, width})
		names = append(names, r.Name)
	}
	for _, r := range w.p.Rows {
		r.Body = r.Body.Simplified()
		lower, upper := r.Lower-r.Body.Constant, r.Upper-r.Body.Constant
		switch width := upper - lower; {
		case text.Side(lower) != lower || text.Side(upper) != upper:
			return fmt.Errorf("a side of row %q would be read as infinite", r.Name)
		case math.IsInf(lower, 0):
			add(r, 'L', min(upper, writtenInfinity), 0)
		case math.IsInf(upper, 0):
			add(r, 'G', lower, 0)
		case width == 0:
			add(r, 'E', lower, 0)
		case width > 0 && width < text.Infinity && lower+width == upper:
			add(r, 'G', lower, width)
		case width > 0 && width < text.Infinity && upper-width == lower:
			add(r, 'L', upper, width)
		default:
			add(r, 'G', lower, 0)
			add(r, 'L', upper, 0)
		}
	}
	add(instances.Row{Name: "obj", Body: w.p.Objective.Simplified()}, 'N', -w.p.Objective.Constant, 0)
	for i, name := range files.Distinct(names, "c") {
		w.rows[i].Name = name
	}
	return nil
}

// start writes the line of a section, unless it is the current one.
func (w *writer) start(section string) {
	if w.section != section {
		w.section = section
		fmt.Fprintln(w, section)
	}
}

func (w *writer) rowTypes() {
	last := len(w.rows) - 1
	fmt.Fprintf(w, "ROWS\n N  %s\n", w.rows[last].Name)
	for _, r := range w.rows[:last] {
		fmt.Fprintf(w, " %c  %s\n", r.letter, r.Name)
	}
}

func (w *writer) columns() {
	entries := make([][]instances.Term, len(w.p.Variables))
	for i, r := range w.rows {
		for _, t := range r.Body.Linear {
			entries[t.Var] = append(entries[t.Var], instances.Term{Var: i, Coef: t.Coef})
		}
	}
	w.start("COLUMNS")
	inMarkers := false
	mark := func(integer bool) {
		if integer != inMarkers {
			inMarkers = integer
			fmt.Fprintf(w, "    MARKER  'MARKER'  %s\n", markers[integer])
		}
	}
	for j, v := range w.p.Variables {
		mark(v.Integer)
		if len(entries[j]) == 0 {
			entries[j] = []instances.Term{{Var: len(w.rows) - 1}}
		}
		for _, e := range entries[j] {
			fmt.Fprintf(w, "    %s  %s  %v\n", v.Name, w.rows[e.Var].Name, e.Coef)
		}
	}
	mark(false)
}

func (w *writer) sides() {
	w.start("RHS")
	for _, r := range w.rows {
		if r.side != 0 {
			fmt.Fprintf(w, "    RHS  %s  %v\n", r.Name, r.side)
		}
	}
	for _, r := range w.rows {
		if r.width != 0 {
			w.start("RANGES")
			fmt.Fprintf(w, "    RANGE  %s  %v\n", r.Name, r.width)
		}
	}
}

// bounds leaves no bound to a default on which readers differ.
func (w *writer) bounds() {
	for _, v := range w.p.Variables {
		bound := func(kind string, value ...any) {
			w.start("BOUNDS")
			fmt.Fprintln(w, append([]any{"", kind, "BOUND", v.Name}, value...)...)
		}
		switch {
		case math.IsInf(v.Lower, 0) && math.IsInf(v.Upper, 0) && !v.Semi:
			bound("FR")
			continue
		case math.IsInf(v.Lower, 0):
			bound("MI")
		case v.Lower != 0 || v.Upper < 0:
			bound("LO", v.Lower)
		}
		switch {
		case v.Semi:
			bound("SC", min(v.Upper, writtenInfinity))
		case !math.IsInf(v.Upper, 0):
			bound("UP", v.Upper)
		case v.Integer:
			bound("PL")
		}
	}
}

func (w *writer) sets() {
	var names []string
	for _, set := range w.p.Sets {
		names = append(names, set.Name)
	}
	for k, name := range files.Distinct(names, "set") {
		w.start("SOS")
		fmt.Fprintf(w, " S%d %s\n", w.p.Sets[k].Order, name)
		for place, j := range w.p.Sets[k].Vars {
			fmt.Fprintf(w, "    %s  %d\n", w.p.Variables[j].Name, place+1)
		}
	}
}

func (w *writer) products() {
	entry := func(i, j int, value float64) {
		fmt.Fprintf(w, "    %s  %s  %v\n", w.p.Variables[i].Name, w.p.Variables[j].Name, value)
	}
	last := len(w.rows) - 1
	for _, t := range w.rows[last].Body.Products {
		w.start("QUADOBJ")
		if t.I == t.J {
			t.Coef *= 2
		}
		entry(t.I, t.J, t.Coef)
	}
	for _, r := range w.rows[:last] {
		for _, t := range r.Body.Products {
			w.start("QCMATRIX " + r.Name)
			if t.I != t.J {
				t.Coef /= 2
				entry(t.J, t.I, t.Coef)
			}
			entry(t.I, t.J, t.Coef)
		}
	}
}

func (w *writer) indicators() {
	for _, r := range slices.DeleteFunc(w.rows, func(r row) bool { return r.If == nil }) {
		w.start("INDICATORS")
		fmt.Fprintf(w, " IF %s %s %d\n", r.Name, w.p.Variables[r.If.Var].Name, r.If.Value)
	}
}
