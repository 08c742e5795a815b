// Package mccormick multiplies two linear factors, and writes the product as a row.
//
// On a box, x − lower and upper − x are not negative, and so neither is the product of two such
// factors. Write them as f(x) = s·(xᵢ − a) and g(x) = t·(xⱼ − b), with signs s and t. About any
// point p, with d = x − p,
//
//	f(x)·g(x) = f(p)·g(p) + s·g(p)·dᵢ + t·f(p)·dⱼ + st·dᵢdⱼ ≥ 0,
//
// which is linear once a column stands for dᵢdⱼ. With p = 0 and X for xᵢxⱼ it reads
//
//	X − b·xᵢ − a·xⱼ ≥ −ab  if the signs agree,   and ≤ −ab  if they differ.
//
// The four pairs of bounds of two variables give McCormick's four rows. The two bounds of one
// variable give its secant. The factors x − k and x − (k + 1) have the same sign at every integer,
// and give the chord that keeps an integer variable out of the gap between k and k + 1.
package mccormick

// A Factor is the function Sign·(x[Index] − Root).
type Factor struct {
	Index int
	// Sign is 1 or −1.
	Sign float64
	// Root is the value of x[Index] at which the factor vanishes.
	Root float64
}

// Above returns the factor x[index] − lower.
func Above(index int, lower float64) Factor { return Factor{index, 1, lower} }

// Below returns the factor upper − x[index].
func Below(index int, upper float64) Factor { return Factor{index, -1, upper} }

// At returns the factor's value at x.
func (f Factor) At(x []float64) float64 { return f.Sign * (x[f.Index] - f.Root) }

// A Product is the function First·Second. The two factors may be of the same variable.
type Product struct{ First, Second Factor }

// Gap returns the product that is negative only where x[index] lies strictly between two values.
func Gap(index int, below, above float64) Product {
	return Product{Above(index, below), Above(index, above)}
}

// At returns the product's value at x.
func (p Product) At(x []float64) float64 { return p.First.At(x) * p.Second.At(x) }

// Sign returns the coefficient of xᵢxⱼ in the product, which is 1 or −1.
func (p Product) Sign() float64 { return p.First.Sign * p.Second.Sign }

// An Expansion is Constant + First·dᵢ + Second·dⱼ + Both·dᵢdⱼ, where i and j are the variables of
// a product's first and second factor, and d is the step from a point.
type Expansion struct{ Constant, First, Second, Both float64 }

// About returns the expansion of weight times the product about a point.
func (p Product) About(point []float64, weight float64) Expansion {
	f, g := p.First.At(point), p.Second.At(point)
	return Expansion{
		Constant: weight * f * g,
		First:    weight * p.First.Sign * g,
		Second:   weight * p.Second.Sign * f,
		Both:     weight * p.Sign(),
	}
}

// A Row compares X + First·xᵢ + Second·xⱼ with Side, where X stands for xᵢxⱼ.
// For a square, the coefficient of the one variable is First + Second.
type Row struct {
	First, Second float64
	Side          float64
	// Lower says that Side is a lower side, so that the row keeps X from being too small.
	// Otherwise it is an upper side.
	Lower bool
}

// Row returns the row which says that the product is not negative.
func (p Product) Row() Row {
	a, b := p.First.Root, p.Second.Root
	return Row{First: -b, Second: -a, Side: -a * b, Lower: p.Sign() > 0}
}
