package instances

import (
	"fmt"
	"math"
	"slices"
)

// A Builder writes a [Problem] the way its mathematics reads. Its zero value is an empty problem.
// Mistakes are kept until Build reports them, so that calls need no checks in between.
type Builder struct {
	problem Problem
	err     error
}

// A Var is a variable of a [Builder], and the expression that consists of it alone.
type Var struct {
	Expr
	index int
}

// Index returns the variable's position in the problem's Variables, and so in any of its points.
func (v Var) Index() int { return v.index }

// Continuous adds a real variable. Either bound may be infinite.
func (b *Builder) Continuous(name string, lower, upper float64) Var {
	return b.add(Variable{Name: name, Lower: lower, Upper: upper})
}

// Free adds a real variable without bounds.
func (b *Builder) Free(name string) Var { return b.Continuous(name, math.Inf(-1), math.Inf(1)) }

// Integer adds a variable that takes whole values. Either bound may be infinite.
func (b *Builder) Integer(name string, lower, upper float64) Var {
	return b.add(Variable{Name: name, Lower: lower, Upper: upper, Integer: true})
}

// Binary adds a variable that is 0 or 1.
func (b *Builder) Binary(name string) Var { return b.Integer(name, 0, 1) }

func (b *Builder) add(v Variable) Var {
	index := len(b.problem.Variables)
	b.problem.Variables = append(b.problem.Variables, v)
	return Var{Expr{&term{owner: b, variable: index, weight: 1}}, index}
}

// Minimize sets the objective.
func (b *Builder) Minimize(objective Operand) {
	b.problem.Objective, b.problem.Maximize = b.expand("objective", Expr{rootOf(objective)}), false
}

// Maximize sets the objective.
func (b *Builder) Maximize(objective Operand) {
	b.Minimize(objective)
	b.problem.Maximize = true
}

// Require adds a row. Its name may be empty.
func (b *Builder) Require(name string, c Condition) {
	body := b.expand("row "+label(name, len(b.problem.Rows)), c.body)
	b.problem.Rows = append(b.problem.Rows, Row{Name: name, Body: body, Lower: c.lower, Upper: c.upper})
}

// RequireIf adds a row that applies only where a binary has the value, 0 or 1.
func (b *Builder) RequireIf(name string, binary Var, value int, c Condition) {
	b.Require(name, c)
	b.problem.Rows[len(b.problem.Rows)-1].If = &Indicator{b.indexOf("an indicator", binary), value}
}

// AllowZero makes a variable semi-continuous, or semi-integer.
func (b *Builder) AllowZero(v Var) {
	if j := b.indexOf("a semi-continuous variable", v); b.err == nil {
		b.problem.Variables[j].Semi = true
	}
}

// OrderedSet lets at most order of the variables be nonzero, and only neighbours. The order is 1 or 2.
func (b *Builder) OrderedSet(name string, order int, members ...Var) {
	set := OrderedSet{Name: name, Order: order}
	for _, v := range members {
		set.Vars = append(set.Vars, b.indexOf("set "+label(name, len(b.problem.Sets)), v))
	}
	b.problem.Sets = append(b.problem.Sets, set)
}

func (b *Builder) indexOf(place string, v Var) int {
	b.expand(place, Expr{rootOf(v)})
	return v.index
}

func (b *Builder) expand(place string, e Expr) Quadratic {
	q, err := e.root.expand(b)
	if err != nil && b.err == nil {
		b.err = fmt.Errorf("%s: %w", place, err)
	}
	return q
}

// Build returns the problem so far, or the first mistake in it.
func (b *Builder) Build() (*Problem, error) {
	if b.err != nil {
		return nil, b.err
	}
	p := b.problem
	p.Variables, p.Rows, p.Sets = slices.Clone(p.Variables), slices.Clone(p.Rows), slices.Clone(p.Sets)
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return &p, nil
}
