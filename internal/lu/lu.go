// Package lu factorises the sparse basis matrices of the simplex method and keeps the factors up
// to date while columns are exchanged.
//
// A basis F has n rows, known by their index, and n columns, known by their slot. [Basis.Factor]
// deals out the slots 0 to n−1 in pivot order, so that F = L·U once the rows are put in that order
// too. Each Forrest-Tomlin update retires one slot and opens the next unused one, which leaves
//
//	Rₖ ⋯ R₁ · L⁻¹ · F = U
//
// with U still triangular in slot order. Nothing is ever erased from U: a retired slot has 0 for
// its inverse pivot, and that swallows whatever a solve sends there. So the factors only grow at
// the end, and to undo updates is to cut them short.
//
// A solve with a sparse result costs its arithmetic plus n/64, so large bases stay cheap.
package lu

import "math"

// maxUpdates returns the number of updates after which a basis of n rows has to be factorised
// again. In a large basis each update touches only a small part, so errors build up more slowly.
func maxUpdates(n int) int { return 128 + n/32 }

const (
	// negligible is the size below which a result of a solve is taken for roundoff. Columns
	// are expected to have their largest entry near 1.
	negligible = 1e-14
	// singularPivot is the size below which a pivot shows a dependent column.
	singularPivot = 1e-11
	// threshold is the least ratio of a pivot to the largest entry left in its column.
	threshold = 0.1
	// singletonThreshold replaces threshold for a pivot alone in its row, which alters no entry.
	singletonThreshold = 1e-3
	// updateAgreement is the relative difference between two computations of an update's pivot
	// beyond which the factors are no longer trusted.
	updateAgreement = 1e-8
	// renewalCost is what a new factorisation costs the caller, who recomputes its solution too, as
	// a multiple of the factorisation alone.
	renewalCost = 1.5
)

// Work is counted in ticks of about a nanosecond.
const (
	entryTicks = 2 // handling one entry
	slotTicks  = 8 // handling one slot
)

// factors holds L, U and the updates. Every index in them is a slot.
type factors struct {
	slotOfRow  []int32   // the slot in which each row has its pivot
	rowOfSlot  []int32   // the inverse of slotOfRow
	lower      lists     // L without its unit diagonal, by column
	lowerRows  lists     // the transpose of lower
	upper      lists     // U without its diagonal, by column
	upperRows  lists     // the transpose of upper, without the updates' columns
	inverse    []float64 // 1/U[s][s], or 0 for a retired slot
	units      int32     // the slots before this one began with unit columns
	firstLower int       // L's columns before this one are empty
	etas       lists     // the one nontrivial row of each R
	retired    []Entry   // for each update, the slot it retired and its inverse pivot
	cost       int64     // ticks that the factorisation took
	overhead   int64     // ticks that solves have spent on the updates since
}

// A Basis is a factorised square matrix. It must be factorised before any other use.
type Basis struct {
	factors
	n    int   // the number of rows
	work int64 // ticks so far

	dense   []float64 // the vector being solved for; zero between solves
	marks   []uint64  // in a sparse solve, the slots of dense that may be nonzero
	spike   []Entry   // the entering column, through L and R
	eta     []Entry   // the leaving slot's row of U⁻¹
	leaving int32     // the slot last given to SolveLeaving
	density densities // of recent solutions

	spare         factors // the checkpoint's factors, if a factorisation has displaced them
	checkpoint    checkpoint
	factorization factorization
}

// A checkpoint locates the state that Save recorded.
type checkpoint struct {
	valid     bool  // Save has been called
	displaced bool  // the saved factors have moved to spare
	updates   int   // the number of updates at that time
	overhead  int64 // the factors' overhead at that time
}

// New returns a Basis for matrices of n rows.
func New(n int) *Basis {
	return &Basis{
		n:     n,
		dense: make([]float64, n+maxUpdates(n)),
		marks: make([]uint64, (n+maxUpdates(n)+63)/64),
	}
}

// Work returns the ticks spent so far.
func (b *Basis) Work() int64 { return b.work }

// Updates returns the number of updates since the last factorisation.
func (b *Basis) Updates() int { return len(b.retired) }

// Wear tells how near a new factorisation is. At 1 or more it is due, because the updates have
// cost more than it will or because there is no room for another.
func (b *Basis) Wear() float64 {
	return max(float64(len(b.retired))/float64(maxUpdates(b.n)), float64(b.overhead)/(renewalCost*float64(b.cost)+1))
}

// Update replaces the column in the slot last given to [Basis.SolveLeaving] by the one last given
// to [Basis.SolveEntering], whose solution had the value pivot in that slot. The new column's slot
// is n plus the number of earlier updates. If the update is inaccurate or there is no room for it,
// Update changes nothing and returns false.
func (b *Basis) Update(pivot float64) bool {
	Scatter(b.spike, b.dense)
	check := Dot(b.eta, b.dense)
	Unscatter(b.spike, b.dense)
	b.work += int64(2 * entryTicks * (len(b.spike) + len(b.eta)))
	accurate := math.Abs(check-pivot) < updateAgreement*math.Abs(pivot)
	if !accurate || len(b.retired) == maxUpdates(b.n) {
		return false
	}

	inverse := b.inverse[b.leaving]
	diagonal := 1 / inverse
	for _, e := range b.eta {
		b.etas.add(e.Index, e.Value*diagonal)
	}
	b.etas.finish()
	for _, e := range b.spike {
		if e.Index != b.leaving {
			b.upper.add(e.Index, e.Value)
		}
	}
	b.upper.finish()
	b.retired = append(b.retired, Entry{b.leaving, inverse})
	b.inverse[b.leaving] = 0
	b.inverse = append(b.inverse, inverse/pivot)
	return true
}

// Save records the present factors for [Basis.Restore], in constant time.
func (b *Basis) Save() {
	b.checkpoint = checkpoint{valid: true, updates: len(b.retired), overhead: b.overhead}
}

// Restore returns to the factors of the last [Basis.Save], whatever updates and factorisations
// came after it.
func (b *Basis) Restore() {
	c := &b.checkpoint
	if !c.valid {
		return
	}
	if c.displaced {
		b.factors, b.spare = b.spare, b.factors
		c.displaced = false
	}
	for _, e := range b.retired[c.updates:] {
		b.inverse[e.Index] = e.Value
	}
	b.retired = b.retired[:c.updates]
	b.inverse = b.inverse[:b.n+c.updates]
	b.upper.truncate(b.n + c.updates)
	b.etas.truncate(c.updates)
	b.overhead = c.overhead
}
