package lowrank

const (
	// V has about rankFactor·√n columns, and at most mostRank. Cuts raise the rank of the optimal
	// Y above the √(2n) that suffices without them.
	rankFactor = 2.3
	mostRank   = 48.0

	// firstPenalty suits an objective whose coefficients are about 1.
	firstPenalty = 0.5
	// penaltyMemory is the power of its parent's change of penalty that a node inherits.
	penaltyMemory = 0.5
	// equalityWeight·√n times the penalty is that of the equalities: √n is the norm of the objective.
	equalityWeight = 4.0

	// warmNoise lets an inherited V leave the subspace that it has settled in.
	warmNoise = 0.02
	// leastSpare does the same for the spare column.
	leastSpare = 0.03

	// memory is the number of pairs in the quasi-Newton history.
	memory = 4
	// firstStep is the length of a step without history, in units of the estimated curvature.
	firstStep = 0.5
	// These weigh the parts of the estimated curvature.
	leastCurvature = 0.3
	loadWeight     = 0.2
	equalityLoad   = 1.0
)
