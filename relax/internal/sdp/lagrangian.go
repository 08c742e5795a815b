package sdp

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/internal/storage"
)

// A Lagrangian underestimates a program's scaled objective. At every feasible point
//
//	objective ≥ Bound + zᵀHz + Σ Diagonal[i]·(1 − zᵢ²) + Σ multiplier·(slack of a triangle).
//
// H is symmetric and, without its row and column 0, positive semidefinite. When a [Certifier] has
// made it, the least value of zᵀHz is 0, so that Bound bounds the node.
type Lagrangian struct {
	Bound     float64
	H         kernel.Matrix
	Diagonal  []float64
	Triangles []Triangle
}

// CopyFrom makes l equal to source, reusing l's memory.
func (l *Lagrangian) CopyFrom(source *Lagrangian) {
	h := source.H
	h.Data = append(l.H.Data[:0], h.Data[:h.Rows*h.Stride]...)
	*l = Lagrangian{
		Bound:     source.Bound,
		H:         h,
		Diagonal:  append(l.Diagonal[:0], source.Diagonal...),
		Triangles: append(l.Triangles[:0], source.Triangles...),
	}
}

// Mix sets l to (1 − share)·a + share·b, which underestimates the objective as they do.
func (l *Lagrangian) Mix(a, b *Lagrangian, share float64) {
	l.reset(a.H.Rows)
	l.Bound = (1-share)*a.Bound + share*b.Bound
	l.add(1-share, a)
	l.add(share, b)
}

// add adds a multiple of the terms of another Lagrangian, but not of its bound.
func (l *Lagrangian) add(weight float64, from *Lagrangian) {
	n := l.H.Rows
	kernel.Axpby(weight, from.H.Data[:n*n], 1, l.H.Data[:n*n])
	kernel.Axpby(weight, from.Diagonal, 1, l.Diagonal)
	for _, t := range from.Triangles {
		l.Triangles = append(l.Triangles, Triangle{t.Literals, weight * t.Multiplier})
	}
}

// reset gives l the given order, and no terms.
func (l *Lagrangian) reset(order int) {
	*l = Lagrangian{H: ZeroMatrix(l.H, order, order), Diagonal: storage.Zeros(l.Diagonal, order), Triangles: l.Triangles[:0]}
}

// Bytes returns the memory that l holds.
func (l *Lagrangian) Bytes() int64 {
	return int64(8*len(l.H.Data) + 8*len(l.Diagonal) + 24*len(l.Triangles))
}

// Restrict sets l to the Lagrangian of an outer frame, in the frame of p. The outer one is in
// units of scale and has the given bound in the problem's units. The Hessian stays, and the
// secant and McCormick terms are rebuilt on p's box, which raises the affine part.
func (l *Lagrangian) Restrict(p *Program, outer *Lagrangian, bound, scale float64, images []Image) {
	n := p.Order()
	ratio := scale / p.Scale
	l.reset(n)
	size := 0.0
	for i, x := range images {
		row := l.H.Row(x.Slot)
		constant := 0.0
		for j, h := range outer.H.Row(i) {
			y := &images[j]
			row[y.Slot] += h * x.Gain * y.Gain
			constant += h * y.Offset
			size += math.Abs(h)
		}
		l.H.Data[0] += constant * x.Offset
		l.addLinear(x.Slot, 2*constant*x.Gain)

		// 1 − (a + bz)² = b²(1 − z²) + 1 − a² − b² − 2abz
		y := outer.Diagonal[i]
		l.Diagonal[x.Slot] += y * x.Gain * x.Gain * ratio
		l.H.Data[0] += y * (1 - x.Offset*x.Offset - x.Gain*x.Gain)
		l.addLinear(x.Slot, -2*y*x.Offset*x.Gain)
		size += 4 * math.Abs(y)
	}
	for _, t := range outer.Triangles {
		l.restrictTriangle(t, ratio, images)
		size += 4 * t.Multiplier
	}
	kernel.Scale(ratio, l.H.Data[:n*n])
	allowance := roundoff.Epsilon * float64(4*len(images)+len(outer.Triangles)) * size * ratio
	l.Bound = (bound-p.Constant-p.roundoff-2*roundoff.Epsilon*math.Abs(bound))/p.Scale - allowance
	p.Work += int64(len(images)*len(images)*3/2 + 25*len(outer.Triangles))
}

// addLinear adds coef·z[slot] to the form of H.
func (l *Lagrangian) addLinear(slot int, coef float64) {
	l.H.Data[slot] += coef / 2
	l.H.Data[slot*l.H.Stride] += coef / 2
}

// restrictTriangle keeps what it can of a triangle's slack.
func (l *Lagrangian) restrictTriangle(t Triangle, ratio float64, images []Image) {
	var x [3]Image // the literals in the inner frame, with one that is fixed at ±1 first
	unchanged := true
	for k, literal := range t.Literals {
		x[k] = images[literal.Slot()]
		x[k].Offset, x[k].Gain = literal.Sign()*x[k].Offset, literal.Sign()*x[k].Gain
		t.Literals[k] = literal.in(images)
		unchanged = unchanged && math.Abs(x[k].Gain) == 1
		if math.Abs(x[k].Offset) == 1 {
			x[0], x[k] = x[k], x[0]
		}
	}
	if sign := x[0].Offset; math.Abs(sign) == 1 && x[0].Gain == 0 {
		// The slack is (1 + sign·x₁)(1 + sign·x₂). Each factor is its least value on the box,
		// plus a multiple of a factor of the box's own.
		gain1, gain2 := math.Abs(x[1].Gain), math.Abs(x[2].Gain)
		least1, least2 := 1+sign*x[1].Offset-gain1, 1+sign*x[2].Offset-gain2
		l.H.Data[0] += t.Multiplier * (least1*least2 + least1*gain2 + least2*gain1)
		l.addLinear(x[1].Slot, t.Multiplier*least2*sign*x[1].Gain)
		l.addLinear(x[2].Slot, t.Multiplier*least1*sign*x[2].Gain)
		t.Multiplier *= gain1 * gain2
	} else if !unchanged {
		return
	}
	if t.Multiplier > 0 && t.canonical() {
		l.Triangles = append(l.Triangles, Triangle{t.Literals, t.Multiplier * ratio})
	}
}
