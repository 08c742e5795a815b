// Package bounding holds what all node bounders have in common: the question that the tree asks
// and the answer that it gets. Bounders work on a normalized problem, which minimises.
package bounding

import (
	"context"

	"github.com/parabolic/parabolic/internal/technique"
	"github.com/parabolic/parabolic/internal/watchdog"
	"github.com/parabolic/parabolic/node"
)

// A Bounder turns nodes into bounds. It belongs to one worker.
type Bounder interface {
	// Bound relaxes one node. The result's slices are valid until the next call.
	// If ctx ends, Bound soon returns with what it has proved so far.
	Bound(ctx context.Context, request Request) Result

	// Probe returns a quick bound for a child of the node that was last given to Bound,
	// or +Inf if the child holds no point below the cutoff.
	Probe(ctx context.Context, child *node.Domain) float64

	// Work returns the effort spent so far, in ticks: a count of operations, weighted so that
	// a tick takes about a nanosecond.
	Work() int64
}

// A Request asks for the bound of one node.
type Request struct {
	// Domain has been propagated. The bounder may narrow its box and add links, as long as
	// no feasible point below the cutoff is lost.
	Domain *node.Domain
	// Depth counts the splits between the root and the node.
	Depth int
	// Bound is what is known already: the parent's bound, or −Inf.
	Bound float64
	// Warm is the Warm of the parent's result, or nil.
	Warm any
	// Search is the one that the node belongs to.
	Search Search
	// Effort is the ticks that are worth spending on a root, beyond its first bound. It grows
	// with the work that the search has needed so far.
	Effort int64
	// Quick asks for a point more than for a bound, as a dive does.
	Quick bool
	// Standard asks for the standard basis, whichever the model has chosen.
	Standard bool
	// Heirs is 0, except when a search resumes or takes over open nodes. The domain is then a root
	// that holds them all, and is bounded only to give them a warm start. Heirs is the number of those
	// nodes, and so of the readers that a cached basis must wait for. The rest of the domain is not
	// searched, so a point may not be left out for having a symmetric twin.
	Heirs int
	// Watchdog holds a known solution, and fails a step that cuts it off. It is nil, except in
	// tests and if the domain holds that solution.
	Watchdog *watchdog.Watchdog
	// Ledger, if not nil, is where the bounder counts what each family of cuts does, in later probes too.
	Ledger *technique.Ledger
}

// Search is what a bounder sees of the search that it serves.
type Search interface {
	// Cutoff returns the value from which points are of no interest. It allows for the gap
	// tolerance and for an objective that moves in steps, is +Inf without an incumbent, and never rises.
	Cutoff() float64
	// Offer hands over a point that may be feasible. The search checks it, and does not keep x.
	Offer(x []float64)
	// Suggest hands over a start for the heuristics, which need not be feasible or integral.
	// They run before it returns, so the cutoff may then be lower.
	Suggest(x []float64)
	// Raise reports a bound on the node while work on it goes on. The search may use the pause
	// to look for points.
	Raise(bound float64)
	// Starving reports whether other workers are waiting for a node.
	Starving() bool
}

// A Result is what a bounder found out about a node.
type Result struct {
	// Bound is at most the objective of every feasible point of the node that lies below the
	// cutoff. It comes from multipliers, with rounding error allowed for. The node is closed if Bound
	// reaches the cutoff. It is +Inf if there is no such point, and −Inf after a failure.
	Bound float64
	// Kind says which relaxation gave Bound.
	Kind Kind
	// Point is the relaxation's x, or nil after a failure.
	Point []float64
	// Multipliers has one entry for each row of the problem, for the Lagrangian
	// objective + Σ multiplier·(body − side): positive at an upper side, negative at a lower.
	// It may be nil.
	Multipliers []float64
	// Candidates lists the splits that would cut Point off.
	Candidates []Candidate
	// Warm is handed to the bounder of each child, perhaps on other workers at the same time,
	// so nothing may change it.
	Warm any
	// Ray is a direction of x in which the relaxation is unbounded, or nil.
	Ray []float64
	// Stalled says that this kind of relaxation is not converging here, and another should be tried.
	Stalled bool
}

// A Candidate is a variable, or a product of two binaries, on which the relaxation is not exact.
type Candidate struct {
	// Var is the index of the variable.
	Var int
	// With is the other binary of a product, which is split into x[Var] = x[With] and
	// x[Var] ≠ x[With]. It is −1 for a single variable.
	With int
	// Value is the relaxation's x[Var], or for a product its estimate of |x[Var] − x[With]|.
	Value float64
	// Violation is positive, and larger where the bounder expects more from a split.
	Violation float64
}

// A Kind names a relaxation.
type Kind int

// The kinds of bound.
const (
	Standard     Kind = iota // parabolic and McCormick rows in the standard basis
	Semidefinite             // a new SDP, which induces a basis
	Full                     // all n² parabolic rows of a cached basis
	Compact                  // the Lagrangian of a cached basis, minimised over the node
	Factored                 // a sweep of the whole subtree in a factored cached basis
)

// String returns the kind's name as statistics show it.
func (k Kind) String() string {
	return [...]string{"standard", "sdp", "full", "compact", "sweep"}[k]
}
