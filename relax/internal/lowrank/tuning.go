package lowrank

const (
	// V has about rankFactor·√n columns, and at most mostRank. Cuts raise the rank of the optimal
	// Y above the √(2n) that suffices without them.
	cutRank   = 3.5
	plainRank = 1.3
	mostRank  = 64.0

	// firstPenalty suits an objective whose coefficients are about 1.
	firstPenalty = 0.5
	// penaltyMemory is the power of its parent's change of penalty that a node inherits.
	penaltyMemory = 0.5
	// diagonalWeight scales the penalty on the diagonal.
	diagonalWeight = 1.0

	// warmNoise lets an inherited V leave the subspace that it has settled in.
	warmNoise = 0.02

	// memory is the number of pairs in the quasi-Newton history.
	memory = 4
	// firstStep is the length of a step without history, in units of the estimated curvature.
	firstStep = 0.5
	// These weigh the parts of the estimated curvature.
	leastCurvature = 0.3
	loadWeight     = 0.2
	diagonalLoad   = 1.0
	noiseShare     = 0.2
	mostNoise      = 0.1
)
