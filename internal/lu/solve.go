package lu

// A solve takes one of two courses. A sparse solve follows the nonzeros, and pays for each with
// mispredicted branches. A dense solve runs over all entries of the factors without a branch. The
// choice rests on how many nonzeros the last solves of the same kind had.
const (
	// sparseCost is the cost of following one nonzero, in entries of a dense solve.
	sparseCost = 40
	// densityMemory is the weight of the older solves in the estimate of the nonzeros.
	densityMemory = 0.75
)

// densities holds the running mean of the nonzeros in the solutions of each kind of solve.
type densities struct{ plain, entering, transposed, leaving float64 }

// denseSolvePays reports whether a dense solve is the cheaper way to a solution with that many nonzeros.
func (b *Basis) denseSolvePays(nonzeros float64) bool {
	// Entries that a sparse solve would use as well are not held against the dense one.
	unused := max(0, 1-2*nonzeros/float64(b.n))
	return sparseCost*nonzeros > float64(b.n)+unused*float64(len(b.lower.links)+len(b.upper.links))
}

// observe enters a solution's nonzeros in a running mean, and returns the solution.
func observe(mean *float64, solution []Entry) []Entry {
	*mean = densityMemory*(*mean) + (1-densityMemory)*float64(len(solution))
	return solution
}

// Solve solves F·x = rhs. The entries of rhs are indexed by row, and those of x, which overwrites
// into, by slot. The two may share memory.
func (b *Basis) Solve(rhs, into []Entry) []Entry {
	if b.denseSolvePays(b.density.plain) {
		b.solveLowerDense(rhs)
		return observe(&b.density.plain, b.solveUpperDense(into))
	}
	b.solveLowerSparse(rhs)
	return observe(&b.density.plain, b.solveUpperSparse(into))
}

// SolveEntering is [Basis.Solve] for a column that [Basis.Update] may bring in.
func (b *Basis) SolveEntering(column, into []Entry) []Entry {
	if b.denseSolvePays(b.density.entering) {
		b.spike = b.gatherFrom(b.solveLowerDense(column), b.spike)
		return observe(&b.density.entering, b.solveUpperDense(into))
	}
	b.solveLowerSparse(column)
	b.spike = b.gatherMarked(b.spike)
	return observe(&b.density.entering, b.solveUpperSparse(into))
}

// SolveTransposed solves Fᵀ·y = rhs. The entries of rhs are indexed by slot, and those of y, which
// overwrites into, by row. The two may share memory.
func (b *Basis) SolveTransposed(rhs, into []Entry) []Entry {
	if b.denseSolvePays(b.density.transposed) {
		b.solveUpperTransposedDense(rhs)
		return observe(&b.density.transposed, b.solveLowerTransposedDense(into))
	}
	b.solveUpperTransposedSparse(rhs)
	return observe(&b.density.transposed, b.solveLowerTransposedSparse(into))
}

// SolveLeaving is [Basis.SolveTransposed] for the unit vector of a slot that [Basis.Update] may
// retire.
func (b *Basis) SolveLeaving(slot int32, into []Entry) []Entry {
	b.leaving = slot
	unit := [1]Entry{{slot, 1}}
	if b.denseSolvePays(b.density.leaving) {
		b.solveUpperTransposedDense(unit[:])
		b.eta = b.gatherFrom(int(slot), b.eta)
		return observe(&b.density.leaving, b.solveLowerTransposedDense(into))
	}
	b.solveUpperTransposedSparse(unit[:])
	b.eta = b.gatherMarked(b.eta)
	return observe(&b.density.leaving, b.solveLowerTransposedSparse(into))
}

// applyEtas applies each R.
func (b *Basis) applyEtas() {
	dense := b.dense
	for k, old := range b.retired {
		dense[b.n+k] = dot(b.etas.at(k), dense)
		dense[old.Index] = 0
	}
	b.chargeUpdates(len(b.etas.links))
}

// solveSpikesTransposed completes U⁻ᵀ with the updates' columns, of which there is no copy by row.
func (b *Basis) solveSpikesTransposed() {
	dense := b.dense
	for slot := b.n; slot < len(b.inverse); slot++ {
		dense[slot] = (dense[slot] - dot(b.upper.at(slot), dense)) * b.inverse[slot]
	}
	b.chargeUpdates(len(b.upper.links) - len(b.upperRows.links))
}

// chargeUpdates counts a pass over the updates that used the given number of entries.
func (b *Basis) chargeUpdates(entries int) {
	ticks := int64(entries + slotTicks*len(b.retired)/2)
	b.overhead += ticks
	b.work += ticks
}
