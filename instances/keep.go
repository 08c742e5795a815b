package instances

import (
	"github.com/parabolic/parabolic/instances/internal/structure"
	"github.com/parabolic/parabolic/internal/extended"
)

// A keeper turns the terms of a builder into functions that keep their structure.
type keeper struct {
	form *structure.Form
	// uses counts, up to two, the places in which a term occurs. One that occurs twice is reduced once,
	// and then found in shared. If uses is nil, a term is visited wherever it occurs.
	uses   map[*term]uint8
	shared map[*term]structure.Term
	// exceedsDegree says that some product has had a degree above two.
	exceedsDegree bool

	sum   structure.Sum
	stack []preciselyWeighted
}

type preciselyWeighted struct {
	*term
	factor extended.Number
}

// unlessEqual returns a term as it was written, or nil if its expansion is the same function or has
// to stand in for it.
func (k *keeper) unlessEqual(t *term, expansion Quadratic) *structure.Function {
	s := k.sumOf(t)
	if structure.Equals(s, expansion.Constant, expansion.Linear, expansion.Products) {
		return nil
	}
	if function := k.form.Function(s); function.Finite {
		return function
	}
	return nil
}

// countUses notes the terms in t. It returns those that are new, each after its parts, or the first mistake.
func (k *keeper) countUses(t *term, owner *Builder) (counted []*term, err error) {
	type step struct {
		*term
		partsAreDone bool
	}
	for stack := []step{{term: t}}; len(stack) > 0; {
		top := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch {
		case top.term == nil:
			continue
		case top.term == missing:
			return nil, errMissing
		case top.owner != nil && top.owner != owner:
			return nil, errForeign
		case top.partsAreDone:
			counted = append(counted, top.term)
			continue
		case top.size <= smallSize: // it costs less to visit again than to look up
		case k.uses[top.term] > 0:
			k.uses[top.term] = 2
			continue
		default:
			k.uses[top.term] = 1
			stack = append(stack, step{top.term, true})
		}
		for _, part := range top.parts {
			stack = append(stack, step{term: part})
		}
	}
	return counted, nil
}

// reduceShared reduces the shared terms from the inside out, so that a long chain needs no deep recursion.
func (k *keeper) reduceShared(counted []*term) {
	for _, t := range counted {
		if k.isShared(t) {
			k.reduce(t)
		}
	}
}

// sumOf returns a term as a simplified sum, which the next call overwrites.
func (k *keeper) sumOf(t *term) *structure.Sum {
	k.sum.Reset()
	k.add(&k.sum, t, nil)
	k.sum.Simplify()
	return &k.sum
}

func (k *keeper) isShared(t *term) bool { return sizeOf(t) > smallSize && k.uses[t] > 1 }

// reduce returns a term as a constant, or as a multiple of a variable or helper.
func (k *keeper) reduce(t *term) structure.Term {
	reduced, known := k.shared[t]
	if known {
		return reduced
	}
	reduced = k.form.Reduce(func(s *structure.Sum) { k.add(s, t, t) })
	if k.isShared(t) {
		k.shared[t] = reduced
	}
	return reduced
}

// add adds a term to s. Shared terms go in as a whole, but for the one that is being reduced.
func (k *keeper) add(s *structure.Sum, t, beingReduced *term) {
	base := len(k.stack)
	k.stack = append(k.stack, preciselyWeighted{t, structure.Unit})
	for len(k.stack) > base {
		top := k.stack[len(k.stack)-1]
		k.stack = k.stack[:len(k.stack)-1]
		if top.term == nil {
			continue
		}
		switch weight := top.factor.Scale(top.weight); {
		case top.isVariable():
			s.Add(structure.Term{Var: top.variable, Coef: weight}, structure.Unit)
		case top.parts == nil:
			s.Add(structure.Constant(weight), structure.Unit)
		case top.term != beingReduced && k.isShared(top.term):
			s.Add(k.reduce(top.term), top.factor)
		case top.product:
			k.addProduct(s, top.parts[0], top.parts[1], weight)
		default:
			for _, part := range top.parts {
				k.stack = append(k.stack, preciselyWeighted{part, weight})
			}
		}
	}
}

// addProduct passes a constant factor down to the terms of the other, which then needs no helper.
func (k *keeper) addProduct(s *structure.Sum, first, second *term, weight extended.Number) {
	if second.isConstant() {
		first, second = second, first
	}
	a := k.reduce(first)
	if a.IsConstant() {
		k.stack = append(k.stack, preciselyWeighted{second, weight.Mul(a.Coef)})
		return
	}
	b := a
	if second != first {
		b = k.reduce(second)
	}
	k.exceedsDegree = k.exceedsDegree || k.form.Degree(a.Var)+k.form.Degree(b.Var) > 2
	s.AddProduct(a, b, weight)
}
