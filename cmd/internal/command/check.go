package command

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
)

// mostListed is the number of violations that bnb check lists.
const mostListed = 10

// checked is the object that bnb check -json prints.
type checked struct {
	Feasible   bool            `json:"feasible"`
	Objective  *float64        `json:"objective"`
	Missing    int             `json:"missing"`
	Violated   int             `json:"violated"`
	Violations []jsonViolation `json:"violations"`
}

type jsonViolation struct {
	Kind   string   `json:"kind,omitempty"`
	Name   string   `json:"name,omitempty"`
	Amount *float64 `json:"amount"`
}

func violationOf(v instances.Violation) jsonViolation {
	if v.Amount == 0 {
		return jsonViolation{Amount: new(0.0)}
	}
	return jsonViolation{v.Kind, nameOrNumber(v.Name, v.Index), finite(v.Amount)}
}

// nameOrNumber stands in for a missing name by the place in the file, counted from 1.
func nameOrNumber(name string, index int) string {
	if name == "" {
		return fmt.Sprint("#", index+1)
	}
	return name
}

func checkVerb(ctx context.Context, r *Run) error {
	problem, err := r.readModel(ctx)
	if err != nil {
		return err
	}
	x, err := readPoint(r.files[1], problem)
	if err != nil {
		return err
	}
	out := checked{Violations: []jsonViolation{}}
	for j, v := range problem.Variables {
		if math.IsNaN(x[j]) && v.Definition == nil {
			x[j], out.Missing = 0, out.Missing+1
		}
	}
	problem.Snap(x)
	violations := problem.Violations(x)
	faults := slices.DeleteFunc(slices.Clone(violations), instances.Violation.Tolerated)
	if out.Feasible, out.Violated = len(faults) == 0, len(faults); !out.Feasible {
		violations = faults
	}
	for _, v := range violations[:min(len(violations), mostListed)] {
		out.Violations = append(out.Violations, violationOf(v))
	}
	out.Objective = finite(problem.Objective.Value(x))
	if err := r.print(out, func(p *printer) { p.checked(out) }); err != nil || out.Feasible {
		return err
	}
	return errors.New("the point is infeasible")
}

func (w *printer) checked(out checked) {
	w.field("Feasible", yesOrNo(out.Feasible))
	w.field("Objective", optional(out.Objective, "%.12g"))
	if out.Missing > 0 {
		w.field("Missing", fmt.Sprintf("%d of the variables have no value, and count as 0", out.Missing))
	}
	switch {
	case !out.Feasible:
		fmt.Fprintf(w, "\nWorst violations, of %d\n", out.Violated)
	case len(out.Violations) > 0:
		fmt.Fprintln(w, "\nWorst violations, all within the tolerance")
	}
	for _, v := range out.Violations {
		fmt.Fprintf(w, "  %-12s %-24s %s\n", v.Kind, printable(v.Name), optional(v.Amount, "%.3g"))
	}
}
