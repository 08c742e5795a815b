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

// The rest is the policy. A share of "the node" is one of the ticks that it has spent so far. The values
// were chosen by the ticks that they take on random and published problems of 20 to 250 variables.

// Reusing an inherited basis.
const (
	// compactPasses limits the coordinate descent of a compact bound.
	compactPasses = 24
	// freshShare of the gap must be closed by the compact bound for the basis to serve another split.
	// Less than that, and a new SDP is cheaper than the nodes it saves.
	freshShare = 0.5
	// With more than mostReused variables, one split never closes that much.
	mostReused = 500
)

// The plain SDP.
const (
	// coldSteps take a random V near enough to the plain optimum for rounding it.
	coldSteps = 24
	// plainSteps is the number of quasi-Newton steps in an iteration.
	plainSteps = 12
	// plainAccuracy is the share of the gap within which the SDP's errors are good enough.
	plainAccuracy = 0.05
	// mostPlainIterations ends an SDP that does not get there.
	mostPlainIterations = 8
	// certifyAccuracy is the share of the gap that any certificate may give away to save factorisations.
	certifyAccuracy = 0.02
)

// The choice between plain SDPs and cuts.
const (
	// trialShare of a plain subtree's ticks may go to a trial of cuts.
	trialShare = 0.3
	// leastTrial times the node is enough for a round of cuts. A shorter trial is not begun.
	leastTrial = 3.0
	// A plain subtree considers a trial every compareEvery levels.
	compareEvery = 8
	// treeFactor fits the estimate of a subtree's ticks to those that were measured.
	treeFactor = 2.0
	// treeOrder fits how fast splits shorten the sweeps of a subtree with so many variables.
	treeOrder = 45.0
	// Cuts that leave the whole plain gap open would need levelsPerGap levels of splits.
	levelsPerGap = 27.0
)

// Sweeps.
const (
	// plainSweepShare times the node may go to a sweep in place of splitting a plain node.
	plainSweepShare = 5.0
	// lastSweepShare is that multiple in place of splitting a node with cuts.
	lastSweepShare = 2.0
	// earlySweepShare is that multiple in place of further rounds of cuts.
	earlySweepShare = 0.6
	// sweepSpacing is how much the node grows between estimates, which bounds their share of it.
	sweepSpacing = 1.5
	// overrun is how far a sweep may exceed its allowance, since estimates are rough.
	overrun = 3.0
	// plainShare, times the share of the gap that the cuts leave, is the plain Lagrangian's share of a sweep.
	plainShare = 0.7
	// mostPlainShare caps that, since it costs some of the bound.
	mostPlainShare = 0.1
)

// Sharing a node with idle workers. Work that is shorter than this is over before a split would pay.
const (
	// leastSharedWork is the ticks from which they get a part of a sweep.
	leastSharedWork = 1e8
	// patience is the ticks after which an SDP stops for their sake.
	patience = 3e8
)

// Rounds of cuts.
const (
	// cutRoundIterations follow each separation.
	cutRoundIterations = 3
	// iterationSteps is small, since many short iterations beat few accurate ones.
	iterationSteps = 8
	// mostCutRounds ends an SDP whatever its progress.
	mostCutRounds = 80
	// leastViolation is the multiplier that a new cut must earn in its first iteration.
	leastViolation = 0.015
	// Rounds go on while the gap would close within shortHorizon of them.
	shortHorizon = 6.0
	// longHorizon takes its place for fresh cuts, and for a node whose split brought little.
	longHorizon = 22.0
	// A split has brought little if splitCutRounds rounds bring more.
	splitCutRounds = 4.0
	// Rounds also go on while the certificate loses lossRatio times the gap, which is then unknown.
	lossRatio = 8.0
	// gainShare of the gain is the least that the rate is taken to be, as the value is noisy.
	gainShare = 0.2
	// ratesToCome is the sum of the rates to come, in units of the last.
	ratesToCome = 3.0
	// interiorCutRounds limits the interior-point solves of a node, with separation between them.
	interiorCutRounds = 3
)

// The penalty of the augmented Lagrangian, which follows the ratio of loss to gain.
const (
	// penaltyStep is the factor by which it moves after a round.
	penaltyStep = 1.4
	// Below raiseRatio it rises.
	raiseRatio = 1.5
	// Above lowerRatio it falls.
	lowerRatio = 25.0
	// Once the value has passed the target by closingMargin gains, only the loss is in the way.
	closingMargin = 0.3
	// closingRatio then takes the place of lowerRatio.
	closingRatio = 3.0
	// leastPenalty keeps the multipliers moving.
	leastPenalty = 0.02
	// mostPenalty keeps the descent from stalling.
	mostPenalty = 1e4
)

// Steady progress, which is met where rows confine the variables to a corner of the box, so that
// violations are tiny.
const (
	// Progress is steady only while the loss is below steadyLoss of the gap.
	steadyLoss = 0.3
	// The loss must also be below steadyRatio times the gain.
	steadyRatio = 3.0
	// The rate must be above steadyShare of the gain.
	steadyShare = 0.3
	// steadyStep is the factor by which the penalty then rises.
	steadyStep = 2.0
	// steadyCutRounds is the number of rounds for which the node then goes on.
	steadyCutRounds = 15
)

// The lengths of noise in V.
const (
	// cutNoise is added when the first cuts come, which need a higher rank.
	cutNoise = 0.1
	// shiftNoise is added for each unit of the certificate's relative shift.
	shiftNoise = 0.3
	// mostNoise caps that.
	mostNoise = 0.2
)

// Giving up.
const (
	// An SDP that closes less than fruitlessShare of the gap is fruitless.
	fruitlessShare = 0.001
	// After mostFruitless of them in a row, the standard basis should help.
	mostFruitless = 6
)

// Starting the heuristics.
const (
	// Below the root, one SDP with cuts in suggestEvery does so.
	suggestEvery = 16
	// plainSuggestEvery is larger, since plain SDPs are cheaper.
	plainSuggestEvery = 64
	// roundings is the number of random roundings of which they get the best.
	roundings = 8
)

// Narrowing and splitting.
const (
	// narrowShift of the gap is given up to make the Lagrangian's level set an ellipsoid.
	narrowShift = 0.5
	// A variable with less than narrowShare of the widest interval left is split less. In the node's
	// frame it looks as wide as any, and would otherwise be split for ever.
	narrowShare = 0.03
	// weightPower favours heavy slots in splits. Without weights, trees are five times as large.
	weightPower = 1.5
)
