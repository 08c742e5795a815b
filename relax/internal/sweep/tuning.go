package sweep

// batchSize strings, with their children, stay in the first-level cache.
const batchSize = 512

// mostSteps lets a variable have three bits, which is what a pattern can test.
const mostSteps = 7

const (
	// mostSlots keeps a plan cheap beside the SDP. Larger nodes hardly ever have a short sweep.
	mostSlots = 600
	// shiftShare of the gap is given up to make the Lagrangian strictly convex.
	shiftShare = 0.06
	// stiffness·n times the gap weighs the equalities, so that violating one uses up the gap.
	stiffness = 2.0
	// leastPenalty is the share of the gap below which a slack is not worth its test.
	leastPenalty = 0.002

	// sampleShare is the number of strings that an estimate follows for each tick at stake.
	sampleShare = 0.001
	// leastSample strings at each level bring an estimate within a factor of about three.
	leastSample = 64.0
	// leastPower is the power of its room with which the descendants of a string near the leaves grow.
	leastPower = 2
	// levelsPerPower levels below a string add one to that power. Other powers make most estimates far too low.
	levelsPerPower = 14
)
