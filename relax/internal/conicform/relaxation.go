package conicform

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
)

const (
	// tolerance is tighter than the solver's default, because a point is only as accurate as about
	// the square root of the gap, and a bound pays for the dual residual with the size of the box.
	tolerance = 1e-9
	// A solve that rounding error stops short of that still counts as optimal within this.
	acceptable = 1e-7

	// maxEntries refuses, whatever the work limit, a dense block that would take gigabytes.
	maxEntries = 3e7
	// leastTicksPerEntry is below what a dense entry costs in any solve. It refuses a relaxation before it is built.
	leastTicksPerEntry = 200
	// leastTicksPerProduct does the same for a lifted product.
	leastTicksPerProduct = 5000
	// ticksPerTerm is the cost of lifting a term or a factor of the box.
	ticksPerTerm = 40
)

// A Spec says what to relax.
type Spec struct {
	// Problem must be normalized.
	Problem *instances.Problem
	// Lower and Upper replace the variables' bounds. They are integers for integer variables.
	Lower, Upper []float64
	// Bases replace the standard basis on their variables, which must be distinct.
	// Semidefinite ignores them.
	Bases []Basis
	// Units, if not nil, are positive, and bases and the penalty then act on x[j]/Units[j].
	Units []float64
	// Center, if not nil, adds Eta·tr(X − 2·Center·xᵀ + Center·Centerᵀ) to the objective.
	// The result then has no bound.
	Center []float64
	// Eta is the weight of that penalty.
	Eta float64
	// SpareLinear leaves the continuous variables that are in no product out of the trace.
	SpareLinear bool
	// Width, if above 1, says that the problem is a matrix problem with that many columns, stacked.
	// Bases are then over the variables of its first column.
	Width int
	// WorkLimit, if positive, is the ticks that the solve may take.
	WorkLimit int64

	// keepBounds is for relaxations in which a secant does not imply them.
	keepBounds bool
}

// A Result is a solved relaxation.
type Result struct {
	// Status is the solver's opinion of the relaxation. Only Bound is proved.
	Status conic.Status
	// Bound is at most the objective of every feasible point in the box. It is +Inf if there is
	// proved to be none, and −Inf if nothing is proved.
	Bound float64
	// Work is the effort spent, in ticks.
	Work int64
	// Variables and Constraints count those of the relaxation. A cone is one constraint.
	Variables, Constraints int

	// The other fields are set unless the status is Infeasible, Unbounded or TooCostly.

	// Point is the relaxation's x, inside the box.
	Point []float64
	// Value is the lifted objective, without the penalty.
	Value float64
	// Accuracy is the solver's relative error.
	Accuracy float64
	// Residuals has X[I][J] − x[I]·x[J] for every lifted square and product.
	Residuals []instances.Product
	// Trace is tr(X − xxᵀ), in the spec's units.
	Trace float64
	// Multipliers has one entry for each row, for the Lagrangian
	// objective + Σ multiplier·(body − side): positive at an upper side, negative at a lower.
	Multipliers []float64
	// Blocks has the Hessian of the Lagrangian. Only Semidefinite sets it.
	Blocks []Block
}

func (s *Spec) unit(j int) float64 {
	if s.Units == nil {
		return 1
	}
	return s.Units[j]
}

// A relaxation is the lifted linear program of a spec.
type relaxation struct {
	*lifting
	objective  conic.Affine // without the penalty
	cost       []float64    // of each column, with the penalty
	conditions []condition
	work       int64
}

