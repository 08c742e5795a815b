package sdp

import (
	"context"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/internal/kernel"
)

// InteriorViolation is the least violation that the interior-point solver is accurate enough to show.
const InteriorViolation = 1e-6

// InteriorCost returns about how many ticks [Pool.SolveInterior] takes.
func (pool *Pool) InteriorCost() int64 {
	const iterations = 15
	n := int64(pool.program.Order())
	m := n + int64(pool.Size())
	cost := 20000 + 10*n*n*n + 40*m*m + m*m*m/30
	if pool.program.Equalities.Rows > 0 {
		cost += m * n * n * (m + n) / 4
	}
	return iterations * cost
}

// SolveInterior solves the dual of the relaxation by the interior-point method:
//
//	maximise −Σyᵢ   subject to   Z(C + Diag(y) − ΣλₖFₖ)Zᵀ ⪰ 0,
//
// where the rows of Z span the null space of the equalities. It sets the pool's multipliers, and
// returns y and the primal Y. The former is nil after a failure, and the latter is empty if the
// relaxation is infeasible.
func (pool *Pool) SolveInterior(ctx context.Context) (diagonal []float64, y kernel.Matrix) {
	p := pool.program
	n := p.Order()
	null := p.nullSpace()
	if null.Rows == 0 {
		return nil, y
	}
	solution, err := conic.Solve(ctx, pool.dual(null), conic.Options{Tolerance: interiorTolerance})
	if err != nil || solution.X == nil {
		return nil, y
	}
	p.Work += solution.Work
	x := solution.X
	if solution.Status == conic.Unbounded {
		kernel.Scale(rayLength*(1+p.Ceiling()), x)
	} else {
		y = primal(null, solution.Multipliers[0])
	}
	for k := range pool.Triangles {
		pool.Triangles[k].Multiplier = significant(x[n+k])
	}
	for k := range pool.Cuts {
		cut := &pool.Cuts[k]
		cut.Multiplier = x[n+len(pool.Triangles)+k]
		if !cut.Equality {
			cut.Multiplier = significant(cut.Multiplier)
		}
	}
	return x[:n], y
}

// significant returns an inequality's multiplier, or 0 if only the barrier keeps it from that.
func significant(multiplier float64) float64 {
	if multiplier > interiorTolerance {
		return multiplier
	}
	return 0
}

// nullSpace returns orthonormal rows that span the null space of the equalities.
func (p *Program) nullSpace() kernel.Matrix {
	n := p.Order()
	z := kernel.NewMatrix(n, n)
	if p.Equalities.Rows == 0 {
		addToDiagonal(z, 1)
		return z
	}
	kernel.MulTransA(1, p.Equalities, p.Equalities, 0, z)
	if !kernel.SymmetricEigen(z, make([]float64, n), z, make([]float64, kernel.EigenWork(n))) {
		return kernel.Matrix{}
	}
	return z.View(0, 0, n-p.Equalities.Rows, n)
}

// dual returns the conic problem over y, then the triangles' multipliers, then the cuts'.
func (pool *Pool) dual(null kernel.Matrix) *conic.Problem {
	p := pool.program
	n := p.Order()
	form := kernel.NewMatrix(p.Extent(), p.Extent())
	half := kernel.NewMatrix(null.Rows, n)
	reduced := kernel.NewMatrix(null.Rows, null.Rows)
	slack := make([]conic.Affine, conic.TriangleIndex(null.Rows, 0))
	var signs []conic.Affine
	var cost []float64
	// flush passes the entries of the reduced form to use, and clears the form.
	flush := func(use func(row *conic.Affine, coef float64)) {
		kernel.Mul(1, null, p.fold(form), 0, half)
		kernel.MulTransB(1, half, null, 0, reduced)
		for i := range reduced.Rows {
			for j, coef := range reduced.Row(i)[:i+1] {
				if coef != 0 {
					use(&slack[conic.TriangleIndex(i, j)], coef)
				}
			}
		}
		form.Zero()
		p.Work += int64(200 + n*n*(2+n/20))
	}
	addVariable := func(price float64, free bool) {
		variable := len(cost)
		cost = append(cost, price)
		flush(func(row *conic.Affine, coef float64) {
			row.Terms = append(row.Terms, conic.Term{Var: variable, Coef: coef})
		})
		if !free {
			signs = append(signs, conic.Affine{Terms: []conic.Term{{Var: variable, Coef: 1}}})
		}
	}

	p.CopyObjective(form)
	flush(func(row *conic.Affine, coef float64) { row.Constant = coef })
	for i := range n {
		form.Set(i, i, 1)
		addVariable(1, p.Unit(i))
	}
	for _, t := range pool.Triangles {
		t.AddTo(form, -1)
		addVariable(0, false)
	}
	for k := range pool.Cuts {
		pool.Cuts[k].AddTo(form.Data, -1)
		addVariable(0, pool.Cuts[k].Equality)
	}
	constraints := []conic.Constraint{{Cone: conic.Semidefinite, Rows: slack}}
	if len(signs) > 0 {
		constraints = append(constraints, conic.Constraint{Cone: conic.Nonnegative, Rows: signs})
	}
	return &conic.Problem{Cost: cost, Constraints: constraints}
}

// primal returns ZᵀMZ for the multipliers M of the semidefinite constraint.
func primal(null kernel.Matrix, multipliers []float64) kernel.Matrix {
	m := kernel.NewMatrix(null.Rows, null.Rows)
	half := kernel.NewMatrix(null.Rows, null.Cols)
	y := kernel.NewMatrix(null.Cols, null.Cols)
	for i := range m.Rows {
		for j := range m.Cols {
			m.Set(i, j, multipliers[conic.TriangleIndex(i, j)])
		}
	}
	kernel.Mul(1, m, null, 0, half)
	kernel.MulTransA(1, null, half, 0, y)
	return y
}
