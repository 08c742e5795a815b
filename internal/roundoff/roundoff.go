// Package roundoff holds the relative errors that the solver puts down to floating-point arithmetic.
// One operation errs by at most [Unit] of its result, and each allowance covers a chain of them.
package roundoff

// These describe the formats. An error analysis counts in them.
const (
	// Unit is the largest relative error of one operation, 1.1e-16.
	Unit = 0x1p-53
	// Epsilon is the spacing of float64s at 1.
	Epsilon = 2 * Unit
	// Epsilon32 is the spacing of float32s at 1.
	Epsilon32 = 0x1p-23
)

// These are what a given number may be off by, because float64 cannot hold the one that is meant.
const (
	// Spacing reaches from any float64 to the next but one, which is as near as a computed point gets.
	Spacing = 2 * Epsilon
	// Ray covers a continuous entry of a direction: one along a row, such as (1/3, 1), is the result of a few operations.
	Ray = 16 * Epsilon
	// Decimal covers a number that stands for a decimal one, of the fifteen digits that many programs print.
	Decimal = 1e-14
)

// These widen a bound or a domain so that it stays valid. A larger value is safe, but weaker.
const (
	// Conversion covers the product and the sum that take one bound to other coordinates.
	Conversion = 1e-15
	// Presolve covers the few operations of one substitution. Its allowances add up in the bound
	// that is reported, so it is kept small.
	Presolve = 2e-15
	// Bound covers the terms of a bound from multipliers, and of the box of a lifted column.
	Bound = 4e-15
	// Propagation covers the products, quotients and roots that narrow one interval.
	Propagation = 1e-14
)

// These are the shares of its terms below which a result is taken for zero, or two results for the same.
const (
	// ShortSum covers a handful of operations: a sparse row of the simplex method, or a decimal number times a power of ten.
	ShortSum = 1e-15
	// Trend covers the terms of a function along a ray, whose entries have errors of their own.
	Trend = 1e-14
	// Elimination covers an entry of a matrix whose squares are being completed. Its error grows with each pivot.
	Elimination = 2e-14
	// LongSum covers some thousand operations: an objective, a barrier function, or a vertex from Newton's method.
	LongSum = 1e-13
)
