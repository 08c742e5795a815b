package command

import (
	"iter"
	"math"

	"github.com/parabolic/parabolic/instances"
)

// userVariables yields the variables that the user wrote, which leaves helpers out.
func userVariables(p *instances.Problem) iter.Seq2[int, instances.Variable] {
	return func(yield func(int, instances.Variable) bool) {
		for j, v := range p.Variables {
			if v.Definition == nil && !yield(j, v) {
				return
			}
		}
	}
}

// worstValue is the objective without a point, and the bound that proves a problem infeasible.
func worstValue(p *instances.Problem) float64 {
	if p.Maximize {
		return math.Inf(-1)
	}
	return math.Inf(1)
}

// isBetter reports whether one value of the objective is better than another.
func isBetter(p *instances.Problem, value, other float64) bool {
	if p.Maximize {
		return value > other
	}
	return value < other
}

// isStronger reports whether one bound on the objective says more than another.
func isStronger(p *instances.Problem, bound, other float64) bool { return isBetter(p, other, bound) }
