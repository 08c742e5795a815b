package nl

import (
	"cmp"
	"fmt"
	"math"

	"github.com/parabolic/parabolic/instances/internal/structure"
	"github.com/parabolic/parabolic/internal/extended"
)

// A keeper turns expressions into functions that keep their structure. It visits each node once.
type keeper struct {
	*program
	form *structure.Form
	// defined has the value of each statement that defines a variable.
	defined []structure.Term
	// refusal says why the current statement is no polynomial, and refusals why a defined variable is none.
	refusal  string
	refusals map[int]string
}

func newKeeper(p *program) *keeper {
	return &keeper{program: p, form: structure.NewForm(), defined: make([]structure.Term, len(p.statements)), refusals: map[int]string{}}
}

// define evaluates the statement of a defined variable.
func (k *keeper) define(statement int) {
	k.refusal = ""
	k.defined[statement] = k.term(k.statements[statement].root)
	if k.refusal != "" {
		k.refusals[statement] = k.refusal
	}
}

// evaluate sets s to the expression of a statement. It returns why that is no polynomial, or "".
func (k *keeper) evaluate(s *structure.Sum, statement int) string {
	k.refusal = ""
	s.Reset()
	k.add(s, k.statements[statement].root, structure.Unit)
	return k.refusal
}

// refuse notes the first reason why the current statement is no polynomial.
func (k *keeper) refuse(cause string) { k.refusal = cmp.Or(k.refusal, cause) }

// term returns an expression as a constant, or as a multiple of a variable or helper.
func (k *keeper) term(at int) structure.Term {
	return k.form.Reduce(func(s *structure.Sum) { k.add(s, at, structure.Unit) })
}

// add adds factor times an expression to s.
func (k *keeper) add(s *structure.Sum, at int, factor extended.Number) {
	first := at + 1
	switch n := k.nodes[at]; n.code {
	case number:
		s.Add(structure.Constant(extended.Of(n.value)), factor)
	case variable:
		s.Add(structure.Term{Var: int(n.index), Coef: extended.Of(n.value)}, factor)
	case definition:
		k.refuse(k.refusals[int(n.index)])
		s.Add(k.defined[n.index], factor.Scale(n.value))
	case unsupported:
		k.refuse(k.causes[n.index])
	case plus, sum:
		for operand := first; operand < int(n.index); operand = k.after(operand) {
			k.add(s, operand, factor)
		}
	case minus:
		k.add(s, first, factor)
		k.add(s, k.after(first), factor.Neg())
	case negative:
		k.add(s, first, factor.Neg())
	case times:
		k.addProduct(s, first, k.after(first), factor)
	case over:
		k.addQuotient(s, first, k.term(k.after(first)), factor)
	case square:
		k.form.AddPower(s, k.term(first), 2, factor)
	case power:
		k.addPower(s, first, k.term(k.after(first)), factor)
	default:
		k.addFunction(s, int(n.code), k.term(first), factor)
	}
}

// addProduct passes a constant factor down to the terms of the other, which then needs no helper.
func (k *keeper) addProduct(s *structure.Sum, first, second int, factor extended.Number) {
	if k.nodes[second].degree == 0 {
		first, second = second, first
	}
	if a := k.term(first); a.IsConstant() {
		k.add(s, second, factor.Mul(a.Coef))
	} else {
		s.AddProduct(a, k.term(second), factor)
	}
}

func (k *keeper) addQuotient(s *structure.Sum, dividend int, divisor structure.Term, factor extended.Number) {
	switch {
	case !divisor.IsConstant():
		k.refuse("it divides by a variable")
	case divisor.Coef.Hi == 0:
		k.refuse("it divides by zero")
	case k.nodes[dividend].degree == 0:
		s.Add(structure.Constant(k.term(dividend).Coef.Div(divisor.Coef)), factor) // 6/3 is exact, and 6·(1/3) is not
	default:
		k.add(s, dividend, factor.Div(divisor.Coef))
	}
}

func (k *keeper) addPower(s *structure.Sum, at int, exponent structure.Term, factor extended.Number) {
	if !exponent.IsConstant() {
		k.refuse("it has a variable in an exponent")
		return
	}
	n := exponent.Coef.Hi
	if n == 1 {
		k.add(s, at, factor)
		return
	}
	switch base := k.term(at); {
	case isPolynomialExponent(n):
		k.form.AddPower(s, base, int(n), factor)
	case !base.IsConstant():
		k.refuse(fmt.Sprintf("it raises a variable to the power %g", n))
	case isPolynomialExponent(-n):
		s.Add(structure.Constant(structure.Unit.Div(k.form.Power(base, int(-n)).Coef)), factor)
	default:
		s.Add(structure.Constant(extended.Of(math.Pow(base.Coef.Hi, n))), factor)
	}
}

// addFunction adds a function of a constant. Except for abs, its value has only the digits of float64.
func (k *keeper) addFunction(s *structure.Sum, code int, argument structure.Term, factor extended.Number) {
	switch {
	case !argument.IsConstant():
		k.refuse("it uses " + functions[code].name)
	case code == absolute:
		s.Add(argument, factor.Scale(math.Copysign(1, argument.Coef.Hi)))
	default:
		s.Add(structure.Constant(extended.Of(functions[code].value(argument.Coef.Hi))), factor)
	}
}
