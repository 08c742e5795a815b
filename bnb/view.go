package bnb

import (
	"github.com/parabolic/parabolic/bnb/internal/branching"
	"github.com/parabolic/parabolic/bnb/internal/model"
)

// A userView shows a user's rule the current node in the user's own units and indices.
type userView struct {
	view      *branching.View
	presolved *model.Presolved
}

func (v *userView) Depth() int        { return v.view.Node().Depth }
func (v *userView) Bound() float64    { return v.presolved.Model.Sense * v.view.Bound() }
func (v *userView) BoundKind() string { return v.view.BoundKind() }
func (v *userView) Cutoff() float64   { return v.presolved.Model.Sense * v.view.Cutoff() }

func (v *userView) Value(variable int) float64 {
	n := v.view.Node()
	j := v.presolved.Index(variable)
	return v.presolved.UserValue(j, n.Domain.Clamp(j, n.Point[j]))
}

func (v *userView) Domain(variable int) (lower, upper float64) {
	d := v.view.Node().Domain
	j := v.presolved.Index(variable)
	return v.presolved.UserValue(j, d.Lower[j]), v.presolved.UserValue(j, d.Upper[j])
}

func (v *userView) Candidates() (candidates []Candidate) {
	for _, c := range v.view.Candidates() {
		candidates = append(candidates, userCandidate(v.presolved, c))
	}
	return candidates
}

func (v *userView) Probe(s Split) (down, up float64) {
	down, up = v.view.Probe(v.presolvedSplit(s))
	return v.presolved.Model.Sense * down, v.presolved.Model.Sense * up
}

func (v *userView) Default() Split {
	s := Split(v.view.Default())
	if s.Product {
		s.With = v.presolved.UserIndex(s.With)
	} else {
		s.At = v.presolved.UserValue(s.Var, s.At)
	}
	s.Var = v.presolved.UserIndex(s.Var)
	return s
}

// presolvedSplit translates a user's split. One that lies in the variable's domain stays there,
// whatever the rounding error.
func (v *userView) presolvedSplit(s Split) branching.Split {
	p := v.presolved
	j := p.Index(s.Var)
	if s.Product || j < 0 || j >= len(p.Problem.Variables) {
		return branching.Split{Var: j, Product: s.Product, With: p.Index(s.With)}
	}
	origin, scale := p.Units(j)
	at := (s.At - origin) / scale
	if lower, upper := v.Domain(s.Var); s.At >= lower && s.At <= upper {
		at = v.view.Node().Domain.Clamp(j, at)
	}
	return branching.Split{Var: j, At: at}
}

func userCandidate(p *model.Presolved, c branching.Candidate) Candidate {
	c.Lower, c.Upper = p.UserValue(c.Var, c.Lower), p.UserValue(c.Var, c.Upper)
	if c.Product {
		c.With = p.UserIndex(c.With)
	} else {
		c.Value = p.UserValue(c.Var, c.Value)
	}
	c.Var = p.UserIndex(c.Var)
	return Candidate(c)
}
