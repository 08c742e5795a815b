package cut

import (
	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

// A Lifter is a family that changes the model, as one does that needs columns of its own.
type Lifter interface {
	// Lift is called before any family is prepared.
	Lift(m *lifting.Model)
}

// A Cloner is a family that needs a workspace.
type Cloner interface {
	// Clone returns a prepared family for one worker, which may change as it is used.
	Clone() Family
}

// A Rebuilder is a family whose rows depend on the box, and get stronger as it shrinks.
type Rebuilder interface {
	// Outdated reports whether a cut's row is built on a bound that differs between two boxes.
	Outdated(c Cut, before, now *lifting.Box) bool
}

// A Seeder is a family that has cuts to offer before there is a point.
type Seeder interface {
	// Seed proposes cuts for an LP that has no warm start.
	Seed(h *Host)
}

// A RayCutter is a family that can cut off a direction in which the LP is unbounded.
type RayCutter interface {
	// CutRay proposes cuts that x + step·ray violates for every long enough step.
	CutRay(h *Host, x, ray []float64)
}

// A FarSeparator is a family whose rows stay well scaled however far away the point is.
type FarSeparator interface {
	// SeparateFar is Separate for a point far along a ray that no [RayCutter] has cut off.
	SeparateFar(h *Host, x []float64)
}

// A Restater is a family whose cuts are rows of the problem, so that their multipliers are the problem's.
type Restater interface {
	// Origin returns the index of the problem's row behind a cut.
	Origin(c Cut) int32
}

// A RootSeparator is a family with a search that is too costly for any node but the root. It runs
// while integers are fractional, and the rows that it adds to the pool are kept only if they pay.
type RootSeparator interface {
	// StartRoot returns the function that proposes one round of cuts at the LP's optimum x.
	StartRoot(h *Host, root Root) (separate func(x []float64))
}

// A Root is what a [RootSeparator] sees of the root and its LP.
type Root struct {
	// Domain must not be changed.
	Domain *node.Domain
	// Cutoff is the objective from which points are of no interest, and may be cut off.
	Cutoff     float64
	Propagator *node.Propagator
	// Tableau is that of the LP's optimum.
	Tableau Tableau
	// Row returns the LP's row i, which is one of the model or a cut.
	Row func(i int) *simplex.Row
	// Pooled reports whether the LP's row i comes from the pool.
	Pooled func(i int) bool
}

// A Tableau has those methods of [simplex.Solver] that read an optimum and change nothing.
type Tableau interface {
	Activities() []float64
	Basis(into []simplex.State) []simplex.State
	BasisRow(column int, into []float64) []float64
}
