package nl

import (
	"fmt"

	"github.com/parabolic/parabolic/instances/internal/files"
)

// maxDepth limits how deep expressions nest.
const maxDepth = 100_000

// onlyPolynomials ends the cause of each refusal of an expression.
const onlyPolynomials = ", and only polynomials are supported"

// A parser is the state of turning the text of expressions into a program.
type parser struct {
	program
	// statementOf finds the statement of a defined variable by its number in the file.
	statementOf map[int]int
	// imported has the names of the functions that the file declares.
	imported []string
	// isUsed says that the current expression is certain to be part of the model.
	isUsed bool
}

// readExpression appends the nodes of one expression, unless there is an error.
func (r *reader) readExpression(depth int) {
	if depth > maxDepth {
		r.fail("the expression is nested more than %d deep, which is the limit", maxDepth)
	}
	r.record()
	switch tag := r.tag(); {
	case r.err != nil:
	case tag == 's' && r.order != nil:
		r.push(node{code: number, value: float64(int16(r.word(2)))})
	case tag == 'l' && r.order != nil:
		r.push(node{code: number, value: float64(r.integer())})
	case tag == 'n' || tag == 's' || tag == 'l':
		r.push(node{code: number, value: r.finite()})
	case tag == 'v':
		r.pushVariable(r.integer(), 1)
	case tag == 'o':
		r.readOperation(usualCode(r.integer()), depth+1)
	case tag == 'f':
		r.pushUnsupported(fmt.Sprintf("it calls the function %q", nameOf(r.imported, max(r.integer(), 0), "f")))
		r.skipOperands(r.integer(), depth+1)
	case tag == 'h' && !r.isUsed:
		r.pushUnsupported("it has a string")
		r.name()
		r.fields = ""
	default:
		r.fail("%q starts no expression", tag)
	}
}

func (r *reader) push(n node) { r.nodes = files.Append(r.nodes, n) }

func (r *reader) pushVariable(j int, coef float64) {
	if j >= 0 && j < r.variables {
		r.push(node{code: variable, degree: 1, index: int32(j), value: coef})
	} else if k, defined := r.statementOf[j]; defined {
		r.push(node{code: definition, degree: r.nodes[r.statements[k].root].degree, index: int32(k), value: coef})
	} else {
		r.fail("there is no variable %d", j)
	}
}

// pushUnsupported refuses something that is no polynomial. In an expression that may go unused, the
// error waits for a row that uses it.
func (r *reader) pushUnsupported(cause string) {
	if r.isUsed {
		r.fail("%s", cause+onlyPolynomials)
	}
	r.push(node{code: unsupported, degree: nonlinear, index: int32(len(r.causes))})
	r.causes = append(r.causes, cause)
}

func (r *reader) readOperation(code, depth int) {
	count, supported := operandsOf(code)
	if count == 0 {
		r.fail("it uses %s", nameOfOperation(code)+onlyPolynomials)
	}
	if !supported {
		r.pushUnsupported("it uses " + nameOfOperation(code))
	}
	if count == listed {
		r.record()
		count, _ = r.index(r.size, "list of length")
	}
	if code == piecewiseLinear {
		count *= 2 // the slopes, the breakpoints between them, and the argument
	}
	if !supported {
		r.skipOperands(count, depth)
		return
	}
	at := r.open(code)
	r.readOperands(count, depth)
	r.close(at)
}

func (r *reader) readOperands(count, depth int) {
	for ; count > 0 && r.err == nil; count-- {
		r.readExpression(depth)
	}
}

func (r *reader) skipOperands(count, depth int) {
	start := len(r.nodes)
	r.readOperands(count, depth)
	r.nodes = r.nodes[:start]
}

// open starts an operation, and returns its index.
func (r *reader) open(code int) int {
	r.push(node{code: int16(code)})
	return len(r.nodes) - 1
}

// close ends an operation after its operands. A number times a variable, which is most of a large file, becomes one leaf.
func (r *reader) close(at int) {
	if r.err != nil {
		return
	}
	operation, operands := &r.nodes[at], r.nodes[at+1:]
	operation.index = int32(len(r.nodes))
	operation.degree = r.degreeOf(at)
	if operation.code == times && operands[0].code == number && operands[1].code == variable && operands[1].value == 1 {
		*operation = operands[1]
		operation.value = operands[0].value + 0 // adding zero turns −0 into 0
		r.nodes = r.nodes[:at+1]
	}
}
