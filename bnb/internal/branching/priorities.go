package branching

import (
	"math"
	"slices"
)

// mostLead is how many times narrower than another candidate a continuous variable may become by its priority.
// Splits never make it exact, so without a limit it would keep those of a lower priority from ever being split.
// With 4 or 8, poor priorities on a packing of points took several times the nodes.
const mostLead = 2

// keepHighestPriority drops the candidates whose priority is below that of another.
func (b *Brancher) keepHighestPriority() {
	widest := 0.0
	for _, c := range b.candidates {
		widest = max(widest, b.widthOf(c))
	}
	priorityOf := func(c Candidate) float64 {
		switch {
		case c.Product:
			return min(b.priorities[c.Var], b.priorities[c.With])
		case mostLead*b.widthOf(c) < widest:
			return b.lowestPriority
		}
		return b.priorities[c.Var]
	}
	highest := math.Inf(-1)
	for _, c := range b.candidates {
		highest = max(highest, priorityOf(c))
	}
	b.candidates = slices.DeleteFunc(b.candidates, func(c Candidate) bool { return priorityOf(c) < highest })
}

// widthOf returns the share of its interval that a candidate has left. An integer counts as whole until it is fixed.
func (b *Brancher) widthOf(c Candidate) float64 {
	if c.Integer {
		return 1
	}
	return b.shareLeft(c.Var)
}
