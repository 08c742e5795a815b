package matrix_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/heuristics"
	"github.com/parabolic/parabolic/instances/matrix"
	"github.com/parabolic/parabolic/relax"
)

// Minimise tr(YᵀAY) + 2·tr(BᵀY) over 2×3 matrices with orthonormal rows. As YYᵀ = I, the minimum is
// tr(A) less twice the sum of the square roots of the eigenvalues of BBᵀ.
func Example_orthonormalRows() {
	A := mat.NewSymDense(2, []float64{1, 2, 2, -3})
	B := mat.NewDense(2, 3, []float64{1, 2, 0, -1, 3, 1})
	p := &matrix.Problem{N: 2, M: 3}
	for i := range p.N {
		for j := range p.N {
			p.Objective.Products = append(p.Objective.Products, matrix.Product{I: i, J: j, Coef: A.At(i, j)})
		}
		for c := range p.M {
			p.Objective.Linear = append(p.Objective.Linear, matrix.Entry{Row: i, Col: c, Coef: 2 * B.At(i, c)})
		}
	}
	for _, gram := range []struct {
		i, j  int
		value float64
	}{{0, 0, 1}, {1, 1, 1}, {0, 1, 0}} {
		body := matrix.Quadratic{Products: []matrix.Product{{I: gram.i, J: gram.j, Coef: 1}}}
		p.Constraints = append(p.Constraints, matrix.Constraint{Body: body, Lower: gram.value, Upper: gram.value})
	}

	ctx := context.Background()
	for _, r := range []relax.Relaxation{relax.Parabolic, relax.Induced} {
		fmt.Printf("%-12s%.3f\n", r, must(relax.SolveMatrix(ctx, p, r, relax.Settings{})).Bound)
	}
	fmt.Printf("Algorithm 1 %.3f\n", must(heuristics.PenalizeMatrix(ctx, p, nil, heuristics.PenaltyOptions{})).Objective)
	fmt.Printf("global      %.3f\n", must(bnb.Solve(ctx, must(p.Stacked()), bnb.Options{})).Objective)

	var gram mat.SymDense
	var eigen mat.EigenSym
	gram.SymOuterK(1, B)
	eigen.Factorize(&gram, true)
	values := eigen.Values(nil)
	fmt.Printf("eigenvalues %.3f\n", mat.Trace(A)-2*(math.Sqrt(values[0])+math.Sqrt(values[1])))
	// Output:
	// parabolic   -12.384
	// induced     -12.384
	// Algorithm 1 -12.384
	// global      -12.384
	// eigenvalues -12.384
}

// Find three sensors in the plane from their squared distances to anchors and to each other.
func Example_sensorLocalisation() {
	anchors := [][2]float64{{0, 0}, {4, 0}, {0, 4}, {4, 4}}
	p := &matrix.Problem{N: 3, M: 2}
	measure := func(body matrix.Quadratic, squared float64) {
		p.Constraints = append(p.Constraints, matrix.Constraint{Body: body, Lower: squared, Upper: squared})
	}
	toAnchor := func(i, anchor int, squared float64) {
		a := anchors[anchor]
		measure(matrix.Quadratic{
			Products: []matrix.Product{{I: i, J: i, Coef: 1}},
			Linear:   []matrix.Entry{{Row: i, Col: 0, Coef: -2 * a[0]}, {Row: i, Col: 1, Coef: -2 * a[1]}},
			Constant: a[0]*a[0] + a[1]*a[1],
		}, squared)
	}
	between := func(i, j int, squared float64) {
		measure(matrix.Quadratic{
			Products: []matrix.Product{{I: i, J: i, Coef: 1}, {I: i, J: j, Coef: -2}, {I: j, J: j, Coef: 1}},
		}, squared)
	}
	toAnchor(0, 0, 2)
	toAnchor(0, 1, 10)
	toAnchor(1, 1, 5)
	toAnchor(1, 3, 5)
	toAnchor(2, 2, 2)
	toAnchor(2, 3, 10)
	between(0, 1, 5)
	between(0, 2, 4)
	between(1, 2, 5)

	result := must(heuristics.PenalizeMatrix(context.Background(), p, nil, heuristics.PenaltyOptions{}))
	fmt.Printf("feasible: %v\n%.3f\n", result.Feasible, mat.Formatted(p.Unstack(result.Point)))
	// Output:
	// feasible: true
	// ⎡1.000  1.000⎤
	// ⎢3.000  2.000⎥
	// ⎣1.000  3.000⎦
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func ExampleStack() {
	fmt.Println(matrix.Stack(mat.NewDense(2, 3, []float64{1, 2, 3, 4, 5, 6})))
	// Output: [1 4 2 5 3 6]
}
