// Package node describes the subproblems of a branch-and-bound search as plain data,
// and narrows their domains by propagation.
//
// A [Domain] is a box with links between binaries. A [Trail] stores a domain as its difference
// from its parent's. A [Propagator] removes from a domain what the rows and the cutoff rule out.
package node
