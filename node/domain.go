package node

import (
	"slices"

	"github.com/parabolic/parabolic/instances"
)

// A Domain is the part of the variables' space that a subproblem covers: a box, and links
// between binaries.
type Domain struct {
	Lower, Upper []float64
	Links        []Link
}

// A Link ties two binaries: x[A] = x[B], or x[A] = 1 − x[B] if Opposite.
type Link struct {
	A, B     int
	Opposite bool
}

// NewDomain returns the box given by the bounds of p's variables.
func NewDomain(p *instances.Problem) *Domain {
	d := &Domain{Lower: make([]float64, len(p.Variables)), Upper: make([]float64, len(p.Variables))}
	for j, v := range p.Variables {
		d.Lower[j], d.Upper[j] = v.Lower, v.Upper
	}
	return d
}

// Clone returns a copy of d that shares no memory with it.
func (d *Domain) Clone() *Domain {
	return &Domain{slices.Clone(d.Lower), slices.Clone(d.Upper), slices.Clone(d.Links)}
}

// Set makes d equal to source, reusing d's memory.
func (d *Domain) Set(source *Domain) {
	d.Lower = append(d.Lower[:0], source.Lower...)
	d.Upper = append(d.Upper[:0], source.Upper...)
	d.Links = append(d.Links[:0], source.Links...)
}

// Fixed reports whether variable j has one value left.
func (d *Domain) Fixed(j int) bool { return d.Lower[j] == d.Upper[j] }

// Clamp returns the value in variable j's interval that is nearest to value.
func (d *Domain) Clamp(j int, value float64) float64 {
	return min(max(value, d.Lower[j]), d.Upper[j])
}
