// Package roundoff holds the relative errors that the solver puts down to float64's rounding.
// One operation errs by at most 1.1e-16 of its result, and each allowance covers a chain of them.
package roundoff

// These widen a bound or a domain so that it stays valid. A larger value is safe, but weaker.
const (
	// Presolve covers the few operations of one substitution. Its allowances add up in the bound
	// that is reported, so it is the smallest.
	Presolve = 2e-15
	// Bound covers the terms of a bound from multipliers, and of the box of a lifted column.
	Bound = 4e-15
	// Propagation covers the products, quotients and roots that narrow one interval.
	Propagation = 1e-14
)

// These tell noise from signal inside an iterative method. No proof rests on them.
const (
	// Simplex is the error expected of a short sum of products.
	Simplex = 1e-15
	// LineSearch is the change of a barrier function that counts as none.
	LineSearch = 1e-13
)
