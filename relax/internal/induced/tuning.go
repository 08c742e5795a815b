package induced

const (
	mostVariables = 1500
	farthest      = 1e9
)

const (
	compactPasses     = 24
	freshShare        = 0.5
	leastSharedWork   = 2e7
	overrun           = 3.0
	idleShare         = 0.001
	mostIdle          = 6
	nodeHorizon       = 6.0
	rootHorizon       = 20.0
	coldSteps         = 24
	roundSteps        = 15
	stageRounds       = 4
	separateEvery     = 2
	leastViolation    = 0.015
	suggestEvery      = 16
	roundings         = 8
	leastStages       = 1
	lossShare         = 8.0
	mostStages        = 60
	sweepShare        = 0.6
	lastSweepShare    = 2.0
	sweepSpacing      = 1.5
	raiseRatio        = 0.7
	lowerRatio        = 10.0
	penaltyStep       = 1.4
	leastPenalty      = 0.1
	shakeShare        = 0.3
	mostShake         = 0.2
	narrowShift       = 0.5
	weightPower       = 2.0
	reviewEvery       = 8
	trialShare        = 0.3
	leastTrial        = 3.0
	levelsPerGap      = 27.0
	plainSteps        = 12
	mostPlainRounds   = 8
	plainAccuracy     = 0.05
	plainSuggestEvery = 64
	plainSweepShare   = 5.0
	treeFactor        = 2.0
	treeOrder         = 45.0
	cutShake          = 0.1
	reachStages       = 3.0
	interiorShare     = 1.0
	patience          = 1e8
	riseShare         = 0.0
	gapShare          = 1.0
	gainShare         = 0.2
	mostPenalty       = 1e4
	interiorRounds    = 3
	polishReach       = 0.0
	polishRatio       = 1.0
	hurryStep         = 2.0
	hurryLoss         = 0.3
	steadyShare       = 0.3
	hurryRatio        = 3.0
	hurryStages       = 15
	certifyAccuracy   = 0.02
	plainShare        = 0.7
	mostPlainShare    = 0.1
	cutFactor         = 1.0
)
