package simplex

import (
	"math"
	"math/rand/v2"

	"github.com/parabolic/parabolic/internal/lu"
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
	n           int // columns; constraint k is column k's bounds if k < n, and otherwise row k−n
	matrix      matrix
	columnScale []float64 // x = columnScale · scaled x
	rowScale    []float64 // scaled row = rowScale · row
	givenCost   []float64
	cost        []float64 // costScale · columnScale · givenCost
	costScale   float64
	costChanged bool // cost lags behind givenCost
	malformed   bool

	iterate
	factors *lu.Basis
	saved   checkpoint
	run     run
	workspace
	results results

	random           rand.PCG
	work, iterations int64
}

// An iterate is a basis with its primal and dual solution, and the bounds they belong to.
type iterate struct {
	// By constraint:
	lower, upper []float64
	value        []float64 // aₖ·x, so the first n are x
	dual         []float64 // 0 unless active
	weight       []float64 // the squared length of its primal edge if active, and otherwise of its dual edge
	state        []State
	slot         []int32 // if active, its slot in the factors

	active []int32 // by slot: the constraint there, or none

	factorsStale bool // the factors, slot and active do not match state
	valuesStale  bool // value must be recomputed, not just updated
	dualsStale   bool // dual does not belong to cost

	// A settled iterate is an optimum but for the constraints in changed.
	settled bool
	changed []int32
}

// A workspace holds the vectors that an iteration passes from one step to the next.
type workspace struct {
	pivotRow   []entry   // by slot: a normal in terms of the active normals
	step       []entry   // by constraint: the change of x and of the basic rows along an edge
	edge       []entry   // by column: the change of x along that edge
	overlap    []entry   // inner products of edges, for the update of the weights
	sparse     []entry   // a right-hand side or a solution
	byColumn   []float64 // zero between uses
	byRow      []float64 // zero between uses
	touched    []int32
	violated   []int32 // a superset of the violated constraints
	listed     []bool  // by constraint: whether it is in violated
	candidates []candidate
	groups     []group
	bySlot     []float64 // zero between uses
	units      []int32   // active columns, for the factorisation
	activeRows []int32
	normals    [][]entry
	unit       [1]entry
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
		factors:     lu.New(n),
	}
	s.byColumn = make([]float64, n)
	s.malformed = len(lower) != n || len(upper) != n
	for _, row := range rows {
		s.accept(row)
	}
	if s.malformed {
		lower, upper, rows = make([]float64, n), make([]float64, n), nil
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
	if column < 0 || column >= s.n || !isFinite(cost) {
		s.malformed = true
		return
	}
	if cost != s.givenCost[column] {
		s.givenCost[column], s.costChanged = cost, true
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

// side returns the value at which the active constraint k is held.
func (it *iterate) side(k int32) float64 {
	return [4]float64{AtLower: it.lower[k], AtUpper: it.upper[k]}[it.state[k]&3]
}

// violation returns how far the value of k is outside its bounds, which is negative if it is inside.
func (it *iterate) violation(k int32) float64 {
	return max(it.lower[k]-it.value[k], it.value[k]-it.upper[k])
}

// hasWrongSign reports whether releasing the active constraint k would lower the cost at a rate
// above the tolerance. The sign is hard to predict, so it is tested without a branch: Free has the
// bits of both AtLower and AtUpper.
func (it *iterate) hasWrongSign(k int32, tolerance float64) bool {
	return (bit(it.dual[k] < -tolerance)|bit(it.dual[k] > tolerance)<<1)&it.state[k] != 0 && it.lower[k] < it.upper[k]
}

// bit returns 1 for true and 0 for false.
func bit(b bool) State {
	if b {
		return 1
	}
	return 0
}

// appendConstraint adds a basic constraint.
func (it *iterate) appendConstraint(lower, upper, value float64) {
	it.lower, it.upper = append(it.lower, lower), append(it.upper, upper)
	it.value, it.dual, it.weight = append(it.value, value), append(it.dual, 0), append(it.weight, 1)
	it.state, it.slot = append(it.state, Basic), append(it.slot, none)
	it.noteChange(len(it.state) - 1)
}

// jitter returns a number between 1 and 2, from a sequence that is the same on every run.
func (s *Solver) jitter() float64 { return 1 + float64(s.random.Uint64()>>11)/(1<<53) }

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
