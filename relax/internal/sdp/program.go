package sdp

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/node"
)

// epsilon is the spacing of float64s at 1, twice the relative error of one operation.
const epsilon = 0x1p-52

// A Program is a node's problem in the node's frame. Its objective is
// Constant + Scale·Σ Objective[i][j]·zᵢzⱼ, and all that it hands to solvers is in units of Scale.
type Program struct {
	Frame
	// Objective is lower triangular.
	Objective       kernel.Matrix
	Constant, Scale float64
	// Equalities has rows a with aᵀz = 0, which are orthonormal but for their constants.
	Equalities kernel.Matrix
	// Linear lists the linear rows, and Quadratic the others, that the box does not imply.
	Linear    []LinearRow
	Quadratic []QuadraticRow
	// Derived has a row g for each long linear inequality. The quantities gᵀz extend z, so that
	// their products with bounds have two terms each.
	Derived kernel.Matrix
	// Work counts ticks, of the program and of all that works on it.
	Work int64

	magnitude float64 // Σ|Objective|
	rounding  float64 // bounds the error in the objective, in the problem's units
	drift     float64 // bounds |aᵀz| for a row of Equalities and a feasible z

	linearOf []int32 // the index in Linear of each side of each row, or −1
	terms    []Term
	entries  []Entry
	scratch  kernel.Matrix
	dense    []float64
	drifts   []float64 // of each row of Equalities
}

// Set makes p the program of a bounded domain. It reports false if the domain is seen to hold no
// feasible point.
func (p *Program) Set(problem *instances.Problem, d *node.Domain) bool {
	if !p.Frame.Set(problem.Variables, d) {
		return false
	}
	p.setObjective(problem.Objective)
	return p.setRows(problem.Rows)
}

// Extent returns the order of Y when it is extended by the derived quantities.
func (p *Program) Extent() int { return p.Order() + p.Derived.Rows }

// Unscaled returns a lower bound, in the problem's units, for a scaled objective value.
func (p *Program) Unscaled(value float64) float64 {
	if math.IsInf(value, 0) {
		return value
	}
	return p.Constant + p.Scale*value - p.rounding - 2*epsilon*math.Abs(p.Scale*value)
}

// Scaled returns a scaled value from which on [Program.Unscaled] reaches the given one.
func (p *Program) Scaled(value float64) float64 {
	return (value - p.Constant + 2*p.rounding + 8*epsilon*math.Abs(value-p.Constant)) / p.Scale
}

// Ceiling returns a scaled value above the objective on the whole box. A bound that reaches it
// proves the node infeasible.
func (p *Program) Ceiling() float64 { return p.magnitude*(1+1e-6) + 1e-6 }

// Value returns the scaled objective at z.
func (p *Program) Value(z []float64) float64 {
	sum := 0.0
	for i, zi := range z {
		sum += zi * kernel.Dot(p.Objective.Row(i)[:i+1], z[:i+1])
	}
	p.Work += int64(len(z) * (8 + len(z)/16))
	return sum
}

func (p *Program) setObjective(q instances.Quadratic) {
	n := p.Order()
	p.Objective = p.Objective.Resized(n, n)
	p.Objective.Zero()
	p.rounding = p.expand(q, p.Objective)
	p.Constant = p.Objective.Data[0]
	p.Objective.Data[0] = 0

	// The scale is the root mean square of the coefficients of products, or else of the linear ones.
	var products, linear, sum float64
	for i := 1; i < n; i++ {
		row := p.Objective.Row(i)[:i+1]
		linear += row[0] * row[0]
		products += kernel.Dot(row[1:], row[1:])
		for _, c := range row {
			sum += math.Abs(c)
		}
	}
	p.Scale = math.Sqrt(2*max(products, linearShare*linear)) / float64(n)
	if !(p.Scale > 1e-100) {
		p.Scale = 1
	}
	kernel.Scale(1/p.Scale, p.Objective.Data[:n*n])
	p.magnitude = sum / p.Scale
	p.Work += int64(n*n + 40*len(p.Images))
}

// expand adds the coefficients of q in the frame to the lower triangle of t, and returns a bound
// on the rounding error of the form's value.
func (p *Program) expand(q instances.Quadratic, t kernel.Matrix) (rounding float64) {
	constant, size := compensated{sum: q.Constant}, math.Abs(q.Constant)
	for _, term := range q.Linear {
		x := p.Images[term.Var]
		constant.add(term.Coef * x.Offset)
		t.Data[x.Slot*t.Stride] += term.Coef * x.Gain
		size += math.Abs(term.Coef) * x.reach()
	}
	for _, term := range q.Products {
		x, y := &p.Images[term.I], &p.Images[term.J]
		constant.add(term.Coef * x.Offset * y.Offset)
		t.Data[x.Slot*t.Stride] += term.Coef * x.Gain * y.Offset
		t.Data[y.Slot*t.Stride] += term.Coef * x.Offset * y.Gain
		if c := term.Coef * x.Gain * y.Gain; x.Slot == y.Slot && p.Unit(x.Slot) {
			constant.add(c)
		} else {
			t.Data[max(x.Slot, y.Slot)*t.Stride+min(x.Slot, y.Slot)] += c
		}
		size += math.Abs(term.Coef) * x.reach() * y.reach()
	}
	t.Data[0] += constant.sum + constant.lost
	p.Work += int64(3*len(q.Linear) + 6*len(q.Products))
	return epsilon * size * float64(8+min(len(p.Images), len(q.Linear)+len(q.Products)))
}

// reach returns the largest absolute value of the quantity.
func (m Image) reach() float64 { return math.Abs(m.Offset) + math.Abs(m.Gain) }

// A compensated sum keeps what its additions round away.
type compensated struct{ sum, lost float64 }

func (c *compensated) add(x float64) {
	sum := c.sum + x
	added := sum - c.sum
	c.lost += (c.sum - (sum - added)) + (x - added)
	c.sum = sum
}

// Resized returns a slice of length n that reuses the storage of s if it can. Its entries are unspecified.
func Resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
