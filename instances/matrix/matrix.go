// Package matrix is the model over a matrix variable Y, in which the rows of Y are vectors and
// every product is an inner product of two of them.
//
// Its relaxations lift only the matrix X of those inner products, however many columns Y has.
// [Problem.Stacked] turns it into an ordinary model, for a global solve.
package matrix

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/parabolic/parabolic/instances"
)

// A Problem optimises over a real N×M matrix Y.
type Problem struct {
	N, M        int
	Maximize    bool
	Objective   Quadratic
	Constraints []Constraint
}

// A Constraint requires Lower ≤ Body ≤ Upper. A side that does not apply is infinite.
type Constraint struct {
	Name         string
	Body         Quadratic
	Lower, Upper float64
}

// A Quadratic is the sum of a constant, entries of Y and inner products of its rows. Terms may repeat.
type Quadratic struct {
	Constant float64
	Linear   []Entry
	Products []Product
}

// An Entry is Coef·Y[Row][Col].
type Entry struct {
	Row, Col int
	Coef     float64
}

// A Product is Coef times the inner product of rows I and J of Y.
type Product struct {
	I, J int
	Coef float64
}

// maxEntries keeps a mistyped size from exhausting memory.
const maxEntries = 1e8

// Stacked returns the ordinary problem over the columns of Y, one after another: Y[i][c] is
// variable c·N + i, and is named "Y[i,c]". The error is for an invalid problem.
func (p *Problem) Stacked() (*instances.Problem, error) {
	switch {
	case p == nil:
		return nil, errors.New("the problem is nil")
	case p.N < 1 || p.M < 1 || float64(p.N)*float64(p.M) > maxEntries:
		return nil, fmt.Errorf("the matrix is %d×%d: want from 1 to %g entries", p.N, p.M, maxEntries)
	}
	stacked := &instances.Problem{Maximize: p.Maximize}
	for j := range p.N * p.M {
		name := fmt.Sprintf("Y[%d,%d]", j%p.N, j/p.N)
		stacked.Variables = append(stacked.Variables, instances.Variable{Name: name, Lower: math.Inf(-1), Upper: math.Inf(1)})
	}
	var err error
	if stacked.Objective, err = p.stack(p.Objective); err != nil {
		return nil, fmt.Errorf("objective: %w", err)
	}
	for k, c := range p.Constraints {
		body, err := p.stack(c.Body)
		if err != nil {
			return nil, fmt.Errorf("constraint %d %q: %w", k, c.Name, err)
		}
		stacked.Rows = append(stacked.Rows, instances.Row{Name: c.Name, Body: body, Lower: c.Lower, Upper: c.Upper})
	}
	if err := stacked.Validate(); err != nil {
		return nil, err
	}
	return stacked, nil
}

func (p *Problem) stack(q Quadratic) (instances.Quadratic, error) {
	stacked := instances.Quadratic{Constant: q.Constant}
	for _, e := range q.Linear {
		if e.Row < 0 || e.Row >= p.N || e.Col < 0 || e.Col >= p.M {
			return stacked, fmt.Errorf("a %d×%d matrix has no entry (%d, %d)", p.N, p.M, e.Row, e.Col)
		}
		stacked.Linear = append(stacked.Linear, instances.Term{Var: e.Col*p.N + e.Row, Coef: e.Coef})
	}
	for _, t := range q.Products {
		if min(t.I, t.J) < 0 || max(t.I, t.J) >= p.N {
			return stacked, fmt.Errorf("a %d×%d matrix has no pair of rows %d and %d", p.N, p.M, t.I, t.J)
		}
		for c := range p.M {
			stacked.Products = append(stacked.Products, instances.Product{I: c*p.N + t.I, J: c*p.N + t.J, Coef: t.Coef})
		}
	}
	return stacked, nil
}

// Stack returns the point of the stacked problem that stands for y.
func Stack(y mat.Matrix) []float64 {
	return mat.DenseCopyOf(y.T()).RawMatrix().Data
}

// Unstack returns the matrix that a point of the stacked problem stands for, or nil if x is no such point.
func (p *Problem) Unstack(x []float64) *mat.Dense {
	if p.N < 1 || p.M < 1 || len(x) != p.N*p.M {
		return nil
	}
	return mat.DenseCopyOf(mat.NewDense(p.M, p.N, x).T())
}
