package polish

import (
	"slices"

	"github.com/parabolic/parabolic/instances"
)

// applyChainRule moves the slope of each helper, in place, to the variables that define it. It sets the
// multiplier of each definition, which is the weight with which that was taken away.
func (f *face) applyChainRule(slopes, multipliers []float64) {
	for i, source := range slices.Backward(f.rowSources) {
		if source != ofHelper {
			continue
		}
		gradient := f.gradients[i]
		helper := gradient[len(gradient)-1]
		multipliers[i] = slopes[helper.Var] / helper.Coef
		if multipliers[i] == 0 {
			continue
		}
		for _, t := range gradient {
			slopes[t.Var] -= multipliers[i] * t.Coef
		}
		slopes[helper.Var] = 0
	}
}

// withoutHelpers returns a gradient in the other variables alone, and the ticks that this has taken.
func (f *face) withoutHelpers(gradient []instances.Term) (own []instances.Term, ticks int64) {
	if !slices.ContainsFunc(gradient, func(t instances.Term) bool { return f.columns[t.Var].isHelper }) {
		return gradient, 0
	}
	slopes := make([]float64, len(f.z))
	for _, t := range gradient {
		slopes[t.Var] = t.Coef
	}
	f.applyChainRule(slopes, make([]float64, len(f.Rows)))
	for k, slope := range slopes {
		if slope != 0 {
			own = append(own, instances.Term{Var: k, Coef: slope})
		}
	}
	const ticksPerEntry = 3
	return own, ticksPerEntry * int64(len(f.z)+len(f.Rows))
}
