// Package nl reads the .nl files, text or binary, that AMPL, Pyomo and JuMP hand to a solver, and
// writes the .sol files that they read back.
//
// Expressions may be polynomials of any degree. Above degree two they get helper variables, which
// follow the file's own. The expressions are also kept as they were written, for
// [instances.Problem.AsWritten]. A model that is too large to multiply out is read in that form alone.
package nl

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// A File is a model as its caller has sent it.
type File struct {
	Problem *instances.Problem
	// Start has the file's starting values, with NaN where it has none. It is nil if all are 0 or missing.
	Start []float64
	// Priorities has the branching priority of each variable of Problem, from the suffix priority. Each is finite,
	// and 0 where the file gives none and for helpers. It is nil if the file's variables have no such suffix.
	Priorities []float64

	header header
	// objective is the index of the one that was read, or −1.
	objective int
}

// Read reads a model, and names its variables v0, v1, … and its rows c0, c1, ….
// Of several objectives it takes the first, with a warning. An error in its content is an [*instances.FileError].
func Read(r io.Reader) (*instances.Problem, error) {
	file, err := ReadNamed(r, "")
	if err != nil {
		return nil, err
	}
	return file.Problem, nil
}

// ReadNamed is like [Read], but takes names from the files stub.col and stub.row where they exist.
func ReadNamed(source io.Reader, stub string) (*File, error) {
	return ReadObjective(source, stub, -1)
}

// ReadObjective is like [ReadNamed], but takes the objective with a number, as AMPL's option objno does.
// The first is 1, and 0 stands for none. A negative number leaves the choice to the reader.
func ReadObjective(source io.Reader, stub string, objno int) (*File, error) {
	content, err := text.Load(source, text.SizeOf(source))
	if isBinary := len(content) > 1 && content[0] == 'b' && content[1] != 0; err == nil && !isBinary {
		content, err = text.Decode(content)
	}
	if err != nil {
		return nil, err
	}
	r := &reader{scanner: scanner{rest: content, size: len(content)}, seen: map[byte]int{}}
	r.header = r.readHeader()
	if r.err != nil {
		return nil, r.err
	}
	if err := r.declare(stub); err != nil {
		return nil, err
	}
	r.chooseObjective(objno)
	for r.more() {
		r.readSegment()
	}
	r.conclude()
	if r.err != nil {
		return nil, r.err
	}
	problem := r.Problem // a copy, which does not keep the text alive
	return &File{
		Problem:    &problem,
		Start:      r.start(),
		Priorities: r.priorities(),
		header:     r.header,
		objective:  r.objective,
	}, nil
}

type reader struct {
	scanner
	header
	instances.Problem
	// objective is the index of the one to read, or −1.
	objective      int
	objectiveNames []string
	// seen counts the segments of each kind, or for J and G their terms.
	seen          map[byte]int
	hasExpression []bool
	hasObjective  map[int]bool
	starts        []instances.Term
	// setOf and weightOf are the suffixes that make ordered sets.
	setOf, weightOf []float64
	// priorityOf is the suffix priority of the file's own variables.
	priorityOf []float64
	// budget is what the plain functions have left for multiplying out the others.
	budget int
	parser
}

func (r *reader) declare(stub string) error {
	variables, variablesErr := r.readNames(stub, ".col", r.variables, r.variables)
	rows, rowsErr := r.readNames(stub, ".row", r.rows, r.rows+r.objectives)
	if err := errors.Join(variablesErr, rowsErr); err != nil {
		return err
	}
	r.Variables, r.Rows = make([]instances.Variable, r.variables), make([]instances.Row, r.rows)
	for j := range r.Variables {
		r.Variables[j].Name = nameOf(variables, j, "v")
	}
	for _, span := range r.integers {
		for j := span[0]; j < span[1]; j++ {
			r.Variables[j].Integer = true
		}
	}
	for i := range r.Rows {
		r.Rows[i].Name = nameOf(rows, i, "c")
	}
	r.objectiveNames, r.hasExpression = rows[min(r.rows, len(rows)):], make([]bool, r.rows)
	r.budget = expansionBudget + r.size
	r.hasObjective = map[int]bool{}
	r.statementOf = map[int]int{}
	return nil
}

