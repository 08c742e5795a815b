package induced

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/storage"
	"github.com/parabolic/parabolic/relax/internal/bounding"
)

// leastScore keeps a variable a candidate where the relaxation sees nothing wrong with it.
const leastScore = 1e-12

// curvature measures how much the Lagrangian depends on a slot.
func (b *Bounder) curvature(slot int) float64 {
	return math.Abs(b.lagrangian.Diagonal[slot]) + math.Abs(b.lagrangian.H.At(slot, slot))
}

// compactCandidates scores each slot by the slack that the Lagrangian gives away on it.
func (b *Bounder) compactCandidates() []bounding.Candidate {
	b.scores = storage.Resized(b.scores, len(b.z))
	for slot, z := range b.z {
		b.scores[slot] = b.curvature(slot) * (1 - z*z)
	}
	return b.singleCandidates()
}

// momentCandidates scores each slot, and each product of binaries, by its variance in the
// relaxation times the weights of its two factors. A slot's other factor is the constant. Weights
// add up when slots merge, so splits keep growing the heaviest class, which shortens sweeps most.
func (b *Bounder) momentCandidates(y kernel.Matrix) []bounding.Candidate {
	n := len(b.z)
	b.scores = storage.Resized(b.scores, n)
	b.weights = storage.Resized(b.weights, n)
	for slot, z := range b.z {
		b.weights[slot] = math.Pow(b.curvature(slot)+leastScore, weightPower)
		b.scores[slot] = b.weights[slot] * b.weights[0] * (y.At(slot, slot) - z*z)
	}
	b.singleCandidates()
	if b.model.options.SingleSplits {
		return b.candidates
	}
	variables := b.program.Variables
	var best bounding.Candidate
	for i := 2; i < n; i++ {
		for j := 1; j < i; j++ {
			product := y.At(i, j)
			score := b.weights[i] * b.weights[j] * (1 - product*product)
			if score > best.Violation && b.model.binary(variables[i]) && b.model.binary(variables[j]) {
				best = bounding.Candidate{Var: variables[i], With: variables[j], Value: (1 - product) / 2, Violation: score}
			}
		}
	}
	if best.Violation > 0 {
		b.candidates = append(b.candidates, best)
	}
	return b.candidates
}

// shareLeft returns the part of a variable's interval that the node has left, or 1 for an integer.
func (b *Bounder) shareLeft(j int) float64 {
	v := b.model.problem.Variables[j]
	if v.Integer {
		return 1
	}
	d := b.request.Domain
	whole := v.Upper - v.Lower
	if math.IsInf(whole, 1) {
		whole = max(1, math.Abs(d.Lower[j]), math.Abs(d.Upper[j]))
	}
	return min(1, (d.Upper[j]-d.Lower[j])/whole)
}

// singleCandidates lists the variables that a split can be on, with b.scores as their violations.
func (b *Bounder) singleCandidates() []bounding.Candidate {
	widest := 0.0
	b.candidates = b.candidates[:0]
	for slot, j := range b.program.Variables {
		if slot > 0 && (b.model.inProduct[j] || b.model.problem.Variables[j].Integer) {
			score := max(b.scores[slot], leastScore)
			b.candidates = append(b.candidates, bounding.Candidate{Var: j, With: -1, Value: b.point[j], Violation: score})
			widest = max(widest, b.shareLeft(j))
		}
	}
	for k := range b.candidates {
		c := &b.candidates[k]
		narrowness := min(1, b.shareLeft(c.Var)/(narrowShare*widest))
		c.Violation *= narrowness * narrowness
	}
	return b.candidates
}
