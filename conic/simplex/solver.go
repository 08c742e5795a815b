package simplex

import (
	"math"
	"math/rand/v2"

	"github.com/parabolic/parabolic/internal/lu"
	"github.com/parabolic/parabolic/internal/scalar"
)

// A Row requires Lower ≤ Σ Values[k]·x[Columns[k]] ≤ Upper. Either side may be infinite. No column
// may occur twice. The solver copies a row and keeps no reference to it.
type Row struct {
	Columns      []int32
	Values       []float64
	Lower, Upper float64
}

// A State is the part that a column or row plays in a basis.
type State uint8

// The states of a column or row.
const (
	Basic   State = iota // determined by the nonbasic ones
	AtLower              // held at its lower bound
	AtUpper              // held at its upper bound
	Free                 // held at zero, for want of a bound nearby
)

// direction is the way in which a constraint can leave its side, and so the sign its dual must have.
var direction = [4]float64{AtLower: 1, AtUpper: -1}

type entry = lu.Entry

// none stands for no constraint and no slot.
const none = -1

// A Solver holds a linear program and a basis of it. It is not safe for concurrent use.
//
// Malformed input, such as an index out of range or a coefficient that is not finite, makes every
// later Solve return [Failed].
type Solver struct {
	n           int       // columns; constraint k is column k's bounds if k < n, and otherwise row k−n
	matrix      matrix    // the scaled rows
	columnScale []float64 // x = columnScale · scaled x
	rowScale    []float64 // scaled row = rowScale · row
	givenCost   []float64 // the cost in the caller's units
	cost        []float64 // costScale · columnScale · givenCost
	costScale   float64   // brings the typical cost near 1
	costChanged bool      // cost lags behind givenCost
	malformed   bool      // some input was malformed

	iterate
	factors *lu.Basis // of the active normals
	saved   checkpoint
	run     run
	workspace
	results results

	random     rand.PCG // the source of perturbations
	work       int64    // ticks so far, without those of the factors
	iterations int64    // iterations so far
}

// A workspace holds the vectors that an iteration passes from one step to the next.
type workspace struct {
	pivotRow   []entry     // by slot: a normal in terms of the active normals
	step       []entry     // by constraint: the change of x and of the basic rows along an edge
	edge       []entry     // by column: the change of x along that edge
	overlap    []entry     // inner products of edges, for the update of the weights
	sparse     []entry     // a right-hand side or a solution
	byColumn   []float64   // a dense vector by column, zero between uses
	byRow      []float64   // a dense vector by row, zero between uses
	bySlot     []float64   // a dense vector by slot, zero between uses
	touched    []int32     // the places at which a sparse loop has work to do
	violated   []int32     // a superset of the violated constraints
	listed     []bool      // by constraint: whether it is in violated
	candidates []candidate // the breakpoints of a ratio test
	groups     []group     // the breakpoints that the dual ratio test passes together
	units      []int32     // the active columns, for the factorisation
	activeRows []int32     // the active rows' constraints, for the factorisation
	normals    [][]entry   // the normals of activeRows
	unit       [1]entry    // the normal of a column
}

// New returns a solver for the given program, at the basis in which all rows are basic. The three
// slices have one element for each column, and are copied. The columns are scaled once, to suit
// these rows.
func New(cost, lower, upper []float64, rows []Row) *Solver {
	n := len(cost)
	s := &Solver{
		n:           n,
		matrix:      newMatrix(n),
		givenCost:   make([]float64, n),
		cost:        make([]float64, n),
		costScale:   1,
		costChanged: true,
		malformed:   len(lower) != n || len(upper) != n,
		factors:     lu.New(n),
		workspace:   workspace{byColumn: make([]float64, n)},
	}
	for _, row := range rows {
		s.checkRow(row)
	}
	if s.malformed {
		lower = make([]float64, n)
		upper = make([]float64, n)
		rows = nil
	}
	s.columnScale = columnScales(lower, upper, rows)
	for j := range n {
		s.appendConstraint(0, 0, 0)
		s.SetBounds(j, lower[j], upper[j])
		s.SetCost(j, cost[j])
	}
	s.AddRows(rows...)
	s.resetBasis()
	return s
}

// NumRows returns the number of rows.
func (s *Solver) NumRows() int { return len(s.rowScale) }

// Work returns the effort spent so far, in ticks: operation counts weighted so that one takes about
// a nanosecond. It is the same on every run.
func (s *Solver) Work() int64 { return s.work + s.factors.Work() }

// Iterations returns the number of simplex iterations so far.
func (s *Solver) Iterations() int64 { return s.iterations }

// SetBounds changes the bounds of a column.
func (s *Solver) SetBounds(column int, lower, upper float64) {
	if column < 0 || column >= s.n || math.IsNaN(lower) || math.IsNaN(upper) {
		s.malformed = true
		return
	}
	scale := 1 / s.columnScale[column]
	lower, upper = lower*scale, upper*scale
	if lower != s.lower[column] || upper != s.upper[column] {
		s.lower[column], s.upper[column] = lower, upper
		s.noteChange(column)
	}
}

// SetCost changes the cost of a column.
func (s *Solver) SetCost(column int, cost float64) {
	if column < 0 || column >= s.n || !scalar.Finite(cost) {
		s.malformed = true
		return
	}
	if cost != s.givenCost[column] {
		s.givenCost[column] = cost
		s.costChanged = true
	}
}

// normal returns aₖ. It is valid until the next call.
func (s *Solver) normal(k int32) []entry {
	if int(k) >= s.n {
		return s.matrix.row(int(k) - s.n)
	}
	s.unit[0] = entry{Index: k, Value: 1}
	return s.unit[:]
}

// jitter returns a number between 1 and 2, from a sequence that is the same on every run.
func (s *Solver) jitter() float64 { return 1 + float64(s.random.Uint64()>>11)/(1<<53) }
