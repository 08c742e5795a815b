// Package qplib reads the format of the QPLIB library, its older dialect, and that of CUTEst and GALAHAD.
//
// In the library, an entry "i j v" means ½·v·xᵢ·xⱼ, on the diagonal and off it. CUTEst and GALAHAD
// list one triangle of a symmetric matrix, so there an entry off the diagonal means v·xᵢ·xⱼ. Only a
// file's first line tells which it is.
package qplib

import (
	"io"
	"math"
	"regexp"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// problemType has a letter each for the objective, the variables and the rows.
const problemType = `^[LDCQ][CBMIG][NBLDCQ]$`

// A reader reads the parts of a file in their order. The letters of the problem's type say which parts it has.
type reader struct {
	scanner
	problem instances.Problem
	// content is the whole file.
	content string
	origin  origin
	// objectiveType is L if the objective is linear.
	objectiveType byte
	// variableType is C if all variables are continuous, B if binary, I if integer, and otherwise M or G.
	variableType byte
	// rowType is N or B if there are no rows, and L if they are linear.
	rowType byte
	// variables and rows are how many the model has.
	variables, rows int
	// infinity is the size from which a bound or a side is infinite.
	infinity float64
	// lower and upper are the bounds as the file lists them.
	lower, upper vector
	// warnedOfTriangle says that an entry above the diagonal has had its warning.
	warnedOfTriangle bool
}

// Read reads a model. An error in its text is an [*instances.FileError].
// Variables that the file does not name are called x1, x2 and so on.
func Read(source io.Reader) (*instances.Problem, error) {
	content, err := text.Read(source)
	if err != nil {
		return nil, err
	}
	r := &reader{scanner: scanner{rest: content}, content: content}
	for _, part := range []func(){
		r.readTitle, r.readHeader, r.readObjective, r.readRows, r.readBounds, r.readTypes, r.skipStart, r.readNames, r.conclude,
	} {
		part()
		if r.err != nil {
			return nil, r.err
		}
	}
	return new(r.problem), nil // a copy, which does not keep the text alive
}

func (r *reader) conclude() {
	if r.more(0) {
		r.fail("there is more text after the names")
	} else if err := r.problem.Validate(); err != nil {
		r.fail("%v", err)
	}
}

// readTitle reads the model's name, and the words around it that tell the file's origin.
func (r *reader) readTitle() {
	r.problem.Name = strings.Clone(r.single("the name"))
	firstLine, _, _ := strings.Cut(r.content, "\n")
	title := firstLine + "\n" + r.text
	// After a long name, CUTEst goes on in a second line.
	if strings.EqualFold(r.peek(), "CUTEst") {
		r.more(0)
		title += "\n" + r.text
	}
	r.origin = originOf(title)
}

func (r *reader) readHeader() {
	kind := strings.ToUpper(r.single("the problem type"))
	if !regexp.MustCompile(problemType).MatchString(kind) {
		r.fail("%.40q is not a problem type, such as QCL", kind)
		return
	}
	r.objectiveType = kind[0]
	r.variableType = kind[1]
	r.rowType = kind[2]
	switch sense := r.single("the sense"); strings.ToLower(sense) {
	case "maximize", "maximise":
		r.problem.Maximize = true
	case "minimize", "minimise":
	default:
		r.fail("expected minimize or maximize, found %.40q", sense)
	}
	r.variables = r.size("variables")
	r.problem.Variables = make([]instances.Variable, r.variables)
	if r.hasRows() {
		r.rows = r.size("rows")
		r.problem.Rows = make([]instances.Row, r.rows)
	}
}

// size reads the number of variables or of rows.
func (r *reader) size(things string) int {
	what := "the number of " + things
	n := r.integer(r.single(what), what, 0, files.MostDeclared)
	if n > len(r.content)+files.MostBeyondSize {
		r.fail("%d %s are too many for a file of %d bytes: the limit is %d more than it has bytes",
			n, things, len(r.content), files.MostBeyondSize)
		return 0
	}
	return n
}

func (r *reader) hasRows() bool { return r.rowType != 'N' && r.rowType != 'B' }

func (r *reader) readObjective() {
	q := &r.problem.Objective
	if r.objectiveType != 'L' {
		const what = "products in the objective"
		r.list(what, 3, func(fields []string) { q.Products = append(q.Products, r.product(fields, what)) })
		r.checkOneTriangle(q.Products)
	}
	for j, coef := range r.vector("linear coefficients of the objective", r.variables, r.coefficient).values {
		if coef != 0 {
			q.Linear = append(q.Linear, instances.Term{Var: j, Coef: coef})
		}
	}
	q.Constant = r.coefficient(r.single("the objective's constant"), "the objective's constant")
}

func (r *reader) readRows() {
	if !r.hasRows() {
		return
	}
	if r.rowType != 'L' {
		const what = "products in rows"
		r.list(what, 4, func(fields []string) {
			i := r.index(fields[0], what, r.rows)
			t := r.product(fields[1:], what)
			if r.err == nil {
				r.problem.Rows[i].Body.Products = append(r.problem.Rows[i].Body.Products, t)
			}
		})
		for i := range r.problem.Rows {
			r.checkOneTriangle(r.problem.Rows[i].Body.Products)
		}
	}
	const what = "linear terms in rows"
	r.list(what, 3, func(fields []string) {
		i := r.index(fields[0], what, r.rows)
		t := instances.Term{Var: r.index(fields[1], what, r.variables), Coef: r.coefficient(fields[2], what)}
		if r.err == nil {
			r.problem.Rows[i].Body.Linear = append(r.problem.Rows[i].Body.Linear, t)
		}
	})
}

func (r *reader) readBounds() {
	r.infinity = r.value(r.single("the value of infinity"), "infinity")
	if r.infinity <= 0 {
		r.fail("the value of infinity must be positive")
	}
	if r.hasRows() {
		lower := r.vector("lower sides", r.rows, r.bound).values
		upper := r.vector("upper sides", r.rows, r.bound).values
		for i := range r.problem.Rows {
			r.problem.Rows[i].Lower, r.problem.Rows[i].Upper = lower[i], upper[i]
		}
	}
	if r.variableType != 'B' {
		r.lower = r.vector("lower bounds", r.variables, r.bound)
		r.upper = r.vector("upper bounds", r.variables, r.bound)
		for j := range r.problem.Variables {
			r.problem.Variables[j].Lower, r.problem.Variables[j].Upper = r.lower.values[j], r.upper.values[j]
		}
	}
}

func (r *reader) bound(field, what string) float64 {
	value := r.value(field, what)
	if math.Abs(value) >= r.infinity {
		return math.Copysign(math.Inf(1), value)
	}
	return value
}

// The types of variables in a file that lists them. Type 1 is an integer.
const (
	continuous = 0
	binary     = 2
)

func (r *reader) readTypes() {
	var types []float64
	if r.variableType == 'M' || r.variableType == 'G' {
		types = r.vector("variable types", r.variables, func(field, what string) float64 {
			return float64(r.integer(field, what, continuous, binary))
		}).values
	}
	for j := range r.problem.Variables {
		v := &r.problem.Variables[j]
		v.Integer = r.variableType != 'C' && (types == nil || types[j] != continuous)
		if r.variableType == 'B' {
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
	r.vector("starting values", r.variables, r.value)
	if r.hasRows() {
		r.vector("starting multipliers of rows", r.rows, r.value)
	}
	r.vector("starting multipliers of bounds", r.variables, r.value)
}
