package sdp

import (
	"math"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/extended"
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/quadratic"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/node"
)

// A Program is a node's problem in the node's frame. Its objective is
// Constant + Scale·Σ Objective[i][j]·zᵢzⱼ, and all that it hands to solvers is in units of Scale.
type Program struct {
	Frame
	// Objective is lower triangular.
	Objective kernel.Matrix
	// Constant and Scale turn its value into the problem's units.
	Constant, Scale float64
	// Equalities has rows a with aᵀz = 0, which are orthonormal but for their constants.
	Equalities kernel.Matrix
	// Linear lists the sides of linear rows that the box does not imply.
	Linear []LinearRow
	// Quadratic lists those of the other rows.
	Quadratic []QuadraticRow
	// Derived has a row g for each long linear inequality. The quantities gᵀz extend z, so that
	// their products with bounds have two terms each.
	Derived kernel.Matrix
	// Work counts ticks, of the program and of all that works on it.
	Work int64

	magnitude float64   // Σ|Objective|
	roundoff  float64   // bounds the error in the objective, in the problem's units
	drift     float64   // bounds |aᵀz| for a row of Equalities and a feasible z
	drifts    []float64 // that bound for each row of Equalities
	linearOf  []int32   // the index in Linear of each side of each row, or −1

	terms   []Term        // the storage of Linear
	entries []Entry       // the storage of Quadratic
	scratch kernel.Matrix // where a row is expanded; it is zero between rows
	dense   []float64     // the workspace of orthonormalize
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
	return p.Constant + p.Scale*value - p.roundoff - 2*roundoff.Epsilon*math.Abs(p.Scale*value)
}

// Scaled returns a scaled value from which on [Program.Unscaled] reaches the given one.
func (p *Program) Scaled(value float64) float64 {
	return (value - p.Constant + 2*p.roundoff + 8*roundoff.Epsilon*math.Abs(value-p.Constant)) / p.Scale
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

// CopyObjective sets t to the objective, extended with zeros: the Lagrangian with no multipliers.
func (p *Program) CopyObjective(t kernel.Matrix) {
	n := p.Order()
	if t.Rows == n {
		copy(t.Data[:n*n], p.Objective.Data)
		return
	}
	t.Zero()
	t.View(0, 0, n, n).CopyFrom(p.Objective)
}

func (p *Program) setObjective(q instances.Quadratic) {
	n := p.Order()
	p.Objective = ZeroMatrix(p.Objective, n, n)
	p.roundoff = p.expand(q, p.Objective)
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
func (p *Program) expand(q instances.Quadratic, t kernel.Matrix) (allowance float64) {
	constant := compensated{sum: q.Constant}
	size := math.Abs(q.Constant)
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
		c := term.Coef * x.Gain * y.Gain
		if x.Slot == y.Slot && p.Unit(x.Slot) {
			constant.add(c)
		} else {
			t.Data[max(x.Slot, y.Slot)*t.Stride+min(x.Slot, y.Slot)] += c
		}
		size += math.Abs(term.Coef) * x.reach() * y.reach()
	}
	t.Data[0] += constant.sum + constant.lost
	p.Work += int64(3*len(q.Linear) + 6*len(q.Products))
	return roundoff.Epsilon * size * float64(8+min(len(p.Images), quadratic.Terms(q)))
}

// A compensated sum keeps what its additions round away.
type compensated struct{ sum, lost float64 }

func (c *compensated) add(x float64) {
	exact := extended.Sum(c.sum, x)
	c.sum = exact.Hi
	c.lost += exact.Lo
}
