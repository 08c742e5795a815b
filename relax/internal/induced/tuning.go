package induced

const (
	mostVariables = 1500
	farthest      = 1e9
)

const (
	compactPasses    = 24
	freshShare       = 0.5
	leastSharedWork  = 2e7
	overrun          = 3.0
	typicalWindow    = 16
	idleShare        = 0.001
	mostIdle         = 6
	nodeHorizon      = 6.0
	rootHorizon      = 20.0
	coldSteps        = 30
	roundSteps       = 15
	stageRounds      = 4
	separateEvery    = 2
	leastViolation   = 0.005
	suggestEvery     = 16
	roundings        = 8
	rateMemory       = 0.0
	leastStages      = 1
	lossShare        = 0.5
	mostStages       = 60
	sweepShare       = 1.0
	lastSweepShare   = 3.0
	sweepSpacing     = 1.5
	raiseRatio       = 0.3
	lowerRatio       = 5.0
	penaltyStep      = 1.4
	narrowShift      = 0.5
	weightPower      = 1.0
	continuousWeight = 1.0
	productWeight    = 1.0
)
