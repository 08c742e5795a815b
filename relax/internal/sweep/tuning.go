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

	// An estimate follows sampleShare strings for each tick at stake, and leastSample at each level.
	// That is within a factor of about three.
	sampleShare = 0.001
	leastSample = 64.0
	// The descendants of a string grow with its room to the power of leastPower, and one more for
	// each levelsPerPower below it. Other powers make most estimates far too low.
	leastPower     = 2
	levelsPerPower = 14
)
