package kernel

import "testing"

func (f fixture) indices(count, limit int) []int32 {
	list := make([]int32, count)
	for k := range list {
		list[k] = int32(f.IntN(limit))
	}
	return list
}

// sparse returns a random matrix with fewer than perRow entries in each row,
// unsorted and some repeated, and the same matrix in dense form.
func (f fixture) sparse(rows, cols, perRow int) (Sparse, Matrix) {
	s, dense := Sparse{Start: []int32{0}}, NewMatrix(rows, cols)
	for i := range rows {
		for _, j := range f.indices(f.IntN(perRow), cols) {
			value := f.NormFloat64()
			s.Index, s.Value = append(s.Index, j), append(s.Value, value)
			dense.Row(i)[j] += value
		}
		s.Start = append(s.Start, int32(len(s.Index)))
	}
	return s, dense
}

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
		x, y, out := f.matrix(rows, cols), f.matrix(rows, cols), f.vector(rows)
		RowDots(x, y, out)
		all := product(x, transposed(y))
		f.equalVector("RowDots", out, tabulate(rows, 1, func(i, _ int) float64 { return all.At(i, i) }))
	})
}

func TestScaleRows(t *testing.T) {
	thinShapes(t, func(f fixture, rows, cols int) {
		a, x := f.vector(rows), f.matrix(rows, cols)
		want := tabulate(rows, cols, func(i, j int) float64 { return a[i] * x.At(i, j) })
		for _, out := range []Matrix{f.matrix(rows, cols), x} {
			ScaleRows(a, x, out)
			f.equal("ScaleRows", out, want)
		}
	})
}

func TestCombineRows(t *testing.T) {
	thinShapes(t, func(f fixture, rows, cols int) {
		a, x, b, y := f.vector(rows), f.matrix(rows, cols), f.vector(rows), f.matrix(rows, cols)
		for _, out := range []Matrix{f.matrix(rows, cols), x, y} {
			want := tabulate(rows, cols, func(i, j int) float64 { return a[i]*x.At(i, j) + b[i]*y.At(i, j) })
			CombineRows(a, x, b, y, out)
			f.equal("CombineRows", out, want)
		}
	})
}

func TestPairDots(t *testing.T) {
	thinShapes(t, func(f fixture, pairs, cols int) {
		v, first, second, out := f.matrix(6, cols), f.indices(pairs, 6), f.indices(pairs, 6), f.vector(pairs)
		PairDots(v, first, second, out)
		all := product(v, transposed(v))
		want := tabulate(pairs, 1, func(k, _ int) float64 { return all.At(int(first[k]), int(second[k])) })
		f.equalVector("PairDots", out, want)
	})
}

func TestMulSparse(t *testing.T) {
	thinShapes(t, func(f fixture, rows, cols int) {
		a, dense := f.sparse(rows, 7, 5)
		b := f.matrix(7, cols)
		alpha, beta, c := f.output(rows, cols)
		want := blend(alpha, product(dense, b), beta, c)
		MulSparse(alpha, a, b, beta, c)
		f.equal("MulSparse", c, want)
	})
}
