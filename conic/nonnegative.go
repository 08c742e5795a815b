package conic

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A nonnegativeCone holds inequalities. W is the diagonal matrix of √(s/z), and ∘ acts entry by entry.
type nonnegativeCone struct {
	plainRows
	w []float64 // the diagonal of W
}

func (c *nonnegativeCone) degree() int { return len(c.w) }

func (*nonnegativeCone) addIdentity(v []float64, factor float64) { floats.AddConst(factor, v) }

func (c *nonnegativeCone) rescale(lambda, s, z []float64) bool {
	for i := range c.w {
		if !(s[i] > 0 && z[i] > 0) {
			return false
		}
		c.w[i] = math.Sqrt(s[i] / z[i])
		lambda[i] = c.w[i] * z[i]
	}
	return true
}

func (c *nonnegativeCone) toSlack(s, v []float64) { c.product(s, c.w, v) }
func (c *nonnegativeCone) toDual(z, v []float64)  { c.divide(z, c.w, v) }

func (*nonnegativeCone) product(out, u, v []float64) {
	for i := range out {
		out[i] = u[i] * v[i]
	}
}

func (*nonnegativeCone) divide(out, lambda, v []float64) {
	for i := range out {
		out[i] = v[i] / lambda[i]
	}
}

func (*nonnegativeCone) overshoot(lambda, direction []float64) float64 {
	t := 0.0
	for i, d := range direction {
		if t*lambda[i]+d < 0 {
			t = -d / lambda[i]
		}
	}
	return t
}

func (c *nonnegativeCone) assemble(m *symmetric) {
	for i, w := range c.w {
		*m.diagonal(c.unknown + i) = -w*w - m.regularization
	}
}

func (c *nonnegativeCone) expand(v, solution, _ []float64) { c.product(v, c.w, solution[c.unknown:]) }
