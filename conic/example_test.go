package conic_test

import (
	"context"
	"fmt"
	"log"

	"github.com/parabolic/parabolic/conic"
)

// The largest eigenvalue of a symmetric matrix M is the least t with t·I − M ⪰ 0.
func ExampleSolve() {
	t := []conic.Term{{Var: 0, Coef: 1}}
	problem := &conic.Problem{
		Cost: []float64{1},
		Constraints: []conic.Constraint{{Cone: conic.Semidefinite, Rows: []conic.Affine{
			{Constant: -2, Terms: t},
			{Constant: -1}, {Constant: -2, Terms: t},
		}}},
	}
	solution, err := conic.Solve(context.Background(), problem, conic.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.4f\n", solution.Status, solution.X[0])
	fmt.Printf("projector onto the eigenvector: %.4f\n", solution.Multipliers[0])
	// Output:
	// optimal 3.0000
	// projector onto the eigenvector: [0.5000 0.5000 0.5000]
}
