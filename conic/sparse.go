package conic

import "slices"

// sparseRows is a matrix in compressed rows.
type sparseRows struct {
	start   []int     // where each row begins in columns and values
	columns []int     // the column of each entry
	values  []float64 // the value of each entry
}

func (a *sparseRows) row(i int) (columns []int, values []float64) {
	first, end := a.start[i], a.start[i+1]
	return a.columns[first:end], a.values[first:end]
}

// appendRow appends factor·terms, with like terms added up. The scratch slice place has an entry
// for each column, which may be left over from an earlier row.
func (a *sparseRows) appendRow(factor float64, terms []Term, place []int) {
	first := len(a.columns)
	for _, t := range terms {
		p := place[t.Var]
		repeated := first <= p && p < len(a.columns) && a.columns[p] == t.Var
		if repeated {
			a.values[p] += factor * t.Coef
		} else if t.Coef != 0 {
			place[t.Var] = len(a.columns)
			a.columns = append(a.columns, t.Var)
			a.values = append(a.values, factor*t.Coef)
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

// addProduct adds A·x, from row first on, to y.
func (a *sparseRows) addProduct(y []float64, first int, x []float64) {
	for i := range y {
		columns, values := a.row(first + i)
		sum := 0.0
		for p, j := range columns {
			sum += values[p] * x[j]
		}
		y[i] += sum
	}
}

// addTransposedProduct adds Aᵀ·y to x, where y starts at row first.
func (a *sparseRows) addTransposedProduct(x []float64, first int, y []float64) {
	for i, weight := range y {
		columns, values := a.row(first + i)
		for p, j := range columns {
			x[j] += weight * values[p]
		}
	}
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }
