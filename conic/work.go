package conic

// The cost model, in ticks of about a nanosecond. Benchmarks report ticks beside time.
const (
	setupTicksPerEntry      = 60  // copying and equilibrating A
	analysisTicksPerEntry   = 40  // ordering the matrix and laying out its factors, for each entry
	analysisTicksPerUnknown = 250 // ordering the matrix and laying out its factors, for each unknown

	ticksPerEntry = 1.5  // a product with A
	ticksPerRow   = 8    // the vector operations of one solve
	ticksPerCone  = 25   // the calls of one solve
	ticksPerDense = 0.04 // a multiply-add in a dense product

	// typicalSolves counts the three solves of an iteration and their refinements.
	typicalSolves = 4
)

// solveTicks returns the work of one solve and of its residual, the factors apart.
func (f *standardForm) solveTicks() float64 {
	ticks := 2*ticksPerEntry*float64(len(f.a.values)) + ticksPerRow*float64(len(f.b)+len(f.c))
	for _, b := range f.blocks {
		ticks += ticksPerCone
		if b.kind == Semidefinite {
			const congruences = 5
			n := float64(triangleOrder(b.size()))
			ticks += congruences * (4*ticksPerCone + 2*n*n + 2*ticksPerDense*n*n*n)
		}
	}
	return ticks
}

// coneTicks returns the work of an iteration outside the factorisation and the solves: residuals,
// scaling, step lengths and Schur complements.
func (f *standardForm) coneTicks() float64 {
	ticks := 2 * f.solveTicks()
	for _, b := range f.blocks {
		if b.kind == Semidefinite {
			n := float64(triangleOrder(b.size()))
			entries := float64(f.a.start[b.end] - f.a.start[b.first])
			variables := float64(len(f.a.support(b.first, b.end)))
			eigenvalues := 80*n*n + n*n*n/4
			products := (n+ticksPerCone)*entries + ticksPerDense*n*n*min(2*entries, n*variables) + n*n*variables/8
			ticks += eigenvalues + products + ticksPerEntry*variables*(entries+variables)/6
		}
	}
	return ticks
}

// leastIterationTicks bounds an iteration's work from below without building the matrix, which
// for a large Schur complement is itself too costly.
func (f *standardForm) leastIterationTicks() float64 {
	widest := 0.0
	for _, b := range f.blocks {
		if b.kind == Semidefinite {
			widest = max(widest, float64(len(f.a.support(b.first, b.end))))
		}
	}
	return f.coneTicks() + ticksPerDense*widest*widest*widest/6
}

// iterationTicks estimates the work of one iteration.
func (n *newtonSystem) iterationTicks() float64 {
	return n.form.coneTicks() + float64(n.symbolic.FactorTicks()) + typicalSolves*float64(n.solveTicks)
}
