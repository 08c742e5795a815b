package sdp

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
)

// A Literal is z[slot] or its negative. Literal 0 is the constant 1.
type Literal int32

// NewLiteral returns z[slot] with the sign of the given number.
func NewLiteral(slot int, sign float64) Literal {
	return Literal(2*slot + int(math.Float64bits(sign)>>63))
}

// Slot returns the literal's slot.
func (l Literal) Slot() int { return int(l >> 1) }

// Sign returns 1 or −1.
func (l Literal) Sign() float64 { return float64(1 - 2*(l&1)) }

// in returns the literal of an inner frame that takes l's place.
func (l Literal) in(images []Image) Literal {
	image := images[l.Slot()]
	if image.Slot == 0 {
		return NewLiteral(0, l.Sign()*image.Offset)
	}
	return NewLiteral(image.Slot, l.Sign()*image.Gain)
}

// A Triangle is the inequality 1 + ab + ac + bc ≥ 0 on three literals in canonical order. It is
// multilinear, so it holds on the whole box. With a = 1 it happens to be McCormick's
// (1 + b)(1 + c) ≥ 0, so the SDP needs no such rows from package mccormick.
type Triangle struct {
	Literals   [3]Literal
	Multiplier float64
}

// canonical sorts literals and makes the first positive, which changes none of their products.
// It reports whether their slots differ.
func (t *Triangle) canonical() bool {
	l := t.Literals
	first, last := min(l[0], l[1], l[2]), max(l[0], l[1], l[2])
	middle := l[0] + l[1] + l[2] - first - last
	flip := first & 1
	t.Literals = [3]Literal{first ^ flip, middle ^ flip, last ^ flip}
	return first.Slot() < middle.Slot() && middle.Slot() < last.Slot()
}

// key packs the literals into one number.
func (t Triangle) key() uint64 {
	return uint64(t.Literals[0])<<40 | uint64(t.Literals[1])<<20 | uint64(t.Literals[2])
}

// Places returns where the products of a triangle's literals a, b and c lie in a Y of the given order.
func (t *Triangle) Places(order int) (ab, ac, bc int) {
	a := t.Literals[0].Slot()
	b := t.Literals[1].Slot()
	c := t.Literals[2].Slot()
	return b*order + a, c*order + a, c*order + b
}

// AddTo adds a multiple of the triangle's coefficients to a form, which is laid out as Y is.
func (t *Triangle) AddTo(form kernel.Matrix, factor float64) {
	ab, ac, bc := t.Places(form.Stride)
	b, c := t.Literals[1].Sign(), t.Literals[2].Sign()
	form.Data[0] += factor
	form.Data[ab] += factor * b
	form.Data[ac] += factor * c
	form.Data[bc] += factor * b * c
}
