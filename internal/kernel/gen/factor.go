package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// substitute keeps the solved rows of one vector of columns in registers.
func (t target) substitute() {
	t.function("substitute", "func(triangle *[8][8]float64, b []float64, first, bStride, rows, cols int)")
	const order = 8
	triangle := newRegister(arg("triangle"))
	stride := inBytes("bStride")
	rows := newRegister(arg("rows"))
	top := addressOf(entry(pointer("b"), newRegister(arg("first"))))
	coefficient := func(i, k int) reg.Register {
		return t.broadcast(at(triangle).Offset((i*order+k)*float64Bytes), order)
	}
	t.span(arg("cols")).each(1, func(c cursor) {
		b := rowPointer{addressOf(c.in(top)), stride}
		solved := newLabel("solved")
		for i := range order {
			x := t.load(at(b.row), i, c.masked)
			for k := range i {
				build.VFNMADD231PD(t.vec(k), coefficient(i, k), x)
			}
			build.VMULPD(coefficient(i, i), x, x)
			t.store(x, at(b.row), c.masked)
			if i+1 < order {
				build.CMPQ(rows, constant(i+1))
				build.JE(operand.LabelRef(solved))
				b.skip(1)
			}
		}
		build.Label(solved)
	})
	leave()
}

// updateAndMul works on half as many rows at once as there are lanes. Each row
// takes four registers: its dot product with u, and its entries of v, w and u.
func (t target) updateAndMul() {
	t.function("updateAndMul", "func(a []float64, aStride, order int, v, w, u, y []float64)")
	height := t.lanes / 2
	// The first vector register of each kind. Those of the dot products start at 0.
	vi := height
	wi := 2 * height
	ui := 3 * height
	spare := 4 * height
	a := firstRow("a")
	v := pointer("v")
	w := pointer("w")
	u := pointer("u")
	y := pointer("y")
	i := counter()
	loop(i, arg("order"), height, func() {
		t.zero(height)
		for r := range height {
			t.broadcast(entry(v, i).Offset(r*float64Bytes), vi+r)
			t.broadcast(entry(w, i).Offset(r*float64Bytes), wi+r)
			t.broadcast(entry(u, i).Offset(r*float64Bytes), ui+r)
		}
		rows := a.rows(height)
		j := counter()
		diagonal := newRegister(i)
		visit := func(mirrored bool) {
			vj := t.load(entry(v, j), spare, false)
			wj := t.load(entry(w, j), spare+1, false)
			uj := t.load(entry(u, j), spare+2, false)
			yj := t.load(entry(y, j), spare+3, false)
			for r, row := range rows {
				x := t.load(entry(row, j), spare+4, false)
				build.VFNMADD231PD(wj, t.vec(vi+r), x)
				build.VFNMADD231PD(vj, t.vec(wi+r), x)
				t.store(x, entry(row, j), false)
				build.VFMADD231PD(x, t.vec(ui+r), yj)
				if mirrored {
					build.VFMADD231PD(x, uj, t.vec(r))
				}
			}
			t.store(yj, entry(y, j), false)
		}
		// Blocks on the diagonal are held whole, so they have no mirror image.
		build.ANDQ(constant(-t.lanes), diagonal)
		loop(j, diagonal, t.lanes, func() { visit(true) })
		visit(false)
		sums := t.reduce(height)
		build.VADDPD(entry(y, i), sums, sums)
		storeSums(sums, entry(y, i), height)
		a.skip(height)
	})
	leave()
}

// rotate carries the row that two successive rotations share in registers.
func (t target) rotate() {
	t.function("rotate", "func(rotations, z []float64, zStride, cols int)")
	const ( // vector registers, after the four that carry the shared row
		cosine = 4 + iota
		sine
		lower
		upper
	)
	z := firstRow("z")
	count := newRegister(length("rotations"))
	inGroups(arg("cols"), []int{4 * t.lanes, 2 * t.lanes, t.lanes}, func(j reg.Register, width int) {
		vectors := width / t.lanes
		row := rowPointer{addressOf(entry(z.row, j)), z.stride}
		for v := range vectors {
			t.load(t.nth(at(row.row), v), v, false)
		}
		rotations := pointer("rotations")
		k := counter()
		loop(k, count, 2, func() {
			c := t.broadcast(entry(rotations, k), cosine)
			s := t.broadcast(entry(rotations, k).Offset(float64Bytes), sine)
			for v := range vectors {
				next := t.load(t.nth(at(row.row).Idx(row.stride, 1), v), lower, false)
				build.VMULPD(s, next, t.vec(upper))
				build.VMULPD(c, next, next)
				build.VFMADD231PD(c, t.vec(v), t.vec(upper))
				build.VFNMADD213PD(next, s, t.vec(v))
				t.store(t.vec(upper), t.nth(at(row.row), v), false)
			}
			row.skip(1)
		})
		for v := range vectors {
			t.store(t.vec(v), t.nth(at(row.row), v), false)
		}
	})
	leave()
}
