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
	"unicode"

	"github.com/parabolic/parabolic/instances"
)

// Write writes a point of the problem at full precision, after a comment with its objective value.
func Write(w io.Writer, p *instances.Problem, x []float64) error {
	if len(x) != len(p.Variables) {
		return fmt.Errorf("the point has %d values for %d variables", len(x), len(p.Variables))
	}
	if j := slices.IndexFunc(p.Variables, func(v instances.Variable) bool { return v.Name == "" }); j >= 0 {
		return fmt.Errorf("variable %d has no name", j)
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "# Objective value = %v\n", p.Objective.Value(x))
	for j, v := range p.Variables {
		fmt.Fprintln(out, quoted(v.Name), x[j])
	}
	return out.Flush()
}

func quoted(name string) string {
	awkward := func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsPrint(r) || r == unicode.ReplacementChar }
	if strings.ContainsFunc(name, awkward) || name[0] == '#' || name[0] == '"' {
		return strconv.Quote(name)
	}
	return name
}

// Read returns the point that r holds, with NaN for each variable that it does not name.
// A name that is not the problem's, or that comes twice, is an error.
func Read(r io.Reader, p *instances.Problem) ([]float64, error) {
	text, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	index := make(map[string]int, len(p.Variables))
	for j, v := range p.Variables {
		index[v.Name] = j
	}
	x, number := slices.Repeat([]float64{math.NaN()}, len(p.Variables)), 0
	for line := range strings.Lines(strings.TrimPrefix(string(text), "\ufeff")) {
		number++
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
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
	if len(fields) != 1 {
		return "", 0, errors.New("want a name and a value")
	}
	if value, err = strconv.ParseFloat(fields[0], 64); err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return "", 0, fmt.Errorf("the value %q of %q is not a finite number", fields[0], name)
	}
	return name, value, nil
}
