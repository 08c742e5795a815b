package nl

import (
	"cmp"
	"fmt"
	"math"

	"github.com/parabolic/parabolic/instances"
)

// maxDepth limits how deep expressions nest.
const maxDepth = 100_000

// readExpression adds an expression to q. It refuses one that is no polynomial, unless it defines a variable.
func (r *reader) readExpression(q *instances.Quadratic) {
	if r.add(q, 1, 0); r.refusal != "" && r.place != nil {
		r.fail("%s", r.refusal)
	}
}

// refuse notes the first reason why the current expression is no polynomial. Reading it goes on.
func (r *reader) refuse(format string, args ...any) {
	r.refusal = cmp.Or(r.refusal, fmt.Sprintf(format, args...)+", and only polynomials are supported")
}

// operand reads an expression on its own.
func (r *reader) operand(depth int) (q instances.Quadratic) {
	r.add(&q, 1, depth)
	return q
}

// add reads an expression, and adds factor times it to q. Sums need no copy that way.
func (r *reader) add(q *instances.Quadratic, factor float64, depth int) {
	if depth > maxDepth {
		r.fail("the expression is nested more than %d deep, which is the limit", maxDepth)
	}
	r.record()
	switch tag := r.tag(); {
	case r.err != nil:
	case tag == 's' && r.order != nil:
		q.Constant += factor * float64(int16(r.word(2)))
	case tag == 'l' && r.order != nil:
		q.Constant += factor * float64(r.integer())
	case tag == 'n' || tag == 's' || tag == 'l':
		q.Constant += factor * r.finite()
	case tag == 'v':
		r.addVariable(q, r.integer(), factor)
	case tag == 'o':
		r.addOperation(q, r.integer(), factor, depth+1)
	case tag == 'f':
		r.fail("it calls the function %q, and only polynomials are supported", nameOf(r.functions, max(r.integer(), 0), "f"))
	default:
		r.fail("%q starts no expression", tag)
	}
}

func (r *reader) addVariable(q *instances.Quadratic, j int, factor float64) {
	if j >= 0 && j < r.variables {
		q.Linear = append(q.Linear, instances.Term{Var: j, Coef: factor})
	} else if definition, defined := r.definitions[j]; defined {
		r.refusal = cmp.Or(r.refusal, r.refusals[j])
		r.addScaled(q, definition, factor)
	} else {
		r.fail("there is no variable %d", j)
	}
}

// The codes of the operations of a polynomial. Writers differ in those of the special powers.
const (
	plus, minus, times, over, power, negative, sum = 0, 1, 2, 3, 5, 16, 54
	constantExponent, square, constantBase         = 76, 77, 78
	renumbered                                     = 5
)

func (r *reader) addOperation(q *instances.Quadratic, code int, factor float64, depth int) {
	switch code {
	case plus, minus:
		r.add(q, factor, depth)
		r.add(q, factor*float64(1-2*code), depth)
	case negative:
		r.add(q, -factor, depth)
	case sum:
		for count := r.listLength(); count > 0 && r.err == nil; count-- {
			r.add(q, factor, depth)
		}
	case times:
		if first := r.operand(depth); isConstant(first) {
			r.add(q, factor*first.Constant, depth)
		} else {
			r.addProduct(q, first, r.operand(depth), factor)
		}
	case over:
		r.addQuotient(q, r.operand(depth), r.operand(depth).Simplified(), factor)
	case square, square + renumbered:
		r.addScaled(q, r.power(r.operand(depth), 2), factor)
	case power, constantExponent, constantBase, constantExponent + renumbered, constantBase + renumbered:
		r.addPower(q, r.operand(depth).Simplified(), r.operand(depth).Simplified(), factor)
	default:
		r.addFunction(q, code, factor, depth)
	}
}

// listLength reads the number of operands that follow.
func (r *reader) listLength() int {
	r.record()
	count, _ := r.index(r.size, "list of length")
	return count
}

func (r *reader) addQuotient(q *instances.Quadratic, dividend, divisor instances.Quadratic, factor float64) {
	switch {
	case !isConstant(divisor):
		r.refuse("it divides by a variable")
	case divisor.Constant == 0:
		r.refuse("it divides by zero")
	default:
		r.addScaled(q, dividend, factor/divisor.Constant)
	}
}

// maxExponent is beyond any power whose values a float64 can tell apart.
const maxExponent = 1 << 20

func (r *reader) addPower(q *instances.Quadratic, base, exponent instances.Quadratic, factor float64) {
	switch k := exponent.Constant; {
	case !isConstant(exponent):
		r.refuse("it has a variable in an exponent")
	case isConstant(base):
		q.Constant += factor * math.Pow(base.Constant, k)
	case k < 0 || k != math.Floor(k) || k > maxExponent:
		r.refuse("it raises a variable to the power %g", k)
	default:
		r.addScaled(q, r.power(base, int(k)), factor)
	}
}

// functions has those of one argument, which are accepted where that is a constant.
var functions = map[int]struct {
	name  string
	value func(float64) float64
}{
	13: {"floor", math.Floor}, 14: {"ceil", math.Ceil}, 15: {"abs", math.Abs}, 37: {"tanh", math.Tanh}, 38: {"tan", math.Tan},
	39: {"sqrt", math.Sqrt}, 40: {"sinh", math.Sinh}, 41: {"sin", math.Sin}, 42: {"log10", math.Log10}, 43: {"log", math.Log},
	44: {"exp", math.Exp}, 45: {"cosh", math.Cosh}, 46: {"cos", math.Cos}, 47: {"atanh", math.Atanh}, 49: {"atan", math.Atan},
	50: {"asinh", math.Asinh}, 51: {"asin", math.Asin}, 52: {"acosh", math.Acosh}, 53: {"acos", math.Acos},
}

// otherOperations names the commonest of the rest.
var otherOperations = map[int]string{4: "mod", 11: "min", 12: "max", 35: "if-then-else", 48: "atan2", 64: "a piecewise-linear term"}

func (r *reader) addFunction(q *instances.Quadratic, code int, factor float64, depth int) {
	function, known := functions[code]
	if !known {
		r.fail("it uses %s, and only polynomials are supported", cmp.Or(otherOperations[code], fmt.Sprint("operation ", code)))
		return
	}
	if argument := r.operand(depth); isConstant(argument) {
		q.Constant += factor * function.value(argument.Constant)
	} else {
		r.refuse("it uses %s", function.name)
	}
}
