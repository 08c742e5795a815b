package relax

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/relax/internal/conicform"
)

// A Solution is a solved relaxation, in which a matrix X stands for xxᵀ.
type Solution struct {
	// Status is what the conic solver made of the relaxation. Only Bound is proved.
	Status conic.Status
	// Bound is a lower bound on the problem's minimum, or an upper bound on its maximum. It is
	// computed from multipliers with rounding allowed for, and holds whatever the status.
	// For a minimum it is +Inf if the box is proved to hold no feasible point, and −Inf if nothing is
	// proved; for a maximum the signs are the other way round. Nothing is proved with a penalty,
	// and often nothing where an unbounded variable is not held by a strictly convex term.
	Bound float64
	// Work is the effort spent, in ticks of about a nanosecond.
	Work int64

	// Point is the relaxation's x. It is nil, and the fields below mean nothing, if the solver has
	// none, as when the relaxation is infeasible, unbounded or too costly.
	Point []float64
	// Value is the objective at (x, X), without the penalty.
	Value float64
	// Trace is tr(X − xxᵀ), in the settings' units. Where it vanishes, Point meets the problem's rows.
	Trace float64
	// Excess has X[j][j] − x[j]² for each variable, which is 0 for one that is not lifted.
	Excess []float64
	// Multipliers has one entry for each row, for the Lagrangian objective + Σ multiplier·(body − side).
	Multipliers []float64
	// InducedBasis is set by [SolveSDP]. It holds the eigenvectors of the Lagrangian's Hessian, and
	// the parabolic relaxation in this basis is as strong as the semidefinite one.
	InducedBasis Basis
}

// SolveSDP solves the semidefinite relaxation X ⪰ xxᵀ of p, with one cone for each connected block
// of the graph of products.
//
// It drops integrality, and adds X[i][i] = x[i] for each binary in a product and the secants and
// McCormick rows of the products that occur. Fixed variables are substituted out, and variables in
// no product are not lifted. The error is for bad input; the end of ctx is a status.
func SolveSDP(ctx context.Context, p *instances.Problem, settings Settings) (*Solution, error) {
	return solveRelaxation(ctx, p, settings, conicform.Semidefinite)
}

// SolveParabolic solves the parabolic relaxation of p: for all vectors wᵢ and wⱼ of a basis,
//
//	(wᵢ ± wⱼ)ᵀX(wᵢ ± wⱼ) ≥ ((wᵢ ± wⱼ)ᵀx)².
//
// In the standard basis only the products that occur need rows, so a sparse problem stays sparse.
// In all else it is like [SolveSDP].
func SolveParabolic(ctx context.Context, p *instances.Problem, settings Settings) (*Solution, error) {
	return solveRelaxation(ctx, p, settings, conicform.Parabolic)
}

func solveRelaxation(ctx context.Context, p *instances.Problem, settings Settings,
	solve func(context.Context, conicform.Spec) *conicform.Result,
) (*Solution, error) {
	spec, err := settings.spec(p)
	if err != nil {
		return nil, err
	}
	result := solve(ctx, spec)
	s := &Solution{
		Status: result.Status, Bound: result.Bound, Work: result.Work,
		Point: result.Point, Value: result.Value, Trace: result.Trace, Multipliers: result.Multipliers,
	}
	if s.Point != nil {
		s.Excess = make([]float64, len(s.Point))
	}
	for _, residual := range result.Residuals {
		if residual.I == residual.J {
			s.Excess[residual.I] = residual.Coef
		}
	}
	for _, block := range result.Blocks {
		if basis, ok := block.InducedBasis(settings.Units); ok {
			n := len(basis.Variables)
			vectors := mat.DenseCopyOf(mat.NewDense(n, n, basis.Vectors.Data).T())
			s.InducedBasis = append(s.InducedBasis, BasisBlock{slices.Clone(basis.Variables), vectors})
		}
	}
	if p.Maximize {
		s.Bound, s.Value = -s.Bound, -s.Value
		for i := range s.Multipliers {
			s.Multipliers[i] = -s.Multipliers[i]
		}
	}
	return s, nil
}
