// Package cut is the contract between the linear relaxation, which is the host, and its families of cuts.
//
// A [Family] proposes cuts at a point and builds their rows. The host does the rest: it chooses among
// the proposals, keeps the cuts in its LP while they are tight, hands them down the tree, and counts
// what each family does. A family that can do more also has the methods of a [Lifter], [Cloner],
// [Rebuilder], [Seeder], [RayCutter], [FarSeparator], [RootSeparator] or [Restater].
package cut

import (
	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

// A Family is one kind of cut. All workers share it, so it does not change after Prepare.
type Family interface {
	// Prepare reads what the family needs from a model, and reports whether it applies to it.
	Prepare(m *lifting.Model) bool
	// Separate proposes to the host cuts that x violates. The point has a value for each column,
	// and meets the model's rows.
	Separate(h *Host, x []float64)
	// Build writes a cut into an empty row with infinite sides. The row must hold at every feasible
	// point of the host's box, which may lie anywhere within the box that the cut was proposed on.
	Build(h *Host, c Cut, row *simplex.Row)
}

// A Cut is the recipe of a row, in 16 bytes. It holds no bounds: a child that inherits it builds the
// row on its own, smaller box. It holds no pointers either, so open nodes cost the collector nothing.
type Cut struct {
	// Source says what is cut, usually as an index into a list of the family's.
	Source int32
	// At and Slope place a tangent. Any values must give a valid row, so single precision will do.
	At, Slope float32
	// Variant chooses among the rows of one source.
	Variant uint8

	// Family is the family's place in the host's list. The host sets it, like the fields below.
	Family uint8
	// Pooled says that Source is an index into the host's pool.
	Pooled bool
	// Age counts the nodes in a row at which the cut was slack.
	Age uint8
}

const (
	// LeastViolation is the relative violation from which a cut is proposed. It is above the simplex
	// method's tolerance, so that a cut that is in the LP is never found again.
	LeastViolation = 1e-7
	// MaxCoefficient is the largest bound or tangent point that a cut is built on. Beyond it the
	// simplex method cannot hold the row to any useful accuracy.
	MaxCoefficient = 1e11
)

// A Host is the part of one worker's LP that a family sees.
// A family reads Box, adds to Work, and leaves the other fields to the methods.
type Host struct {
	// Box has the bounds of the columns at the current node.
	Box lifting.Box
	// Work is in ticks of about a nanosecond.
	Work int64

	// Family is the place of the family that is being asked.
	Family uint8
	// Proposals has the cuts that wait to join the LP.
	Proposals []Proposal
	// Pool has the cuts that no recipe describes. Nodes share it, so rows are only ever appended.
	Pool []PoolRow
}

// A Proposal is a cut that may join the LP. If there are too many, the most violated do.
type Proposal struct {
	Cut
	Violation float64
}

// Propose offers a cut for the LP.
func (h *Host) Propose(c Cut, violation float64) {
	c.Family = h.Family
	h.Proposals = append(h.Proposals, Proposal{c, violation})
}
