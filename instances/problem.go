package instances

import (
	"math"
	"slices"
)

// A Problem is a mixed-integer quadratically constrained quadratic program.
// Variables are referred to by their index in Variables.
type Problem struct {
	Name      string
	Maximize  bool
	Objective Quadratic
	Variables []Variable
	Rows      []Row
}

// A Variable takes a value in [Lower, Upper]. Either bound may be infinite.
// A binary is an integer variable in [0, 1].
type Variable struct {
	Name         string
	Lower, Upper float64
	Integer      bool
}

// IsBinary reports whether v can take no value but 0 and 1.
func (v Variable) IsBinary() bool {
	return v.Integer && v.Lower >= 0 && v.Upper <= 1
}

// A Row requires Lower ≤ Body ≤ Upper. A side that does not apply is infinite.
type Row struct {
	Name         string
	Body         Quadratic
	Lower, Upper float64
}

// Normalized returns an equivalent problem in the form that the solver's packages expect:
// it minimises (a maximised objective is negated), every Quadratic is simplified, rows have no
// constant, and the bounds of integer variables are integers. It shares no memory with p.
func (p *Problem) Normalized() *Problem {
	n := &Problem{
		Name:      p.Name,
		Objective: p.Objective.Simplified(),
		Variables: slices.Clone(p.Variables),
		Rows:      slices.Clone(p.Rows),
	}
	if p.Maximize {
		n.Objective = n.Objective.Scaled(-1)
	}
	for j := range n.Variables {
		if v := &n.Variables[j]; v.Integer {
			v.Lower, v.Upper = math.Ceil(v.Lower), math.Floor(v.Upper)
		}
	}
	for i := range n.Rows {
		r := &n.Rows[i]
		r.Body = r.Body.Simplified()
		r.Lower, r.Upper, r.Body.Constant = r.Lower-r.Body.Constant, r.Upper-r.Body.Constant, 0
	}
	return n
}
