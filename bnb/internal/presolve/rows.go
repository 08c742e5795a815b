package presolve

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
)

// rangeOver returns an interval that holds q over a box, term by term, and the size of its finite ends' terms.
func rangeOver(q instances.Quadratic, d *node.Domain) (lower, upper, size float64) {
	lower, upper = q.Constant, q.Constant
	add := func(coef, low, high float64) {
		low, high = min(coef*low, coef*high), max(coef*low, coef*high)
		lower, upper = lower+low, upper+high
		for _, end := range [2]float64{low, high} {
			if !math.IsInf(end, 0) {
				size += math.Abs(end)
			}
		}
	}
	for _, t := range q.Linear {
		add(t.Coef, d.Lower[t.Var], d.Upper[t.Var])
	}
	for _, t := range q.Products {
		a, b := times(d.Lower[t.I], d.Lower[t.J]), times(d.Lower[t.I], d.Upper[t.J])
		c, e := times(d.Upper[t.I], d.Lower[t.J]), times(d.Upper[t.I], d.Upper[t.J])
		low := min(a, b, c, e)
		if t.I == t.J {
			low = max(low, 0)
		}
		add(t.Coef, low, max(a, b, c, e))
	}
	return lower, upper, size
}

// times multiplies ends of intervals, for which 0·∞ is 0.
func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

// simplifyRows turns rows of one variable into bounds, and drops the sides that the bounds imply.
func (p *presolver) simplifyRows() {
	d := node.NewDomain(p.Problem)
	for i := range p.Rows {
		r := &p.Rows[i]
		switch {
		case len(r.Body.Products) == 0 && len(r.Body.Linear) == 0:
			p.infeasible = p.infeasible || misses(0, r.Lower, r.Upper)
			release(r)
		case len(r.Body.Products) == 0 && len(r.Body.Linear) == 1:
			p.makeBound(r, d)
		default:
			lower, upper, _ := rangeOver(r.Body, d)
			// An equality stays one: it says more to the relaxations.
			if lower >= r.Lower && (r.Lower < r.Upper || upper <= r.Upper) {
				r.Lower = math.Inf(-1)
			}
			if upper <= r.Upper && r.Lower < r.Upper {
				r.Upper = math.Inf(1)
			}
		}
	}
	p.dropReleased()
	p.install(d)
}

// makeBound moves a row of one variable into its domain. A row that contradicts the domain is left
// for propagation to judge.
func (p *presolver) makeBound(r *instances.Row, d *node.Domain) {
	t := r.Body.Linear[0]
	lower, upper := min(r.Lower/t.Coef, r.Upper/t.Coef), max(r.Lower/t.Coef, r.Upper/t.Coef)
	if p.Variables[t.Var].Integer {
		lower, upper = wholeWithin(lower, upper, errorOf(r)/math.Abs(t.Coef))
	}
	lower, upper = max(lower, d.Lower[t.Var]), min(upper, d.Upper[t.Var])
	if lower <= upper && !math.IsInf(lower, 1) && !math.IsInf(upper, -1) {
		d.Lower[t.Var], d.Upper[t.Var] = lower, upper
		release(r)
	}
}

func release(r *instances.Row) { r.Lower, r.Upper = math.Inf(-1), math.Inf(1) }

func (p *presolver) dropReleased() {
	before := len(p.Rows)
	p.Rows = slices.DeleteFunc(p.Rows, func(r instances.Row) bool { return math.IsInf(r.Lower, -1) && math.IsInf(r.Upper, 1) })
	p.changes += before - len(p.Rows)
}

// mergeParallelRows joins rows whose bodies are equal or opposite.
func (p *presolver) mergeParallelRows() {
	first := make(map[string]int, len(p.Rows))
	var key []byte
	for i := range p.Rows {
		r := &p.Rows[i]
		sign := leadingSign(r.Body)
		key = appendKey(key[:0], r.Body, sign)
		k, seen := first[string(key)]
		if !seen {
			first[string(key)] = i
			continue
		}
		twin, lower, upper := &p.Rows[k], r.Lower, r.Upper
		if sign != leadingSign(twin.Body) {
			lower, upper = -upper, -lower
		}
		lower, upper = max(lower, twin.Lower), min(upper, twin.Upper)
		if lower <= upper {
			if body := twin.Body; r.Tolerance(math.Inf(1)) < twin.Tolerance(math.Inf(1)) {
				*twin = *r
				twin.Body = body
			}
			twin.Lower, twin.Upper = lower, upper
			release(r)
		}
	}
	p.dropReleased()
}

func leadingSign(q instances.Quadratic) float64 {
	switch {
	case len(q.Linear) > 0:
		return math.Copysign(1, q.Linear[0].Coef)
	case len(q.Products) > 0:
		return math.Copysign(1, q.Products[0].Coef)
	}
	return 1
}

func appendKey(key []byte, q instances.Quadratic, sign float64) []byte {
	key = binary.AppendUvarint(key, uint64(len(q.Linear)))
	for _, t := range q.Linear {
		key = binary.LittleEndian.AppendUint64(binary.AppendUvarint(key, uint64(t.Var)), math.Float64bits(sign*t.Coef))
	}
	for _, t := range q.Products {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(t.I)), uint64(t.J))
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(sign*t.Coef))
	}
	return key
}
