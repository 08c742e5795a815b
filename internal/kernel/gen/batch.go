package main

import (
	"math"
	"math/bits"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Batches have 32-bit entries, and lengths that whole vectors cover.
const half = word / 2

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
		for rest, k := mask, 0; rest != 0; rest, k = rest&(rest-1), k+1 {
			positions |= uint64(bits.TrailingZeros(rest)) << (8 * k)
		}
		build.DATA(word*int(mask), operand.U64(positions))
	}
	return table
}

// eachHalf emits body for every vector of a batch of n entries.
func (t target) eachHalf(n operand.Op, body func(in func(p reg.Register) operand.Mem)) {
	i := fresh(constant(0))
	loop(i, n, 2*t.lanes, func() {
		body(func(p reg.Register) operand.Mem { return at(p).Idx(i, half) })
	})
}

func (t target) broadcastHalf(from operand.Op, i int) reg.Register {
	build.VBROADCASTSS(from, t.vec(i))
	return t.vec(i)
}

// broadcastBits fills vector register i with a 64-bit constant.
func (t target) broadcastBits(value uint64, i int) reg.Register {
	build.VMOVQ(fresh(operand.U64(value)), xmm(i))
	build.VBROADCASTSD(xmm(i), t.vec(i))
	return t.vec(i)
}

func (t target) addLookups() {
	t.function("addLookups", "func(function *[8][16]float32, words []uint32, sums []float32)")
	tables, words, sums := fresh(arg("function")), fresh(base("words")), fresh(base("sums"))
	const tableBytes, firstTable = 16 * half, 8
	if t.avx512() {
		for k := range 8 {
			build.VMOVUPS(at(tables).Offset(k*tableBytes), t.vec(firstTable+k))
		}
	}
	t.eachHalf(fresh(length("sums")), func(in func(reg.Register) operand.Mem) {
		all, sum, index, found := t.vec(0), t.vec(1), t.vec(2), t.vec(3)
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
	costs, sums, out := fresh(base("costs")), fresh(base("sums")), fresh(base("out"))
	offset := t.broadcastHalf(arg("offset"), 1)
	t.eachHalf(fresh(length("out")), func(in func(reg.Register) operand.Mem) {
		build.VADDPS(in(sums), offset, t.vec(0))
		build.VFMADD213PS(in(costs), t.vec(0), t.vec(0))
		build.VMOVUPS(t.vec(0), in(out))
	})
	leave()
}

func (t target) addPenalties() {
	t.function("addPenalties", "func(patterns []struct{ Words, Masks, Values [2]uint32; Penalty float32 }, "+
		"words []uint32, stride int, costs []float32) bool")
	const masks, values, penalty, size = 2, 4, 6, 7 // the fields of a pattern, and their registers
	orFail(func(fail operand.LabelRef) {
		pattern, costs, n := fresh(base("patterns")), fresh(base("costs")), fresh(length("costs"))
		loop(fresh(constant(0)), length("patterns"), 1, func() {
			rows := [2]reg.Register{patternRow(at(pattern), n, fail), patternRow(at(pattern).Offset(half), n, fail)}
			for field := masks; field < size; field++ {
				t.broadcastHalf(at(pattern).Offset(field*half), field)
			}
			t.eachHalf(n, func(in func(reg.Register) operand.Mem) {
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
			build.ADDQ(constant(size*half), pattern)
		})
	})
}

// patternRow returns a pointer to the n words that a pattern names, or jumps to fail.
func patternRow(index operand.Mem, n reg.Register, fail operand.LabelRef) reg.Register {
	offset := build.GP64()
	build.MOVL(index, offset.As32())
	build.IMULQ(arg("stride"), offset)
	build.CMPQ(sum(at(offset).Idx(n, 1)), length("words"))
	build.JA(fail)
	return sum(at(fresh(base("words"))).Idx(offset, half))
}

func (t target) rejectOutside() {
	t.function("rejectOutside", "func(sums []float32, lower, upper float32, costs []float32)")
	sums, costs := fresh(base("sums")), fresh(base("costs"))
	lower, upper := t.broadcastHalf(arg("lower"), 3), t.broadcastHalf(arg("upper"), 4)
	infinity := t.broadcastBits(uint64(math.Float32bits(float32(math.Inf(1))))*(1<<32+1), 5)
	t.eachHalf(fresh(length("costs")), func(in func(reg.Register) operand.Mem) {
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
	costs := fresh(base("costs"))
	t.keep(packings, func(in func(reg.Register) operand.Mem) { build.VMOVUPS(in(costs), t.vec(0)) })
}

func (t target) keepWords(packings operand.Mem) {
	t.function("keepWords", "func(costs []float32, limit float32, words []uint32, set uint32, out []uint32) int")
	words, set := fresh(base("words")), t.broadcastHalf(arg("set"), 3)
	t.keep(packings, func(in func(reg.Register) operand.Mem) { build.VORPS(in(words), set, t.vec(0)) })
}

// keep packs into out the lanes, of what load puts in register 0, whose costs are below the limit.
func (t target) keep(packings operand.Mem, load func(in func(reg.Register) operand.Mem)) {
	costs, out, table, kept := fresh(base("costs")), fresh(base("out")), sum(packings), fresh(constant(0))
	limit := t.broadcastHalf(arg("limit"), 2)
	t.eachHalf(fresh(length("costs")), func(in func(reg.Register) operand.Mem) {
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
		build.VMOVUPS(t.vec(1), at(out).Idx(kept, half))
		build.POPCNTQ(mask, mask)
		build.ADDQ(mask, kept)
	})
	build.MOVQ(kept, address(build.ReturnIndex(0)))
	leave()
}

func (t target) largestSumAndDifference() {
	t.function("largestSumAndDifference", "func(x, y []float64) (sum, difference float64)")
	x, y := fresh(base("x")), fresh(base("y"))
	t.zero(2)
	magnitude := t.broadcastBits(math.MaxInt64, 6)
	t.span(length("x")).each(1, func(c cursor) {
		a, b := t.load(c.in(x), 2, c.masked), t.load(c.in(y), 3, c.masked)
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
	build.VMOVLPD(reg.X0, address(build.ReturnIndex(0)))
	build.VMOVHPD(reg.X0, address(build.ReturnIndex(1)))
	leave()
}
