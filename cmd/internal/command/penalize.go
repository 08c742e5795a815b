package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/heuristics"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/relax"
)

// The values of -basis.
const (
	standardBasis = "standard"
	inducedBasis  = "sdp"
)

const (
	// mostShown is the number of variables up to which an iteration's line has its point.
	mostShown = 8
	// penaltyWork refuses relaxations that would take hours, and memory to match.
	penaltyWork = int64(time.Hour)
	// iterationFormat is a line of the table of iterations.
	iterationFormat = "%5v %8v %10v %12v %12v %9v%s\n"
)

// jsonPenalize is the object that bnb penalize -json prints.
type jsonPenalize struct {
	Status       string             `json:"status"`
	Detail       string             `json:"detail,omitempty"`
	LastFeasible bool               `json:"last_feasible"`
	Objective    *float64           `json:"objective"`
	Basis        string             `json:"basis"`
	Seconds      float64            `json:"seconds"`
	Rounds       []jsonIteration    `json:"rounds"`
	Solution     map[string]float64 `json:"solution"`
}

type jsonIteration struct {
	Eta      float64  `json:"eta"`
	Trace    *float64 `json:"trace"`
	Value    *float64 `json:"value"`
	Feasible bool     `json:"feasible"`
}

func penalizeVerb(ctx context.Context, r *Run) error {
	ctx, cancel := r.WithTimeLimit(ctx)
	defer cancel()
	problem, start, err := r.openModel(context.WithoutCancel(ctx))
	if err != nil {
		return err
	}
	plain := problem.Plain()
	if err := r.chooseBasis(ctx, plain); err != nil {
		return err
	}
	if start, err = completed(ctx, plain, start); err != nil {
		return err
	}
	r.useJudge(problem)
	best := &bestPoint{problem: problem, plain: plain, judge: r.judge()}
	out := jsonPenalize{Status: "no_feasible_point", Basis: r.basis}
	if out.Rounds, out.Detail, err = r.iterate(ctx, start, best); err != nil {
		return err
	}
	out.LastFeasible = len(out.Rounds) > 0 && out.Rounds[len(out.Rounds)-1].Feasible
	if best.x != nil {
		out.Status = "feasible"
		out.Objective = finite(best.objective)
		out.Solution = named(problem, best.x)
	}
	out.Seconds = time.Since(r.log.started).Seconds()
	writeErr := r.writeSolution(r.output, problem, best.x)
	return errors.Join(writeErr, r.print(out, func(w *printer) { w.penalized(problem, out, best.x) }))
}

// iterate runs Algorithm 1, prints a line for each iteration, and offers each point to best.
// It returns the iterations, and why they ended if that is worth saying.
func (r *Run) iterate(ctx context.Context, start []float64, best *bestPoint) ([]jsonIteration, string, error) {
	fmt.Fprintln(r.log.out)
	printErr := r.printText(iterationFormat,
		"round", "time", "η", "tr(X − xxᵀ)", "objective", "feasible", shownNames(best.problem))
	iterations := []jsonIteration{}
	r.penalty.Seed = r.options.Seed
	r.penalty.WorkLimit = penaltyWork
	r.penalty.OnRound = func(iteration heuristics.PenaltyRound) bool {
		x := best.offer(ctx, iteration.Point)
		if x != nil {
			iteration.Point = x
		}
		iterations = append(iterations, jsonIteration{
			Eta:      iteration.Eta,
			Trace:    finite(iteration.Trace),
			Value:    finite(iteration.Value),
			Feasible: x != nil,
		})
		printErr = r.printText(iterationFormat,
			iteration.Number,
			fmt.Sprintf("%.2fs", time.Since(r.log.started).Seconds()),
			fmt.Sprintf("%.4g", iteration.Eta),
			fmt.Sprintf("%.4f", max(iteration.Trace, 0)),
			fmt.Sprintf("%.4f", iteration.Value),
			yesOrNo(x != nil),
			shown(best.problem, iteration.Point))
		return printErr == nil
	}
	result, err := heuristics.Penalize(ctx, best.plain, start, r.penalty)
	if err = cmp.Or(err, printErr); err != nil {
		return nil, "", err
	}
	best.offer(ctx, result.Point) // it may be an iteration's point with its integers rounded from afar
	return iterations, whyIterationsEnded(ctx, result.Status), nil
}

// chooseBasis computes the induced basis if it is asked for. Without a solution of the SDP, the standard one stays.
func (r *Run) chooseBasis(ctx context.Context, p *instances.Problem) error {
	if r.basis != inducedBasis {
		return nil
	}
	sdp, err := relax.Solve(ctx, p, relax.SDP, relax.Settings{WorkLimit: int64(cmp.Or(r.timeLimit/2, relaxationTime))})
	if err != nil {
		return err
	}
	r.penalty.Basis = sdp.InducedBasis
	if sdp.Point == nil {
		r.basis = standardBasis
		fmt.Fprintf(r.Err, "The SDP gives no basis (%v), so the standard one is used.\n", sdp.Status)
	}
	return nil
}

// completed fills a partial start in, from the parabolic relaxation or else with zeros.
func completed(ctx context.Context, p *instances.Problem, start []float64) ([]float64, error) {
	if start == nil || len(start) == len(p.Variables) && !slices.ContainsFunc(start, math.IsNaN) {
		return start, nil
	}
	s, err := relax.Solve(ctx, p, relax.Parabolic, relax.Settings{WorkLimit: penaltyWork})
	if err != nil {
		return nil, err
	}
	if s.Point == nil {
		s.Point = make([]float64, len(p.Variables))
	}
	for j, value := range start {
		if !math.IsNaN(value) {
			s.Point[j] = value
		}
	}
	return s.Point, nil
}

func whyIterationsEnded(ctx context.Context, last conic.Status) string {
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return "the time limit was reached"
	case ctx.Err() != nil:
		return "interrupted"
	case last == conic.Unbounded:
		return "the penalized relaxation is unbounded: try a larger -eta, or bound the variables"
	case last == conic.Infeasible || last == conic.TooCostly:
		return "the relaxation is " + last.String()
	}
	return ""
}

func (w *printer) penalized(problem *instances.Problem, out jsonPenalize, x []float64) {
	fmt.Fprintln(w)
	switch {
	case out.LastFeasible:
		fmt.Fprintln(w, "The last point is feasible. The best point follows; nothing is proved about better ones.")
	case x != nil:
		fmt.Fprintln(w, "The last point is not feasible. The best feasible one follows; nothing is proved about better ones.")
	default:
		fmt.Fprintln(w, "The last point is not feasible, and neither was any other.")
	}
	w.field("Stopped", out.Detail)
	if x != nil {
		w.field("Objective", optional(out.Objective, "%.9g"))
		w.point(problem, x)
	}
}

// shown returns the columns of a point, or none if the model is too large.
func shown(p *instances.Problem, x []float64) (values string) {
	if len(p.Variables) > mostShown {
		return ""
	}
	for j := range userVariables(p) {
		values += strings.Replace(fmt.Sprintf(" %9.4f", x[j]), "-0.0000", " 0.0000", 1)
	}
	return values
}

// shownNames returns the titles of those columns.
func shownNames(p *instances.Problem) (header string) {
	if len(p.Variables) > mostShown {
		return ""
	}
	for _, v := range userVariables(p) {
		header += fmt.Sprintf(" %9s", printable(v.Name))
	}
	return header
}
