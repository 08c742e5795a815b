// Package files holds what the readers and writers of the formats have in common, other than text.
package files

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/text"
)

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

// OrderedSet puts members in the order of their weights, which must differ where the order matters.
func OrderedSet(name string, order int, members []Member) (instances.OrderedSet, error) {
	slices.SortStableFunc(members, func(a, b Member) int { return cmp.Compare(a.Weight, b.Weight) })
	set := instances.OrderedSet{Name: name, Order: order}
	for k, m := range members {
		if order == 2 && k > 0 && m.Weight == members[k-1].Weight {
			return set, fmt.Errorf("set %q has the weight %g twice, which leaves its order open", name, m.Weight)
		}
		set.Vars = append(set.Vars, m.Var)
	}
	return set, nil
}

// Writable returns p as a writer needs it: with helpers as ordinary variables that rows define, and a
// name for every variable. A function that multiplying out has harmed is given as it was written.
// The error is for an invalid problem, or one that the format cannot hold.
func Writable(p *instances.Problem, format string, canName func(string) bool) (*instances.Problem, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	p = faithful(p)
	var fault error
	check := func(kind, name string, sides ...float64) {
		if name != "" && !canName(name) {
			fault = cmp.Or(fault, fmt.Errorf("the %s format cannot hold the %s name %q", format, kind, name))
		}
		for _, side := range sides {
			if math.Abs(side) >= text.Infinity && !math.IsInf(side, 0) {
				fault = cmp.Or(fault, fmt.Errorf("the bound %g of %s %q would be read as infinite", side, kind, name))
			}
		}
	}
	w, names := *p, make([]string, len(p.Variables))
	w.Variables, w.Rows = slices.Clone(p.Variables), slices.Clip(p.Rows)
	for j, v := range p.Variables {
		check("variable", v.Name, v.Lower, v.Upper)
		names[j] = v.Name
		w.Variables[j].Definition = nil
		if v.Definition != nil {
			body := *v.Definition
			body.Linear = append(slices.Clip(body.Linear), instances.Term{Var: j, Coef: -1})
			w.Rows = append(w.Rows, instances.Row{Body: body})
		}
	}
	for j, name := range Distinct(names, "x") {
		w.Variables[j].Name = name
	}
	for _, r := range p.Rows {
		check("row", r.Name, r.Lower, r.Upper)
	}
	for _, set := range p.Sets {
		check("set", set.Name)
	}
	for _, t := range p.Objective.Products {
		if math.IsInf(2*t.Coef, 0) {
			fault = cmp.Or(fault, fmt.Errorf("the objective's coefficient %g is too large to double", t.Coef))
		}
	}
	return &w, fault
}

// Distinct replaces, in place, each name that is empty or came before by the prefix and its index.
func Distinct(names []string, prefix string) []string {
	first := make(map[string]int, len(names))
	for k, name := range slices.Backward(names) {
		first[name] = k
	}
	for k, name := range names {
		if name != "" && first[name] == k {
			continue
		}
		for names[k] = fmt.Sprint(prefix, k); ; names[k] += "_" {
			if _, taken := first[names[k]]; !taken {
				break
			}
		}
	}
	return names
}
