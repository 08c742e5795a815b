package nl

// isFlat reports whether an expression is a sum of terms c·x and c·x·y, with at most one constant.
// Multiplying that out neither rounds nor makes helpers, so it needs no written form.
func (p *program) isFlat(root int) bool {
	check := flatCheck{program: p}
	return check.sum(root, false) && check.constants <= 1
}

// A flatCheck walks an expression. Its methods are told whether a coefficient already applies to their part.
type flatCheck struct {
	*program
	constants int
}

func (c *flatCheck) sum(at int, scaled bool) bool {
	first := at + 1
	switch n := c.nodes[at]; n.code {
	case number:
		c.constants++
		return !scaled
	case variable:
		return !scaled || n.value == 1
	case plus, minus, negative, sum:
		for k := first; k < int(n.index); k = c.after(k) {
			if !c.sum(k, scaled) {
				return false
			}
		}
		return true
	case times:
		if c.nodes[first].code == number {
			return !scaled && c.sum(first+1, true)
		}
		return c.product(first, c.after(first), scaled)
	case square:
		return c.product(first, first, scaled)
	case power:
		return c.product(first, first, scaled) && c.nodes[first+1] == node{code: number, value: 2}
	}
	return false
}

func (c *flatCheck) product(first, second int, scaled bool) bool {
	a, b := c.nodes[first], c.nodes[second]
	switch {
	case a.code != variable || b.code != variable:
		return false
	case scaled:
		return a.value == 1 && b.value == 1
	}
	return a.value == 1 || b.value == 1
}
