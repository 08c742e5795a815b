package conic

// A zeroCone holds equations. Its s and λ stay 0, and its z is free and is not scaled.
type zeroCone struct{ plainRows }

func (*zeroCone) degree() int                      { return 0 }
func (*zeroCone) addIdentity([]float64, float64)   {}
func (*zeroCone) rescale(_, _, _ []float64) bool   { return true }
func (*zeroCone) toSlack(s, _ []float64)           { clear(s) }
func (*zeroCone) toDual(z, v []float64)            { copy(z, v) }
func (*zeroCone) product(out, _, _ []float64)      { clear(out) }
func (*zeroCone) divide(out, _, _ []float64)       { clear(out) }
func (*zeroCone) overshoot(_, _ []float64) float64 { return 0 }

func (c *zeroCone) assemble(m *symmetric) {
	for i := range c.end - c.first {
		*m.diagonal(c.unknown + i) = -m.regularization
	}
}

func (c *zeroCone) expand(v, solution, _ []float64) { copy(v, solution[c.unknown:]) }
