// Package simplex solves sequences of closely related linear programs,
//
//	minimise cost·x  subject to  lower ≤ x ≤ upper,  rowLower ≤ Ax ≤ rowUpper,
//
// each from the basis of the one before. It is made for branch and cut: bounds, costs and rows may
// change between solves, and a checkpoint makes trial solves cheap to undo.
//
// # Method
//
// Bounds and rows are treated alike, as constraints lₖ ≤ aₖ·x ≤ uₖ whose normal aₖ is a unit vector
// or a row of A. A basis is a choice of n of them, the active or nonbasic ones, that are held at a
// side and so determine x. Their normals are the columns of the n×n matrix F that is factorised,
// and their duals d solve F·d = cost. A row with a basic slack is no part of F, so cuts come and go
// without touching the factors.
//
// The dual simplex method does most of the work, with steepest-edge pricing and a bound-flipping
// Harris ratio test. Duals of the wrong sign that no flip can mend are shifted, which amounts to a
// change of cost, and duals are perturbed when the method stalls. Once x is feasible the true cost
// returns and the primal simplex method, with steepest-edge pricing too, finishes. It also
// re-solves after a change of cost. No result is reported before its residuals have been recomputed
// from the data.
//
// Columns, rows and the cost are scaled by powers of two, which the caller never sees.
package simplex
