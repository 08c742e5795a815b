package local

import "math"

const (
	// firstPenalty is above the multipliers of most scaled problems. A higher ν makes the first steps short.
	firstPenalty = 50
	// penaltyGrowth multiplies ν, and μ with it, at each raise.
	penaltyGrowth = 10
	// maxPenalty is where ν would drown the objective.
	maxPenalty = 1e10
	// A constraint has given way when its multiplier exceeds this share of ν.
	saturation = 0.9
	// A raise of ν that leaves more than futileShare of the violation was futile.
	futileShare = 0.7
	// After maxFutileRaises the point is taken to be a local minimum of the violation.
	maxFutileRaises = 2
)

// A penalty is the price ν of violating a constraint, with the history of its raises.
type penalty struct {
	nu           float64
	raisedAt     float64 // the violation when ν was last raised
	futileRaises int     // the raises that have not lowered it
}

// raise raises ν, and reports whether that is still worth trying.
func (p *penalty) raise(violation float64) bool {
	if violation > futileShare*p.raisedAt {
		p.futileRaises++
	}
	p.raisedAt = violation
	p.nu *= penaltyGrowth
	return p.futileRaises < maxFutileRaises && p.nu <= maxPenalty
}

// costs returns ν⁺ and ν⁻ of constraint k.
func (s *Solver) costs(k int) (over, under float64) {
	if s.functions[k].noPositive {
		over = s.penalty.nu
	}
	if s.functions[k].noNegative {
		under = s.penalty.nu
	}
	return over, under
}

// yieldedViolation sums the violations of the constraints that ν is too low to hold.
func (s *Solver) yieldedViolation() float64 {
	sum := 0.0
	for k, y := range s.y {
		f := &s.functions[k]
		violation := f.violation(s.values[k])
		if math.Abs(y) > saturation*s.penalty.nu && violation > finalViolation*f.tolerance*s.weights[k] {
			sum += violation
		}
	}
	return sum
}
