package kernel

import "testing"

// thinShapes runs a test for every number of rows in a group and every width.
func thinShapes(t *testing.T, test func(f fixture, rows, cols int)) {
	atEveryLevel(t, func(f fixture) {
		for rows := range 10 {
			for cols := range 100 {
				test(f, rows, cols)
			}
		}
	})
}

func TestRowDots(t *testing.T) {
	thinShapes(t, func(f fixture, rows, cols int) {
		x := f.matrix(rows, cols)
		y := f.matrix(rows, cols)
		out := f.vector(rows)
		RowDots(x, y, out)
		all := product(x, transposed(y))
		f.equalVector("RowDots", out, tabulate(rows, 1, func(i, _ int) float64 { return all.At(i, i) }))
	})
}

func TestScaleRows(t *testing.T) {
	thinShapes(t, func(f fixture, rows, cols int) {
		a := f.vector(rows)
		x := f.matrix(rows, cols)
		want := tabulate(rows, cols, func(i, j int) float64 { return a[i] * x.At(i, j) })
		for _, out := range []Matrix{f.matrix(rows, cols), x} {
			ScaleRows(a, x, out)
			f.equal("ScaleRows", out, want)
		}
	})
}

func TestCombineRows(t *testing.T) {
	thinShapes(t, func(f fixture, rows, cols int) {
		a := f.vector(rows)
		x := f.matrix(rows, cols)
		b := f.vector(rows)
		y := f.matrix(rows, cols)
		for _, out := range []Matrix{f.matrix(rows, cols), x, y} {
			want := tabulate(rows, cols, func(i, j int) float64 { return a[i]*x.At(i, j) + b[i]*y.At(i, j) })
			CombineRows(a, x, b, y, out)
			f.equal("CombineRows", out, want)
		}
	})
}