func (r *reader) chooseObjective(objno int) {
	const line = 2 // of the header's count of objectives
	r.objective = objno - 1
	switch {
	case objno > r.objectives:
		r.failAt(position{line: line}, "objno is %d, but the number of objectives is %d", objno, r.objectives)
	case objno < 0:
		r.objective = 0
		if r.objectives > 1 {
			files.Warn(&r.Problem, line, "there are %d objectives, and only the first, %.40q, is used: objno picks another",
				r.objectives, nameOf(r.objectiveNames, 0, "o"))
		}
	}
}

// bodyOf returns the function of a row, or the objective.
func (r *reader) bodyOf(owner int) *instances.Quadratic {
	if owner == inObjective {
		return &r.Objective
	}
	return &r.Rows[owner].Body
}

// placeOf names a row, or the objective, in an error.
func (r *reader) placeOf(owner int) string {
	if owner == inObjective {
		return r.placeOfObjective(r.objective)
	}
	return fmt.Sprintf("row %q", r.Rows[owner].Name)
}

func (r *reader) placeOfObjective(i int) string {
	return fmt.Sprintf("objective %q", nameOf(r.objectiveNames, i, "o"))
}

func nameOf(names []string, index int, prefix string) string {
	if index < len(names) {
		return names[index]
	}
	return fmt.Sprint(prefix, index)
}

// readNames returns the lines of a file of names, or nil if there is none that fits.
func (r *reader) readNames(stub, extension string, least, most int) ([]string, error) {
	if stub == "" {
		return nil, nil
	}
	raw, err := os.ReadFile(stub + extension)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var content string
	if err == nil {
		content, err = text.Decode(string(raw))
	}
	if err != nil {
		return nil, errors.New(stub + extension + ": " + err.Error())
	}
	var names []string
	for line := range strings.Lines(content) {
		if name := strings.TrimSpace(line); name != "" {
			names = append(names, strings.ToValidUTF8(name, "?"))
		}
	}
	if len(names) < least || len(names) > most {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s%s has %d names in place of %d, and is not used", stub, extension, len(names), most))
		return nil, nil
	}
	return names, nil
}

func (r *reader) conclude() {
	r.place = nil
	for _, part := range []struct {
		tag  byte
		want int
	}{{'C', r.rows}, {'O', r.objectives}, {'r', min(r.rows, 1)}, {'b', min(r.variables, 1)}, {'J', r.inRows}, {'G', r.inObjective}} {
		if got := r.seen[part.tag]; got < part.want || got > part.want && part.want > 0 {
			r.fail("the segments %c have %d entries, but the header says %d: the file may be cut off", part.tag, got, part.want)
		}
	}
	r.concludeSets()
	if r.err == nil {
		r.translate()
	}
}

// concludeSets makes a set of the variables that share a number in the suffix sosno: of order 1 if
// that is positive, and of order 2 if it is negative.
func (r *reader) concludeSets() {
	members, numbers := map[float64][]files.Member{}, []float64(nil)
	for j, number := range r.setOf {
		if number == 0 {
			continue
		}
		if members[number] == nil {
			numbers = append(numbers, number)
		}
		member := files.Member{Var: j}
		if r.weightOf != nil {
			member.Weight = r.weightOf[j]
		}
		members[number] = append(members[number], member)
	}
	for _, number := range numbers {
		set, err := files.OrderedSet(fmt.Sprint("sos", math.Abs(number)), map[bool]int{true: 1, false: 2}[number > 0], members[number])
		r.Sets = append(r.Sets, set)
		if err != nil {
			r.fail("%v", err)
		}
	}
}

// start leaves a start of zeros out, which JuMP sends when it has none.
func (r *reader) start() []float64 {
	if !slices.ContainsFunc(r.starts, func(t instances.Term) bool { return t.Coef != 0 }) {
		return nil
	}
	x := slices.Repeat([]float64{math.NaN()}, len(r.Variables))
	for _, t := range r.starts {
		x[t.Var] = t.Coef
	}
	return x
}

// priorities extends the suffix priority to the helpers.
func (r *reader) priorities() []float64 {
	if r.priorityOf == nil {
		return nil
	}
	return append(r.priorityOf, make([]float64, len(r.Variables)-r.variables)...)
}
