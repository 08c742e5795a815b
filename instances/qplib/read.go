// Package qplib reads the format of the QPLIB library, its older dialect, and that of CUTEst and GALAHAD.
//
// In the library, an entry "i j v" means ½·v·xᵢ·xⱼ, on the diagonal and off it. CUTEst and GALAHAD
// list one triangle of a symmetric matrix, so there an entry off the diagonal means v·xᵢ·xⱼ. Only a
// file's first line tells which it is.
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

// maxSize limits the variables and the rows.
const maxSize = 10_000_000

// freeSize is how many more variables, or rows, a file may have than bytes. Defaults let a few bytes
// describe a model that fills the memory, whereas a real model spends several bytes on each.
const freeSize = 100_000

// sifNameLength is the most characters in a name from CUTEst, which may hold spaces.
const sifNameLength = 10

// problemType has a letter each for the objective, the variables and the rows.
const problemType = `^[LDCQ][CBMIG][NBLDCQ]$`

// A reader knows the three letters of the problem's type, which say what parts the file has.
type reader struct {
	scanner
	instances.Problem
	objective, variables, rows byte
	infinity                   float64
	// content is the whole file.
	content          string
	origin           origin
	warnedOfTriangle bool
	// lower and upper are the bounds as the file lists them.
	lower, upper vector
}

// Read reads a model. An error in its text is an [*instances.FileError].
// Variables that the file does not name are called x1, x2 and so on.
func Read(source io.Reader) (*instances.Problem, error) {
	content, err := text.Read(source)
	if err != nil {
		return nil, err
	}
	r := &reader{scanner: scanner{rest: content}, content: content}
	for _, part := range []func(){r.readTitle, r.readHeader, r.readObjective, r.readRows, r.readBounds, r.readTypes, r.skipStart, r.readNames} {
		part()
		if r.err != nil {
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

// readTitle reads the model's name, and the words around it that tell the file's origin.
func (r *reader) readTitle() {
	r.Name = strings.Clone(r.next(1, "the name")[0])
	firstLine, _, _ := strings.Cut(r.content, "\n")
	title := firstLine + "\n" + r.text
	// After a long name, CUTEst goes on in a second line.
	if following := (scanner{rest: r.rest}); following.more(0) && strings.EqualFold(following.fields[0], "CUTEst") {
		r.more(0)
		title += "\n" + r.text
	}
	r.origin = originOf(title)
}

func (r *reader) readHeader() {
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
	r.Variables = make([]instances.Variable, r.size("variables"))
	if r.hasRows() {
		r.Rows = make([]instances.Row, r.size("rows"))
	}
}

// size reads the number of variables or of rows.
func (r *reader) size(things string) int {
	what := "the number of " + things
	n := r.integer(r.next(1, what)[0], what, 0, maxSize)
	if n > len(r.content)+freeSize {
		r.fail("%d %s are too many for a file of %d bytes: the limit is %d more than it has bytes", n, things, len(r.content), freeSize)
		return 0
	}
	return n
}

func (r *reader) hasRows() bool { return r.rows != 'N' && r.rows != 'B' }

func (r *reader) readObjective() {
	q := &r.Objective
	if what := "products in the objective"; r.objective != 'L' {
		r.list(what, 3, func(fields []string) { q.Products = append(q.Products, r.product(fields, what)) })
		r.checkOneTriangle(q.Products)
	}
	for j, coef := range r.vector("linear coefficients of the objective", len(r.Variables), r.coefficient).values {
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
			i := r.index(fields[0], what, len(r.Rows))
			t := r.product(fields[1:], what)
			if r.err == nil {
				r.Rows[i].Body.Products = append(r.Rows[i].Body.Products, t)
			}
		})
		for i := range r.Rows {
			r.checkOneTriangle(r.Rows[i].Body.Products)
		}
	}
	const what = "linear terms in rows"
	r.list(what, 3, func(fields []string) {
		i := r.index(fields[0], what, len(r.Rows))
		t := instances.Term{Var: r.index(fields[1], what, len(r.Variables)), Coef: r.coefficient(fields[2], what)}
		if r.err == nil {
			r.Rows[i].Body.Linear = append(r.Rows[i].Body.Linear, t)
		}
	})
}

func (r *reader) readBounds() {
	r.infinity = r.value(r.next(1, "the value of infinity")[0], "infinity")
	if r.infinity <= 0 {
		r.fail("the value of infinity must be positive")
	}
	if r.hasRows() {
		lower := r.vector("lower sides", len(r.Rows), r.bound).values
		upper := r.vector("upper sides", len(r.Rows), r.bound).values
		for i := range r.Rows {
			r.Rows[i].Lower, r.Rows[i].Upper = lower[i], upper[i]
		}
	}
	if r.variables != 'B' {
		r.lower = r.vector("lower bounds", len(r.Variables), r.bound)
		r.upper = r.vector("upper bounds", len(r.Variables), r.bound)
		for j := range r.Variables {
			r.Variables[j].Lower, r.Variables[j].Upper = r.lower.values[j], r.upper.values[j]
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
		}).values
	}
	for j := range r.Variables {
		v := &r.Variables[j]
		v.Integer = r.variables != 'C' && (types == nil || types[j] != continuous)
		if r.variables == 'B' {
			v.Upper = 1
		} else if types != nil && types[j] == binary {
			v.Lower, v.Upper = r.binaryBounds(j)
		}
	}
}

// binaryBounds returns the bounds of a variable of type 2. CUTEst leaves such variables out of its
// lists of bounds, so there the defaults are not meant for them.
func (r *reader) binaryBounds(j int) (lower, upper float64) {
	lower, upper = 0, 1
	if r.origin != cutest || r.lower.listed[j] {
		lower = max(r.lower.values[j], 0)
	}
	if r.origin != cutest || r.upper.listed[j] {
		upper = min(r.upper.values[j], 1)
	}
	return lower, upper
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
	r.readNameList("variable names", len(r.Variables), func(j int, name string) { r.Variables[j].Name = name })
	if r.hasRows() || !r.atEnd() {
		r.readNameList("row names", len(r.Rows), func(i int, name string) { r.Rows[i].Name = name })
	}
}

func (r *reader) readNameList(what string, n int, set func(k int, name string)) {
	for range r.count(what) {
		k, name := r.readName(what, n)
		if r.err != nil {
			return
		}
		set(k, name)
	}
}

// readName reads an index and a name. Spaces in a name from CUTEst become underscores.
func (r *reader) readName(what string, n int) (k int, name string) {
	fields := r.leading(2, what)
	k = r.index(fields[0], what, n)
	name = fields[1]
	_, rest, _ := strings.Cut(r.text, fields[0])
	rest = strings.TrimSpace(rest)
	if r.origin == cutest && len(rest) <= sifNameLength && !strings.Contains(rest, " #") {
		name = strings.ReplaceAll(rest, " ", "_")
	} else {
		r.checkComment(2, what)
	}
	if fault := text.NameFault(name); fault != "" {
		r.fail("%s", fault)
	}
	return k, strings.Clone(name)
}
