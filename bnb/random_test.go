package bnb_test

import (
	"fmt"
	"math"
	"math/rand/v2"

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
	// switches is the number of big-M rows.
	switches int
	// cones is the number of conic rows.
	cones int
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

// oneOf returns a random one of some choices.
func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// A generator makes models whose data are small multiples of a quarter, so that brute force is exact
// at the points that it tries.
type generator struct {
	*rand.Rand
	shape
	problem *instances.Problem
}

// randomModel returns a model whose rows mostly pass through or near one point of the grid.
func randomModel(s shape, seed uint64) *instances.Problem {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 7)), shape: s, problem: &instances.Problem{}}
	var planted []float64
	for j := range s.binaries + s.integers + s.continuous {
		v := instances.Variable{Name: fmt.Sprint("x", j), Upper: 1, Integer: j < s.binaries+s.integers}
		if j >= s.binaries {
			if s.switches == 0 {
				v.Lower = float64(g.IntN(5) - 3)
			}
			v.Upper = v.Lower + float64(1+g.IntN(4))
		}
		g.problem.Variables = append(g.problem.Variables, v)
		step := gridStepOf(v)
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
	n := len(g.problem.Variables)
	density := 0.3 + 0.7*g.Float64()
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
			q.Products = append(q.Products, g.products(i, j)...)
		}
	}
	return q
}

// products returns a multiple of x[i]·x[j] or, for a convex model, the square of a combination of the two.
func (g generator) products(i, j int) []instances.Product {
	a := g.coefficient() / 4
	b := g.coefficient() / 4
	if !g.convex {
		return []instances.Product{{I: i, J: j, Coef: 4 * a}}
	}
	return []instances.Product{{I: i, J: i, Coef: a * a}, {I: i, J: j, Coef: 2 * a * b}, {I: j, J: j, Coef: b * b}}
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
	bigM := oneOf(g.Rand, 1, 2.5, 1000)
	terms := []instances.Term{{Var: first + k%g.continuous, Coef: 1}, {Var: k % g.binaries, Coef: -bigM}}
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
		first := oneOf(g.Rand, x...)
		second := oneOf(g.Rand, x...)
		return oneOf(g.Rand, first.Expr, first.Scale(2), first.Minus(second), instances.Const(0.5))
	}
	squares := form().Squared().Plus(form().Squared().Scale(float64(g.IntN(2))))
	b.Require("", squares.Minus(form().Times(form())).AtMost(0))
	p, _ := b.Build()
	g.problem.Rows = append(g.problem.Rows, p.Rows...)
}

// maxCut returns the largest cut of a random graph with half of all edges.
func maxCut(n int, seed uint64) *instances.Problem {
	random := rand.New(rand.NewPCG(seed, 0))
	p := &instances.Problem{Maximize: true}
	for i := range n {
		p.Variables = append(p.Variables, instances.Variable{Name: fmt.Sprint("x", i), Upper: 1, Integer: true})
		for j := range i {
			if random.IntN(2) == 0 {
				p.Objective.Linear = append(p.Objective.Linear,
					instances.Term{Var: i, Coef: 1}, instances.Term{Var: j, Coef: 1})
				p.Objective.Products = append(p.Objective.Products, instances.Product{I: i, J: j, Coef: -2})
			}
		}
	}
	return p
}
