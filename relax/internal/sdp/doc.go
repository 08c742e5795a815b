// Package sdp states the semidefinite relaxation of a node, and turns any multipliers of it into
// a safe bound. The solvers that find good multipliers are in other packages.
//
// A [Frame] maps the node's free variables to z ∈ [−1, 1]ⁿ, with a further coordinate z₀ = 1, so
// that every quadratic is a form in z and is linear in Y = zzᵀ. The relaxation of a [Program] is
//
//	minimise ⟨C, Y⟩  over Y ⪰ 0
//	with  Yᵢᵢ = 1 where zᵢ has two values, and Yᵢᵢ ≤ 1 elsewhere,
//	      AY = 0 for the linear equalities Az = 0,
//	      ⟨Fₖ, Y⟩ ≥ 0 for the quadratic rows and valid inequalities in a [Pool].
//
// A [Certifier] makes a convex [Lagrangian] of the multipliers. Its Hessian is the induced basis.
package sdp
