package conic

import (
	"math"
	"slices"
)

// sparseRows is a matrix in compressed rows.
type sparseRows struct {
	start   []int
	columns []int
	values  []float64
}

func (a *sparseRows) row(i int) (columns []int, values []float64) {
	first, end := a.start[i], a.start[i+1]
	return a.columns[first:end], a.values[first:end]
}

// appendRow appends factor·terms, with like terms added up. Place is scratch, one entry a column.
func (a *sparseRows) appendRow(factor float64, terms []Term, place []int) {
	first := len(a.columns)
	for _, t := range terms {
		if p := place[t.Var]; p >= first && p < len(a.columns) && a.columns[p] == t.Var {
			a.values[p] += factor * t.Coef
		} else if t.Coef != 0 {
			place[t.Var] = len(a.columns)
			a.columns, a.values = append(a.columns, t.Var), append(a.values, factor*t.Coef)
		}
	}
	a.start = append(a.start, len(a.columns))
}

// support returns, in ascending order, the columns that have an entry in rows [first, end).
func (a *sparseRows) support(first, end int) []int {
	columns := slices.Clone(a.columns[a.start[first]:a.start[end]])
	slices.Sort(columns)
	return slices.Compact(columns)
}

// addProduct adds factor·A·x, from row first on, to y.
func (a *sparseRows) addProduct(y []float64, first int, factor float64, x []float64) {
	for i := range y {
		columns, values := a.row(first + i)
		sum := 0.0
		for p, j := range columns {
			sum += values[p] * x[j]
		}
		y[i] += factor * sum
	}
}

// addTransposedProduct adds factor·Aᵀ·y to x, where y starts at row first.
func (a *sparseRows) addTransposedProduct(x []float64, first int, factor float64, y []float64) {
	for i, weight := range y {
		columns, values := a.row(first + i)
		weight *= factor
		for p, j := range columns {
			x[j] += weight * values[p]
		}
	}
}

// largest returns the maximum norm, which is NaN if an entry is.
func largest(v []float64) float64 {
	var bits uint64 // the bit patterns of nonnegative numbers sort as they do, with NaN last
	for _, value := range v {
		bits = max(bits, math.Float64bits(math.Abs(value)))
	}
	return math.Float64frombits(bits)
}

func fill(v []float64, value float64) {
	for i := range v {
		v[i] = value
	}
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }
