package compact

import (
	"math"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// The Lagrangian is (z₁ − 3)² + z₂², on [−1, 1]².
func TestMinimize(t *testing.T) {
	sum := instances.Quadratic{Linear: []instances.Term{{Var: 0, Coef: 1}, {Var: 1, Coef: 1}}}
	for name, test := range map[string]struct {
		rows    []instances.Row
		minimum float64
	}{
		"box":        {nil, 4},
		"slack row":  {[]instances.Row{{Body: sum, Lower: math.Inf(-1), Upper: 1.5}}, 4},
		"inequality": {[]instances.Row{{Body: sum, Lower: math.Inf(-1), Upper: 0.5}}, 4.25},
		"equality":   {[]instances.Row{{Body: sum, Lower: 1.75, Upper: 1.75}}, 4.5625},
	} {
		box := []instances.Variable{{Lower: -1, Upper: 1}, {Lower: -1, Upper: 1}}
		problem := &instances.Problem{Variables: box, Rows: test.rows}
		var p sdp.Program
		p.Set(problem, node.NewDomain(problem))
		l := sdp.Lagrangian{H: kernel.Matrix{Rows: 3, Cols: 3, Stride: 3, Data: []float64{9, -3, 0, -3, 1, 0, 0, 0, 1}}}
		for _, passes := range []int{checkEvery, 400} {
			bound := new(Solver).Minimize(&p, &l, []float64{1, -1, 1}, test.minimum, passes)
			if bound > test.minimum+1e-12 || passes > checkEvery && bound < test.minimum-0.05 {
				t.Errorf("%s: the bound after %d passes is %v, and the minimum %v", name, passes, bound, test.minimum)
			}
		}
	}
}
