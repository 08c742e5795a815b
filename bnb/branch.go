package bnb

import "github.com/parabolic/parabolic/instances"

// A Brancher chooses how to split a node. One rule governs integer and spatial splits alike.
//
// Workers call Branch at the same time, so a rule with state also implements [Forker].
// A rule that panics or returns an invalid split ends the solve with an error.
type Brancher interface {
	Branch(n NodeView) Split
}

// BranchFunc makes a [Brancher] of a function.
type BranchFunc func(n NodeView) Split

// Branch calls f.
func (f BranchFunc) Branch(n NodeView) Split { return f(n) }

// A Forker is a [Brancher] with state. At the start of a search it is asked for one instance
// for each worker, and only those instances are used. They may share memory that they guard.
type Forker interface {
	Brancher
	Fork(workers int) []Brancher
}

// An Observer is a [Brancher] that learns from the outcome of splits. Observe is called, on the
// instance of the worker that bounded the child, once for each child that is bounded.
type Observer interface {
	Brancher
	Observe(o Outcome)
}

// An Outcome tells what a split gained in one child.
type Outcome struct {
	// Candidate is what was split, as the parent saw it. Its Violation is 0 if the rule chose
	// something that was no candidate.
	Candidate Candidate
	// Up tells the upper child from the lower.
	Up bool
	// Gain is how far the child's bound moved from its parent's towards the cutoff, and no
	// further. It is +Inf for an infeasible child if there is no incumbent yet.
	Gain float64
}

// A NodeView shows a rule the node that it has to split. It is valid only during the call of Branch.
// Variables are indices into the problem's Variables, and bounds are in the problem's own sense.
// Indices past the problem's are the further variables of its [instances.Problem.Plain] form, and then any that
// the solver has added: [FullView.Problem] has them all. Values are in the problem's own units.
type NodeView interface {
	// Depth is 0 at the root.
	Depth() int
	// Bound is the node's bound. It may be infinite.
	Bound() float64
	// BoundKind names the relaxation behind Bound: "standard", "sdp", "full" or "compact".
	BoundKind() string
	// Cutoff is the bound that would close the node. It is infinite without an incumbent.
	Cutoff() float64
	// Domain returns a variable's interval at this node.
	Domain(variable int) (lower, upper float64)
	// Value returns a variable's value in the node's relaxation.
	Value(variable int) float64
	// Candidates lists the splits that would cut the relaxation's point off. It is never empty.
	Candidates() []Candidate
	// Probe returns quick estimates of the bounds that the two children of a split would get.
	// A child that can be closed gets the cutoff.
	Probe(s Split) (down, up float64)
	// Default returns the split that the default rule would choose.
	Default() Split
}

// A FullView shows all that the solver knows of a node. Every [NodeView] that the solver hands to a rule is one:
//
//	full := n.(bnb.FullView)
//
// Later releases may add methods, so other packages can implement it only by embedding it.
type FullView interface {
	NodeView

	// Problem returns the model, with a variable and a name for every index that a view can show.
	// Those that the solver has added follow the user's. All workers share it, so it is read only.
	Problem() *instances.Problem
	// Name returns the name of a variable of Problem.
	Name(variable int) string

	// ID is positive, and no other node of the solve has it. With one thread it counts as [Progress.Nodes] does.
	ID() int64
	// ParentID is the ID of the node that was split to make this one. It is 0 at a root, which comes
	// again after a restart, and at a node from a checkpoint.
	ParentID() int64

	// Pseudocost returns the gain in the bound that the solver expects of one child of a candidate's split, and
	// the number of this variable's outcomes that it rests on. With none it is the mean of all variables.
	Pseudocost(c Candidate, up bool) (gain float64, outcomes int)
	// Multipliers has, for each row of Problem, the rate at which the node's bound changes as the row's active
	// side is raised. It is 0 for an indicator row, and for a row that presolve has dropped or made a bound.
	// The slice is nil if the relaxation has no multipliers.
	Multipliers() []float64
	// Product returns the relaxation's value of x[i]·x[j], which differs from Value(i)·Value(j) where it is not
	// exact. ok is false if the relaxation has no such value.
	Product(i, j int) (value float64, ok bool)

	isFullView()
}

// A Candidate is a variable, or a product of two binaries, on which the relaxation is not exact.
type Candidate struct {
	Var          int
	Integer      bool
	Lower, Upper float64
	// Value is the relaxation's x[Var], or for a product its estimate of |x[Var] − x[With]|.
	Value float64
	// Violation is positive, and larger where the relaxation is further from exact.
	// Only the candidates of one node can be compared by it.
	Violation float64
	// Product marks a candidate that pairs the binary Var with the binary With.
	Product bool
	With    int
}

// A Split divides a node in two.
//
// A continuous variable is split into x ≤ At and x ≥ At, an integer into x ≤ ⌊At⌋ and x ≥ ⌊At⌋ + 1.
// The variable must not be fixed, must be an integer or occur in a product, and At must lie in its
// domain. If At is at or very near an end, it is moved inwards, so that both children are smaller.
//
// If Product is set, At is ignored, and the binaries Var and With are split into
// x[Var] = x[With] (down) and x[Var] ≠ x[With] (up).
type Split struct {
	Var     int
	At      float64
	Product bool
	With    int
}
