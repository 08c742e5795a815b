package sdp

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/internal/storage"
	"github.com/parabolic/parabolic/node"
)

// An Image says that a quantity equals Offset + Gain·z[Slot]. A constant has slot and gain 0.
type Image struct {
	Slot         int
	Offset, Gain float64
}

// At returns the quantity's value where z[Slot] has the given one.
func (m Image) At(z float64) float64 { return m.Offset + m.Gain*z }

// Coordinate returns the z[Slot] at which the quantity has the given value.
func (m Image) Coordinate(value float64) float64 { return (value - m.Offset) / m.Gain }

// reach returns the largest absolute value of the quantity.
func (m Image) reach() float64 { return math.Abs(m.Offset) + math.Abs(m.Gain) }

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

// Axis returns the image of the first variable of a slot.
func (f *Frame) Axis(slot int) Image { return f.Images[f.Variables[slot]] }

// Set makes f the frame of a bounded domain. It reports false if the links contradict the box
// or each other.
func (f *Frame) Set(variables []instances.Variable, d *node.Domain) bool {
	f.classes = storage.Resized(f.classes, len(d.Lower)+1)
	if !f.classes.join(d) {
		return false
	}
	f.Images = f.Images[:0]
	f.Variables = append(f.Variables[:0], -1)
	f.Steps = append(f.Steps[:0], 1)
	for j, v := range variables {
		first, opposite := f.classes.find(j + 1)
		var image Image
		switch first {
		case j + 1: // the first of its class
			image = f.addSlot(j, v.Integer, d.Lower[j], d.Upper[j])
		case 0: // linked to a constant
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
	centre, radius := (lower+upper)/2, (upper-lower)/2
	steps := 0
	if integer && upper-lower <= mostSteps {
		steps = int(upper - lower)
	} else {
		radius = max(upper-centre, centre-lower) // the centre is rounded
	}
	f.Variables = append(f.Variables, variable)
	f.Steps = append(f.Steps, steps)
	return Image{len(f.Variables) - 1, centre, radius}
}

// Clone returns a copy of f that shares no memory with it.
func (f *Frame) Clone() *Frame {
	return &Frame{Images: slices.Clone(f.Images), Variables: slices.Clone(f.Variables), Steps: slices.Clone(f.Steps)}
}

// Point appends to x the values of the problem's variables at z.
func (f *Frame) Point(x, z []float64) []float64 {
	for _, image := range f.Images {
		x = append(x, image.At(z[image.Slot]))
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
	const slack = 1 + 4*roundoff.Epsilon
	images = append(images, Image{Offset: 1})
	for _, j := range outer.Variables[1:] {
		from, to := outer.Images[j], f.Images[j]
		image := Image{to.Slot, from.Coordinate(to.Offset), to.Gain / from.Gain}
		if image.reach() > slack+2*roundoff.Epsilon*math.Abs(from.Offset)/from.Gain {
			return images, false
		}
		images = append(images, image)
	}
	// The variables that the outer frame has fixed or linked must be so in f too.
	for j, from := range outer.Images {
		via := images[from.Slot]
		if from.Slot > 0 && outer.Variables[from.Slot] == j {
			continue
		}
		if f.Images[j] != (Image{via.Slot, from.At(via.Offset), from.Gain * via.Gain}) {
			return images, false
		}
	}
	return images, true
}
