package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

// dotGroups are the numbers of rows taken together. Four dot products at once
// overlap their latencies and share one reduction.
var dotGroups = []int{4, 1}

func (t target) dot() {
	t.function("dot", "func(x, y []float64) float64")
	x := pointer("x")
	y := pointer("y")
	t.zero(4)
	t.span(length("x")).each(4, func(c cursor) {
		build.VFMADD231PD(t.source(c.in(x), 4, c.masked), t.load(c.in(y), 5, c.masked), t.vec(c.slot))
	})
	build.VADDPD(t.vec(1), t.vec(0), t.vec(0))
	build.VADDPD(t.vec(3), t.vec(2), t.vec(2))
	build.VADDPD(t.vec(2), t.vec(0), t.vec(0))
	storeSums(t.reduce(1), locate(build.ReturnIndex(0)), 1)
	leave()
}

// dots returns a register with the dot products of xs[i] and ys[i], or of xs[i]
// and ys[0] if that is the only one.
func (s span) dots(xs, ys []reg.Register) reg.Register {
	s.zero(len(xs))
	s.each(1, func(c cursor) {
		for i, x := range xs {
			if i < len(ys) {
				s.load(c.in(ys[i]), 5, c.masked)
			}
			build.VFMADD231PD(s.source(c.in(x), 4, c.masked), s.vec(5), s.vec(i))
		}
	})
	return s.reduce(len(xs))
}

func (t target) rowDots() {
	t.function("rowDots", "func(x []float64, xStride int, y []float64, yStride, cols int, out []float64)")
	x := firstRow("x")
	y := firstRow("y")
	row := t.span(arg("cols"))
	inGroups(length("out"), dotGroups, func(i reg.Register, size int) {
		sums := row.dots(x.rows(size), y.rows(size))
		storeSums(sums, entry(pointer("out"), i), size)
		x.skip(size)
		y.skip(size)
	})
	leave()
}

func (t target) mulVec() {
	t.function("mulVec", "func(alpha float64, a []float64, aStride int, x []float64, beta float64, y []float64)")
	const ( // vector registers
		alpha = 6
		beta  = 7
	)
	t.broadcast(arg("alpha"), alpha)
	t.broadcast(arg("beta"), beta)
	a := firstRow("a")
	x := pointer("x")
	y := pointer("y")
	row := t.span(length("x"))
	inGroups(length("y"), dotGroups, func(i reg.Register, size int) {
		sums := row.dots(a.rows(size), []reg.Register{x})
		mul := build.VMULPD
		fma := build.VFMADD231PD
		view := ymm
		if size == 1 {
			mul = build.VMULSD
			fma = build.VFMADD231SD
			view = xmm
		}
		mul(view(alpha), sums, sums)
		ifNonzero("beta", func() { fma(entry(y, i), view(beta), sums) })
		storeSums(sums, entry(y, i), size)
		a.skip(size)
	})
	leave()
}
