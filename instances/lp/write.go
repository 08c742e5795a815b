package lp

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/internal/quadratic"
)

// Write writes a model so that [Read] gives it back, with its variables in the same order and its
// numbers at full precision. Variables without a name get one, and helpers become ordinary
// variables that rows define. A function whose expansion has lost digits that matter is written as
// [instances.Problem.AsWritten] has it. Nothing is written if the model is
// invalid or the format cannot hold one of its names or bounds.
func Write(w io.Writer, p *instances.Problem) error {
	p, err := files.Writable(p, "LP", CanName)
	if err != nil {
		return err
	}
	out := writer{Writer: bufio.NewWriter(w), variables: p.Variables}
	if p.Name != "" {
		fmt.Fprintf(out, "\\ Model %q\n", p.Name)
	}
	out.objective(p)
	fmt.Fprintln(out, "Subject To")
	for _, r := range p.Rows {
		out.row(r)
	}
	fmt.Fprintln(out, "Bounds")
	for _, v := range p.Variables {
		if v.Lower != 0 || !math.IsInf(v.Upper, 1) {
			fmt.Fprintf(out, " %s <= %s <= %s\n", format(v.Lower), v.Name, format(v.Upper))
		}
	}
	out.list("General", func(v instances.Variable) bool { return v.Integer })
	out.list("Semi-Continuous", func(v instances.Variable) bool { return v.Semi })
	out.sets(p.Sets)
	fmt.Fprintln(out, "End")
	return out.Flush()
}

// CanName reports whether the format can hold a name.
func CanName(name string) bool {
	l := lexer{text: name}
	t := l.next()
	return t.kind == word && t.text == name && wordLength(name) == len(name) && nameFault(name) == ""
}

type writer struct {
	*bufio.Writer
	variables []instances.Variable
	// terms is how many the current line has.
	terms int
}

// termsPerLine keeps lines within what other readers accept.
const termsPerLine = 6

func format(value float64) string { return strings.ToLower(fmt.Sprint(value)) }

// objective names every variable, with a zero if need be, because that fixes their order.
func (w *writer) objective(p *instances.Problem) {
	q := instances.Quadratic{Constant: p.Objective.Constant, Products: p.Objective.Scaled(2).Products}
	for j := range p.Variables {
		q.Linear = append(q.Linear, instances.Term{Var: j})
	}
	for _, t := range p.Objective.Linear {
		q.Linear[t.Var].Coef += t.Coef
	}
	if p.Maximize {
		fmt.Fprint(w, "Maximize\n obj:")
	} else {
		fmt.Fprint(w, "Minimize\n obj:")
	}
	w.sum(q, " ] / 2")
	fmt.Fprintln(w)
}

func (w *writer) row(r instances.Row) {
	if r.Name != "" {
		fmt.Fprintf(w, " %s:", r.Name)
	}
	if r.If != nil {
		fmt.Fprintf(w, " %s = %d ->", w.variables[r.If.Var].Name, r.If.Value)
	}
	if quadratic.Terms(r.Body) == 0 && len(w.variables) > 0 {
		r.Body.Linear = []instances.Term{{}} // other readers need a variable
	}
	rightSide := "<= " + format(r.Upper)
	switch {
	case r.Lower == r.Upper:
		rightSide = "= " + format(r.Upper)
	case math.IsInf(r.Upper, 1):
		rightSide = ">= " + format(r.Lower)
	case !math.IsInf(r.Lower, -1):
		fmt.Fprintf(w, " %s <=", format(r.Lower))
	}
	w.sum(r.Body, " ]")
	fmt.Fprintf(w, " %s\n", rightSide)
}

func (w *writer) sum(q instances.Quadratic, closing string) {
	w.terms = 0
	for _, t := range q.Linear {
		w.term(t.Coef, " ", w.variables[t.Var].Name)
	}
	if len(q.Products) > 0 {
		fmt.Fprint(w, " + [")
		for _, t := range q.Products {
			if t.I == t.J {
				w.term(t.Coef, " ", w.variables[t.I].Name, " ^2")
			} else {
				w.term(t.Coef, " ", w.variables[t.I].Name, " * ", w.variables[t.J].Name)
			}
		}
		fmt.Fprint(w, closing)
	}
	if q.Constant != 0 || w.terms == 0 {
		w.term(q.Constant)
	}
}

func (w *writer) term(coef float64, rest ...string) {
	if w.terms == termsPerLine {
		fmt.Fprint(w, "\n  ")
		w.terms = 0
	}
	w.terms++
	sign := " + "
	if coef < 0 {
		sign = " - "
	}
	fmt.Fprint(w, sign, format(math.Abs(coef)), strings.Join(rest, ""))
}

func (w *writer) list(section string, has func(instances.Variable) bool) {
	if slices.ContainsFunc(w.variables, has) {
		fmt.Fprintln(w, section)
	}
	for _, v := range w.variables {
		if has(v) {
			fmt.Fprintf(w, " %s\n", v.Name)
		}
	}
}

func (w *writer) sets(sets []instances.OrderedSet) {
	if len(sets) > 0 {
		fmt.Fprintln(w, "SOS")
	}
	for _, set := range sets {
		if set.Name != "" {
			fmt.Fprintf(w, " %s:", set.Name)
		}
		fmt.Fprintf(w, " S%d::\n", set.Order)
		for k, j := range set.Vars {
			fmt.Fprintf(w, "  %s:%d\n", w.variables[j].Name, k+1)
		}
	}
}
