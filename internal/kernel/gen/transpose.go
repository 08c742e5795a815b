package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// transpose moves 4×4 blocks, and serves AVX-512 too. It needs at least four
// rows and columns: the last block each way overlaps the one before it.
func transpose() {
	function("transposeAVX2", "func(src []float64, srcStride int, dst []float64, dstStride, rows, cols int)")
	src := firstRow("src")
	dst := firstRow("dst")
	overlappingFours("cols", func(j reg.Register) {
		overlappingFours("rows", func(i reg.Register) {
			loadTransposed(src.from(i, j))
			to := dst.from(j, i)
			for k := range 4 {
				build.VMOVUPD(ymm(k), at(to.row))
				to.skip(1)
			}
		})
	})
	leave()
}

func overlappingFours(n string, body func(i reg.Register)) {
	i := counter()
	last := newRegister(arg(n))
	build.SUBQ(constant(4), last)
	loop(i, arg(n), 4, func() {
		build.CMPQ(i, last)
		build.CMOVQGT(last, i)
		body(i)
	})
}

// from returns a rowPointer that starts i rows and j columns further on.
func (p rowPointer) from(i, j reg.Register) rowPointer {
	offset := newRegister(i)
	build.IMULQ(p.stride, offset)
	build.ADDQ(p.row, offset)
	return rowPointer{addressOf(entry(offset, j)), p.stride}
}

// loadTransposed puts the columns of a 4×4 block in Y0 to Y3.
func loadTransposed(block rowPointer) {
	rows := block.rows(4)
	for col := 0; col < 4; col += 2 {
		for r := range 2 {
			build.VMOVUPD(at(rows[r]).Offset(col*float64Bytes), xmm(4+r))
			build.VINSERTF128(operand.U8(1), at(rows[r+2]).Offset(col*float64Bytes), ymm(4+r), ymm(4+r))
		}
		build.VUNPCKLPD(reg.Y5, reg.Y4, ymm(col))
		build.VUNPCKHPD(reg.Y5, reg.Y4, ymm(col+1))
	}
}
