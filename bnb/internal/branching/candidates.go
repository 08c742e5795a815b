package branching

import (
	"math"

	"github.com/parabolic/parabolic/bnb/internal/current"
	"github.com/parabolic/parabolic/node"
)

const (
	// leastWidth is the relative width below which a continuous interval is not split:
	// relaxations cannot tell its ends apart.
	leastWidth = 1e-9
	// farthestSplit is how far out a half-line is followed. Products of larger values leave no
	// digits for the feasibility tolerance.
	farthestSplit = 1e12
	// fractional is the distance from an integer from which a value counts as fractional.
	fractional = 1e-9
)

// A Candidate is a variable, or a product of two binaries, on which the relaxation is not exact.
// It converts to the Candidate of package bnb, which explains its fields.
type Candidate struct {
	Var          int
	Integer      bool
	Lower, Upper float64
	Value        float64
	Violation    float64
	Product      bool
	With         int
}

// fraction returns the fractional part of an integer candidate's value, or 0 if it has none.
func (c Candidate) fraction() float64 {
	if f := c.Value - math.Floor(c.Value); c.Integer && f > fractional && f < 1-fractional {
		return f
	}
	return 0
}

// Collect lists the relaxation's candidates that can be split. It reports whether the relaxation is
// outdated: it had candidates, and the domain has since been narrowed past them all.
func (b *Brancher) Collect() (outdated bool) {
	d := b.node.Domain
	b.candidates = b.candidates[:0]
	narrowed := false
	for _, c := range b.node.Relaxation.Candidates {
		switch product := c.With >= 0; {
		case product && (d.Fixed(c.Var) || d.Fixed(c.With) || linked(d, c.Var, c.With)),
			!product && current.Excludes(d, c.Var, c.Value):
			narrowed = true
		case product:
			candidate := b.candidateAt(c.Var, c.Value, c.Violation)
			candidate.Product = true
			candidate.With = c.With
			b.candidates = append(b.candidates, candidate)
		case b.splittable(c.Var):
			b.candidates = append(b.candidates, b.candidateAt(c.Var, c.Value, c.Violation))
		}
	}
	return narrowed && len(b.candidates) == 0
}

// CanSplit reports whether anything is left to split. If Collect has found no candidate, because the relaxation
// has failed or seems exact, it lists the integers in their place, or else the variables of products.
func (b *Brancher) CanSplit() bool {
	for _, integer := range []bool{true, false} {
		if len(b.candidates) > 0 {
			break
		}
		for j, v := range b.presolved.Problem.Variables {
			if v.Integer == integer && (integer || b.presolved.InProduct[j]) && b.splittable(j) {
				b.candidates = append(b.candidates, b.candidateAt(j, b.node.Point[j], b.shareLeft(j)))
			}
		}
	}
	return len(b.candidates) > 0
}

// shareLeft returns the part of variable j's interval that the node has left. If that interval is
// unbounded, the variable's value stands in for its width.
func (b *Brancher) shareLeft(j int) float64 {
	v := b.presolved.Problem.Variables[j]
	width := b.node.Domain.Upper[j] - b.node.Domain.Lower[j]
	if share := width / (v.Upper - v.Lower); share > 0 {
		return share
	}
	return min(1, width/max(1, math.Abs(b.node.Point[j])))
}

// splittable reports whether splitting variable j can lead anywhere.
func (b *Brancher) splittable(j int) bool {
	lower, upper := b.node.Domain.Lower[j], b.node.Domain.Upper[j]
	switch {
	case math.IsInf(upper-lower, 0):
		return lower < farthestSplit && upper > -farthestSplit
	case b.presolved.Problem.Variables[j].Integer:
		return lower < upper && lower+1 > lower
	}
	return upper-lower > leastWidth*max(1, math.Abs(lower), math.Abs(upper))
}

func (b *Brancher) candidateAt(j int, value, violation float64) Candidate {
	d := b.node.Domain
	return Candidate{
		Var:       j,
		Integer:   b.presolved.Problem.Variables[j].Integer,
		Lower:     d.Lower[j],
		Upper:     d.Upper[j],
		Value:     d.Clamp(j, value),
		Violation: violation,
	}
}

// candidateFor returns the candidate that a split is of. It has no violation if the relaxation did not list it.
func (b *Brancher) candidateFor(s Split) Candidate {
	for _, c := range b.candidates {
		if c.Var == s.Var && c.Product == s.Product && (!c.Product || c.With == s.With) {
			return c
		}
	}
	c := b.candidateAt(s.Var, b.node.Point[s.Var], 0)
	c.Product = s.Product
	c.With = s.With
	return c
}

// linked reports whether a chain of links joins two variables.
func linked(d *node.Domain, a, b int) bool {
	if a == b || len(d.Links) == 0 {
		return a == b
	}
	parent := make(map[int]int, len(d.Links))
	root := func(j int) int {
		for next, found := parent[j]; found; next, found = parent[j] {
			j = next
		}
		return j
	}
	for _, l := range d.Links {
		if from, to := root(l.A), root(l.B); from != to {
			parent[from] = to
		}
	}
	return root(a) == root(b)
}
