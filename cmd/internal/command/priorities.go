package command

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/solution"
)

// unusedSuffix is the warning of a verb that does not branch. The .nl reader has the same words for any other suffix.
const unusedSuffix = `the suffix "priority" is not used`

// choosePriorities gives the search the priorities of -priorities, or else those of the model's suffix.
// It returns the log's words on them, or none if there are neither.
func (r *Run) choosePriorities(p *instances.Problem) (summary string, err error) {
	priorities := r.suffixPriorities
	source := "the suffix priority"
	if r.priorities != "" {
		priorities, err = readInput(r.priorities, func(file io.Reader) ([]float64, error) { return readPriorities(file, p) })
		source = quotedPath(r.priorities)
		if r.suffixPriorities != nil {
			source += ", in place of the suffix priority"
		}
	}
	if priorities == nil {
		return "", err
	}
	var all, nonzero int
	for j := range userVariables(p) {
		all++
		if priorities[j] != 0 {
			nonzero++
		}
	}
	// Zeros alone order nothing, and would still keep presolve from removing variables.
	if nonzero > 0 {
		r.options.Priorities = priorities
	}
	return fmt.Sprintf("%d of %d variables, from %s", nonzero, all, source), nil
}

// readPriorities reads names and numbers, which are written as in a solution file. A variable that is not named has 0.
func readPriorities(file io.Reader, p *instances.Problem) ([]float64, error) {
	priorities, err := solution.Read(file, p)
	if err != nil {
		return nil, err
	}
	hasEntry := false
	for j, priority := range priorities {
		if math.IsNaN(priority) {
			priorities[j] = 0
		} else {
			hasEntry = true
		}
	}
	if !hasEntry {
		return nil, errors.New(`it has no priority: want a variable's name and a number on each line, such as "x 10"`)
	}
	return priorities, nil
}