// newRelaxation lifts the spec. If that settles the matter, it returns the result instead.
func newRelaxation(spec Spec) (*relaxation, *Result) {
	for j, lower := range spec.Lower {
		if lower > spec.Upper[j] || lower == math.Inf(1) || spec.Upper[j] == math.Inf(-1) {
			return nil, &Result{Status: conic.Infeasible, Bound: math.Inf(1)}
		}
	}
	r := &relaxation{lifting: newLifting(spec)}
	r.work = ticksPerTerm * int64(r.terms)
	if !r.affords(0, leastTicksPerProduct*float64(len(r.products))) {
		return nil, r.unsolved(conic.TooCostly)
	}
	if !r.addRows() {
		return nil, &Result{Status: conic.Infeasible, Bound: math.Inf(1), Work: r.work}
	}
	r.addBox()
	r.work += 10 * ticksPerTerm * int64(len(r.conditions))
	r.objective = r.lift(spec.Problem.Objective)
	r.cost = make([]float64, r.columns())
	for _, t := range r.objective.Terms {
		r.cost[t.Var] += t.Coef
	}
	if spec.Center != nil {
		r.addPenalty()
	}
	return r, nil
}

// addPenalty adds η(x − x̌)² for each lifted variable, without its constant.
func (r *relaxation) addPenalty() {
	for _, j := range r.lifted {
		weight := r.Eta * r.scale[j] / (r.unit(j) * r.unit(j))
		r.cost[r.productColumn(j, j)] += weight * r.scale[j]
		r.cost[r.column[j]] += 2 * weight * (r.origin[j] - r.Center[j])
	}
}

// affords reports whether there is memory for so many dense entries, and work left for them and the ticks.
func (r *relaxation) affords(entries, ticks float64) bool {
	return entries <= maxEntries &&
		(r.WorkLimit <= 0 || float64(r.work)+ticks+leastTicksPerEntry*entries <= float64(r.WorkLimit))
}

// solve runs the solver with the work that is left. A problem whose numbers overflowed has stalled.
func (r *relaxation) solve(ctx context.Context, p *conic.Problem) *conic.Solution {
	options := conic.Options{Tolerance: tolerance}
	if r.WorkLimit > 0 {
		options.WorkLimit = max(1, r.WorkLimit-r.work)
	}
	solution, err := conic.Solve(ctx, p, options)
	if err != nil {
		return &conic.Solution{Status: conic.Stalled}
	}
	r.work += solution.Work
	if solution.Status == conic.Stalled && solution.Accuracy <= acceptable {
		solution.Status = conic.Optimal
	}
	return solution
}

func (r *relaxation) unsolved(status conic.Status) *Result {
	return &Result{Status: status, Bound: math.Inf(-1), Work: r.work}
}

// conclude builds the result from the columns' values and the lifted conditions' multipliers.
// Without values, the multipliers are a certificate of infeasibility.
func (r *relaxation) conclude(ctx context.Context, status conic.Status, values, multipliers []float64) (*Result, *lagrangian) {
	result := r.unsolved(status)
	if multipliers == nil {
		return result, nil
	}
	l := newLagrangian(r, multipliers, values != nil)
	if values == nil {
		if l.minimum(ctx, r.origin) > 0 {
			result.Bound = math.Inf(1)
		}
	} else {
		r.readPoint(result, values)
		if r.Center == nil {
			result.Bound = l.minimum(ctx, result.Point)
		}
		result.Multipliers = l.rowMultipliers()
	}
	result.Work = r.work
	return result, l
}

func (r *relaxation) readPoint(result *Result, values []float64) {
	result.Value = valueOf(r.objective, values)
	result.Point = make([]float64, len(r.origin))
	for j, x := range r.origin {
		if r.column[j] != none {
			x += r.scale[j] * values[r.column[j]]
		}
		result.Point[j] = min(max(x, r.Lower[j]), r.Upper[j])
	}
	for k, p := range r.products {
		excess := values[r.unfixed+k] - values[r.column[p.i]]*values[r.column[p.j]]
		excess *= r.scale[p.i] * r.scale[p.j]
		result.Residuals = append(result.Residuals, instances.Product{I: p.i, J: p.j, Coef: excess})
		if p.i == p.j {
			result.Trace += excess / (r.unit(p.i) * r.unit(p.i))
		}
	}
}

func valueOf(a conic.Affine, values []float64) float64 {
	sum := a.Constant
	for _, t := range a.Terms {
		sum += t.Coef * values[t.Var]
	}
	return sum
}
