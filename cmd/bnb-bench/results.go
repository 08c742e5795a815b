package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances/modelfile"
)

var (
	// columns are those that are written.
	columns = []string{"instance", "status", "seconds", "objective", "bound", "nodes", "folder"}
	// requiredColumns are all that a file needs to be read, in any order.
	requiredColumns = columns[:3]

	provedStatuses = []bnb.Status{bnb.Optimal, bnb.Infeasible, bnb.Unbounded}
	// statuses are all that a file may have, so that a misspelt one does not pass for a failure.
	statuses = slices.Concat(provedStatuses, []bnb.Status{
		bnb.TimeLimit, bnb.NodeLimit, bnb.MemoryLimit, bnb.Interrupted, bnb.Stalled, "error",
	})
)

// A result is what a solver made of one instance. The exported fields are read from bnb's JSON.
type result struct {
	Status           bnb.Status
	Objective, Bound *float64
	Nodes            int64
	Seconds          float64

	instance string
	// path is the file of the model, or the file of results that this was read from.
	path string
	// line is its line in a file of results.
	line int
}

func (r result) proved() bool { return slices.Contains(provedStatuses, r.Status) }

// gap is relative to the larger of objective and bound, and at most 1, so that it has a mean.
func (r result) gap() float64 {
	switch {
	case r.proved():
		return 0
	case r.Objective == nil || r.Bound == nil:
		return 1
	}
	return min(1, math.Abs(*r.Objective-*r.Bound)/max(math.Abs(*r.Objective), math.Abs(*r.Bound), 1e-9))
}

// proofTimes returns the seconds of the runs that ended with a proof, in ascending order.
func proofTimes(runs []result) []float64 {
	var times []float64
	for _, run := range runs {
		if run.proved() {
			times = append(times, run.Seconds)
		}
	}
	slices.Sort(times)
	return times
}

// instanceName is the name of a model's file without the extensions of its format and compression,
// so that solvers that read different formats agree on it.
func instanceName(path string) string {
	name := filepath.Base(path)
	for modelfile.FormatOf(name) != "" && name != filepath.Ext(name) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return name
}

// A resultsFile takes results one by one, and drops them if it has no path. The file is replaced
// only when the first result comes, so that a mistyped flag does not cost the last run's.
type resultsFile struct {
	path string
	file *os.File
}

// check refuses to overwrite a model, and to give two models one name.
func (f *resultsFile) check(suites []suite) error {
	if f.path == "" {
		return nil
	}
	if modelfile.FormatOf(f.path) != "" {
		return failure{fmt.Errorf("-results would write to %s, the name of a model", f.path), exitBadUsage}
	}
	paths := map[string]string{}
	for _, s := range suites {
		for _, path := range s.models {
			name := instanceName(path)
			if earlier, seen := paths[name]; seen {
				return fmt.Errorf("%s and %s would both be saved as the instance %q", earlier, path, name)
			}
			paths[name] = path
		}
	}
	return nil
}

func (f *resultsFile) add(r result) error {
	if f.path == "" {
		return nil
	}
	var lines [][]string
	if f.file == nil {
		file, err := os.Create(f.path)
		if err != nil {
			return err
		}
		f.file = file
		lines = append(lines, columns)
	}
	lines = append(lines, []string{
		r.instance,
		string(r.Status),
		fmt.Sprintf("%.4f", r.Seconds),
		optional(r.Objective),
		optional(r.Bound),
		fmt.Sprint(r.Nodes),
		filepath.Base(filepath.Dir(r.path)),
	})
	writer := csv.NewWriter(f.file)
	writer.Comma = '\t'
	return writer.WriteAll(lines)
}

func (f *resultsFile) close() error {
	if f.file == nil {
		return nil
	}
	return f.file.Close()
}

func optional(value *float64) string {
	if value == nil {
		return ""
	}
	return fmt.Sprintf("%.10g", *value)
}

// readResults reads the required columns of a file that has at least one result, and no instance twice.
func readResults(path string) ([]result, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	const byteOrderMark = "\ufeff" // spreadsheets write one
	reader := csv.NewReader(strings.NewReader(strings.TrimPrefix(string(text), byteOrderMark)))
	reader.Comma = '\t'
	places, err := readHeader(reader)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var results []result
	lines := map[string]int{}
	for {
		fields, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, fmt.Errorf("%s:%d: %w", path, syntax.StartLine, syntax.Err)
		}
		line, _ := reader.FieldPos(0)
		r, err := parseResult(fields[places["instance"]], fields[places["status"]], fields[places["seconds"]])
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, line, err)
		}
		if earlier, seen := lines[r.instance]; seen {
			return nil, fmt.Errorf("%s:%d: the instance %q is on line %d too", path, line, r.instance, earlier)
		}
		lines[r.instance] = line
		r.path, r.line = path, line
		results = append(results, r)
	}
	if len(results) == 0 {
		return nil, fmt.Errorf("%s has no results", path)
	}
	return results, nil
}

// readHeader returns the places of the required columns.
func readHeader(reader *csv.Reader) (map[string]int, error) {
	header, err := reader.Read()
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	places := map[string]int{}
	for _, name := range requiredColumns {
		k := slices.Index(header, name)
		if k < 0 || slices.Contains(header[k+1:], name) {
			return nil, fmt.Errorf("the first line must name the column %q once, with tabs between columns", name)
		}
		places[name] = k
	}
	return places, nil
}

func parseResult(instance, status, seconds string) (result, error) {
	elapsed, err := strconv.ParseFloat(seconds, 64)
	switch {
	case instance == "":
		return result{}, errors.New("the instance has no name")
	case !slices.Contains(statuses, bnb.Status(status)):
		return result{}, fmt.Errorf("the status is %q: want one of %v", status, statuses)
	case err != nil || !(elapsed >= 0 && elapsed <= mostSeconds):
		return result{}, fmt.Errorf("the seconds are %q: want a number from 0 to %g", seconds, mostSeconds)
	}
	return result{instance: instance, Status: bnb.Status(status), Seconds: elapsed}, nil
}

// checkHasAll reports the first instance of one file that another lacks.
func checkHasAll(runs, others []result) error {
	has := map[string]bool{}
	for _, r := range runs {
		has[r.instance] = true
	}
	for _, other := range others {
		if !has[other.instance] {
			return fmt.Errorf("%s:%d: the instance %q is not in %s", other.path, other.line, other.instance, runs[0].path)
		}
	}
	return nil
}
