package command

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/relax"
)

// relaxationTime is what one relaxation may take without -time-limit.
const relaxationTime = time.Minute

// A relaxed is one line of the table of relaxations.
type relaxed struct {
	Name        relax.Relaxation `json:"name"`
	Status      string           `json:"status"`
	IsBound     bool             `json:"is_bound"`
	Bound       *float64         `json:"bound"`
	Value       *float64         `json:"value"`
	Trace       *float64         `json:"trace"`
	Variables   int              `json:"variables"`
	Constraints int              `json:"constraints"`
	Seconds     float64          `json:"seconds"`
	Note        string           `json:"note,omitempty"`
}

func relaxVerb(ctx context.Context, r *Run) error {
	problem, _, err := r.openModel(ctx)
	if err != nil {
		return err
	}
	problem = problem.Plain()
	names := relax.Relaxations()
	if r.relaxation != "" {
		names = []relax.Relaxation{r.relaxation}
	}
	const format = "%-11v %16v %9v %10v %12v %12v%s\n"
	fmt.Fprintln(r.log.out)
	if err := r.printText(format, "relaxation", "bound", "time", "variables", "constraints", "tr(X − xxᵀ)", ""); err != nil {
		return err
	}
	var lines []relaxed
	for _, name := range names {
		line, err := solveRelaxation(ctx, problem, name, cmp.Or(r.timeLimit, relaxationTime))
		if err != nil {
			return err
		}
		lines = append(lines, line)
		if line.Note != "" {
			line.Note = "  " + line.Note
		}
		if err := r.printText(format, name, optional(cmp.Or(line.Bound, line.Value), "%.7g"), fmt.Sprintf("%.2fs", line.Seconds),
			line.Variables, line.Constraints, optional(line.Trace, "%.4g"), line.Note); err != nil {
			return err
		}
	}
	return r.print(map[string]any{"relaxations": lines}, nil)
}

func solveRelaxation(ctx context.Context, p *instances.Problem, name relax.Relaxation, limit time.Duration) (relaxed, error) {
	started := time.Now()
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	s, err := relax.Solve(limited, p, name, relax.Settings{WorkLimit: int64(limit)})
	if err != nil {
		return relaxed{}, err
	}
	line := relaxed{
		Name: name, Status: relaxationStatus(ctx, s.Status), IsBound: name.Bounds(), Bound: finite(s.Bound),
		Variables: s.Variables, Constraints: s.Constraints, Seconds: time.Since(started).Seconds(),
	}
	if s.Status == conic.Optimal {
		line.Value, line.Trace = finite(s.Value), finite(s.Trace)
	}
	switch proved := math.IsInf(s.Bound, 0) && s.Bound > 0 != p.Maximize; {
	case s.Status == conic.TooCostly:
		line.Note = fmt.Sprintf("skipped: it would take more than %v, or gigabytes of memory", limit)
	case !name.Bounds() && s.Status == conic.Optimal:
		line.Note = "not a bound: an inner approximation"
	case !name.Bounds():
		line.Note = "not a bound: an inner approximation, " + line.Status
	case proved:
		line.Note = "infeasible, and so is the model"
	case s.Status == conic.Infeasible:
		line.Note = "infeasible to the solver, but its multipliers do not prove that"
	case s.Status != conic.Optimal:
		line.Note = line.Status
	case line.Bound == nil:
		line.Note = "the solver's value: its multipliers prove no bound"
	}
	return line, nil
}

func relaxationStatus(ctx context.Context, status conic.Status) string {
	switch {
	case status == conic.TooCostly:
		return "skipped"
	case status == conic.Canceled && ctx.Err() != nil:
		return "interrupted"
	case status == conic.Canceled || status == conic.LimitReached:
		return "limit"
	}
	return status.String()
}

func optional(value *float64, format string) string {
	if value == nil {
		return "-"
	}
	return fmt.Sprintf(format, *value)
}
