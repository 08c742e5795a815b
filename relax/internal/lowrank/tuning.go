package lowrank

const (
	// V has these multiples of √n columns, and at most mostRank. Cuts raise the rank of the optimal
	// Y, and a V that is too thin for it stalls the certificate.
	plainRank = 1.3
	cutRank   = 3.5
	mostRank  = 64.0

	// firstPenalty suits an objective whose coefficients are about 1.
	firstPenalty = 0.6
	// penaltyMemory is the power of its parent's change of penalty that a node inherits.
	penaltyMemory = 0.6
	// diagonalWeight scales the penalty on the diagonal.
	diagonalWeight = 1.5

	// warmNoise lets an inherited V leave the subspace that it has settled in. So does noise of
	// noiseShare times the mean violation before each round, up to mostNoise.
	warmNoise  = 0.02
	noiseShare = 0.2
	mostNoise  = 0.1

	// memory is the number of pairs in the quasi-Newton history. A short round fills no more.
	memory = 5
	// firstStep is the length of a step without history, in units of the estimated curvature.
	firstStep = 0.5
	// These weigh the parts of the estimated curvature: the objective's, the cuts' and the diagonal's.
	leastCurvature = 0.3
	loadWeight     = 0.2
	diagonalLoad   = 0.6
)
