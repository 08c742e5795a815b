package kernel

// solveCols is the number of right-hand sides that stay in cache together.
const solveCols = 96

// SolveLowerVec overwrites x with L⁻¹x. Like the other solves, it reads only the
// lower triangle of L.
func SolveLowerVec(l Matrix, x []float64) {
	require(l.is(len(x), len(x)))
	for top := 0; top < len(x); top += blockOrder {
		part := x[top:min(top+blockOrder, len(x))]
		if top > 0 {
			mulVec(-1, l.from(top, 0), l.Stride, x[:top], 1, part)
		}
		for i, sum := range part {
			row := l.from(top+i, top)[:i+1]
			for k, solved := range part[:i] {
				sum -= row[k] * solved
			}
			part[i] = sum / row[i]
		}
	}
}

// SolveLowerTransVec overwrites x with L⁻ᵀx.
func SolveLowerTransVec(l Matrix, x []float64) {
	require(l.is(len(x), len(x)))
	for end := len(x); end > 0; {
		top := (end - 1) / blockOrder * blockOrder
		part := x[top:end]
		for i := len(part) - 1; i >= 0; i-- {
			row := l.from(top+i, top)[:i+1]
			solved := part[i] / row[i]
			part[i] = solved
			for k := range part[:i] {
				part[k] -= row[k] * solved
			}
		}
		rows := l.block(top, 0, len(part), top)
		rest := Matrix{Rows: 1, Cols: top, Stride: top, Data: x}
		multiply(-1, part, 0, 1, &rows, 1, &rest)
		end = top
	}
}

// SolveLower overwrites B with L⁻¹B.
func SolveLower(l, b Matrix) {
	require(b.valid() && l.is(b.Rows, b.Rows))
	var triangle [blockOrder][blockOrder]float64
	for j := 0; j < b.Cols; j += solveCols {
		cols := min(solveCols, b.Cols-j)
		for top := 0; top < b.Rows; top += blockOrder {
			size := min(blockOrder, b.Rows-top)
			solved := b.block(0, j, top, cols)
			rows := b.block(top, j, size, cols)
			multiply(-1, l.from(top, 0), l.Stride, 1, &solved, 1, &rows)
			packTriangle(&triangle, l.from(top, top), 0, l.Stride, 1, size)
			substitute(&triangle, rows.Data, 0, b.Stride, size, cols)
		}
	}
}

// SolveLowerTrans overwrites B with L⁻ᵀB.
func SolveLowerTrans(l, b Matrix) {
	require(b.valid() && l.is(b.Rows, b.Rows))
	var triangle [blockOrder][blockOrder]float64
	for j := 0; j < b.Cols; j += solveCols {
		cols := min(solveCols, b.Cols-j)
		for end := b.Rows; end > 0; end -= blockOrder {
			size := min(blockOrder, end)
			top := end - size
			last := size - 1
			solved := b.block(end, j, b.Rows-end, cols)
			rows := b.block(top, j, size, cols)
			multiply(-1, l.block(end, top, solved.Rows, size).Data, 1, l.Stride, &solved, 1, &rows)
			// With its rows and columns reversed, Lᵀ is lower triangular.
			packTriangle(&triangle, l.from(top, top), last*l.Stride+last, -1, -l.Stride, size)
			substitute(&triangle, rows.Data, last*b.Stride, -b.Stride, size, cols)
		}
	}
}

// packTriangle copies the lower triangle with entries l[first+i*stride+k*step]
// into the form that substitute takes.
func packTriangle(triangle *[blockOrder][blockOrder]float64, l []float64, first, stride, step, size int) {
	for i := range size {
		row := &triangle[i]
		p := first + i*stride
		for k := range row[:i] {
			row[k] = l[p]
			p += step
		}
		row[i] = 1 / l[p]
	}
}
