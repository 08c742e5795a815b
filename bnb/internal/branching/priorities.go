package branching

import (
	"math"
	"slices"
)

// spentShare is the share of its interval at which a continuous variable loses its priority. Splits never
// make it exact, so it would otherwise keep all variables of a lower priority from being split.
const spentShare = 0.01

// keepHighestPriority drops the candidates whose priority is below that of another.
func (b *Brancher) keepHighestPriority() {
	highest := math.Inf(-1)
	for _, c := range b.candidates {
		highest = max(highest, b.priorityOf(c))
	}
	b.candidates = slices.DeleteFunc(b.candidates, func(c Candidate) bool { return b.priorityOf(c) < highest })
}

func (b *Brancher) priorityOf(c Candidate) float64 {
	priority := b.priorities[c.Var]
	switch {
	case c.Product:
		return min(priority, b.priorities[c.With])
	case !c.Integer && priority > b.lowestPriority && b.shareLeft(c.Var) < spentShare:
		return b.lowestPriority
	}
	return priority
}
