// Package files holds what the readers and writers of the formats have in common, other than text.
package files

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/parabolic/parabolic/instances"
)

// These limit the variables, and the rows, of a format in which a few bytes can declare enough to fill the memory.
const (
	// MostDeclared is the most that a file of any size may declare.
	MostDeclared = 10_000_000
	// MostBeyondSize is how many more a file may declare than it has bytes. A real model spends several bytes on each.
	MostBeyondSize = 100_000
)

// Objective stands for the objective in the place of a row's index.
const Objective = -1

// Function returns the body of row i, or the objective.
func Function(p *instances.Problem, i int) *instances.Quadratic {
	if i == Objective {
		return &p.Objective
	}
	return &p.Rows[i].Body
}

// mostWarnings keeps a file that is odd throughout from flooding the log.
const mostWarnings = 20

// Warn adds a warning about a line to a problem.
func Warn(p *instances.Problem, line int, format string, args ...any) {
	switch {
	case len(p.Warnings) < mostWarnings:
		p.Warnings = append(p.Warnings, fmt.Sprintf("line %d: ", line)+fmt.Sprintf(format, args...))
	case len(p.Warnings) == mostWarnings:
		p.Warnings = append(p.Warnings, "there are more warnings")
	}
}

// WarnOfUnusedNames adds the warning for a file of names whose length does not fit the problem.
func WarnOfUnusedNames(p *instances.Problem, label string, got, want int) {
	p.Warnings = append(p.Warnings, fmt.Sprintf("%s has %d names in place of %d, and is not used", label, got, want))
}

// Append appends to a slice that may grow very long. It grows by half, which copies less than append would.
func Append[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list)/2)
	}
	return append(list, item)
}

// A Member is a variable of an ordered set, with the weight that places it.
type Member struct {
	Var    int
	Weight float64
}

// AddSet adds an ordered set to p, with its members in the order of their weights. Those must differ
// where the order matters.
func AddSet(p *instances.Problem, name string, order int, members []Member) error {
	slices.SortStableFunc(members, func(a, b Member) int { return cmp.Compare(a.Weight, b.Weight) })
	set := instances.OrderedSet{Name: name, Order: order}
	for k, m := range members {
		if order == 2 && k > 0 && m.Weight == members[k-1].Weight {
			return fmt.Errorf("set %q has the weight %g twice, which leaves its order open", name, m.Weight)
		}
		set.Vars = append(set.Vars, m.Var)
	}
	p.Sets = append(p.Sets, set)
	return nil
}
