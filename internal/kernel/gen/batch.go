package main

import (
	"math"
	"math/bits"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// float32Bytes is the size of an entry of a batch. Whole vectors cover every batch.
const float32Bytes = 4

// The predicates of VCMPPS.
const (
	less    = operand.U8(0x11)
	greater = operand.U8(0x1e)
)

// packingTable emits, for each 8-bit mask, the positions of its ones as bytes. With it AVX2
// does what AVX-512 has an instruction for.
func packingTable() operand.Mem {
	table := build.GLOBL("packings", attr.RODATA|attr.NOPTR)
	for mask := range uint(256) {
		positions := uint64(0)
		rest := mask
		for k := range bits.OnesCount(mask) {
			positions |= uint64(bits.TrailingZeros(rest)) << (8 * k)
			rest &= rest - 1
		}
		build.DATA(float64Bytes*int(mask), operand.U64(positions))
	}
	return table
}

// eachOfBatch emits body for every vector of a batch of n entries.
func (t target) eachOfBatch(n operand.Op, body func(in locator)) {
	i := counter()
	loop(i, n, 2*t.lanes, func() {
		body(func(p reg.Register) operand.Mem { return at(p).Idx(i, float32Bytes) })
	})
}

func (t target) broadcast32(from operand.Op, i int) reg.Register {
	build.VBROADCASTSS(from, t.vec(i))
	return t.vec(i)
}

// broadcastBits fills vector register i with a 64-bit constant.
func (t target) broadcastBits(value uint64, i int) reg.Register {
	build.VMOVQ(newRegister(operand.U64(value)), xmm(i))
	build.VBROADCASTSD(xmm(i), t.vec(i))
	return t.vec(i)
}

func (t target) addLookups() {
	t.function("addLookups", "func(function *[8][16]float32, words []uint32, sums []float32)")
	tables := newRegister(arg("function"))
	words := pointer("words")
	sums := pointer("sums")
	const tableBytes = 16 * float32Bytes
	const firstTable = 8 // AVX-512 keeps the tables in the vector registers from this one on
	if t.avx512() {
		for k := range 8 {
			build.VMOVUPS(at(tables).Offset(k*tableBytes), t.vec(firstTable+k))
		}
	}
	t.eachOfBatch(newRegister(length("sums")), func(in locator) {
		all := t.vec(0)
		sum := t.vec(1)
		index := t.vec(2)
		found := t.vec(3)
		build.VMOVUPS(in(words), all)
		build.VMOVUPS(in(sums), sum)
		for k := range 8 {
			build.VPSRLD(operand.U8(4*k), all, index)
			if t.avx512() {
				build.VPERMPS(t.vec(firstTable+k), index, found)
			} else {
				build.VPERMPS(at(tables).Offset(k*tableBytes), index, found)
				build.VPERMPS(at(tables).Offset(k*tableBytes+tableBytes/2), index, t.vec(4))
				build.VPSLLD(operand.U8(28), index, index)
				build.VBLENDVPS(index, t.vec(4), found, found)
			}
			build.VADDPS(found, sum, sum)
		}
		build.VMOVUPS(sum, in(sums))
	})
	leave()
}

func (t target) addSquares() {
	t.function("addSquares", "func(costs, sums []float32, offset float32, out []float32)")
	costs := pointer("costs")
	sums := pointer("sums")
	out := pointer("out")
	offset := t.broadcast32(arg("offset"), 1)
	t.eachOfBatch(newRegister(length("out")), func(in locator) {
		build.VADDPS(in(sums), offset, t.vec(0))
		build.VFMADD213PS(in(costs), t.vec(0), t.vec(0))
		build.VMOVUPS(t.vec(0), in(out))
	})
	leave()
}

func (t target) addPenalties() {
	t.function("addPenalties", "func(patterns []struct{ Words, Masks, Values [2]uint32; Penalty float32 }, "+
		"words []uint32, stride int, costs []float32) bool")
	// The offsets in a pattern, in 32-bit words. Each word has the vector register of that number.
	const (
		masks   = 2
		values  = 4
		penalty = 6
		size    = 7
	)
	orFail(func(fail operand.LabelRef) {
		pattern := pointer("patterns")
		costs := pointer("costs")
		n := newRegister(length("costs"))
		loop(counter(), length("patterns"), 1, func() {
			rows := [2]reg.Register{
				patternRow(at(pattern), n, fail),
				patternRow(at(pattern).Offset(float32Bytes), n, fail),
			}
			for field := masks; field < size; field++ {
				t.broadcast32(at(pattern).Offset(field*float32Bytes), field)
			}
			t.eachOfBatch(n, func(in locator) {
				for k, row := range rows {
					build.VANDPS(in(row), t.vec(masks+k), t.vec(k))
				}
				if t.avx512() {
					build.VPCMPEQD(t.vec(values), t.vec(0), reg.K1)
					build.VPCMPEQD(t.vec(values+1), t.vec(1), reg.K1, reg.K1)
					build.VMOVUPS(in(costs), t.vec(0))
					build.VADDPS(t.vec(penalty), t.vec(0), reg.K1, t.vec(0))
				} else {
					build.VPCMPEQD(t.vec(values), t.vec(0), t.vec(0))
					build.VPCMPEQD(t.vec(values+1), t.vec(1), t.vec(1))
					build.VANDPS(t.vec(1), t.vec(0), t.vec(0))
					build.VANDPS(t.vec(penalty), t.vec(0), t.vec(0))
					build.VADDPS(in(costs), t.vec(0), t.vec(0))
				}
				build.VMOVUPS(t.vec(0), in(costs))
			})
			build.ADDQ(constant(size*float32Bytes), pattern)
		})
	})
}

// patternRow returns a pointer to the n words that a pattern names, or jumps to fail.
func patternRow(index operand.Mem, n reg.Register, fail operand.LabelRef) reg.Register {
	offset := build.GP64()
	build.MOVL(index, offset.As32())
	build.IMULQ(arg("stride"), offset)
	build.CMPQ(addressOf(at(offset).Idx(n, 1)), length("words"))
	build.JA(fail)
	return addressOf(at(pointer("words")).Idx(offset, float32Bytes))
}

func (t target) rejectOutside() {
	t.function("rejectOutside", "func(sums []float32, lower, upper float32, costs []float32)")
	sums := pointer("sums")
	costs := pointer("costs")
	lower := t.broadcast32(arg("lower"), 3)
	upper := t.broadcast32(arg("upper"), 4)
	infinityBits := uint64(math.Float32bits(float32(math.Inf(1))))
	infinity := t.broadcastBits(infinityBits<<32|infinityBits, 5)
	t.eachOfBatch(newRegister(length("costs")), func(in locator) {
		build.VMOVUPS(in(costs), t.vec(0))
		if t.avx512() {
			build.VCMPPS(greater, in(sums), lower, reg.K1)
			build.VCMPPS(less, in(sums), upper, reg.K2)
			build.KORW(reg.K2, reg.K1, reg.K1)
			build.VMOVAPS(infinity, reg.K1, t.vec(0))
		} else {
			build.VCMPPS(greater, in(sums), lower, t.vec(1))
			build.VCMPPS(less, in(sums), upper, t.vec(2))
			build.VORPS(t.vec(2), t.vec(1), t.vec(1))
			build.VBLENDVPS(t.vec(1), infinity, t.vec(0), t.vec(0))
		}
		build.VMOVUPS(t.vec(0), in(costs))
	})
	leave()
}

func (t target) keepCosts(packings operand.Mem) {
	t.function("keepCosts", "func(costs []float32, limit float32, out []float32) int")
	costs := pointer("costs")
	t.keep(packings, func(in locator) { build.VMOVUPS(in(costs), t.vec(0)) })
}

func (t target) keepWords(packings operand.Mem) {
	t.function("keepWords", "func(costs []float32, limit float32, words []uint32, set uint32, out []uint32) int")
	words := pointer("words")
	set := t.broadcast32(arg("set"), 3)
	t.keep(packings, func(in locator) { build.VORPS(in(words), set, t.vec(0)) })
}

// keep packs into out the lanes, of what load puts in register 0, whose costs are below the limit.
func (t target) keep(packings operand.Mem, load func(in locator)) {
	costs := pointer("costs")
	out := pointer("out")
	table := addressOf(packings)
	kept := counter()
	limit := t.broadcast32(arg("limit"), 2)
	t.eachOfBatch(newRegister(length("costs")), func(in locator) {
		mask := build.GP64()
		load(in)
		if t.avx512() {
			build.VCMPPS(greater, in(costs), limit, reg.K1)
			build.VCOMPRESSPS_Z(t.vec(0), reg.K1, t.vec(1))
			build.KMOVW(reg.K1, mask.As32())
		} else {
			build.VCMPPS(greater, in(costs), limit, t.vec(1))
			build.VMOVMSKPS(t.vec(1), mask.As32())
			build.VPMOVZXBD(entry(table, mask), t.vec(1))
			build.VPERMPS(t.vec(0), t.vec(1), t.vec(1))
		}
		build.VMOVUPS(t.vec(1), at(out).Idx(kept, float32Bytes))
		build.POPCNTQ(mask, mask)
		build.ADDQ(mask, kept)
	})
	build.MOVQ(kept, locate(build.ReturnIndex(0)))
	leave()
}

func (t target) largestSumAndDifference() {
	t.function("largestSumAndDifference", "func(x, y []float64) (sum, difference float64)")
	x := pointer("x")
	y := pointer("y")
	t.zero(2)
	magnitude := t.broadcastBits(math.MaxInt64, 6)
	t.span(length("x")).each(1, func(c cursor) {
		a := t.load(c.in(x), 2, c.masked)
		b := t.load(c.in(y), 3, c.masked)
		for k, combine := range []func(...operand.Op){build.VADDPD, build.VSUBPD} {
			combine(a, b, t.vec(4))
			build.VANDPD(magnitude, t.vec(4), t.vec(4))
			build.VMAXPD(t.vec(4), t.vec(k), t.vec(k))
		}
	})
	// Interleaved, the two results reduce together.
	build.VUNPCKLPD(t.vec(1), t.vec(0), t.vec(2))
	build.VUNPCKHPD(t.vec(1), t.vec(0), t.vec(0))
	build.VMAXPD(t.vec(2), t.vec(0), t.vec(0))
	if t.avx512() {
		build.VEXTRACTF64X4(operand.U8(1), t.vec(0), reg.Y1)
		build.VMAXPD(reg.Y1, reg.Y0, reg.Y0)
	}
	build.VEXTRACTF128(operand.U8(1), reg.Y0, reg.X1)
	build.VMAXPD(reg.X1, reg.X0, reg.X0)
	build.VMOVLPD(reg.X0, locate(build.ReturnIndex(0)))
	build.VMOVHPD(reg.X0, locate(build.ReturnIndex(1)))
	leave()
}
