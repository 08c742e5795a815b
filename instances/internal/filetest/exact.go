package filetest

import (
	"math/big"

	"github.com/parabolic/parabolic/instances"
)

// ExactValues returns the value of each variable without any rounding: that in x, or that of its definition.
func ExactValues(p *instances.Problem, x []float64) []*big.Rat {
	values := make([]*big.Rat, len(p.Variables))
	for j, v := range p.Variables {
		if v.Definition != nil {
			values[j] = ExactValue(*v.Definition, values)
		} else {
			values[j] = new(big.Rat).SetFloat64(x[j])
		}
	}
	return values
}

// ExactValue evaluates q without any rounding.
func ExactValue(q instances.Quadratic, values []*big.Rat) *big.Rat {
	sum := new(big.Rat).SetFloat64(q.Constant)
	var term big.Rat
	for _, t := range q.Linear {
		term.SetFloat64(t.Coef)
		sum.Add(sum, term.Mul(&term, values[t.Var]))
	}
	for _, t := range q.Products {
		term.SetFloat64(t.Coef)
		term.Mul(&term, values[t.I])
		sum.Add(sum, term.Mul(&term, values[t.J]))
	}
	return sum
}
