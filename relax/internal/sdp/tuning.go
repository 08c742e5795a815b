package sdp

const (
	// linearShare keeps the scale of a nearly linear objective from vanishing.
	linearShare = 0.05
	// mostDrift is the relative rounding error from which an equality is not trusted to be exact.
	mostDrift = 1e-9
	// mostInverseError is the relative error of an inverse from which it is not used.
	mostInverseError = 1e-3

	// longRow is the number of terms from which a derived quantity is cheaper than the terms.
	longRow = 8
	// denseRatio is how many dense coefficients cost as much as a sparse one.
	denseRatio = 10

	// mostRowWeight is the norm of a long quadratic row. It outweighs a triangle, which has many peers.
	mostRowWeight = 5.0

	// rowCutsPerSlot limits the products of rows and bounds in one separation. More only slow the solver down.
	rowCutsPerSlot = 4.0
	// mcCormickPerSlot is that limit for McCormick cuts.
	mcCormickPerSlot = 3.0
	// trianglesPerSlot is that limit for the other triangles.
	trianglesPerSlot = 6.0
	// poolGrowth lets McCormick cuts double the pool in two separations, as a simplex needs nearly all.
	poolGrowth = 0.5

	// firstStride is the factor by which the search for a shift first steps, since the last shift is seldom far off.
	firstStride = 1.3
	// longestStride caps that factor, which is squared at each step until the best shift is bracketed.
	longestStride = 1000.0
	// shiftAccuracy is the ratio of the bracket's ends at which bisection stops.
	shiftAccuracy = 1.15
	// mostShifts limits the factorisations of one search.
	mostShifts = 24

	// interiorTolerance is well below the default gap, even where the objective nearly cancels.
	interiorTolerance = 1e-9
	// rayLength is how many times the objective's range a proof of infeasibility is made to show.
	rayLength = 100.0
)
