package frame

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/extended"
	"github.com/parabolic/parabolic/internal/quadratic"
	"github.com/parabolic/parabolic/internal/scalar"
)

// An expander multiplies quadratics out after each variable has been replaced by a polynomial. It adds
// up one row i of the result at a time, as Gustavson's product of sparse matrices does.
type expander struct {
	// forms has the polynomial of each variable. Those of variables in products are affine.
	forms []polynomial

	// parts are those of the function that is being expanded.
	parts []part
	// lastPart has, at i+1, the latest part of row i, counted from 1.
	lastPart []int32
	// rows lists the i that have a part.
	rows []int32

	// sums has, at j+1, the sum so far in the current row.
	sums []number
	// summed says, at j+1, whether the current row has a sum there.
	summed []bool
	// columns lists the j that have a sum.
	columns []int32
}

// A part adds coef·head·tail[k] to the term (i, tail[k].j) of the result, for each k.
type part struct {
	coef float64
	head *number
	tail polynomial
	// earlier is the part before it in its row.
	earlier int32
	// mirrored makes each term but the first count twice, as in a square.
	mirrored bool
}

// constantOne is the polynomial 1.
var constantOne = polynomial{{one, one, exactly(1)}}

func newExpander(forms []polynomial, variables int) *expander {
	return &expander{
		forms:    forms,
		lastPart: make([]int32, variables+1),
		sums:     make([]number, variables+1),
		summed:   make([]bool, variables+1),
	}
}

// expand returns q in the variables of the forms. Terms that cancel to within their radius are dropped.
func (e *expander) expand(q instances.Quadratic) polynomial {
	if p, ok := e.copyOf(q); ok {
		return p
	}
	count := 1 + len(q.Linear)
	for _, t := range q.Products {
		count += len(e.forms[t.I])
	}
	e.parts = slices.Grow(e.parts[:0], count)
	e.addMultiple(q.Constant, constantOne)
	for _, t := range q.Linear {
		e.addMultiple(t.Coef, e.forms[t.Var])
	}
	for _, t := range q.Products {
		e.addProduct(t)
	}
	var result polynomial
	slices.Sort(e.rows)
	for _, i := range e.rows {
		result = e.appendRow(result, i)
	}
	e.rows = e.rows[:0]
	return result
}

// copyOf is the quick way for a q whose variables stand for themselves, and whose terms are distinct.
func (e *expander) copyOf(q instances.Quadratic) (polynomial, bool) {
	moved := func(j int) bool {
		form := e.forms[j]
		return len(form) != 1 || form[0] != term{one, int32(j), exactly(1)}
	}
	if quadratic.HasVariable(q, moved) {
		return nil, false
	}
	sorted := q.Simplified()
	if len(sorted.Linear) < len(q.Linear) || len(sorted.Products) < len(q.Products) {
		return nil, false
	}
	p := make(polynomial, 0, 1+quadratic.Terms(q))
	if q.Constant != 0 {
		p = append(p, term{one, one, exactly(q.Constant)})
	}
	for _, t := range sorted.Linear {
		p = append(p, term{one, int32(t.Var), exactly(t.Coef)})
	}
	for _, t := range sorted.Products {
		p = append(p, term{int32(t.I), int32(t.J), exactly(t.Coef)})
	}
	return p, true
}

// addMultiple adds the parts of coef·p, one for each row of p.
func (e *expander) addMultiple(coef float64, p polynomial) {
	for len(p) > 0 {
		end := 1
		for end < len(p) && p[end].i == p[0].i {
			end++
		}
		e.addPart(p[0].i, part{coef: coef, head: &constantOne[0].number, tail: p[:end]})
		p = p[end:]
	}
}

// addProduct adds the parts of a product of two affine forms. Each pair of terms goes to the row of its lesser index.
func (e *expander) addProduct(t instances.Product) {
	a, b := e.forms[t.I], e.forms[t.J]
	if t.I == t.J {
		for k := range a {
			e.addPart(a[k].j, part{coef: t.Coef, head: &a[k].number, tail: a[k:], mirrored: true})
		}
		return
	}
	for k := range a {
		e.addPart(a[k].j, part{coef: t.Coef, head: &a[k].number, tail: b.from(a[k].j)})
	}
	for k := range b {
		e.addPart(b[k].j, part{coef: t.Coef, head: &b[k].number, tail: a.from(b[k].j + 1)})
	}
}

// addPart adds a part to row i, unless it is zero.
func (e *expander) addPart(i int32, p part) {
	if p.coef == 0 || len(p.tail) == 0 {
		return
	}
	p.earlier = e.lastPart[i+1]
	if p.earlier == 0 {
		e.rows = append(e.rows, i)
	}
	e.parts = append(e.parts, p)
	e.lastPart[i+1] = int32(len(e.parts))
}

// appendRow adds up the parts of row i, and appends the sums to result.
func (e *expander) appendRow(result polynomial, i int32) polynomial {
	for k := e.lastPart[i+1]; k > 0; k = e.parts[k-1].earlier {
		p := &e.parts[k-1]
		factor := p.head.times(exactly(p.coef))
		if p.mirrored {
			e.accumulate(factor, p.tail[:1])
			e.accumulate(factor.plus(factor), p.tail[1:])
		} else {
			e.accumulate(factor, p.tail)
		}
	}
	e.lastPart[i+1] = 0
	slices.Sort(e.columns)
	for _, j := range e.columns {
		sum := e.sums[j+1]
		cancelled := math.Abs(sum.Hi) <= sum.radius && scalar.Finite(sum.Hi)
		if !cancelled {
			result = append(result, term{i, j, sum})
		}
		e.sums[j+1] = number{}
		e.summed[j+1] = false
	}
	e.columns = e.columns[:0]
	return result
}

// accumulate adds factor times each term to the sum of its column. It is the hot loop of a dense least-squares
// model, and so spells out a product and a sum whose error is relative to their operands, not to their result.
func (e *expander) accumulate(factor number, terms polynomial) {
	size := math.Abs(factor.Hi) + factor.radius
	for k := range terms {
		t := &terms[k]
		if !e.summed[t.j+1] {
			e.summed[t.j+1] = true
			e.columns = append(e.columns, t.j)
		}
		sum := &e.sums[t.j+1]
		product := extended.Product(factor.Hi, t.Hi)
		cross := factor.Hi*t.Lo + factor.Lo*t.Hi
		high := extended.Sum(sum.Hi, product.Hi)
		sum.radius += size*t.radius + factor.radius*math.Abs(t.Hi)
		if sum.Lo != 0 || product.Lo != 0 || factor.Lo != 0 || t.Lo != 0 {
			sum.radius += 2 * extended.Epsilon * (math.Abs(sum.Hi) + math.Abs(product.Hi))
		}
		sum.Number = extended.Sum(high.Hi, high.Lo+(sum.Lo+(product.Lo+cross)))
	}
}
