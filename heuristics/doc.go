// Package heuristics looks for good feasible points. It proves nothing: it proposes points, and
// the caller checks them.
//
// A [Finder] serves one worker of the search tree. At every node it runs penalized-parabolic
// rounding, which costs a few passes over the model's terms.
package heuristics
