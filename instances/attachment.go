package instances

import (
	"slices"

	"github.com/parabolic/parabolic/instances/internal/structure"
)

// An attachment is a function as it was written, kept beside the Quadratic that it was multiplied out to.
// It never changes, and has all that it needs, so a row can be copied or moved with it.
type attachment struct {
	function *structure.Function
	source   *writtenSource
	// hash is that of the Quadratic. It tells whether a user has changed that since.
	hash structure.Hash
}

// A writtenSource is what the attachments of one file or builder share.
type writtenSource struct {
	helpers []*structure.Function
	// variables is how many the problem had.
	variables int
	// hash is that of the definitions among those variables.
	hash structure.Hash
}

// Attach keeps the functions of p as they were written, for [Problem.AsWritten]. It is for the readers
// of this module, which alone can make its argument.
func (p *Problem) Attach(model structure.Model) {
	source := &writtenSource{helpers: model.Helpers, variables: len(p.Variables), hash: hashOfDefinitions(p.Variables)}
	if model.Objective != nil {
		p.written = &attachment{model.Objective, source, p.Objective.hash(0)}
	}
	for i, function := range model.Rows {
		p.Rows[i].written = &attachment{function, source, p.Rows[i].Body.hash(0)}
	}
}

// fits reports whether the helpers of p still mean what they did.
func (s *writtenSource) fits(p *Problem) bool {
	return s.hash == hashOfDefinitions(p.Variables[:min(s.variables, len(p.Variables))])
}

// fits reports whether a function of p is still the one that a was attached to.
func (a *attachment) fits(p *Problem, q Quadratic) bool {
	return a.function.Needs <= len(p.Variables) && a.hash == q.hash(0)
}

// hash returns h with the terms of q appended.
func (q Quadratic) hash(h structure.Hash) structure.Hash {
	h = h.Number(q.Constant).Index(len(q.Linear)).Index(len(q.Products))
	for _, t := range q.Linear {
		h = h.Index(t.Var).Number(t.Coef)
	}
	for _, t := range q.Products {
		h = h.Index(t.I).Index(t.J).Number(t.Coef)
	}
	return h
}

func hashOfDefinitions(variables []Variable) (h structure.Hash) {
	for j, v := range variables {
		if v.Definition != nil {
			h = v.Definition.hash(h.Index(j))
		}
	}
	return h
}

func (p *Problem) hasAttachments() bool {
	return p.written != nil || slices.ContainsFunc(p.Rows, func(r Row) bool { return r.written != nil })
}

// detached returns a copy of p, with rows of its own, that has only what the exported fields say.
func (p *Problem) detached() *Problem {
	d := *p
	d.written = nil
	d.Rows = slices.Clone(p.Rows)
	for i := range d.Rows {
		d.Rows[i].written = nil
	}
	return &d
}
