package implied

import (
	"context"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/simplexrow"
	"github.com/parabolic/parabolic/node"
)

const (
	// estimateWork is about 30 ms in the simplex method's ticks, since a user is waiting for the estimate.
	estimateWork = 30e6
	// estimateIterations keeps one linear program from taking far more than that.
	estimateIterations = 1000
)

// Estimate gives the marked variables of a normalized problem the bounds that the linear rows imply together, as
// x + y ≤ 1 and x − y ≤ 1 do for x. Propagation misses those, since it looks at one row at a time. On a large
// model some are left out.
//
// It is much quicker than [Box], but its bounds are only as exact as the simplex method. No proof may rest on them.
func Estimate(p *instances.Problem, box *node.Domain, marked []bool) {
	var rows []simplex.Row
	for _, row := range linearRows(p) {
		rows = append(rows, simplexrow.Of(row.Body.Linear, row.Lower, row.Upper))
	}
	lp := simplex.New(make([]float64, len(p.Variables)), box.Lower, box.Upper, rows)
	// push moves a bound of variable j to where direction·x[j] is least.
	push := func(j int, direction float64, bound *float64) {
		lp.SetCost(j, direction)
		if lp.Solve(context.Background(), simplex.Limits{Iterations: estimateIterations}) == simplex.Optimal {
			*bound = lp.Values()[j]
		}
		lp.SetCost(j, 0)
	}
	for j := range marked {
		if marked[j] && lp.Work() < estimateWork {
			push(j, 1, &box.Lower[j])
			push(j, -1, &box.Upper[j])
		}
	}
}
