// Package conicform solves the semidefinite and parabolic relaxations of a problem on a box with
// the interior-point method, and turns their multipliers into safe bounds.
//
// All relaxations share one lifted linear program. A matrix X stands for xxᵀ, which makes the
// objective and the rows linear, and products of the box's sides add the McCormick rows and
// secants, as package mccormick derives them. The relaxations differ only in the convex set
// that replaces X = xxᵀ:
//
//	Semidefinite:  X − xxᵀ ⪰ 0,
//	Parabolic:     wᵀ(X − xxᵀ)w ≥ 0 for w = wᵢ ± wⱼ, over all pairs from a basis,
//
// and the sets of moments.go, which serve for comparison.
//
// They also share the proof of their bound, which does not depend on that set or on the solver:
// multipliers of the linear program give a quadratic Lagrangian, which is minimised over the box.
package conicform
