package lifted

import (
	"math"

	"github.com/parabolic/parabolic/relax/internal/bounding"
)

const (
	// integral is the distance from an integer within which a value counts as one.
	integral = 1e-6
	// satisfied is the share of its tolerance within which a function counts as exact at x.
	satisfied = 0.5
	// idleWeight is what a violated row with a zero multiplier counts, beside the mean row.
	idleWeight = 0.5
	// unboundedShare puts a half-line before any interval.
	unboundedShare = 1e3
)

// findCandidates lists the fractional integers, and the variables whose products
// make x infeasible or its objective too low.
func (b *Bounder) findCandidates() []bounding.Candidate {
	b.candidates = b.candidates[:0]
	for j, v := range b.problem.Variables {
		if distance := math.Abs(b.x[j] - math.Round(b.x[j])); v.Integer && distance > integral {
			b.candidates = append(b.candidates, bounding.Candidate{Var: j, With: none, Value: b.x[j], Violation: distance})
		}
	}
	b.scoreProducts()
	for _, c := range b.candidates {
		b.scores[c.Var] = 0
	}
	for j, score := range b.scores {
		if score > 0 {
			b.candidates = append(b.candidates, bounding.Candidate{Var: j, With: none, Value: b.x[j], Violation: score})
		}
	}
	return b.candidates
}

func (b *Bounder) canBranch() bool { return b.fractional() || len(b.findCandidates()) > 0 }

// scoreProducts gives each variable the errors of its products in violated functions, weighted by
// what they cost in the objective.
func (b *Bounder) scoreProducts() {
	clear(b.scores)
	mean, count := 0.0, 0.0
	for k := range b.functions {
		if f := &b.functions[k]; f.row != none && b.duals[f.row] != 0 {
			mean += math.Abs(b.duals[f.row]) * b.scaleOf(f)
			count++
		}
	}
	mean /= max(1, count)
	if mean == 0 {
		mean = 1
	}
	for k := range b.functions {
		f := &b.functions[k]
		direction := b.violatedSide(f)
		if direction == 0 {
			continue
		}
		weight := 1.0
		if !f.objective {
			weight = math.Abs(b.duals[f.row]) + idleWeight*mean/b.scaleOf(f)
		}
		for _, t := range f.terms {
			p := &b.products[t.product]
			if err := direction * t.coef * (b.x[p.i]*b.x[p.j] - b.x[p.column]); err > 0 && (p.i != p.j || direction*t.coef < 0) {
				b.blame(p, weight*err)
			}
		}
	}
}

// scaleOf returns the size of a function's lifted terms at x.
func (b *Bounder) scaleOf(f *function) float64 {
	scale := 1e-9
	for _, t := range f.terms {
		p := &b.products[t.product]
		scale += math.Abs(t.coef) * max(math.Abs(b.x[p.column]), math.Abs(b.x[p.i]*b.x[p.j]))
	}
	return scale
}

// violatedSide returns 1 if the function's true value at x is too high, −1 if too low, and 0 if
// it is right or has no lifted products to blame.
func (b *Bounder) violatedSide(f *function) float64 {
	if len(f.terms) == 0 {
		return 0
	}
	b.work += int64(10*len(f.terms) + 2*len(f.body.Linear))
	value, lower, upper := f.body.Value(b.x), f.lower, f.upper
	if f.objective {
		upper = b.objective
		if math.IsInf(upper, -1) {
			return 1
		}
	}
	switch {
	case value > upper+satisfied*f.source.Tolerance(upper):
		return 1
	case value < lower-satisfied*f.source.Tolerance(lower):
		return -1
	}
	return 0
}

// blame shares a product's error between its variables, by the parts of their first intervals that are left.
func (b *Bounder) blame(p *product, err float64) {
	first, second := b.shareLeft(p.i), b.shareLeft(p.j)
	if first == 0 || second == 0 {
		return
	}
	// Splitting a binary makes its product exact at once, and splitting a half-line never does.
	if first == unboundedShare && b.problem.Variables[p.j].IsBinary() {
		first = 0
	} else if second == unboundedShare && b.problem.Variables[p.i].IsBinary() {
		second = 0
	}
	b.scores[p.i] += err * first / (first + second)
	b.scores[p.j] += err * second / (first + second)
}

// shareLeft returns the width of a variable's interval over its width in the problem.
func (b *Bounder) shareLeft(j int32) float64 {
	v, width := b.problem.Variables[j], b.box.upper[j]-b.box.lower[j]
	switch {
	case width == 0:
		return 0
	case math.IsInf(width, 1):
		return unboundedShare
	case b.tightening.widths != nil && b.tightening.widths[j] >= width && !math.IsInf(b.tightening.widths[j], 1):
		return width / b.tightening.widths[j]
	case unbounded(v):
		return width / max(1, math.Abs(b.box.lower[j]), math.Abs(b.box.upper[j]))
	}
	return width / (v.Upper - v.Lower)
}
