package bnb

import (
	"math"
	"time"

	"github.com/parabolic/parabolic/bnb/internal/search"
	"github.com/parabolic/parabolic/instances"
)

// A Status says why a solve stopped. Whether there is a point is told by [Result.X].
type Status string

// The reasons to stop.
const (
	Optimal     Status = "optimal"      // X is within the gap tolerance of the bound
	Infeasible  Status = "infeasible"   // there is no feasible point
	Unbounded   Status = "unbounded"    // X is feasible, and a checked ray from it improves without end
	TimeLimit   Status = "time_limit"   // the time limit or the context's deadline passed
	NodeLimit   Status = "node_limit"   // the node limit was reached
	MemoryLimit Status = "memory_limit" // the memory limit was reached
	Interrupted Status = "interrupted"  // the context was cancelled
	Stalled     Status = "stalled"      // splitting no longer helps; Detail says where
)

// A Result is the outcome of a solve. Whatever the status, X is the best point found and Bound is valid.
// Values are in the problem's own sense.
type Result struct {
	Status Status
	// Detail explains a status of Stalled, and is otherwise empty.
	Detail string
	// X has a value for each variable, or is nil if no feasible point was found.
	// It is polished, so that a variable at a vertex has the vertex's value and a zero is 0.
	X []float64
	Progress
	// Violation is the worst of X. Its amount is 0 if X meets everything exactly.
	Violation instances.Violation
	// Solutions has X and the next best distinct points that the search came across, up to
	// [Options.Solutions]. Better points than those others may exist.
	Solutions  []Solution
	Statistics Statistics
	// Duals has, for each row, the rate at which the objective of the local optimum X changes as the row's
	// active side is raised, with the integers fixed. It says nothing of other local optima, which may overtake X.
	// It is nil if no such rates were found, as at the tip of a cone, where there are none.
	Duals []float64
}

// A Solution is a feasible point and its value.
type Solution struct {
	X         []float64
	Objective float64
}

// Progress is the state of a search at one moment.
type Progress struct {
	// Objective is the value of the best point. Without one it is +Inf, or −Inf when maximising.
	Objective float64
	// Bound is a value that no feasible point improves on. It may be infinite.
	Bound float64
	// Nodes have been processed, and OpenNodes are waiting.
	Nodes, OpenNodes int64
	Elapsed          time.Duration
}

// Gap returns |Objective − Bound| / |Objective|: 0 if the two are equal and finite, and +Inf
// if either is infinite or only Objective is zero.
func (p Progress) Gap() float64 {
	switch {
	case math.IsInf(p.Objective, 0) || math.IsInf(p.Bound, 0):
		return math.Inf(1)
	case p.Objective == p.Bound:
		return 0
	}
	return math.Abs((p.Objective - p.Bound) / p.Objective)
}

// An Incumbent is a feasible point that is better than all before it. The one exception comes last and has the
// source "polish": meeting the rows exactly may cost that point a little, within the gap tolerance.
type Incumbent struct {
	X []float64
	// Source names the heuristic or relaxation that found the point.
	Source string
	Progress
}

func incumbentOf(found search.Incumbent) Incumbent {
	return Incumbent{X: found.X, Source: found.Source, Progress: Progress(found.Progress)}
}
