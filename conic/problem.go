package conic

import (
	"fmt"
	"math"

	"github.com/parabolic/parabolic/internal/scalar"
)

// A Problem minimises Costᵀx subject to its constraints. There is one variable for each entry of
// Cost, and it is free unless a constraint says otherwise.
type Problem struct {
	Cost        []float64
	Constraints []Constraint
}

// A Constraint requires the vector of its rows' values to lie in a cone.
type Constraint struct {
	Cone Cone
	Rows []Affine
}

// An Affine is a constant plus a sum of terms. Terms may repeat.
type Affine struct {
	Constant float64
	Terms    []Term
}

// A Term is Coef·x[Var].
type Term struct {
	Var  int
	Coef float64
}

// A Cone is a kind of closed convex cone. Its dimension is the number of rows in a constraint.
type Cone int

// The cones.
const (
	// Zero requires every row to be 0.
	Zero Cone = iota
	// Nonnegative requires every row to be at least 0.
	Nonnegative
	// SecondOrder requires the first row to be at least the Euclidean norm of the others.
	SecondOrder
	// Semidefinite requires a symmetric matrix to be positive semidefinite. The rows are the
	// entries of its lower triangle, unscaled, in the order of [TriangleIndex]. The multipliers are
	// the entries of a matrix in the same order, and the inner product is the trace of the product.
	Semidefinite
)

// TriangleIndex returns the row of a semidefinite constraint that holds entries (i, j) and (j, i).
// A matrix of order n has TriangleIndex(n, 0) rows.
func TriangleIndex(i, j int) int {
	i, j = max(i, j), min(i, j)
	return i*(i+1)/2 + j
}

// triangleOrder returns the order of the largest matrix whose triangle fits in that many rows.
func triangleOrder(rows int) int { return int(math.Sqrt(float64(8*rows+1))-1) / 2 }

// isTriangle reports whether that many rows are exactly the triangle of a matrix.
func isTriangle(rows int) bool { return TriangleIndex(triangleOrder(rows), 0) == rows }

func (p *Problem) validate() error {
	for j, cost := range p.Cost {
		if !scalar.Finite(cost) {
			return fmt.Errorf("conic: the cost of variable %d is %g", j, cost)
		}
	}
	for k, c := range p.Constraints {
		if err := c.validate(len(p.Cost)); err != nil {
			return fmt.Errorf("conic: constraint %d: %w", k, err)
		}
	}
	return nil
}

func (c Constraint) validate(variables int) error {
	if c.Cone < Zero || c.Cone > Semidefinite {
		return fmt.Errorf("there is no cone of kind %d", c.Cone)
	}
	if c.Cone == Semidefinite && !isTriangle(len(c.Rows)) {
		return fmt.Errorf("%d rows are not the triangle of a matrix", len(c.Rows))
	}
	for i, row := range c.Rows {
		if !scalar.Finite(row.Constant) {
			return fmt.Errorf("row %d: the constant is %g", i, row.Constant)
		}
		for _, t := range row.Terms {
			if t.Var < 0 || t.Var >= variables {
				return fmt.Errorf("row %d: there is no variable %d", i, t.Var)
			}
			if !scalar.Finite(t.Coef) {
				return fmt.Errorf("row %d: the coefficient of variable %d is %g", i, t.Var, t.Coef)
			}
		}
	}
	return nil
}
