package induced

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/relax/internal/bounding"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// leastScore keeps a variable a candidate where the relaxation sees nothing wrong with it.
const leastScore = 1e-12

// compactCandidates scores each slot by the slack that the Lagrangian gives away on it.
func (b *Bounder) compactCandidates() []bounding.Candidate {
	b.scores = sdp.Resized(b.scores, len(b.z))
	for slot, z := range b.z {
		b.scores[slot] = (math.Abs(b.lagrangian.Diagonal[slot]) + b.lagrangian.H.At(slot, slot)) * (1 - z*z)
	}
	return b.singleCandidates()
}

// momentCandidates scores each slot by its variance in the relaxation, weighted by how strongly
// it is coupled to the others.
func (b *Bounder) momentCandidates(y kernel.Matrix) []bounding.Candidate {
	p, n := &b.program, len(b.z)
	b.scores, b.sample = sdp.Resized(b.scores, n), sdp.Resized(b.sample, n)
	weights := b.sample
	for i := range n {
		weights[i] = math.Pow(math.Abs(b.lagrangian.Diagonal[i])+leastScore, weightPower)
	}
	for i := 1; i < n; i++ {
		b.scores[i] = weights[i] * weights[0] * (1 - b.z[i]*b.z[i])
		if !p.Unit(i) {
			b.scores[i] = weights[i] * weights[0] * max(0, y.At(i, i)-b.z[i]*b.z[i])
		}
	}
	candidates := b.singleCandidates()
	best := bounding.Candidate{}
	for i := 2; i < n; i++ {
		for j := 1; j < i; j++ {
			score := weights[i] * weights[j] * (1 - y.At(i, j)*y.At(i, j))
			if score > best.Violation && b.model.binary(p.Variables[i]) && b.model.binary(p.Variables[j]) {
				best = bounding.Candidate{Var: p.Variables[i], With: p.Variables[j], Value: (1 - y.At(i, j)) / 2, Violation: score}
			}
		}
	}
	if best.Violation > 0 && !b.model.options.SingleSplits {
		b.candidates = append(candidates, best)
	}
	return b.candidates
}

// singleCandidates lists the variables that a split can be on, with b.scores as their violations.
func (b *Bounder) singleCandidates() []bounding.Candidate {
	p := &b.program
	b.candidates = b.candidates[:0]
	for slot := 1; slot < p.Order(); slot++ {
		j := p.Variables[slot]
		if b.model.inProduct[j] || b.model.problem.Variables[j].Integer {
			b.candidates = append(b.candidates, bounding.Candidate{Var: j, With: -1, Value: b.point[j], Violation: max(b.scores[slot], leastScore)})
		}
	}
	return b.candidates
}
