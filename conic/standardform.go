package conic

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/scalar"
	"github.com/parabolic/parabolic/internal/storage"
)

const (
	// Ruiz's method halves the logarithm of the imbalance in each pass, so a few are enough.
	equilibrationPasses = 8
	// maxScale keeps a row or column of negligible entries from being blown up.
	maxScale = 1e8
	// A constant counts in its row's norm at this weight, so that a far-off bound such as x ≤ 10⁹
	// does not set the scale of all constants.
	constantWeight = 1e-2
)

var infinity = math.Inf(1)

// A standardForm is the problem as the iteration sees it: minimise cᵀx subject to Ax + s = b with s
// in a product of cones. Off-diagonal rows of a semidefinite cone are multiplied by √2, which makes
// every inner product the Euclidean one.
type standardForm struct {
	problem *Problem
	a       sparseRows
	b, c    []float64
	blocks  []*block // the cones, in the order of their rows

	// The problem's x is columnScale∘x/constantScale, and its z is rowScale∘z/costScale.
	rowScale      []float64 // the factor on each row of A and b
	columnScale   []float64 // the factor on each column of A and entry of c
	constantScale float64   // a further factor on all of b
	costScale     float64   // a further factor on all of c

	work int64 // ticks spent on this problem
}

// A block is the rows [first, end) that belong to one cone.
type block struct {
	kind       Cone
	first, end int
	cone       cone // nil until the Newton system is set up
}

func (b *block) size() int { return b.end - b.first }

// of returns the block's part of a vector with an entry for each row.
func (b *block) of(v []float64) []float64 { return v[b.first:b.end] }

// separable reports whether the rows may be scaled, or joined with others, one by one.
func (b *block) separable() bool { return b.kind == Zero || b.kind == Nonnegative }

func newStandardForm(p *Problem) *standardForm {
	f := &standardForm{problem: p, c: slices.Clone(p.Cost), a: sparseRows{start: []int{0}}}
	place := make([]int, len(p.Cost))
	for _, constraint := range p.Constraints {
		next := &block{kind: constraint.Cone, first: len(f.b), end: len(f.b) + len(constraint.Rows)}
		if next.kind != Zero && len(constraint.Rows) <= 1 {
			next.kind = Nonnegative
		}
		if last := len(f.blocks) - 1; last >= 0 && next.separable() && f.blocks[last].kind == next.kind {
			f.blocks[last].end = next.end
		} else {
			f.blocks = append(f.blocks, next)
		}
		for i, row := range constraint.Rows {
			weight := constraint.Cone.weight(i)
			f.b = append(f.b, weight*row.Constant)
			f.a.appendRow(-weight, row.Terms, place)
		}
	}
	f.work = setupTicksPerEntry * int64(len(f.a.values)+len(f.b)+len(f.c))
	return f
}

// weight returns the factor by which the standard form multiplies a row of this cone.
func (c Cone) weight(row int) float64 {
	// An entry on the diagonal is the last of a triangle.
	if c == Semidefinite && !isTriangle(row+1) {
		return math.Sqrt2
	}
	return 1
}

// equilibrate scales the rows and columns of A towards a largest entry of 1, by Ruiz's method, and
// then b and c likewise.
func (f *standardForm) equilibrate(ctx context.Context) {
	f.rowScale = ones(len(f.b))
	f.columnScale = ones(len(f.c))
	rows := make([]float64, len(f.b))
	columns := make([]float64, len(f.c))
	for pass := 0; pass < equilibrationPasses && !ended(ctx); pass++ {
		f.measure(rows, columns)
		balance(rows, f.rowScale)
		balance(columns, f.columnScale)
		for i, factor := range rows {
			indices, values := f.a.row(i)
			for p, j := range indices {
				values[p] *= factor * columns[j]
			}
			f.b[i] *= factor
		}
	}
	floats.Mul(f.c, f.columnScale)
	f.constantScale = normalize(f.b)
	f.costScale = normalize(f.c)
}

// measure finds the largest entry of each row and column. The rows of a curved cone share theirs.
// The bound of a variable does not count in its column: it can follow any scale of that variable,
// and would hide how small the other entries are.
func (f *standardForm) measure(rows, columns []float64) {
	clear(columns)
	for _, b := range f.blocks {
		for i := b.first; i < b.end; i++ {
			indices, values := f.a.row(i)
			rows[i] = max(constantWeight*math.Abs(f.b[i]), kernel.MaxNorm(values))
			if len(indices) == 1 && b.separable() {
				continue
			}
			for p, j := range indices {
				columns[j] = max(columns[j], math.Abs(values[p]))
			}
		}
		if !b.separable() {
			storage.Fill(b.of(rows), kernel.MaxNorm(b.of(rows)))
		}
	}
}

// balance replaces each norm by the factor to apply next, and multiplies total by it.
func balance(norms, total []float64) {
	for i, norm := range norms {
		norms[i] = 1
		if norm > 0 {
			norms[i] = min(1/math.Sqrt(norm), maxScale/total[i])
		}
		total[i] *= norms[i]
	}
}

// normalize scales v to a largest entry of 1, and returns the factor.
func normalize(v []float64) float64 {
	factor := 1 / kernel.MaxNorm(v)
	if !scalar.Finite(factor) {
		return 1
	}
	kernel.Scale(factor, v)
	return factor
}

// point returns factor·x in the problem's units.
func (f *standardForm) point(x []float64, factor float64) []float64 {
	point := make([]float64, len(x))
	for j, scale := range f.columnScale {
		point[j] = factor * scale * x[j] / f.constantScale
	}
	return point
}

// multipliers returns factor·z in the problem's units, constraint by constraint.
func (f *standardForm) multipliers(z []float64, factor float64) [][]float64 {
	flat := make([]float64, len(z))
	multipliers := make([][]float64, len(f.problem.Constraints))
	row := 0
	for k, constraint := range f.problem.Constraints {
		multipliers[k] = slices.Clip(flat[row : row+len(constraint.Rows)])
		for i := range constraint.Rows {
			flat[row] = factor * f.rowScale[row] * z[row] / (f.costScale * constraint.Cone.weight(i))
			row++
		}
	}
	return multipliers
}

// objectiveUnit returns the standard form's value of an objective that is 1 in the problem.
func (f *standardForm) objectiveUnit() float64 { return f.costScale * f.constantScale }
