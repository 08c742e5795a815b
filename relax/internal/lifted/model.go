// Package lifted bounds nodes by the parabolic relaxation in the standard basis, on the products
// that occur, together with McCormick rows on the node's box.
//
// The relaxation is a linear program that is re-solved from the parent's basis. Its columns are the
// variables, one for each product, and a few for convex functions. Parabolic rows enter it as
// tangents, and like all other cuts only while they are violated or tight.
package lifted

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/squares"
	"github.com/parabolic/parabolic/internal/technique"
)

// A Model is the part of the relaxation that is the same at all nodes. Workers share it.
//
// Every column is a function of x, so a box on x gives it bounds, and a row is valid if it holds
// wherever x is feasible.
type Model struct {
	problem *instances.Problem
	off     technique.Set
	columns int
	cost    []float64
	offset  float64

	rows   []simplex.Row // always in the LP
	origin []int32       // the problem's row behind each of them, or none
	lazy   []int32       // rows of the problem that enter the LP as cuts
	lazyLP []simplex.Row

	products  []product
	productAt map[[2]int32]int32
	forms     []form
	parabolas []parabola
	pairs     []pair
	factors   []factorRow
	functions []function
	// nonconvex marks the variables whose bounds the strength of the relaxation depends on.
	nonconvex []bool
}

// none stands for a missing column or row.
const none = -1

// A product is a column that stands for x[i]·x[j].
type product struct {
	i, j, column int32
	// under and over say whether the model gains from a column below, or above, the true product.
	under, over bool
}

// A form is a column that stands for a linear function of x.
type form struct {
	column   int32
	constant float64
	entries  []squares.Entry
}

// A function is a row with products, or the objective, as branching sees it.
type function struct {
	body         *instances.Quadratic
	source       *instances.Row // which has its tolerance
	lower, upper float64
	row          int32 // in the LP, or none
	objective    bool
	terms        []liftedTerm
	convex       []int32 // parabolas
}

// A liftedTerm is coef times a product's column.
type liftedTerm struct {
	product int32
	coef    float64
}

// An expression is a linear function of the columns, being built.
type expression struct{ instances.Quadratic }

func (e *expression) add(column int32, coef float64) {
	e.Linear = append(e.Linear, instances.Term{Var: int(column), Coef: coef})
}

func (e *expression) row(lower, upper float64) simplex.Row {
	row := simplex.Row{Lower: lower - e.Constant, Upper: upper - e.Constant}
	for _, t := range e.Simplified().Linear {
		row.Columns, row.Values = append(row.Columns, int32(t.Var)), append(row.Values, t.Coef)
	}
	return row
}

// NewModel lifts a normalized problem. Each of the hessians is a convex form xᵀHx from the multipliers
// of an SDP. It brings the parabolic rows of the basis that it induces, summed to ⟨H, X⟩ ≥ xᵀHx.
// The families of cuts in off are not used.
func NewModel(p *instances.Problem, hessians [][]instances.Product, off technique.Set) *Model {
	m := &Model{problem: p, off: off, columns: len(p.Variables), productAt: map[[2]int32]int32{}}
	m.nonconvex = make([]bool, len(p.Variables))
	b := builder{Model: m, formAt: map[string]int32{}, squareAt: map[int32]int32{}}
	b.pairRows, b.definitions = pairRowsOf(p), definitionsOf(p)
	b.addRows()
	objective := function{body: &p.Objective, source: &instances.Row{}, lower: math.Inf(-1), row: none, objective: true}
	cost := b.lift(&objective)
	m.functions = append(m.functions, objective)
	for _, h := range hessians {
		b.addHessian(h)
	}
	b.addFactorRows()
	b.addSquareParabolas()
	b.addPairs()
	m.cost, m.offset = make([]float64, m.columns), cost.Constant
	for _, t := range cost.Linear {
		m.cost[t.Var] += t.Coef
	}
	return m
}

// A builder holds what is needed only while a model is made.
type builder struct {
	*Model
	formAt   map[string]int32
	squareAt map[int32]int32 // the parabola of each form's column
	pairRows map[int][]*instances.Row
	// definitions has the equality of each variable that is in no other linear row.
	definitions map[int]*instances.Row
}

// pairRowsOf lists for each variable the linear rows that it shares with just one other.
func pairRowsOf(p *instances.Problem) map[int][]*instances.Row {
	rows := map[int][]*instances.Row{}
	for i := range p.Rows {
		if r := &p.Rows[i]; len(r.Body.Products) == 0 && len(r.Body.Linear) == 2 {
			for _, t := range r.Body.Linear {
				rows[t.Var] = append(rows[t.Var], r)
			}
		}
	}
	return rows
}

