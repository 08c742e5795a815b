package sdp

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/node"
)

// An Image says that a quantity equals Offset + Gain·z[Slot]. A constant has slot and gain 0.
type Image struct {
	Slot         int
	Offset, Gain float64
}

// A Frame gives a node coordinates of its own. Slot 0 is the constant 1. Each other slot runs
// over [−1, 1] and stands for a free variable, or for a class of linked binaries.
type Frame struct {
	// Images has an entry for each variable of the problem.
	Images []Image
	// Variables names the first variable of each slot, whose gain is positive. It is −1 for slot 0.
	Variables []int
	// Steps is, for each slot, its number of values less one, or 0 if it is continuous.
	Steps []int

	classes classes
}

// mostSteps is the widest integer domain that is not treated as continuous.
const mostSteps = 1 << 20

// Order returns the number of slots.
func (f *Frame) Order() int { return len(f.Variables) }

// Unit reports whether z[slot]² = 1.
func (f *Frame) Unit(slot int) bool { return f.Steps[slot] == 1 }

// Set makes f the frame of a bounded domain. It reports false if the links contradict the box
// or each other.
func (f *Frame) Set(variables []instances.Variable, d *node.Domain) bool {
	if !f.classes.join(d) {
		return false
	}
	f.Images = f.Images[:0]
	f.Variables, f.Steps = append(f.Variables[:0], -1), append(f.Steps[:0], 1)
	for j, v := range variables {
		first, opposite := f.classes.find(j + 1)
		image := Image{}
		switch first {
		case j + 1:
			image = f.addSlot(j, v.Integer, d.Lower[j], d.Upper[j])
		case 0:
		default:
			image = f.Images[first-1]
		}
		if opposite {
			image.Offset, image.Gain = 1-image.Offset, -image.Gain
		}
		f.Images = append(f.Images, image)
	}
	return true
}

func (f *Frame) addSlot(variable int, integer bool, lower, upper float64) Image {
	if lower == upper {
		return Image{Offset: lower}
	}
	centre, radius, steps := (lower+upper)/2, (upper-lower)/2, 0
	if integer && upper-lower <= mostSteps {
		steps = int(upper - lower)
	} else {
		radius = max(upper-centre, centre-lower) // the centre is rounded
	}
	f.Variables, f.Steps = append(f.Variables, variable), append(f.Steps, steps)
	return Image{len(f.Variables) - 1, centre, radius}
}

// Clone returns a copy of f that shares no memory with it.
func (f *Frame) Clone() *Frame {
	return &Frame{Images: slices.Clone(f.Images), Variables: slices.Clone(f.Variables), Steps: slices.Clone(f.Steps)}
}

// Point appends to x the values of the problem's variables at z.
func (f *Frame) Point(x, z []float64) []float64 {
	for _, image := range f.Images {
		x = append(x, image.Offset+image.Gain*z[image.Slot])
	}
	return x
}

// Product returns the value that stands for x[i]·x[j] where Y = VVᵀ.
func (f *Frame) Product(v kernel.Matrix, i, j int) float64 {
	moment := func(a, b int) float64 {
		if a == b && f.Unit(a) {
			return 1
		}
		return kernel.Dot(v.Row(a), v.Row(b))
	}
	x, y := f.Images[i], f.Images[j]
	linear := x.Gain*y.Offset*moment(x.Slot, 0) + x.Offset*y.Gain*moment(y.Slot, 0)
	return x.Offset*y.Offset + linear + x.Gain*y.Gain*moment(x.Slot, y.Slot)
}

// Within appends to images each slot of an outer frame in terms of f. It reports whether f's
// node does lie within the outer one.
func (f *Frame) Within(outer *Frame, images []Image) ([]Image, bool) {
	const slack = 1 + 4*epsilon
	images = append(images, Image{Offset: 1})
	for _, j := range outer.Variables[1:] {
		from, to := outer.Images[j], f.Images[j]
		image := Image{to.Slot, (to.Offset - from.Offset) / from.Gain, to.Gain / from.Gain}
		if math.Abs(image.Offset)+math.Abs(image.Gain) > slack+2*epsilon*math.Abs(from.Offset)/from.Gain {
			return images, false
		}
		images = append(images, image)
	}
	for j, from := range outer.Images {
		via := images[from.Slot]
		if from.Slot > 0 && outer.Variables[from.Slot] == j {
			continue
		}
		if f.Images[j] != (Image{via.Slot, from.Offset + from.Gain*via.Offset, from.Gain * via.Gain}) {
			return images, false
		}
	}
	return images, true
}

// classes is a union-find structure with parities. Member j+1 is variable j, and member 0 is the
// value 0. The root of a class is its least member.
type classes struct {
	parent   []int
	opposite []bool
}

func (c *classes) find(member int) (root int, opposite bool) {
	for ; c.parent[member] != member; member = c.parent[member] {
		opposite = opposite != c.opposite[member]
	}
	return member, opposite
}

// join builds the classes of a domain's links, and reports whether they are consistent.
func (c *classes) join(d *node.Domain) bool {
	c.parent, c.opposite = c.parent[:0], c.opposite[:0]
	for member := range len(d.Lower) + 1 {
		c.parent, c.opposite = append(c.parent, member), append(c.opposite, false)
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

func (c *classes) unite(a, b int, opposite bool) bool {
	a, flipA := c.find(a)
	b, flipB := c.find(b)
	opposite = opposite != (flipA != flipB)
	if a == b {
		return !opposite
	}
	c.parent[max(a, b)], c.opposite[max(a, b)] = min(a, b), opposite
	return true
}
