package sdp

import "github.com/parabolic/parabolic/node"

// classes is a union-find structure with parities, for the binaries that a domain links.
// Member j+1 is variable j, and member 0 is the value 0. The root of a class is its least member.
type classes []member

type member struct {
	parent int
	// opposite says that the member is 1 − parent, and not equal to it.
	opposite bool
}

// find returns the root of member k, and whether the two are opposite.
func (c classes) find(k int) (root int, opposite bool) {
	for ; c[k].parent != k; k = c[k].parent {
		opposite = opposite != c[k].opposite
	}
	return k, opposite
}

// join builds the classes of a domain's links, and reports whether they are consistent.
func (c classes) join(d *node.Domain) bool {
	for k := range c {
		c[k] = member{parent: k}
	}
	for _, link := range d.Links {
		if !c.unite(link.A+1, link.B+1, link.Opposite) {
			return false
		}
		for _, j := range [...]int{link.A, link.B} {
			if d.Fixed(j) && !c.unite(0, j+1, d.Lower[j] == 1) {
				return false
			}
		}
	}
	return true
}

// unite makes two members equal or opposite. It reports false if they are already the other.
func (c classes) unite(a, b int, opposite bool) bool {
	a, flipA := c.find(a)
	b, flipB := c.find(b)
	opposite = opposite != (flipA != flipB)
	if a == b {
		return !opposite
	}
	c[max(a, b)] = member{min(a, b), opposite}
	return true
}
