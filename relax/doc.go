// Package relax builds convex relaxations of a QCQP.
//
// [Solve] and [SolveMatrix] solve one [Relaxation] on its own.
//
// For a tree search, a [Model] and its [Bounder] turn a node into a bound, a point and multipliers,
// in whichever basis suits the problem. All bounds are computed from multipliers and the box, with
// rounding error allowed for.
package relax
