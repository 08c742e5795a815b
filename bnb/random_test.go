package bnb_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/parabolic/parabolic/instances"
)

// A shape says what kind of random model to make.
type shape struct {
	name                           string
	binaries, integers, continuous int
	linearRows, quadraticRows      int
	// convex makes the objective and the quadratic rows convex.
	convex bool
	// sparse gives functions about two terms of each degree, which leaves presolve much to do.
	sparse bool
	// switches and cones count big-M rows and conic rows.
	switches, cones int
}

var shapes = []shape{
	{name: "binary", binaries: 11},
	{name: "binary with rows", binaries: 10, linearRows: 3, quadraticRows: 1},
	{name: "integer", integers: 4, linearRows: 1, quadraticRows: 2},
	{name: "box", continuous: 3},
	{name: "continuous", continuous: 3, linearRows: 1, quadraticRows: 2},
	{name: "mixed", binaries: 3, integers: 1, continuous: 2, linearRows: 3, quadraticRows: 1},
	{name: "mixed linear rows", binaries: 5, integers: 1, continuous: 1, linearRows: 4},
	{name: "convex", binaries: 2, integers: 1, continuous: 2, linearRows: 1, quadraticRows: 1, convex: true},
	{name: "sparse", binaries: 4, integers: 2, continuous: 2, linearRows: 4, quadraticRows: 1, sparse: true},
	{name: "on-off", binaries: 3, continuous: 3, linearRows: 1, switches: 3, convex: true},
	{name: "big-M", binaries: 4, continuous: 2, linearRows: 2, quadraticRows: 1, switches: 4},
	{name: "cones", binaries: 1, integers: 1, continuous: 3, linearRows: 1, switches: 1, cones: 2},
}

// gridStep is the spacing on which brute force tries continuous variables.
const gridStep = 0.25

// A generator makes models whose data are small multiples of a quarter, so that brute force is exact
// at the points that it tries.
type generator struct {
	*rand.Rand
	shape
	problem *instances.Problem
}

// randomModel returns a model whose rows mostly pass through or near one point of the grid.
func randomModel(s shape, seed uint64) *instances.Problem {
	g := generator{rand.New(rand.NewPCG(seed, 7)), s, &instances.Problem{}}
	var planted []float64
	for j := range s.binaries + s.integers + s.continuous {
		v, step := instances.Variable{Name: fmt.Sprint("x", j), Upper: 1, Integer: j < s.binaries+s.integers}, 1.0
		if j >= s.binaries {
			if s.switches == 0 {
				v.Lower = float64(g.IntN(5) - 3)
			}
			v.Upper = v.Lower + float64(1+g.IntN(4))
		}
		if !v.Integer {
			step = gridStep
		}
		g.problem.Variables = append(g.problem.Variables, v)
		planted = append(planted, v.Lower+step*float64(g.IntN(1+int((v.Upper-v.Lower)/step))))
	}
	g.problem.Objective = g.function(true)
	g.problem.Maximize = g.IntN(2) == 0
	if g.problem.Maximize {
		g.problem.Objective = g.problem.Objective.Scaled(-1)
	}
	for i := range s.linearRows + s.quadraticRows {
		g.addRow(g.function(i >= s.linearRows), planted)
	}
	for k := range s.switches {
		g.addSwitch(k)
	}
	for range s.cones {
		g.addCone()
	}
	return g.problem
}

func (g generator) coefficient() float64 { return float64(g.IntN(19) - 9) }

func (g generator) function(quadratic bool) (q instances.Quadratic) {
	n, density := len(g.problem.Variables), 0.3+0.7*g.Float64()
	if g.sparse {
		density = 2 / float64(n)
	}
	q.Constant = g.coefficient()
	for i := range n {
		if g.Float64() < density {
			q.Linear = append(q.Linear, instances.Term{Var: i, Coef: g.coefficient()})
		}
		for j := i; j < n && quadratic; j++ {
			if g.Float64() >= density || g.sparse && g.IntN(3) > 0 {
				continue
			}
			if a, b := g.coefficient()/4, g.coefficient()/4; g.convex {
				q.Products = append(q.Products, instances.Product{I: i, J: i, Coef: a * a},
					instances.Product{I: i, J: j, Coef: 2 * a * b}, instances.Product{I: j, J: j, Coef: b * b})
			} else {
				q.Products = append(q.Products, instances.Product{I: i, J: j, Coef: 4 * a})
			}
		}
	}
	return q
}

