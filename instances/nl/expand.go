package nl

import (
	"fmt"
	"math"

	"github.com/parabolic/parabolic/instances"
)

const (
	// expansionBudget is the number of terms, beyond one for each byte of the file, that multiplying
	// out and copying defined variables may make.
	expansionBudget = 10_000_000
	// largestExpansion is the most terms of a product of two sums. A larger one is a product of helpers.
	largestExpansion = 10_000
	// longestShared is the most terms of a helper that is looked up before it is made again.
	longestShared = 32
)

// An expander is the state of turning expressions into quadratics.
type expander struct {
	definitions map[int]instances.Quadratic
	// refusal says why the current expression is no polynomial, and refusals why a defined variable is none.
	refusal   string
	refusals  map[int]string
	functions []string
	helperOf  map[string]int
	budget    int
}

func isConstant(q instances.Quadratic) bool { return len(q.Linear)+len(q.Products) == 0 }

// spend reports whether the budget allows for so many more terms.
func (r *reader) spend(terms int) bool {
	if r.budget -= terms; r.budget < 0 {
		r.fail("multiplied out, the model has more than %d terms, which is the limit for a file of its size", expansionBudget+r.size)
	}
	return r.err == nil
}

func (r *reader) addScaled(q *instances.Quadratic, other instances.Quadratic, factor float64) {
	if factor == 0 || !r.spend(len(other.Linear)+len(other.Products)) {
		return
	}
	q.Constant += factor * other.Constant
	for _, t := range other.Linear {
		q.Linear = append(q.Linear, instances.Term{Var: t.Var, Coef: factor * t.Coef})
	}
	for _, t := range other.Products {
		q.Products = append(q.Products, instances.Product{I: t.I, J: t.J, Coef: factor * t.Coef})
	}
}

func (r *reader) addProduct(q *instances.Quadratic, a, b instances.Quadratic, factor float64) {
	if len(a.Linear)+len(a.Products) > 1 || len(b.Linear)+len(b.Products) > 1 {
		a, b = a.Simplified(), b.Simplified()
	}
	if isConstant(a) {
		a, b = b, a
	}
	if isConstant(b) {
		r.addScaled(q, a, factor*b.Constant)
		return
	}
	large := float64(len(a.Linear))*float64(len(b.Linear)) > largestExpansion && min(len(a.Linear), len(b.Linear)) > 1
	a, b = r.affine(a, large), r.affine(b, large)
	if !r.spend(len(a.Linear) * len(b.Linear)) {
		return
	}
	r.addScaled(q, a, factor*b.Constant)
	r.addScaled(q, instances.Quadratic{Linear: b.Linear}, factor*a.Constant)
	for _, s := range a.Linear {
		for _, t := range b.Linear {
			q.Products = append(q.Products, instances.Product{I: s.Var, J: t.Var, Coef: factor * s.Coef * t.Coef})
		}
	}
}

// affine returns q as a multiple of a helper, if it has products or if asked to.
func (r *reader) affine(q instances.Quadratic, always bool) instances.Quadratic {
	if len(q.Products) == 0 && !always {
		return q
	}
	coef := 1.0
	if t := q.Products; len(t) == 1 && len(q.Linear) == 0 && q.Constant == 0 {
		coef, q.Products = t[0].Coef, []instances.Product{{I: min(t[0].I, t[0].J), J: max(t[0].I, t[0].J), Coef: 1}}
	}
	key := ""
	if len(q.Linear)+len(q.Products) <= longestShared || always {
		key = fmt.Sprint(q)
	}
	j, known := r.helperOf[key]
	if !known || key == "" {
		definition := q
		j, r.helperOf[key] = len(r.Variables), len(r.Variables)
		r.Variables = append(r.Variables, instances.Variable{Lower: math.Inf(-1), Upper: math.Inf(1), Definition: &definition})
	}
	return instances.Quadratic{Linear: []instances.Term{{Var: j, Coef: coef}}}
}

// power returns baseᵏ by repeated squaring, so that an even power is a square.
func (r *reader) power(base instances.Quadratic, k int) (result instances.Quadratic) {
	switch {
	case k == 0:
		result.Constant = 1
	case k == 1:
		result = base
	case k%2 == 0:
		half := r.power(base, k/2)
		r.addProduct(&result, half, half, 1)
	default:
		r.addProduct(&result, r.power(base, k-1), base, 1)
	}
	return result
}
