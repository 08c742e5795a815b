package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A tile is a block of C held in the first rows·vectors registers, row by row.
type tile struct {
	target
	rows, vectors int
	ragged        bool // whether the last vector of each row is masked
}

func (t tile) size() int                   { return t.rows * t.vectors }
func (t tile) sum(row, v int) reg.Register { return t.vec(row*t.vectors + v) }
func (t tile) masked(v int) bool           { return t.ragged && v == t.vectors-1 }

func (t target) mulPanel() {
	t.function("mulPanel", "func(alpha float64, a []float64, aStride, aStep int, b []float64, bStride int, "+
		"beta float64, c []float64, cStride, rows, depth, cols int)")
	a, c := walk("a"), fresh(base("c"))
	t.byWidth(3, func(vectors int) {
		// AVX2 has registers for only four wide rows, and none left for a mask.
		heights, ragged := []int{8, 4, 2, 1}, true
		if !t.avx512() && vectors > 1 {
			heights, ragged = heights[1:], false
		}
		inGroups(arg("rows"), heights, func(_ reg.Register, rows int) {
			block := tile{t, rows, vectors, ragged}
			block.accumulate(a)
			block.writeBack(c)
			a.skip(rows)
		})
	})
	leave()
}

// accumulate sets the tile to a sum of outer products, each of a column of A,
// broadcast entry by entry, and a row of B.
func (t tile) accumulate(a walker) {
	t.zero(t.size())
	// One pointer reaches four rows of A, at 0, 1, 2 and 3 strides.
	pointers := []reg.Register{fresh(a.row)}
	if t.rows > 4 {
		pointers = append(pointers, sum(at(a.row).Idx(a.stride, 4)))
	}
	triple := sum(at(a.stride).Idx(a.stride, 2))
	b, step, left := walk("b"), inBytes("aStep"), fresh(arg("depth"))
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
	visit := func(rows walker, body func(sum reg.Register, m operand.Mem, masked bool)) {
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
		visit(walker{fresh(c), stride}, func(sum reg.Register, m operand.Mem, masked bool) {
			build.VFMADD231PD(t.source(m, t.size()+1, masked), beta, sum)
		})
	})
	visit(walker{c, stride}, t.store)
}
