package node

// A Node is a subproblem of the search.
type Node struct {
	// Trail is its domain, as a difference from the root's.
	Trail *Trail
	// Depth is 0 at the root.
	Depth int
	// Bound is at most the objective of any of its points that is still of interest.
	Bound float64
	// Warm is what its bounder left for its children. It saves work, and may be dropped.
	Warm any
}
