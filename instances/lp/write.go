package lp

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/instances"
)

// Write writes a model so that [Read] gives it back, with its variables in the same order and its
// numbers at full precision. Variables without a name get one. Nothing is written if the model is
// invalid or the format cannot hold one of its names or bounds.
func Write(w io.Writer, p *instances.Problem) error {
	if err := p.Validate(); err != nil {
		return err
	}
	if err := checkWritable(p); err != nil {
		return err
	}
	out := writer{Writer: bufio.NewWriter(w), names: variableNames(p)}
	if p.Name != "" {
		fmt.Fprintf(out, "\\ Model %q\n", p.Name)
	}
	out.objective(p)
	fmt.Fprintln(out, "Subject To")
	for _, r := range p.Rows {
		out.row(r)
	}
	fmt.Fprintln(out, "Bounds")
	for j, v := range p.Variables {
		if v.Lower != 0 || !math.IsInf(v.Upper, 1) {
			fmt.Fprintf(out, " %s <= %s <= %s\n", format(v.Lower), out.names[j], format(v.Upper))
		}
	}
	if slices.ContainsFunc(p.Variables, func(v instances.Variable) bool { return v.Integer }) {
		fmt.Fprintln(out, "General")
	}
	for j, v := range p.Variables {
		if v.Integer {
			fmt.Fprintf(out, " %s\n", out.names[j])
		}
	}
	fmt.Fprintln(out, "End")
	return out.Flush()
}

func checkWritable(p *instances.Problem) error {
	check := func(kind, name string, lower, upper float64) error {
		l := lexer{text: name}
		if t := l.next(); name != "" && (t.kind != word || t.text != name || nameFault(name) != "") {
			return fmt.Errorf("the LP format cannot hold the %s name %q", kind, name)
		}
		for _, side := range []float64{lower, upper} {
			if math.Abs(side) >= infinity && !math.IsInf(side, 0) {
				return fmt.Errorf("the bound %g of %s %q would be read as infinite", side, kind, name)
			}
		}
		return nil
	}
	for _, v := range p.Variables {
		if err := check("variable", v.Name, v.Lower, v.Upper); err != nil {
			return err
		}
	}
	for _, r := range p.Rows {
		if err := check("row", r.Name, r.Lower, r.Upper); err != nil {
			return err
		}
	}
	for _, t := range p.Objective.Products {
		if math.IsInf(2*t.Coef, 0) {
			return fmt.Errorf("the objective's coefficient %g is too large to double", t.Coef)
		}
	}
	return nil
}

func variableNames(p *instances.Problem) []string {
	names, taken := make([]string, len(p.Variables)), map[string]bool{}
	for j, v := range p.Variables {
		names[j], taken[v.Name] = v.Name, true
	}
	for j := range names {
		for name := fmt.Sprint("x", j); names[j] == ""; name += "_" {
			if !taken[name] {
				names[j] = name
			}
		}
	}
	return names
}

type writer struct {
	*bufio.Writer
	names []string
	terms int // on the current line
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
	if len(r.Body.Linear)+len(r.Body.Products) == 0 && len(w.names) > 0 {
		r.Body.Linear = []instances.Term{{}} // other readers need a variable
	}
	relation, side := "<=", r.Upper
	switch {
	case r.Lower == r.Upper:
		relation = "="
	case math.IsInf(r.Upper, 1):
		relation, side = ">=", r.Lower
	case !math.IsInf(r.Lower, -1):
		fmt.Fprintf(w, " %s <=", format(r.Lower))
	}
	w.sum(r.Body, " ]")
	fmt.Fprintf(w, " %s %s\n", relation, format(side))
}

func (w *writer) sum(q instances.Quadratic, closing string) {
	w.terms = 0
	for _, t := range q.Linear {
		w.term(t.Coef, " ", w.names[t.Var])
	}
	if len(q.Products) > 0 {
		fmt.Fprint(w, " + [")
		for _, t := range q.Products {
			if t.I == t.J {
				w.term(t.Coef, " ", w.names[t.I], " ^2")
			} else {
				w.term(t.Coef, " ", w.names[t.I], " * ", w.names[t.J])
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
