// Package squares writes a sparse quadratic form as a sum of weighted squares of linear forms,
// by symmetric Gaussian elimination. A form is convex if nothing is left over.
package squares

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/internal/roundoff"
)

// One is the index of the constant 1. A product with it is a linear term.
const One = -1

// Product is the shape of a term Coef·x[I]·x[J].
type Product interface {
	~struct {
		I, J int
		Coef float64
	}
}

type product struct {
	I, J int
	Coef float64
}

// An Entry is the term Coef·x[Var] of a linear form.
type Entry struct {
	Var  int
	Coef float64
}

// A Square is Weight·(Σ Form)². Its form is sorted by variable.
type Square struct {
	Weight float64
	// Pivot has coefficient 1 in the form, and is in no later square.
	Pivot int
	Form  []Entry
}

const (
	// leastPivot is the share of its initial value below which a diagonal entry is not
	// divided by: the quotient would be mostly rounding error.
	leastPivot = 1e-11
	// pivotSlack lets a pivot that has shrunk this much more than the best be taken for sparsity.
	pivotSlack = 0.1
	// maxFill limits the entries that elimination may write, to about a tenth of a second's work.
	maxFill = 30_000_000
)

// Complete returns squares of positive weight and a rest whose sum is the sum of the products,
// up to roundoff. It pivots on those variables for which eligible is true (all, if it is nil),
// for as long as one has a positive diagonal entry. The products must be distinct.
func Complete[P Product](products []P, eligible func(variable int) bool) (squares []Square, rest []P) {
	m := newMatrix(products)
	pivots := make([]int, 0, len(m.variables))
	for i, variable := range m.variables {
		if variable != One && m.diagonal[i] > 0 && (eligible == nil || eligible(variable)) {
			pivots = append(pivots, i)
		}
	}
	for m.fill < maxFill {
		k := m.choosePivot(pivots)
		if k < 0 {
			break
		}
		squares = append(squares, m.eliminate(pivots[k]))
		pivots = slices.Delete(pivots, k, k+1)
	}
	for i, row := range m.rows {
		if m.significant(i, i, m.diagonal[i]) {
			rest = append(rest, P(product{m.variables[i], m.variables[i], m.diagonal[i]}))
		}
		for _, e := range row {
			if e.Var > i && m.significant(i, e.Var, e.Coef) {
				rest = append(rest, P(product{m.variables[i], m.variables[e.Var], 2 * e.Coef}))
			}
		}
	}
	return squares, rest
}

// IsConvex reports whether [Complete] leaves no rest. It is quick where a square is negative.
func IsConvex[P Product](products []P) bool {
	isNegativeSquare := func(p P) bool { return product(p).I == product(p).J && product(p).Coef < 0 }
	if slices.ContainsFunc(products, isNegativeSquare) {
		return false
	}
	_, rest := Complete(products, nil)
	return len(rest) == 0
}

// A matrix is symmetric and sparse, over the variables that occur.
type matrix struct {
	variables []int     // the variable of each row, ascending
	diagonal  []float64 // what is left of the diagonal
	initial   []float64 // the diagonal before any elimination
	rows      [][]Entry // the entries off the diagonal, sorted; their Var is a row
	merged    []Entry   // scratch for subtract
	fill      int       // the entries written so far, as a measure of work
}

func newMatrix[P Product](products []P) *matrix {
	variables := variablesOf(products)
	m := &matrix{
		variables: variables,
		diagonal:  make([]float64, len(variables)),
		rows:      make([][]Entry, len(variables)),
	}
	for _, term := range products {
		p := product(term)
		i, _ := slices.BinarySearch(m.variables, p.I)
		j, _ := slices.BinarySearch(m.variables, p.J)
		if i == j {
			m.diagonal[i] = p.Coef
		} else {
			m.rows[i] = append(m.rows[i], Entry{j, p.Coef / 2})
			m.rows[j] = append(m.rows[j], Entry{i, p.Coef / 2})
		}
	}
	for _, row := range m.rows {
		slices.SortFunc(row, byVariable)
	}
	m.initial = slices.Clone(m.diagonal)
	return m
}

// significant reports whether an entry that elimination left is more than its rounding error,
// which is relative to the initial diagonal.
func (m *matrix) significant(i, j int, entry float64) bool {
	return math.Abs(entry) > roundoff.Elimination*math.Sqrt(max(0, m.initial[i])*max(0, m.initial[j]))
}

func byVariable(a, b Entry) int { return a.Var - b.Var }

// choosePivot returns the position in pivots of the sparsest row among those whose diagonal
// has shrunk least, or −1. Taking small diagonals last reveals the rank.
func (m *matrix) choosePivot(pivots []int) int {
	largest := 0.0
	for _, i := range pivots {
		largest = max(largest, m.diagonal[i]/m.initial[i])
	}
	threshold := max(pivotSlack*largest, leastPivot)
	best, bestShare := -1, 0.0
	bestLength := math.MaxInt
	for k, i := range pivots {
		share := m.diagonal[i] / m.initial[i]
		if share < threshold {
			continue
		}
		if length := len(m.rows[i]); length < bestLength || length == bestLength && share > bestShare {
			best, bestShare = k, share
			bestLength = length
		}
	}
	m.fill += len(pivots) / 4
	return best
}

// eliminate takes the square on pivot k out of the matrix.
func (m *matrix) eliminate(k int) Square {
	pivot := m.diagonal[k]
	row := m.rows[k]
	square := Square{Weight: pivot, Pivot: m.variables[k], Form: []Entry{{m.variables[k], 1}}}
	for _, e := range row {
		square.Form = append(square.Form, Entry{m.variables[e.Var], e.Coef / pivot})
		m.diagonal[e.Var] = difference(m.diagonal[e.Var], e.Coef*e.Coef/pivot)
		m.subtract(e, k)
	}
	m.diagonal[k] = 0
	m.rows[k] = nil
	slices.SortFunc(square.Form, byVariable)
	return square
}

// subtract removes from row e.Var the multiple of row k that clears its entry e.Coef in column k.
func (m *matrix) subtract(e Entry, k int) {
	own := m.rows[e.Var]
	merged := m.merged[:0]
	keep := func(entry Entry) {
		if entry.Var != k && entry.Var != e.Var && entry.Coef != 0 {
			merged = append(merged, entry)
		}
	}
	for _, other := range m.rows[k] {
		for len(own) > 0 && own[0].Var < other.Var {
			keep(own[0])
			own = own[1:]
		}
		before := 0.0
		if len(own) > 0 && own[0].Var == other.Var {
			before = own[0].Coef
			own = own[1:]
		}
		keep(Entry{other.Var, difference(before, e.Coef*other.Coef/m.diagonal[k])})
	}
	for _, entry := range own {
		keep(entry)
	}
	m.rows[e.Var] = append(m.rows[e.Var][:0], merged...)
	m.merged = merged
	m.fill += len(merged)
}

// difference returns a − b, or 0 if that is only rounding error.
func difference(a, b float64) float64 {
	if math.Abs(a-b) <= roundoff.Elimination*math.Abs(a) {
		return 0
	}
	return a - b
}
