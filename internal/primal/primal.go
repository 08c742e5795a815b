// Package primal holds what all heuristics have in common: the visit that they are called with, and
// the one place where they are switched off and counted.
package primal

import (
	"context"

	"github.com/parabolic/parabolic/internal/technique"
	"github.com/parabolic/parabolic/node"
)

// A Heuristic looks for feasible points. It offers them to the sink that it was built with, under the
// Source of its technique, and proves nothing. It belongs to one worker.
type Heuristic interface {
	// Technique returns the heuristic's line in the table.
	Technique() technique.ID
	// Run looks for points once, and returns the work that it took, in ticks of about a nanosecond.
	Run(ctx context.Context, visit *Visit) (work int64)
}

// A Visit is the node from which a heuristic starts. It is read only.
type Visit struct {
	// Domain is the node's box. Points outside it may be offered too.
	Domain *node.Domain
	// Point is the x of the node's relaxation. It need not be feasible or integral.
	Point []float64
	// Multipliers has one entry for each row, or is nil.
	Multipliers []float64
}

// A Runner runs the heuristics that are not switched off, and counts their calls and their work.
// Their gains are counted where points are accepted.
type Runner struct {
	Off    technique.Set
	Ledger *technique.Ledger
}

// Run runs a heuristic unless it is switched off, and returns its work.
func (r Runner) Run(ctx context.Context, h Heuristic, visit *Visit) int64 {
	if r.Off.Has(h.Technique()) {
		return 0
	}
	work := h.Run(ctx, visit)
	r.Ledger.Call(h.Technique(), work)
	return work
}

// A Host is a sink of points that has a runner for the heuristics that serve it.
type Host interface {
	Runner() Runner
}
