package conic

// A cone does the part of an iteration that depends on the shape of one block of rows. Its vectors
// are that block's slices, and an output never overlaps an input.
//
// For s and z inside the cone, the Nesterov-Todd scaling is the automorphism W with
// W⁻ᵀs = Wz = λ. Steps are computed for λ, where the Jordan product ∘ and its identity e make the
// central path λ∘λ = μe.
type cone interface {
	// degree returns eᵀe.
	degree() int
	// addIdentity adds factor·e to v.
	addIdentity(v []float64, factor float64)
	// rescale computes W and λ. It reports false if roundoff has put s or z outside the cone.
	rescale(lambda, s, z []float64) bool
	// toSlack sets s = Wᵀv.
	toSlack(s, v []float64)
	// toDual sets z = W⁻¹v.
	toDual(z, v []float64)
	// product sets out = u∘v.
	product(out, u, v []float64)
	// divide solves λ∘out = v.
	divide(out, lambda, v []float64)
	// overshoot returns the least t for which t·λ + direction is in the cone, or 0 if that is
	// negative. The longest step from λ along direction is 1/t.
	overshoot(lambda, direction []float64) float64

	// The cone's rows of the Newton system are A·x − Wᵀv = g, and they add AᵀW⁻¹v to the rows of
	// the variables. Each cone has its own way to put them in a sparse symmetric matrix.

	// declare appends the cone's unknowns to the matrix's pattern.
	declare(m *symmetric)
	// assemble writes the cone's entries for the current W.
	assemble(m *symmetric)
	// reduce enters g into the matrix's right-hand side.
	reduce(rhs, g []float64)
	// expand reads v from the matrix's solution.
	expand(v, solution, g []float64)
}

func newCone(a *sparseRows, b *block) cone {
	rows := plainRows{a: a, first: b.first, end: b.end}
	switch {
	case b.kind == Zero:
		return &zeroCone{rows}
	case b.kind == Nonnegative:
		return &nonnegativeCone{plainRows: rows, w: make([]float64, b.size())}
	case b.kind == Semidefinite:
		return newSemidefiniteCone(a, b)
	case b.size() <= maxSmallDimension:
		return newSmallSecondOrderCone(a, b)
	default:
		return &largeSecondOrderCone{secondOrderScaling{w: make([]float64, b.size())}, rows}
	}
}

// plainRows puts rows of A in the matrix as they are, each with an unknown of its own: its z.
type plainRows struct {
	a          *sparseRows
	first, end int // the rows of A
	unknown    int // the unknown of the first row
}

func (r *plainRows) declare(m *symmetric) {
	r.unknown = m.size()
	for i := r.first; i < r.end; i++ {
		columns, values := r.a.row(i)
		unknown := m.addUnknown(-1, columns)
		copy(m.column(unknown), values)
	}
}

func (r *plainRows) reduce(rhs, g []float64) { copy(rhs[r.unknown:], g) }
