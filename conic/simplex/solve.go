package simplex

import (
	"context"
	"math"
	"strconv"

	"github.com/parabolic/parabolic/internal/scalar"
	"github.com/parabolic/parabolic/internal/storage"
)

// A Status tells why a solve stopped.
type Status int

// The ways in which a solve can stop.
const (
	Optimal        Status = iota // Values and Multipliers are optimal
	Infeasible                   // Multipliers is a Farkas ray
	Unbounded                    // Values is feasible and the cost falls for ever along Ray
	Cutoff                       // Multipliers shows that the optimum is above the cutoff
	IterationLimit               // the iterations allowed are used up
	Interrupted                  // the context is done
	Failed                       // numerical trouble or malformed input; no result is meaningful

	// proceed is the status of a step after which the solve goes on.
	proceed Status = -1
	// needsPrepare is the status of a step that has left the factors or the solution stale.
	needsPrepare Status = -2
)

// String returns the status in lower-case words.
func (s Status) String() string {
	names := [...]string{"optimal", "infeasible", "unbounded", "cutoff", "iteration limit", "interrupted", "failed"}
	if s < 0 || int(s) >= len(names) {
		return "Status(" + strconv.Itoa(int(s)) + ")"
	}
	return names[s]
}

// Limits stop a solve early. The zero value sets none.
type Limits struct {
	// Iterations is the most iterations to take, if positive.
	Iterations int
	// Cutoff, if UseCutoff is set, stops the solve once the dual objective is above it.
	Cutoff    float64
	UseCutoff bool
}

// A run is the state of one call of Solve.
type run struct {
	attempt

	lastIteration int64   // the count of iterations at which to stop
	cutoff        float64 // the cutoff, scaled as the cost is
	nextPoll      int64   // the work at which to look at the context again

	wrongSigns bool    // some dual may have the wrong sign
	cleanupDue bool    // a wrong sign within the tolerance costs the bound too much
	cleanedUp  bool    // the solve has had its one cleanup
	refined    bool    // the values have not moved since they were recomputed
	objective  float64 // the dual method's estimate of the scaled objective
	nextProof  int64   // the count of iterations before which the cutoff is not tested again
	cursor     int     // where pricing goes on
	pricedAt   int64   // the work at the end of the last pricing
	stalled    int     // degenerate pivots in a row
}

// An attempt is the part of a run that starts afresh when a solve fails and is tried again.
type attempt struct {
	stepsLeft  int // tries at a pivot before the solve is taken to be cycling
	failures   int // singular bases and inaccurate pivots so far
	rejections int // pivots turned down since the last one taken

	// These start as the constants of the same names.
	primalTolerance float64 // grows if roundoff keeps the values from being feasible
	dualTolerance   float64 // grows if roundoff keeps the duals from being feasible
	zeroPivot       float64 // drops to 0 if only tiny pivots are left
}

func newAttempt(constraints int) attempt {
	return attempt{
		stepsLeft:       baseSteps + stepsPerConstraint*constraints,
		primalTolerance: primalTolerance,
		dualTolerance:   dualTolerance,
		zeroPivot:       zeroPivot,
	}
}

// notePivot records that a pivot was taken, and whether it made progress or was degenerate.
func (r *run) notePivot(progress bool) {
	r.rejections = 0
	if progress {
		r.stalled = 0
	} else {
		r.stalled++
	}
}

// Solve optimises from the present basis. After any status the solver can be changed and solved
// again; after [Failed] it starts from the basis of New.
func (s *Solver) Solve(ctx context.Context, limits Limits) Status {
	newCost := s.costChanged
	s.begin(limits)
	status := Failed
	switch {
	case s.malformed:
	case s.hasEmptyRange():
		s.clearCertificate()
		status = Infeasible
	default:
		status = s.optimize(ctx, newCost)
		if status == Failed {
			s.resetBasis()
			s.run.attempt = newAttempt(len(s.state))
			status = s.optimize(ctx, false)
		}
	}
	if status == Failed {
		s.resetBasis()
	}
	s.wasOptimal = status == Optimal
	s.changed = s.changed[:0]
	s.results.status = status
	return status
}

// begin brings the cost and the workspace up to date, and starts a run.
func (s *Solver) begin(limits Limits) {
	if s.costChanged {
		s.scaleCost()
	}
	s.byRow = storage.AtLeast(s.byRow, s.NumRows())
	s.listed = storage.AtLeast(s.listed, len(s.state))
	s.run = run{attempt: newAttempt(len(s.state)), lastIteration: math.MaxInt64, cutoff: math.Inf(1)}
	if limits.Iterations > 0 {
		s.run.lastIteration = s.iterations + min(int64(limits.Iterations), math.MaxInt64-s.iterations)
	}
	if limits.UseCutoff {
		s.run.cutoff = limits.Cutoff * s.costScale
	}
}

// optimize alternates between the dual and the primal method until the recomputed solution is
// feasible for both. The primal method goes first only after a change of cost: otherwise flips are
// the cheaper way to mend the duals.
func (s *Solver) optimize(ctx context.Context, newCost bool) Status {
	s.prepare(!newCost)
	if newCost && len(s.violated) > 0 {
		s.prepare(true)
	}
	for pass := 0; pass < maxPasses && s.run.failures <= maxFailures; {
		status := Optimal
		switch {
		case len(s.violated) > 0:
			status = s.solveDual(ctx)
		case !s.dualFeasible():
			status = s.solvePrimal(ctx)
		case s.run.cleanupDue && !s.run.cleanedUp:
			status = s.cleanUp(ctx)
		case s.run.refined:
			return s.unlessOverflowed(Optimal)
		}
		switch status {
		case needsPrepare:
			s.prepare(!newCost)
			continue
		case Optimal:
			s.refineValues()
			s.refineDuals()
		case IterationLimit, Interrupted:
			s.refineDuals()
			return s.unlessOverflowed(status)
		default:
			s.stale.duals = s.stale.duals || status == Infeasible // the duals may carry shifts
			return s.unlessOverflowed(status)
		}
		pass++
		if pass > strictPasses {
			s.run.primalTolerance = min(3*s.run.primalTolerance, loosestTolerance)
			s.run.dualTolerance = min(3*s.run.dualTolerance, loosestTolerance)
		}
	}
	return Failed
}

// unlessOverflowed returns status if the solution is finite, and Failed otherwise.
func (s *Solver) unlessOverflowed(status Status) Status {
	sum := 0.0
	dual := s.dual[:len(s.value)]
	for k, v := range s.value {
		sum += v + dual[k]
	}
	s.work += int64(len(dual))
	if !scalar.Finite(sum) {
		return Failed
	}
	return status
}

// checkLimits is called before each try at a pivot.
func (s *Solver) checkLimits(ctx context.Context) Status {
	r := &s.run
	if s.iterations >= r.lastIteration {
		return IterationLimit
	}
	r.stepsLeft--
	if r.stepsLeft < 0 || r.failures > maxFailures {
		return Failed
	}
	if work := s.Work(); work >= r.nextPoll {
		r.nextPoll = work + pollTicks
		if ctx.Err() != nil {
			return Interrupted
		}
	}
	return proceed
}

// renewFactors factorises the basis in the course of a solve.
func (s *Solver) renewFactors() Status {
	if s.refactor() {
		return proceed
	}
	s.run.failures++
	return needsPrepare
}
