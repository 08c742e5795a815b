// Package ldl factorises sparse symmetric matrices as P·A·Pᵀ = L·D·Lᵀ, with D diagonal.
//
// The permutation P is chosen from the pattern alone, to limit fill. That is sound for a
// quasi-definite matrix [E Bᵀ; B −F] with E and F positive definite, which has such a factorisation
// under every permutation. On other matrices a pivot may vanish; it is then replaced and counted.
//
// [Analyze] does the symbolic work and tells what the numeric work will cost. [New] allocates a
// [Factorization], which factorises any number of matrices of that pattern without allocating.
package ldl