func (g generator) addRow(body instances.Quadratic, planted []float64) {
	value := body.Value(planted)
	r := instances.Row{Body: body, Lower: math.Inf(-1), Upper: value + float64(g.IntN(8)-1)}
	switch kind := g.IntN(6); {
	case g.convex && len(body.Products) > 0:
	case kind == 0:
		r.Lower, r.Upper = value, value
	case kind == 1:
		r.Lower = min(value, r.Upper) - float64(g.IntN(5))
	case kind < 4:
		r.Lower, r.Upper = 2*value-r.Upper, math.Inf(1)
	}
	g.problem.Rows = append(g.problem.Rows, r)
}

// addSwitch adds x ≤ M·binary, or the same for a sum.
func (g generator) addSwitch(k int) {
	first := g.binaries + g.integers
	terms := []instances.Term{{Var: first + k%g.continuous, Coef: 1}, {Var: k % g.binaries, Coef: -[]float64{1, 2.5, 1000}[g.IntN(3)]}}
	if g.IntN(4) == 0 {
		terms = append(terms, instances.Term{Var: g.IntN(len(g.problem.Variables)), Coef: g.coefficient()})
	}
	g.problem.Rows = append(g.problem.Rows, instances.Row{Body: instances.Quadratic{Linear: terms}, Lower: math.Inf(-1)})
}

// addCone adds z² + w² ≤ u·v, where each is a variable, a difference of two or a constant.
// Whether that is convex depends on their signs.
func (g generator) addCone() {
	var b instances.Builder
	var x []instances.Var
	for range g.problem.Variables {
		x = append(x, b.Free(""))
	}
	form := func() instances.Expr {
		first, second := x[g.IntN(len(x))], x[g.IntN(len(x))]
		return []instances.Expr{first.Expr, first.Scale(2), first.Minus(second), instances.Const(0.5)}[g.IntN(4)]
	}
	b.Require("", form().Squared().Plus(form().Squared().Scale(float64(g.IntN(2)))).Minus(form().Times(form())).AtMost(0))
	p, _ := b.Build()
	g.problem.Rows = append(g.problem.Rows, p.Rows...)
}

// bruteForce returns the least minimised objective over the grid, or +Inf if no point of it is
// feasible. Without continuous variables that is the optimum.
func bruteForce(p *instances.Problem) float64 {
	best, _ := bestOnGrid(p)
	return best
}

// bestOnGrid also returns the points that have that value.
func bestOnGrid(p *instances.Problem) (best float64, points [][]float64) {
	x, best := make([]float64, len(p.Variables)), math.Inf(1)
	judge := instances.NewJudge(p, instances.Tolerance{})
	var visit func(j int)
	visit = func(j int) {
		if j == len(x) {
			judge.Snap(x)
			if value := senseOf(p) * p.Objective.Value(x); value <= best && judge.Feasible(x) {
				if value < best {
					best, points = value, nil
				}
				points = append(points, slices.Clone(x))
			}
			return
		}
		v, step := p.Variables[j], gridStep
		if v.Integer {
			step = 1
		}
		x[j] = 0
		if v.Semi || v.Definition != nil {
			visit(j + 1)
		}
		for x[j] = v.Lower; v.Definition == nil && x[j] <= v.Upper; x[j] += step {
			visit(j + 1)
		}
	}
	visit(0)
	return best, points
}

func senseOf(p *instances.Problem) float64 {
	if p.Maximize {
		return -1
	}
	return 1
}
