package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// maxLanes is the number of float64s in the widest vector.
const maxLanes = 8

// target is an instruction set. Vector registers are numbered by hand, because
// avo's allocator does not know that AVX2 has only sixteen. The lane mask lives
// in K1 for AVX-512 and in Y15 for AVX2.
type target struct {
	name  string      // the suffix of its routines
	lanes int         // the float64s in a vector
	masks operand.Mem // the table of maskTable
}

func (t target) avx512() bool { return t.lanes == maxLanes }

func (t target) function(stem, signature string) { function(stem+t.name, signature) }

func xmm(i int) reg.Register { return reg.Vector.Lookup(reg.Index(i), reg.S128) }
func ymm(i int) reg.Register { return reg.Vector.Lookup(reg.Index(i), reg.S256) }

// vec returns vector register i at the target's full width.
func (t target) vec(i int) reg.Register {
	if t.avx512() {
		return reg.Vector.Lookup(reg.Index(i), reg.S512)
	}
	return ymm(i)
}

// nth addresses the nth vector after m.
func (t target) nth(m operand.Mem, n int) operand.Mem { return m.Offset(n * t.lanes * float64Bytes) }

// zero clears the first count vector registers.
func (t target) zero(count int) {
	for i := range count {
		build.VXORPD(xmm(i), xmm(i), xmm(i))
	}
}

func (t target) broadcast(from operand.Mem, i int) reg.Register {
	build.VBROADCASTSD(from, t.vec(i))
	return t.vec(i)
}

// setMask selects the lanes that the last vector of n entries fills.
func (t target) setMask(n operand.Op) {
	unused := newRegister(n)
	build.NEGQ(unused)
	build.ANDQ(constant(t.lanes-1), unused)
	window := entry(addressOf(t.masks), unused).Offset((maxLanes - t.lanes) * float64Bytes)
	build.VMOVUPD(window, t.vec(15))
	if t.avx512() {
		build.VPMOVQ2M(t.vec(15), reg.K1)
	}
}

// load fills vector register i. Lanes outside the mask become zero, and their
// memory is not touched.
func (t target) load(from operand.Mem, i int, masked bool) reg.Register {
	switch {
	case !masked:
		build.VMOVUPD(from, t.vec(i))
	case t.avx512():
		build.VMOVUPD_Z(from, reg.K1, t.vec(i))
	default:
		build.VMASKMOVPD(from, reg.Y15, t.vec(i))
	}
	return t.vec(i)
}

// source returns a vector in memory as an operand, by way of register i if it
// is masked.
func (t target) source(from operand.Mem, i int, masked bool) operand.Op {
	if masked {
		return t.load(from, i, true)
	}
	return from
}

func (t target) store(v reg.Register, to operand.Mem, masked bool) {
	switch {
	case !masked:
		build.VMOVUPD(v, to)
	case t.avx512():
		build.VMOVUPD(v, reg.K1, to)
	default:
		build.VMASKMOVPD(v, reg.Y15, to)
	}
}

// A span is a run of n entries, to be covered by whole vectors and then by at
// most one masked vector.
type span struct {
	target
	n     operand.Mem
	whole reg.Register // the entries that whole vectors cover
}

// A locator gives the address of the present vector in the slice at p.
type locator func(p reg.Register) operand.Mem

// A cursor is one vector of a span.
type cursor struct {
	in     locator // its address in any slice
	slot   int     // its place in an unrolled iteration
	masked bool
}

func (t target) span(n operand.Mem) span {
	whole := newRegister(n)
	build.ANDQ(constant(-t.lanes), whole)
	t.setMask(n)
	return span{t, n, whole}
}

// each emits body for every vector of the span. unroll is a power of two.
func (s span) each(unroll int, body func(cursor)) {
	j := counter()
	visit := func(slot int, masked bool) {
		body(cursor{
			in:     func(p reg.Register) operand.Mem { return s.nth(entry(p, j), slot) },
			slot:   slot,
			masked: masked,
		})
	}
	if unroll > 1 {
		limit := newRegister(s.whole)
		build.ANDQ(constant(-unroll*s.lanes), limit)
		loop(j, limit, unroll*s.lanes, func() {
			for slot := range unroll {
				visit(slot, false)
			}
		})
	}
	loop(j, s.whole, s.lanes, func() { visit(0, false) })
	build.CMPQ(j, s.n)
	unless(build.JGE, func() { visit(0, true) })
}

// byWidth sets the mask for the argument cols, and branches to the body for the
// number of vectors that cols needs, which is at most widest.
func (t target) byWidth(widest int, body func(vectors int)) {
	t.setMask(arg("cols"))
	end := newLabel("end")
	for vectors := widest; vectors > 1; vectors-- {
		build.CMPQ(arg("cols"), constant((vectors-1)*t.lanes))
		unless(build.JLE, func() {
			body(vectors)
			build.JMP(operand.LabelRef(end))
		})
	}
	body(1)
	build.Label(end)
}

// reduce adds up the lanes of each of the first count registers, for a count of
// 1, 2 or 4, and returns a register with the sums in its first lanes. It
// overwrites register count.
func (t target) reduce(count int) reg.Register {
	if t.avx512() {
		for i := range count {
			build.VEXTRACTF64X4(operand.U8(1), t.vec(i), ymm(count))
			build.VADDPD(ymm(count), ymm(i), ymm(i))
		}
	}
	build.VHADDPD(ymm(min(1, count-1)), reg.Y0, reg.Y0)
	if count < 4 {
		build.VEXTRACTF128(operand.U8(1), reg.Y0, reg.X1)
		build.VADDPD(reg.X1, reg.X0, reg.X0)
		return reg.X0
	}
	build.VHADDPD(reg.Y3, reg.Y2, reg.Y2)
	build.VPERM2F128(operand.U8(0x21), reg.Y2, reg.Y0, reg.Y1)
	build.VBLENDPD(operand.U8(0b1100), reg.Y2, reg.Y0, reg.Y0)
	build.VADDPD(reg.Y1, reg.Y0, reg.Y0)
	return reg.Y0
}

// storeSums writes the result of reduce(count).
func storeSums(sums reg.Register, to operand.Mem, count int) {
	if count == 1 {
		build.VMOVSD(sums, to)
	} else {
		build.VMOVUPD(sums, to)
	}
}
