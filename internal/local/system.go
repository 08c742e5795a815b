package local

import (
	"context"
	"slices"
)

// A linearSystem solves the Newton equations of a program,
//
//	[ H + diag(primal)       Jᵀ      ] [Δx]
//	[        J          −diag(dual)  ] [Δy] = right-hand side,
//
// where J is the Jacobian of the constraints, H = Σₖ multiplierₖ·∇²functionₖ and dual > 0.
type linearSystem interface {
	// load sets everything but the primal diagonal. The slices must not change until the last solve.
	load(multipliers, jacobian, dual []float64)
	// factor reports whether H + diag(primal) + Jᵀ·diag(dual)⁻¹·J is positive definite.
	factor(ctx context.Context, primal []float64) bool
	// solve overwrites the right-hand side with (Δx, Δy).
	solve(b []float64)
	// ticks returns the work of a factor, and of a load with a solve.
	ticks() (factor, rest int64)
}

// sparseOverhead is about the least work that the sparse factorisation spends on an entry or a
// column. A dense one that is cheaper than that is taken without analysing the pattern.
const sparseOverhead = 25

// analysisTicks is the work of ordering and laying out the sparse factor, for each entry or column.
const analysisTicks = 250

// A systemChooser picks the cheaper factorisation, and keeps the last one while the pattern is the same.
type systemChooser struct {
	chosen      linearSystem
	dense       denseSystem // kept for its memory
	pattern     []int32     // of the program for which it has chosen
	nextPattern []int32
}

// choose sets chosen for a program, and returns the work that this took.
func (c *systemChooser) choose(p *program) (work int64) {
	c.nextPattern = p.appendPattern(c.nextPattern[:0])
	if slices.Equal(c.pattern, c.nextPattern) {
		return 0
	}
	c.pattern, c.nextPattern = c.nextPattern, c.pattern
	size := int64(len(p.original) + len(p.functions) + len(p.columns) + len(p.products))
	c.dense.program = p
	factor, rest := c.dense.ticks()
	if factor+rest > sparseOverhead*size {
		work = analysisTicks * size
		c.chosen = newSparseSystem(p)
		if sparseFactor, sparseRest := c.chosen.ticks(); sparseFactor+sparseRest < factor+rest {
			return work
		}
	}
	c.dense.allocate()
	c.chosen = &c.dense
	return work
}
