// Package solution reads and writes points as lines of a name and a value, the form that other
// solvers use too. A line that starts with # is a comment.
//
// A name that such a line could not hold is written in double quotes, with Go's escapes.
package solution

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/foreign"
	"github.com/parabolic/parabolic/instances/internal/packed"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// Write writes a point of the problem at full precision, after a comment with the value of the objective
// as it was written. It leaves helper variables out.
func Write(w io.Writer, p *instances.Problem, x []float64) error {
	return WriteJudged(w, p, instances.NewJudge(p, instances.Tolerance{}), x)
}

// WriteJudged is [Write] for a caller that has a judge of p already, which saves making one for each point.
func WriteJudged(w io.Writer, p *instances.Problem, judge *instances.Judge, x []float64) error {
	if len(x) != len(p.Variables) {
		return fmt.Errorf("the point has %d values for %d variables", len(x), len(p.Variables))
	}
	if j := slices.IndexFunc(p.Variables, lacksName); j >= 0 {
		return fmt.Errorf("variable %d has no name", j)
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "# Objective value = %v\n", judge.Objective(x))
	for j, v := range p.Variables {
		if v.Definition == nil {
			fmt.Fprintln(out, quoted(v.Name), x[j])
		}
	}
	return out.Flush()
}

func lacksName(v instances.Variable) bool { return v.Name == "" && v.Definition == nil }

func quoted(name string) string {
	if strings.ContainsFunc(name, text.BreaksField) || name[0] == '#' || name[0] == '"' {
		return strconv.Quote(name)
	}
	return name
}

// headings start the lines that SCIP or MIPLIB puts before the values.
var headings = []string{"solution status:", "objective value:", "=obj= "}

func isHeading(line string) bool {
	return slices.ContainsFunc(headings, func(start string) bool { return strings.HasPrefix(line, start) })
}

// Read returns the point that r holds, with NaN for each variable that it does not name.
// A name that is not the problem's, or that comes twice, is an error.
// The stream may be packed with gzip, bzip2, xz or zip.
func Read(r io.Reader, p *instances.Problem) ([]float64, error) {
	file, err := packed.Load(r, isNamedAsSolution)
	if err != nil {
		return nil, err
	}
	x, err := parse(file.Content, p)
	if err == nil {
		return x, nil
	}
	if cause := foreign.Solution(file.Content); cause != "" {
		err = errors.New(cause)
	}
	if file.Member != "" {
		err = fmt.Errorf("%q: %w", file.Member, err)
	}
	return nil, err
}

func isNamedAsSolution(name string) bool {
	extension := packed.Extension(name)
	return extension == ".sol" || extension == ".mst"
}

func parse(raw string, p *instances.Problem) ([]float64, error) {
	content, err := text.Decode(raw)
	if err != nil {
		return nil, err
	}
	index := make(map[string]int, len(p.Variables))
	for j, v := range p.Variables {
		if v.Definition == nil {
			index[v.Name] = j
		}
	}
	x := slices.Repeat([]float64{math.NaN()}, len(p.Variables))
	number := 0
	for line := range strings.Lines(content) {
		number++
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' || isHeading(line) {
			continue
		}
		name, value, err := parseLine(line)
		j, known := index[name]
		switch {
		case err != nil:
			return nil, fmt.Errorf("line %d: %w", number, err)
		case !known:
			return nil, fmt.Errorf("line %d: the model has no variable %q", number, name)
		case !math.IsNaN(x[j]):
			return nil, fmt.Errorf("line %d: variable %q has a value already", number, name)
		}
		x[j] = value
	}
	return x, nil
}

func parseLine(line string) (name string, value float64, err error) {
	name = strings.Fields(line)[0]
	rest := line[len(name):]
	if prefix, err := strconv.QuotedPrefix(line); err == nil && line[0] == '"' {
		name, _ = strconv.Unquote(prefix) // a quoted prefix always unquotes
		rest = line[len(prefix):]
	}
	fields := strings.Fields(rest)
	if len(fields) == 0 || len(fields) > 1 && !startsRemark(fields[1]) {
		return "", 0, errors.New("want a name and a value")
	}
	if value, err = text.Finite(fields[0]); err != nil {
		return "", 0, fmt.Errorf("the value of %q: %w", name, err)
	}
	return name, value, nil
}

// startsRemark reports whether a field starts a comment, or the cost that SCIP writes after a value.
func startsRemark(field string) bool { return field[0] == '#' || strings.HasPrefix(field, "(obj:") }
