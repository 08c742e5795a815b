package simplex_test

import (
	"context"
	"fmt"
	"math"

	"github.com/parabolic/parabolic/conic/simplex"
)

// Maximise x + 2y over the unit square with x + y ≤ 1.5, then cut the optimum off and solve again.
func Example() {
	both := []int32{0, 1}
	s := simplex.New([]float64{-1, -2}, []float64{0, 0}, []float64{1, 1}, []simplex.Row{
		{Columns: both, Values: []float64{1, 1}, Lower: math.Inf(-1), Upper: 1.5},
	})
	fmt.Println(s.Solve(context.Background(), simplex.Limits{}), s.Values(), s.Multipliers())

	s.AddRows(simplex.Row{Columns: both, Values: []float64{1, -1}, Lower: 0, Upper: math.Inf(1)})
	fmt.Println(s.Solve(context.Background(), simplex.Limits{}), s.Values(), s.Multipliers())
	// Output:
	// optimal [0.5 1] [-1]
	// optimal [0.75 0.75] [-1.5 0.5]
}
