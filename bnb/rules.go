package bnb

import (
	"cmp"
	"math"
	"slices"
)

const (
	// pullToMiddle is how far a spatial split moves from the relaxation's value to the middle of the
	// interval. The value cuts the point off best, and the middle shrinks both children.
	pullToMiddle = 0.5
	// guardShare is the share of the interval that the built-in rules leave to each child.
	guardShare = 0.15
	// fractional is the distance from an integer at which a value is split by rounding.
	fractional = 1e-9
)

// defaultRule is the rule named "auto".
var defaultRule = &pseudocostRule{probing: true, standardOnly: true}

func (s *search) hasUserRule() bool {
	switch s.options.Brancher.(type) {
	case nil, *pseudocostRule, mostViolated:
		return false
	}
	return true
}

// Split returns the split of c that the built-in rules use: an integer at its value if that is
// fractional, and anything else between its value and the middle of its domain.
func (c Candidate) Split() Split {
	switch {
	case c.Product:
		return Split{Var: c.Var, Product: true, With: c.With}
	case c.Integer && (c.fraction() > 0 || c.Upper-c.Lower < 1/guardShare):
		return Split{Var: c.Var, At: c.Value}
	case c.Lower < 0 && c.Upper > 0 && math.IsInf(c.Upper-c.Lower, 0):
		// A sign is what a product needs most.
		return Split{Var: c.Var}
	}
	at := c.Value
	if middle := c.Lower + (c.Upper-c.Lower)/2; !math.IsInf(c.Upper-c.Lower, 0) {
		at += pullToMiddle * (middle - at)
	}
	return Split{Var: c.Var, At: inside(at, c.Lower, c.Upper, guardShare)}
}

// fraction returns the fractional part of an integer candidate's value, or 0 if it has none.
func (c Candidate) fraction() float64 {
	if f := c.Value - math.Floor(c.Value); c.Integer && f > fractional && f < 1-fractional {
		return f
	}
	return 0
}

// mostViolated splits the candidate with the largest violation.
type mostViolated struct{}

func (mostViolated) Branch(n NodeView) Split {
	return slices.MaxFunc(n.Candidates(), func(a, b Candidate) int {
		return cmp.Compare(a.Violation, b.Violation)
	}).Split()
}
