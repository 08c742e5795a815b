package local

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/internal/roundoff"
)

const (
	// leastProgress is the share of the residual, or of the predicted descent, that a step must gain.
	leastProgress = 1e-5
	// Below smallResidual a descent step must lower the barrier function.
	smallResidual = 1e-4
	// No step may raise the residual beyond residualCap times what it was when the filter was last
	// emptied, or times 1.
	residualCap = 10
)

// A merit rates a point.
type merit struct {
	residual float64 // the 1-norm of c(x) − over + under
	barrier  float64 // the barrier function
}

// noBetterThan reports whether m beats other in neither part.
func (m merit) noBetterThan(other merit) bool {
	return m.residual >= other.residual && m.barrier >= other.barrier
}

// A filter remembers merits that later points must beat in one of their two parts.
type filter struct {
	current     merit // of the iterate
	entries     []merit
	maxResidual float64
}

func (f *filter) reset(current merit) {
	*f = filter{current: current, entries: f.entries[:0], maxResidual: residualCap * max(1, current.residual)}
}

// accept judges a trial point, for which the barrier function was predicted to change by descent,
// under the penalty ν. A point that it accepts becomes the current one.
func (f *filter) accept(trial merit, descent, nu float64) bool {
	now := f.current
	lenient := merit{trial.residual, trial.barrier - roundoff.LongSum*(1+math.Abs(now.barrier))}
	inRange := trial.residual <= f.maxResidual && !math.IsNaN(lenient.barrier)
	if !inRange || slices.ContainsFunc(f.entries, lenient.noBetterThan) {
		return false
	}
	if now.residual < smallResidual && -descent > now.residual*nu {
		if lenient.barrier > now.barrier+leastProgress*descent {
			return false
		}
	} else {
		entry := merit{(1 - leastProgress) * now.residual, now.barrier - leastProgress*now.residual}
		if lenient.noBetterThan(entry) {
			return false
		}
		f.entries = append(f.entries, entry)
	}
	f.current = trial
	return true
}
