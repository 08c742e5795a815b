package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A tile is a block of C held in the first rows·vectors registers, row by row.
type tile struct {
	target
	rows    int  // its height
	vectors int  // its width, in vectors
	ragged  bool // whether the last vector of each row is masked
}

func (t tile) size() int                   { return t.rows * t.vectors }
func (t tile) sum(row, v int) reg.Register { return t.vec(row*t.vectors + v) }
func (t tile) masked(v int) bool           { return t.ragged && v == t.vectors-1 }

func (t target) mulPanel() {
	t.function("mulPanel", "func(alpha float64, a []float64, aStride, aStep int, b []float64, bStride int, "+
		"beta float64, c []float64, cStride, rows, depth, cols int)")
	a := firstRow("a")
	c := pointer("c")
	t.byWidth(3, func(vectors int) {
		// AVX2 has registers for only four wide rows, and none left for a mask.
		heights := []int{8, 4, 2, 1}
		ragged := true
		if !t.avx512() && vectors > 1 {
			heights = heights[1:]
			ragged = false
		}
		inGroups(arg("rows"), heights, func(_ reg.Register, rows int) {
			block := tile{target: t, rows: rows, vectors: vectors, ragged: ragged}
			block.accumulate(a)
			block.writeBack(c)
			a.skip(rows)
		})
	})
	leave()
}

// accumulate sets the tile to a sum of outer products, each of a column of A,
// broadcast entry by entry, and a row of B.
func (t tile) accumulate(a rowPointer) {
	t.zero(t.size())
	// One pointer reaches four rows of A, at 0, 1, 2 and 3 strides.
	pointers := []reg.Register{newRegister(a.row)}
	if t.rows > 4 {
		pointers = append(pointers, addressOf(at(a.row).Idx(a.stride, 4)))
	}
	triple := addressOf(at(a.stride).Idx(a.stride, 2))
	b := firstRow("b")
	step := inBytes("aStep")
	left := newRegister(arg("depth"))
	top := newLabel("depth")
	build.Label(top)
	for v := range t.vectors {
		t.load(t.nth(at(b.row), v), t.size()+v, t.masked(v))
	}
	for row := range t.rows {
		p := at(pointers[row/4])
		from := [...]operand.Mem{p, p.Idx(a.stride, 1), p.Idx(a.stride, 2), p.Idx(triple, 1)}[row%4]
		factor := t.broadcast(from, t.size()+t.vectors)
		for v := range t.vectors {
			build.VFMADD231PD(t.vec(t.size()+v), factor, t.sum(row, v))
		}
	}
	for _, p := range pointers {
		build.ADDQ(step, p)
	}
	b.skip(1)
	build.DECQ(left)
	build.JNZ(operand.LabelRef(top))
}

// writeBack emits C = alpha·tile + beta·C, and moves c past the tile's rows.
func (t tile) writeBack(c reg.Register) {
	stride := inBytes("cStride")
	visit := func(rows rowPointer, body func(sum reg.Register, m operand.Mem, masked bool)) {
		for row := range t.rows {
			for v := range t.vectors {
				body(t.sum(row, v), t.nth(at(rows.row), v), t.masked(v))
			}
			rows.skip(1)
		}
	}
	alpha := t.broadcast(arg("alpha"), t.size())
	for i := range t.size() {
		build.VMULPD(alpha, t.vec(i), t.vec(i))
	}
	ifNonzero("beta", func() {
		beta := t.broadcast(arg("beta"), t.size())
		visit(rowPointer{newRegister(c), stride}, func(sum reg.Register, m operand.Mem, masked bool) {
			build.VFMADD231PD(t.source(m, t.size()+1, masked), beta, sum)
		})
	})
	visit(rowPointer{c, stride}, t.store)
}
