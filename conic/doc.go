// Package conic solves convex optimisation problems over zero, nonnegative, second-order and
// semidefinite cones:
//
//	minimise cᵀx   subject to   Aₖx + bₖ ∈ Kₖ for each constraint k.
//
// The dual problem has a vector of multipliers zₖ for each constraint:
//
//	maximise −Σ⟨bₖ, zₖ⟩   subject to   Σ Aₖᵀzₖ = c,   zₖ ∈ Kₖ*.
//
// Here Kₖ* = Kₖ, except that the multipliers of a zero cone are free.
//
// [Solve] is a primal-dual interior-point method on the homogeneous self-dual embedding, with
// Nesterov-Todd scaling and Mehrotra's correction. Each iteration factorises one sparse
// quasi-definite matrix. A semidefinite constraint adds to it a dense block over the variables that
// occur in the constraint, so its cost grows with the cube of their number and of its order.
// A problem over a matrix variable with few constraints is therefore best passed as its dual.
package conic
