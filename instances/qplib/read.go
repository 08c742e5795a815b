// Package qplib reads the format of the QPLIB library, and its older dialect.
//
// An entry "i j v" means ½·v·xᵢ·xⱼ, on the diagonal and off it.
package qplib

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// maxSize limits the variables and the rows, which a few bytes can ask for.
const maxSize = 10_000_000

// problemType has a letter each for the objective, the variables and the rows.
const problemType = `^[LDCQ][CBMIG][NBLDCQ]$`

// A reader knows the three letters of the problem's type, which say what parts the file has.
type reader struct {
	scanner
	instances.Problem
	objective, variables, rows byte
	infinity                   float64
}

// Read reads a model. An error in its text is an [*instances.FileError].
// Variables that the file does not name are called x1, x2 and so on.
func Read(source io.Reader) (*instances.Problem, error) {
	content, err := text.Read(source)
	if err != nil {
		return nil, err
	}
	r := &reader{scanner: scanner{rest: content}}
	for _, part := range []func(){r.readHeader, r.readObjective, r.readRows, r.readBounds, r.readTypes, r.skipStart, r.readNames} {
		if part(); r.err != nil {
			return nil, r.err
		}
	}
	if r.more(0) {
		r.fail("there is more text after the names")
	} else if err := r.Validate(); err != nil {
		r.fail("%v", err)
	}
	if r.err != nil {
		return nil, r.err
	}
	problem := r.Problem // a copy, which does not keep the text alive
	return &problem, nil
}

func (r *reader) readHeader() {
	r.Name = strings.Clone(r.next(1, "the name")[0])
	kind := strings.ToUpper(r.next(1, "the problem type")[0])
	if !regexp.MustCompile(problemType).MatchString(kind) {
		r.fail("%.40q is not a problem type, such as QCL", kind)
		return
	}
	r.objective, r.variables, r.rows = kind[0], kind[1], kind[2]
	switch sense := r.next(1, "the sense")[0]; strings.ToLower(sense) {
	case "maximize", "maximise":
		r.Maximize = true
	case "minimize", "minimise":
	default:
		r.fail("expected minimize or maximize, found %.40q", sense)
	}
	size := func(what string) int { return r.integer(r.next(1, what)[0], what, 0, maxSize) }
	r.Variables = make([]instances.Variable, size("the number of variables"))
	if r.hasRows() {
		r.Rows = make([]instances.Row, size("the number of rows"))
	}
}

func (r *reader) hasRows() bool { return r.rows != 'N' && r.rows != 'B' }

func (r *reader) product(fields []string, what string) instances.Product {
	n := len(r.Variables)
	return instances.Product{I: r.index(fields[0], what, n), J: r.index(fields[1], what, n), Coef: r.coefficient(fields[2], what) / 2}
}

func (r *reader) readObjective() {
	q := &r.Objective
	if what := "products in the objective"; r.objective != 'L' {
		r.list(what, 3, func(fields []string) { q.Products = append(q.Products, r.product(fields, what)) })
	}
	for j, coef := range r.vector("linear coefficients of the objective", len(r.Variables), r.coefficient) {
		if coef != 0 {
			q.Linear = append(q.Linear, instances.Term{Var: j, Coef: coef})
		}
	}
	q.Constant = r.coefficient(r.next(1, "the objective's constant")[0], "the objective's constant")
}

func (r *reader) readRows() {
	if !r.hasRows() {
		return
	}
	if what := "products in rows"; r.rows != 'L' {
		r.list(what, 4, func(fields []string) {
			if i, t := r.index(fields[0], what, len(r.Rows)), r.product(fields[1:], what); r.err == nil {
				r.Rows[i].Body.Products = append(r.Rows[i].Body.Products, t)
			}
		})
	}
	const what = "linear terms in rows"
	r.list(what, 3, func(fields []string) {
		i := r.index(fields[0], what, len(r.Rows))
		if t := (instances.Term{Var: r.index(fields[1], what, len(r.Variables)), Coef: r.coefficient(fields[2], what)}); r.err == nil {
			r.Rows[i].Body.Linear = append(r.Rows[i].Body.Linear, t)
		}
	})
}

func (r *reader) readBounds() {
	if r.infinity = r.value(r.next(1, "the value of infinity")[0], "infinity"); r.infinity <= 0 {
		r.fail("the value of infinity must be positive")
	}
	if r.hasRows() {
		lower, upper := r.vector("lower sides", len(r.Rows), r.bound), r.vector("upper sides", len(r.Rows), r.bound)
		for i := range r.Rows {
			r.Rows[i].Lower, r.Rows[i].Upper = lower[i], upper[i]
		}
	}
	if r.variables != 'B' {
		lower, upper := r.vector("lower bounds", len(r.Variables), r.bound), r.vector("upper bounds", len(r.Variables), r.bound)
		for j := range r.Variables {
			r.Variables[j].Lower, r.Variables[j].Upper = lower[j], upper[j]
		}
	}
}

func (r *reader) bound(text, what string) float64 {
	value := r.value(text, what)
	if math.Abs(value) >= r.infinity {
		return math.Copysign(math.Inf(1), value)
	}
	return value
}

func (r *reader) readTypes() {
	const continuous, binary = 0, 2
	var types []float64
	if r.variables == 'M' || r.variables == 'G' {
		types = r.vector("variable types", len(r.Variables), func(text, what string) float64 {
			return float64(r.integer(text, what, continuous, binary))
		})
	}
	for j := range r.Variables {
		v := &r.Variables[j]
		v.Integer = r.variables != 'C' && (types == nil || types[j] != continuous)
		if r.variables == 'B' {
			v.Upper = 1
		} else if types != nil && types[j] == binary {
			v.Lower, v.Upper = max(v.Lower, 0), min(v.Upper, 1)
		}
	}
}

// skipStart checks the starting values, which are no part of the model.
func (r *reader) skipStart() {
	r.vector("starting values", len(r.Variables), r.value)
	if r.hasRows() {
		r.vector("starting multipliers of rows", len(r.Rows), r.value)
	}
	r.vector("starting multipliers of bounds", len(r.Variables), r.value)
}

func (r *reader) readNames() {
	for j := range r.Variables {
		r.Variables[j].Name = fmt.Sprint("x", j+1)
	}
	for i := range r.Rows {
		r.Rows[i].Name = fmt.Sprint("c", i+1)
	}
	r.list("variable names", 2, func(fields []string) {
		if j := r.index(fields[0], "variable names", len(r.Variables)); r.err == nil {
			r.Variables[j].Name = strings.Clone(fields[1])
		}
	})
	if !r.hasRows() && r.atEnd() {
		return
	}
	r.list("row names", 2, func(fields []string) {
		if i := r.index(fields[0], "row names", len(r.Rows)); r.err == nil {
			r.Rows[i].Name = strings.Clone(fields[1])
		}
	})
}
