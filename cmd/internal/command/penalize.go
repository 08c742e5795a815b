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
const standardBasis, inducedBasis = "standard", "sdp"

const (
	// mostShown is the number of variables up to which a round's line has its point.
	mostShown = 8
	// penaltyWork refuses relaxations that would take hours, and memory to match.
	penaltyWork = int64(time.Hour)
)

// penalized is the object that bnb penalize -json prints.
type penalized struct {
	Status       string             `json:"status"`
	Detail       string             `json:"detail,omitempty"`
	LastFeasible bool               `json:"last_feasible"`
	Objective    *float64           `json:"objective"`
	Basis        string             `json:"basis"`
	Seconds      float64            `json:"seconds"`
	Rounds       []penalizedRound   `json:"rounds"`
	Solution     map[string]float64 `json:"solution"`
}

type penalizedRound struct {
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
	out := penalized{Status: "no_feasible_point", Basis: r.basis, Rounds: []penalizedRound{}}
	const format = "%5v %8v %10v %12v %12v %9v%s\n"
	fmt.Fprintln(r.log.out)
	printed := r.printText(format, "round", "time", "η", "tr(X − xxᵀ)", "objective", "feasible", shownNames(problem))
	r.penalty.Seed, r.penalty.WorkLimit = r.options.Seed, penaltyWork
	r.penalty.OnRound = func(round heuristics.PenaltyRound) bool {
		x := best.offer(ctx, round.Point)
		round.Feasible = x != nil
		if round.Feasible {
			round.Point = x
		}
		out.Rounds = append(out.Rounds, penalizedRound{round.Eta, finite(round.Trace), finite(round.Value), round.Feasible})
		out.LastFeasible = round.Feasible
		printed = r.printText(format, round.Number, fmt.Sprintf("%.2fs", time.Since(r.log.started).Seconds()), fmt.Sprintf("%.4g", round.Eta),
			fmt.Sprintf("%.4f", max(round.Trace, 0)), fmt.Sprintf("%.4f", round.Value), yesOrNo(round.Feasible), shown(problem, round.Point))
		return printed == nil
	}
	result, err := heuristics.Penalize(ctx, plain, start, r.penalty)
	if err = cmp.Or(err, printed); err != nil {
		return err
	}
	best.offer(ctx, result.Point) // it may be a round's point with its integers rounded from afar
	x := best.x
	if x != nil {
		out.Status = "feasible"
		out.Objective = finite(best.objective)
		out.Solution = named(problem, x)
	}
	out.Detail, out.Seconds = whyRoundsEnded(ctx, result.Status), time.Since(r.log.started).Seconds()
	return errors.Join(r.writeSolution(r.output, problem, x), r.print(out, func(p *printer) { p.penalized(problem, out, x) }))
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

func whyRoundsEnded(ctx context.Context, last conic.Status) string {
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

func (p *printer) penalized(problem *instances.Problem, out penalized, x []float64) {
	fmt.Fprintln(p)
	switch {
	case out.LastFeasible:
		fmt.Fprintln(p, "The last point is feasible. The best point follows; nothing is proved about better ones.")
	case x != nil:
		fmt.Fprintln(p, "The last point is not feasible. The best feasible one follows; nothing is proved about better ones.")
	default:
		fmt.Fprintln(p, "The last point is not feasible, and neither was any other.")
	}
	p.field("Stopped", out.Detail)
	if x != nil {
		p.field("Objective", optional(out.Objective, "%.9g"))
		p.point(problem, x)
	}
}

func yesOrNo(answer bool) string {
	if answer {
		return "yes"
	}
	return "no"
}

func shown(p *instances.Problem, x []float64) (values string) {
	if len(p.Variables) > mostShown {
		return ""
	}
	for j := range own(p) {
		values += strings.Replace(fmt.Sprintf(" %9.4f", x[j]), "-0.0000", " 0.0000", 1)
	}
	return values
}

func shownNames(p *instances.Problem) (header string) {
	if len(p.Variables) > mostShown {
		return ""
	}
	for _, v := range own(p) {
		header += fmt.Sprintf(" %9s", printable(v.Name))
	}
	return header
}
