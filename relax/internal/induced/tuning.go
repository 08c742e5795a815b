package induced

// What the bounder declines.
const (
	// mostVariables keeps the dense matrices of a worker within a few hundred megabytes.
	mostVariables = 1500
	// Beyond farthest, products on a box leave no digits for a bound.
	farthest = 1e9
	// largestCoefficient keeps sums of squares finite.
	largestCoefficient = 1e100
)

// The policy. A share of "the node" is one of the ticks that it has spent so far. The values were
// chosen by the ticks that they take on random and published problems of 20 to 250 variables.
const (
	// An inherited basis serves another split if its compact bound, after compactPasses, closes
	// freshShare of the gap. Less than that, and a new SDP is cheaper than the nodes it saves.
	compactPasses = 24
	freshShare    = 0.5
	// With more than mostReused variables, one split never does.
	mostReused = 500

	// coldSteps take a random V near enough to the plain optimum for rounding it.
	coldSteps = 24
	// A plain SDP takes rounds of plainSteps until its errors are within plainAccuracy of the gap.
	plainSteps      = 12
	plainAccuracy   = 0.05
	mostPlainRounds = 8
	// certifyAccuracy is the share of the gap that a certificate may give away to save factorisations.
	certifyAccuracy = 0.02

	// Cuts get a trial of trialShare of a plain subtree's ticks, if that is leastTrial times the
	// node, and so enough for a stage. A plain subtree considers one every reviewEvery levels.
	trialShare  = 0.3
	leastTrial  = 3.0
	reviewEvery = 8
	// These fit the estimates of a subtree's ticks. Cuts that leave the whole plain gap open would
	// need levelsPerGap levels of splits.
	treeFactor   = 2.0
	treeOrder    = 45.0
	levelsPerGap = 27.0

	// A sweep may take these multiples of the node: in place of splitting a plain one, in place of
	// splitting one with cuts, and in place of its further stages.
	plainSweepShare = 5.0
	lastSweepShare  = 2.0
	earlySweepShare = 0.6
	// sweepSpacing is how much the node grows between estimates, which bounds their share of it.
	sweepSpacing = 1.5
	// overrun is how far a sweep may exceed its allowance, since estimates are rough.
	overrun = 3.0
	// The plain Lagrangian's share of a sweep is plainShare times the share of the gap that the cuts
	// leave, and at most mostPlainShare.
	plainShare     = 0.7
	mostPlainShare = 0.1

	// Idle workers get a part of a sweep from leastSharedWork ticks, and of an SDP from patience.
	// Shorter ones are over before a split would pay.
	leastSharedWork = 1e8
	patience        = 3e8

	// A stage is one separation and stageRounds rounds. Many short rounds beat few accurate ones.
	stageRounds = 3
	roundSteps  = 8
	mostStages  = 80
	// leastViolation is the multiplier that a new cut must earn in its first round.
	leastViolation = 0.015
	// Stages go on while the gap would close within a horizon. The long one is for fresh cuts, and
	// for a node whose split brought less than splitStages stages do.
	shortHorizon = 6.0
	longHorizon  = 22.0
	splitStages  = 4.0
	// They also go on while the certificate loses lossRatio times the gap, which is then unknown.
	lossRatio = 8.0
	// gainShare of the gain is the least that the rate is taken to be, as the value is noisy.
	gainShare = 0.2
	// reachStages is the sum of the rates to come, in units of the last.
	reachStages = 3.0
	// interiorRounds limits the interior-point solves of a node, with separation between them.
	interiorRounds = 3

	// The penalty moves by penaltyStep when loss over gain leaves [raiseRatio, lowerRatio].
	// Once the value has passed the target by polishMargin gains only the loss is in the way, and
	// polishRatio is the upper end.
	penaltyStep  = 1.4
	raiseRatio   = 1.5
	lowerRatio   = 25.0
	polishRatio  = 3.0
	polishMargin = 0.3
	leastPenalty = 0.02
	mostPenalty  = 1e4
	// It rises by hurryStep, and the node goes on for up to hurryStages, while the loss is below
	// hurryLoss of the gap and hurryRatio of the gain, and the rate above steadyShare of the gain.
	// Violations are tiny where rows confine the variables to a corner of the box.
	hurryStep   = 2.0
	hurryStages = 15
	hurryLoss   = 0.3
	hurryRatio  = 3.0
	steadyShare = 0.3

	// These are lengths of noise in V: when the first cuts come, and for a unit of relative shift.
	cutShake   = 0.1
	shakeShare = 0.3
	mostShake  = 0.2

	// After mostIdle SDPs in a row that each close less than idleShare of the gap, the LP should help.
	idleShare = 0.001
	mostIdle  = 6

	// Below the root, one SDP in so many starts the heuristics, from the best of some roundings.
	suggestEvery      = 16
	plainSuggestEvery = 64
	roundings         = 8

	// narrowShift of the gap is given up to make the Lagrangian's level set an ellipsoid.
	narrowShift = 0.5
	// A variable with less than narrowShare of the widest interval left is split less. In the node's
	// frame it looks as wide as any, and would otherwise be split for ever.
	narrowShare = 0.03
	// weightPower favours heavy slots in splits. Without weights, trees are five times as large.
	weightPower = 1.5
)
