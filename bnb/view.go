package bnb

import (
	"github.com/parabolic/parabolic/bnb/internal/branching"
	"github.com/parabolic/parabolic/bnb/internal/model"
	"github.com/parabolic/parabolic/instances"
)

// A userView shows a user's rule the current node in the user's own units and indices.
type userView struct {
	view      *branching.View
	presolved *model.Presolved
	// byDefault is the default rule's split, once it has been asked for.
	byDefault *branching.Split
}

var _ FullView = (*userView)(nil)

func (*userView) isFullView() {}

func (v *userView) Problem() *instances.Problem { return v.presolved.UserProblem() }
func (v *userView) Name(variable int) string    { return v.presolved.Name(variable) }
func (v *userView) ID() int64                   { return v.view.Node().ID }
func (v *userView) ParentID() int64             { return v.view.Node().ParentID }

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

func (v *userView) Pseudocost(c Candidate, up bool) (gain float64, outcomes int) {
	c.Var = v.presolved.Index(c.Var)
	return v.view.Pseudocost(branching.Candidate(c), branching.UpIf(up))
}

func (v *userView) Multipliers() []float64 {
	return v.presolved.UserMultipliers(v.view.Node().Relaxation.Multipliers)
}

func (v *userView) Product(i, j int) (value float64, ok bool) {
	p := v.presolved
	i, j = p.Index(i), p.Index(j)
	product, ok := v.view.Node().Product(i, j)
	if !ok {
		return 0, false
	}
	// A change of origin leaves the difference from the product of the values as it is.
	_, scaleI := p.Units(i)
	_, scaleJ := p.Units(j)
	x := v.view.Node().Point
	return p.UserValue(i, x[i])*p.UserValue(j, x[j]) + scaleI*scaleJ*(product-x[i]*x[j]), true
}

func (v *userView) Default() Split {
	if v.byDefault == nil {
		v.byDefault = new(v.view.Default())
	}
	return userSplit(v.presolved, *v.byDefault)
}

func userSplit(p *model.Presolved, s branching.Split) Split {
	if s.Product {
		return Split{Var: p.UserIndex(s.Var), Product: true, With: p.UserIndex(s.With)}
	}
	return Split{Var: p.UserIndex(s.Var), At: p.UserValue(s.Var, s.At)}
}

// presolvedSplit translates a user's split. One that lies in the variable's domain stays there,
// whatever the rounding error, and the default comes back to the last digit.
func (v *userView) presolvedSplit(s Split) branching.Split {
	p := v.presolved
	if v.byDefault != nil && s == userSplit(p, *v.byDefault) {
		return *v.byDefault
	}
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
