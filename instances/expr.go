package instances

import (
	"errors"
	"math"
)

// An Expr is a polynomial in the variables of a [Builder]. Its zero value is 0.
// It never changes: each method returns a new one, in constant time.
type Expr struct{ root *term }

// An Operand is an [Expr] or a [Var].
type Operand interface{ expr() Expr }

func (e Expr) expr() Expr { return e }

// missing stands for an operand that was never set, until the problem is built.
var missing = &term{}

func rootOf(operand Operand) *term {
	if v, isVar := operand.(Var); operand == nil || isVar && v.root == nil {
		return missing
	}
	return operand.expr().root
}

// A term is weight times a variable, a sum, a product, or 1. The nil term is 0.
type term struct {
	weight   float64
	owner    *Builder // of the variable, if it is one
	variable int
	parts    []*term
	product  bool
}

// Const returns a constant.
func Const(value float64) Expr { return Expr{&term{weight: value}} }

// Sum returns the sum of its operands.
func Sum[T Operand](operands ...T) Expr {
	var sum Expr
	for _, operand := range operands {
		sum = sum.Plus(operand)
	}
	return sum
}

// Plus returns e with the others added.
func (e Expr) Plus(others ...Operand) Expr {
	parts := []*term{e.root}
	for _, other := range others {
		parts = append(parts, rootOf(other))
	}
	return Expr{&term{weight: 1, parts: parts}}
}

// Minus returns e − other.
func (e Expr) Minus(other Operand) Expr { return e.Plus(Expr{rootOf(other)}.Scale(-1)) }

// Scale returns factor·e.
func (e Expr) Scale(factor float64) Expr { return Expr{&term{weight: factor, parts: []*term{e.root}}} }

// Times returns e·other. A degree above two is an error when the problem is built.
func (e Expr) Times(other Operand) Expr {
	return Expr{&term{weight: 1, parts: []*term{e.root, rootOf(other)}, product: true}}
}

// Squared returns e².
func (e Expr) Squared() Expr { return e.Times(e) }

// A Condition is an expression with the values that it may take.
type Condition struct {
	body         Expr
	lower, upper float64
}

// AtMost returns the condition e ≤ value.
func (e Expr) AtMost(value float64) Condition { return Condition{e, math.Inf(-1), value} }

// AtLeast returns the condition e ≥ value.
func (e Expr) AtLeast(value float64) Condition { return Condition{e, value, math.Inf(1)} }

// Equals returns the condition e = value.
func (e Expr) Equals(value float64) Condition { return Condition{e, value, value} }

// Between returns the condition lower ≤ e ≤ upper.
func (e Expr) Between(lower, upper float64) Condition { return Condition{e, lower, upper} }

// expand multiplies a term out. It keeps its own stack, since a long sum is a deep tree.
func (t *term) expand(owner *Builder) (Quadratic, error) {
	type pending struct {
		*term
		factor float64
	}
	var q Quadratic
	for stack := []pending{{t, 1}}; len(stack) > 0; {
		top := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; top.term == nil {
			continue
		}
		switch weight := top.factor * top.weight; {
		case top.term == missing:
			return q, errors.New("an operand is nil, or a Var that no builder made")
		case top.owner == owner:
			q.Linear = append(q.Linear, Term{top.variable, weight})
		case top.owner != nil:
			return q, errors.New("a variable belongs to another builder")
		case top.product:
			a, errA := top.parts[0].expand(owner)
			b, errB := top.parts[1].expand(owner)
			if err := errors.Join(errA, errB, q.addProduct(a.Scaled(weight), b)); err != nil {
				return q, err
			}
		case top.parts == nil:
			q.Constant += weight
		default:
			for _, part := range top.parts {
				stack = append(stack, pending{part, weight})
			}
		}
	}
	return q.Simplified(), nil
}

func (q *Quadratic) addProduct(a, b Quadratic) error {
	if len(a.Products) > 0 && len(b.Linear)+len(b.Products) > 0 || len(b.Products) > 0 && len(a.Linear) > 0 {
		return errors.New("a product has a degree above two")
	}
	q.Constant += a.Constant * b.Constant
	for _, part := range []Quadratic{a.Scaled(b.Constant), b.Scaled(a.Constant)} {
		q.Linear, q.Products = append(q.Linear, part.Linear...), append(q.Products, part.Products...)
	}
	for _, s := range a.Linear {
		for _, t := range b.Linear {
			q.Products = append(q.Products, Product{s.Var, t.Var, s.Coef * t.Coef})
		}
	}
	return nil
}
