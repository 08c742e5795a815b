package lowrank

// The width of V.
const (
	// plainRank times √n columns are enough for an SDP without cuts.
	plainRank = 1.3
	// cutRank is larger, since cuts raise the rank of the optimal Y, and a V that is too thin for it
	// stalls the certificate.
	cutRank = 3.5
	// mostRank caps the columns, and so the cost of an evaluation.
	mostRank = 64.0
)

// The penalty.
const (
	// firstPenalty suits an objective whose coefficients are about 1.
	firstPenalty = 0.6
	// penaltyMemory is the power of its parent's change of penalty that a node inherits.
	penaltyMemory = 0.6
	// diagonalWeight scales the penalty on the diagonal.
	diagonalWeight = 1.5
)

// The noise that lets V leave a subspace in which it has settled.
const (
	// warmNoise is added to an inherited V.
	warmNoise = 0.02
	// noiseShare times the mean violation is added before each iteration.
	noiseShare = 0.2
	// mostNoise caps that.
	mostNoise = 0.1
)

// The descent.
const (
	// memory is the number of pairs in the quasi-Newton history. A short iteration fills no more.
	memory = 5
	// firstStep is the length of a step without history, in units of the estimated curvature.
	firstStep = 0.5
	// leastSlope is the share of the value below which a slope is lost in rounding error.
	leastSlope = 1e-15
	// sufficientDecrease is the share of the slope's promise that a step must keep, as in Armijo's rule.
	sufficientDecrease = 1e-4
	// mostBacktracks limits the evaluations of one line search.
	mostBacktracks = 8

	// leastCurvature weighs the objective's part of the estimated curvature.
	leastCurvature = 0.3
	// loadWeight weighs the cuts' part.
	loadWeight = 0.2
	// diagonalLoad weighs the part of the penalty on the diagonal.
	diagonalLoad = 0.6
)
