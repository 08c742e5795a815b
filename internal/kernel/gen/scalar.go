package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// float64Bytes is the size of an entry of a vector or matrix.
const float64Bytes = 8

// function starts a routine whose arguments do not escape.
func function(name, signature string) {
	build.TEXT(name, attr.NOSPLIT, signature)
	build.Pragma("noescape")
	labelCount = 0
}

// leave returns with the upper lanes cleared, without which the SSE code that
// the compiler emits would slow down.
func leave() {
	build.VZEROUPPER()
	build.RET()
}

func locate(c gotypes.Component) operand.Mem {
	resolved, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

// arg locates an argument.
func arg(name string) operand.Mem { return locate(build.Param(name)) }

// length locates the length of a slice argument.
func length(name string) operand.Mem { return locate(build.Param(name).Len()) }

// newRegister returns a new general register that holds value.
func newRegister(value operand.Op) reg.GPVirtual {
	r := build.GP64()
	build.MOVQ(value, r)
	return r
}

// pointer returns a new general register that points to the entries of a slice argument.
func pointer(name string) reg.GPVirtual { return newRegister(locate(build.Param(name).Base())) }

// counter returns a new general register that holds 0.
func counter() reg.GPVirtual { return newRegister(constant(0)) }

// addressOf returns a new general register that holds an address.
func addressOf(m operand.Mem) reg.GPVirtual {
	r := build.GP64()
	build.LEAQ(m, r)
	return r
}

// inBytes returns a stride argument, converted from entries to bytes.
func inBytes(name string) reg.GPVirtual {
	r := newRegister(arg(name))
	build.SHLQ(operand.U8(3), r)
	return r
}

func constant(n int) operand.Op { return operand.I32(n) }

func at(p reg.Register) operand.Mem { return operand.Mem{Base: p} }

// entry addresses the float64 p[i].
func entry(p, i reg.Register) operand.Mem { return at(p).Idx(i, float64Bytes) }

// labelCount numbers the labels of the present routine.
var labelCount int

func newLabel(stem string) string {
	labelCount++
	return fmt.Sprint(stem, labelCount)
}

// loop emits: for ; i < limit; i += step { body }.
func loop(i reg.Register, limit operand.Op, step int, body func()) {
	top := newLabel("loop")
	done := newLabel("done")
	build.CMPQ(i, limit)
	build.JGE(operand.LabelRef(done))
	build.Label(top)
	body()
	build.ADDQ(constant(step), i)
	build.CMPQ(i, limit)
	build.JL(operand.LabelRef(top))
	build.Label(done)
}

// inGroups covers 0 ≤ i < n with as many groups of each size in turn as fit.
func inGroups(n operand.Op, sizes []int, body func(i reg.Register, size int)) {
	i := counter()
	for _, size := range sizes {
		limit := n
		if size > 1 {
			limit = newRegister(n)
			build.SUBQ(constant(size-1), limit)
		}
		loop(i, limit, size, func() { body(i, size) })
	}
}

// unless emits body, which is skipped when the conditional jump is taken.
func unless(jump func(operand.Op), body func()) {
	skip := newLabel("skip")
	jump(operand.LabelRef(skip))
	body()
	build.Label(skip)
}

// ifNonzero emits body, to be run if a float64 argument is neither 0 nor −0.
func ifNonzero(name string, body func()) {
	bits := newRegister(arg(name))
	build.ADDQ(bits, bits)
	unless(build.JZ, body)
}

// orFail emits body, a way to jump out of it, and the result: whether it ran
// to its end.
func orFail(body func(fail operand.LabelRef)) {
	result := locate(build.ReturnIndex(0))
	build.MOVB(operand.U8(0), result)
	body("fail")
	build.MOVB(operand.U8(1), result)
	build.Label("fail")
	leave()
}

// A rowPointer steps through the rows of a matrix argument.
type rowPointer struct{ row, stride reg.Register }

// firstRow starts at the first row of the arguments name and nameStride.
func firstRow(name string) rowPointer { return rowPointer{pointer(name), inBytes(name + "Stride")} }

// skip steps past 1, 2, 4 or 8 rows.
func (p rowPointer) skip(count int) { build.LEAQ(at(p.row).Idx(p.stride, uint8(count)), p.row) }

// rows returns pointers to count rows, from the current one on.
func (p rowPointer) rows(count int) []reg.Register {
	rows := []reg.Register{p.row}
	for i := range count - 1 {
		rows = append(rows, addressOf(at(rows[i]).Idx(p.stride, 1)))
	}
	return rows
}
