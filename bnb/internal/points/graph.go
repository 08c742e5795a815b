package points

import (
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/quadratic"
)

// A graph joins variables and the rows that they are in.
type graph struct{ rowsOf, variablesOf [][]int }

func graphOf(p *instances.Problem) *graph {
	g := &graph{make([][]int, len(p.Variables)), make([][]int, len(p.Rows))}
	for i, r := range p.Rows {
		g.variablesOf[i] = slices.Collect(quadratic.Variables(r.Body))
		for _, j := range g.variablesOf[i] {
			g.rowsOf[j] = append(g.rowsOf[j], i)
		}
	}
	return g
}

// breadthFirst lists all variables by their distance from the first root that reaches them.
func (g *graph) breadthFirst(roots []int) []int {
	order := make([]int, 0, len(roots))
	seen := make([]bool, len(roots))
	crossed := make([]bool, len(g.variablesOf))
	visit := func(variables ...int) {
		for _, j := range variables {
			if !seen[j] {
				seen[j] = true
				order = append(order, j)
			}
		}
	}
	next := 0
	for _, root := range roots {
		visit(root)
		for ; next < len(order); next++ {
			for _, i := range g.rowsOf[order[next]] {
				if !crossed[i] {
					crossed[i] = true
					visit(g.variablesOf[i]...)
				}
			}
		}
	}
	return order
}
