package conicform

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/quadratic"
)

const (
	// none stands for an index where there is nothing to point to.
	none = -1

	// An interval wider than maxWidth is taken to be a stand-in for infinity, and to say nothing about
	// the size of its variable.
	maxWidth = 1e6
	// An interval narrower than minWidth times its variable's size is thin. Propagation leaves a
	// variable that the rows fix in such an interval, a few rounding errors wide.
	minWidth = 1e-6
	// thinScale times its size is the scale of such a variable. To scale by its width would blow up
	// those rows and their multipliers.
	thinScale = 1e-2
)

// A pair names a product, with i ≤ j.
type pair struct{ i, j int }

// A lifting gives the columns of the linear program: first a t for each variable that is not fixed,
// where x = origin + scale·t, then the entries of the matrix T that stands for ttᵀ. The solver thus
// sees numbers near 1, however small or far off the box is.
type lifting struct {
	Spec
	origin, scale []float64
	column        []int        // of each variable, or none
	unfixed       int          // the number of variables with a column
	lifted        []int        // the variables whose square has a column
	products      []pair       // in the order of their columns
	productIndex  map[pair]int // the place of each in products
	basisOf       []int        // the index in Bases of each variable's basis, or none
	terms         int          // the number of terms in the problem, for counting work
}

func newLifting(spec Spec) *lifting {
	n := len(spec.Lower)
	spec.Width = max(spec.Width, 1)
	l := &lifting{
		Spec:         spec,
		origin:       make([]float64, n),
		scale:        make([]float64, n),
		column:       slices.Repeat([]int{none}, n),
		productIndex: map[pair]int{},
		basisOf:      slices.Repeat([]int{none}, n),
	}
	for j := range n {
		l.place(j)
	}
	for q := range quadratic.Functions(spec.Problem) {
		l.register(*q)
	}
	for k, basis := range spec.Bases {
		for _, j := range basis.Variables {
			l.addProduct(j, j)
			if basis.Weights == nil {
				l.basisOf[j] = k
			}
		}
	}
	for j, v := range spec.Problem.Variables {
		if spec.Center != nil && (v.Integer || !spec.SpareLinear) {
			l.addProduct(j, j)
		}
	}
	first := l.products // each further column of a matrix variable repeats them
	for c := 1; c < l.Width; c++ {
		for _, p := range first {
			l.appendProduct(p.i+c*l.height(), p.j+c*l.height())
		}
	}
	return l
}

// height returns the number of rows of a matrix variable, and otherwise of all variables.
func (l *lifting) height() int { return len(l.column) / l.Width }

// shared returns the products of the first column of a matrix variable, and otherwise all.
// Those of each further column follow in the same order.
func (l *lifting) shared() []pair { return l.products[:len(l.products)/l.Width] }

// place chooses the origin, scale and column of variable j.
func (l *lifting) place(j int) {
	lower, upper := l.Lower[j], l.Upper[j]
	switch {
	case l.Center != nil:
		l.origin[j] = min(max(l.Center[j], lower), upper)
	case l.boxed(j):
		l.origin[j] = lower + (upper-lower)/2
	default:
		l.origin[j] = min(max(0, lower), upper)
	}
	if lower == upper {
		return
	}
	size := math.Abs(l.origin[j])
	switch {
	case l.Width > 1:
		l.scale[j] = 1 // an inner product needs one scale for all its terms
	case l.thin(j):
		l.scale[j] = thinScale * max(1, size)
	case l.boxed(j):
		l.scale[j] = (upper - lower) / 2
	default:
		l.scale[j] = max(l.unit(j), size)
	}
	l.column[j] = l.unfixed
	l.unfixed++
}

// boxed reports whether both bounds of variable j mean something.
func (l *lifting) boxed(j int) bool { return l.Upper[j]-l.Lower[j] <= maxWidth }

func (l *lifting) thin(j int) bool {
	return l.Upper[j]-l.Lower[j] < min(1, minWidth*max(1, math.Abs(l.origin[j])))
}

// register gives a column to each product of q, and to the squares of its factors.
func (l *lifting) register(q instances.Quadratic) {
	l.terms += 1 + len(q.Linear) + 3*len(q.Products)
	for _, p := range q.Products {
		if l.column[p.I] != none && l.column[p.J] != none {
			l.addProduct(p.I, p.I)
			l.addProduct(p.J, p.J)
			l.addProduct(p.I, p.J)
		}
	}
}

// addProduct gives a column to a product that needs one. Those of a matrix variable's later columns
// are left to newLifting.
func (l *lifting) addProduct(i, j int) {
	if l.column[i] != none && l.productColumn(i, j) == none && i < l.height() {
		l.appendProduct(i, j)
	}
}

func (l *lifting) appendProduct(i, j int) {
	l.productIndex[pair{i, j}] = len(l.products)
	l.products = append(l.products, pair{i, j})
	if i == j {
		l.lifted = append(l.lifted, i)
	}
}

// productColumn returns the column of T[i][j], or none.
func (l *lifting) productColumn(i, j int) int {
	if k, ok := l.productIndex[pair{min(i, j), max(i, j)}]; ok {
		return l.unfixed + k
	}
	return none
}

func (l *lifting) isLifted(j int) bool { return l.productColumn(j, j) != none }

func (l *lifting) columns() int { return l.unfixed + len(l.products) }

// lift writes q in the columns. Terms may repeat.
func (l *lifting) lift(q instances.Quadratic) conic.Affine {
	a := conic.Affine{Constant: q.Value(l.origin), Terms: make([]conic.Term, 0, len(q.Linear)+3*len(q.Products))}
	for _, t := range q.Linear {
		l.addLinear(&a, t.Var, t.Coef)
	}
	for _, p := range q.Products {
		l.addLinear(&a, p.I, p.Coef*l.origin[p.J])
		l.addLinear(&a, p.J, p.Coef*l.origin[p.I])
		l.addQuadratic(&a, p.I, p.J, p.Coef)
	}
	return a
}

// addLinear adds coef·(x[j] − origin[j]) to a.
func (l *lifting) addLinear(a *conic.Affine, j int, coef float64) {
	coef *= l.scale[j]
	if coef != 0 {
		a.Terms = append(a.Terms, conic.Term{Var: l.column[j], Coef: coef})
	}
}

// addQuadratic adds coef·(x[i] − origin[i])·(x[j] − origin[j]) to a.
func (l *lifting) addQuadratic(a *conic.Affine, i, j int, coef float64) {
	if l.column[i] != none && l.column[j] != none {
		a.Terms = append(a.Terms, conic.Term{Var: l.productColumn(i, j), Coef: coef * l.scale[i] * l.scale[j]})
	}
}
