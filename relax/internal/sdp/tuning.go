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

	// These limit the cuts of one separation, for each slot. More only slow the solver down.
	rowCutsPerSlot   = 4.0
	mcCormickPerSlot = 3.0
	trianglesPerSlot = 6.0
	// poolGrowth lets McCormick cuts double the pool in two separations, as a simplex needs nearly all.
	poolGrowth = 0.5

	// The search for a shift steps by a factor of firstStride, squared each time up to
	// longestStride, then bisects until the shift is known within a factor of shiftAccuracy.
	firstStride   = 1.3
	longestStride = 1000.0
	shiftAccuracy = 1.15
	mostShifts    = 24

	// interiorTolerance is well below the default gap, even where the objective nearly cancels.
	interiorTolerance = 1e-9
	// rayLength is how many times the objective's range a proof of infeasibility is made to show.
	rayLength = 100.0
)