// lazyExcess is how many times the variables a model's linear inequalities must number to be left
// out of the LP until they are violated. Most of so many are slack at any vertex.
const lazyExcess = 2

func (b *builder) addRows() {
	inequalities := 0
	for _, r := range b.problem.Rows {
		if len(r.Body.Products) == 0 && r.Lower < r.Upper {
			inequalities++
		}
	}
	lazy := inequalities > lazyExcess*len(b.problem.Variables) && !slices.ContainsFunc(b.problem.Variables, unbounded)
	for i := range b.problem.Rows {
		r := &b.problem.Rows[i]
		linear := expression{r.Body}
		switch {
		case len(r.Body.Products) > 0:
			b.addQuadraticRow(i)
		case lazy && r.Lower < r.Upper:
			b.lazy, b.lazyLP = append(b.lazy, int32(i)), append(b.lazyLP, linear.row(r.Lower, r.Upper))
		default:
			b.addRow(linear.row(r.Lower, r.Upper), int32(i))
		}
	}
}

func unbounded(v instances.Variable) bool { return math.IsInf(v.Upper-v.Lower, 0) }

func (b *builder) addQuadraticRow(i int) {
	r := &b.problem.Rows[i]
	f := function{body: &r.Body, source: r, lower: r.Lower, upper: r.Upper, row: none}
	if !b.addCone(&f) {
		lifted := b.lift(&f)
		f.row = b.addRow(lifted.row(r.Lower, r.Upper), int32(i))
	}
	b.functions = append(b.functions, f)
}

func (m *Model) addRow(row simplex.Row, origin int32) int32 {
	m.rows, m.origin = append(m.rows, row), append(m.origin, origin)
	return int32(len(m.rows) - 1)
}

func (m *Model) addColumn() int32 {
	m.columns++
	return int32(m.columns - 1)
}

// lift writes a function in the columns. A block of products that is convex on the side that
// matters becomes a sum of squares, and any other gets a column for each product.
func (b *builder) lift(f *function) expression {
	e := expression{instances.Quadratic{Constant: f.body.Constant}}
	linear := make(map[int]float64, len(f.body.Linear))
	for _, t := range f.body.Linear {
		linear[t.Var] = t.Coef
	}
	hasUpper, hasLower := !math.IsInf(f.upper, 1), !math.IsInf(f.lower, -1)
	products := f.body.Products
	if hasUpper && !hasLower {
		products = b.liftThroughDefinitions(&e, f, linear)
	}
	for _, block := range squares.Blocks(products) {
		sign, found := b.convexSquares(block, hasUpper, hasLower)
		if found != nil && hasUpper != hasLower {
			if diagonal, rest := b.splitDiagonal(found); diagonal != nil {
				b.addProducts(&e, f, instances.Quadratic{Products: diagonal}.Scaled(sign).Products)
				found = rest
			}
			b.addSquares(&e, f, found, sign, linear)
			continue
		}
		b.addProducts(&e, f, block)
		if found != nil {
			b.addConvexRow(block, found, sign)
		}
	}
	for j := range sortedKeys(linear) {
		e.add(int32(j), linear[j])
	}
	return e
}

func (b *builder) addProducts(e *expression, f *function, block []instances.Product) {
	hasUpper, hasLower := !math.IsInf(f.upper, 1), !math.IsInf(f.lower, -1)
	for _, t := range block {
		if t.I == t.J && b.problem.Variables[t.I].IsBinary() {
			e.add(int32(t.I), t.Coef)
			continue
		}
		k := b.productOf(int32(t.I), int32(t.J))
		p := &b.products[k]
		p.under = p.under || t.Coef > 0 && hasUpper || t.Coef < 0 && hasLower
		p.over = p.over || t.Coef < 0 && hasUpper || t.Coef > 0 && hasLower
		if t.I != t.J || p.over {
			b.nonconvex[t.I], b.nonconvex[t.J] = true, true
		}
		e.add(p.column, t.Coef)
		f.terms = append(f.terms, liftedTerm{k, t.Coef})
	}
}

// productOf returns the index of a product, which it lifts if need be.
func (m *Model) productOf(i, j int32) int32 {
	key := [2]int32{min(i, j), max(i, j)}
	k, known := m.productAt[key]
	if !known {
		k = int32(len(m.products))
		m.productAt[key] = k
		m.products = append(m.products, product{i: key[0], j: key[1], column: m.addColumn()})
	}
	return k
}

// columnOf returns the column that stands for x[i]·x[j], or none.
func (m *Model) columnOf(i, j int32) int32 {
	if i == j && m.problem.Variables[i].IsBinary() {
		return i
	}
	if k, known := m.productAt[[2]int32{min(i, j), max(i, j)}]; known {
		return m.products[k].column
	}
	return none
}
