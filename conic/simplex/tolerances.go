package simplex

// Tolerances. All apply to the scaled problem, in which each row's largest entry is near 1.
const (
	// primalTolerance is the violation of a bound or row that counts as none.
	primalTolerance = 1e-8
	// dualTolerance is the wrong-signed dual that counts as none. Callers multiply it by the width
	// of a box when they derive a bound, so it is the tighter of the two.
	dualTolerance = 1e-9
	// loosestTolerance is as far as either is relaxed when roundoff keeps a solve from ending.
	loosestTolerance = 1e-6
	// harrisShare is the part of a tolerance that a ratio test may use up to find a larger pivot.
	// The rest is left for roundoff.
	harrisShare = 0.5
	// zeroPivot is the size below which an entry of the tableau is taken for noise.
	zeroPivot = 1e-9
	// smallPivot is the size below which a pivot is taken only if there is no other way on.
	smallPivot = 1e-6
	// driftLimit is the residual, relative to its terms, that calls for another refinement.
	driftLimit = 1e-11
	// hugeBound is the distance beyond which a bound is avoided as if it were infinite: a point
	// that far out has no digits left for primalTolerance.
	hugeBound = 1e8
)

// Effort.
const (
	// stallLimit is the number of degenerate pivots in a row after which a method perturbs.
	stallLimit = 15
	// perturbation is the size of that perturbation: far above the tolerances, so that it breaks
	// ties, and small enough that undoing it takes few pivots.
	perturbation = 1e-6
	// maxPasses bounds the alternations of the dual and the primal method in one solve.
	maxPasses = 16
	// strictPasses is how many of them run before the tolerances are relaxed.
	strictPasses = 6
	// maxFailures bounds the singular bases and inaccurate pivots in one solve.
	maxFailures = 50
	// baseSteps is the number of tries at a pivot that even the smallest program is allowed.
	baseSteps = 5000
	// stepsPerConstraint more are allowed for each row and column. Beyond that, a solve is cycling.
	stepsPerConstraint = 30
	// pollTicks is the work between two looks at the context, about a millisecond.
	pollTicks = 1 << 20
)

// Work is counted in ticks of about a nanosecond.
const (
	entryTicks      = 2 // handling one entry of the matrix
	constraintTicks = 4 // handling one constraint
)
