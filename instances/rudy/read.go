// Package rudy reads a weighted graph as a max-cut problem. The format is that of the graph generator
// rudy, in which the Biq Mac library and the G set come: a line "n m" with the numbers of vertices and
// edges, and then a line "i j w" for each edge. Vertices count from 1.
package rudy

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// Read returns the problem of maximising the weight of a cut, Σ w·(xᵢ + xⱼ − 2·xᵢ·xⱼ) over the edges.
// The binaries x1, …, xn say on which side each vertex lies. An error in the text is an [*instances.FileError].
//
// An edge from a vertex to itself is an error: the matrices of QUBO problems come in the same layout,
// and only their diagonal tells them from graphs.
func Read(r io.Reader) (*instances.Problem, error) {
	content, err := text.Read(r)
	if err != nil {
		return nil, err
	}
	g := &graph{size: len(content), lineOf: map[edge]int{}}
	if err := g.parse(content); err != nil {
		return nil, &instances.FileError{Line: max(g.line, 1), Cause: err.Error()}
	}
	return new(g.problem), nil // a copy, which does not keep the table of edges alive
}

// An edge joins two variables, the lower one first.
type edge struct{ i, j int }

// A graph is a file that is being read.
type graph struct {
	problem instances.Problem
	// size is the file's length in bytes.
	size int
	// line is the number of the current line.
	line int
	// edges is the number that the header gives.
	edges int
	// lineOf says where each edge first occurs.
	lineOf map[edge]int
	// repeats says that some edge has occurred twice.
	repeats bool
}

func (g *graph) parse(content string) error {
	for line := range strings.Lines(content) {
		g.line++
		line, _, _ = strings.Cut(line, "#")
		fields := strings.Fields(line)
		var err error
		switch {
		case len(fields) == 0 || fields[0][0] == '%':
		case g.problem.Variables == nil:
			err = g.parseHeader(fields)
		default:
			err = g.parseEdge(fields)
		}
		if err != nil {
			return err
		}
	}
	if g.problem.Variables == nil {
		return errors.New("the file ends where the numbers of vertices and edges should be")
	}
	if g.edgesRead() < g.edges {
		return fmt.Errorf("the file ends after %d of its %d edges: it may be cut off", g.edgesRead(), g.edges)
	}
	return g.problem.Validate()
}

func (g *graph) edgesRead() int { return len(g.problem.Objective.Products) }

func (g *graph) parseHeader(fields []string) error {
	if len(fields) != 2 {
		return fmt.Errorf("expected the numbers of vertices and edges, found %.40q", strings.Join(fields, " "))
	}
	most := min(files.MostDeclared, files.MostBeyondSize+g.size) // a vertex without edges takes memory but no text
	vertices, err := strconv.Atoi(fields[0])
	if err != nil || vertices < 1 || vertices > most {
		return fmt.Errorf("expected a number of vertices from 1 to %d, found %.40q", most, fields[0])
	}
	g.edges, err = strconv.Atoi(fields[1])
	if err != nil || g.edges < 0 {
		return fmt.Errorf("expected the number of edges, found %.40q", fields[1])
	}
	g.problem.Maximize = true
	g.problem.Variables = make([]instances.Variable, vertices)
	for j := range vertices {
		g.problem.Variables[j] = instances.Variable{Name: "x" + strconv.Itoa(j+1), Upper: 1, Integer: true}
	}
	return nil
}

func (g *graph) parseEdge(fields []string) error {
	if len(fields) != 3 {
		return fmt.Errorf("expected an edge's two vertices and its weight, found %.40q", strings.Join(fields, " "))
	}
	if g.edgesRead() == g.edges {
		return fmt.Errorf("there are more edges than the %d that the header gives", g.edges)
	}
	i, err := g.parseVertex(fields[0])
	if err != nil {
		return err
	}
	j, err := g.parseVertex(fields[1])
	if err != nil {
		return err
	}
	if i == j {
		return fmt.Errorf("the entry %d %d is on the diagonal, so this seems to be the matrix of a QUBO, "+
			"as in Biq Mac's .sparse files, and no graph: "+
			"write its objective in the LP format, or remove the loops if it is a graph", i+1, j+1)
	}
	weight, err := text.Finite(fields[2])
	if err != nil {
		return fmt.Errorf("the weight %w", err)
	}
	if math.IsInf(2*weight, 0) {
		return fmt.Errorf("the weight %g is too large to double", weight)
	}
	g.add(edge{min(i, j), max(i, j)}, weight)
	return nil
}

// parseVertex returns the index of a vertex's variable.
func (g *graph) parseVertex(field string) (int, error) {
	vertex, err := strconv.Atoi(field)
	switch {
	case err == nil && vertex == 0:
		return 0, errors.New("there is a vertex 0, but vertices count from 1: add 1 to each")
	case err != nil || vertex < 0 || vertex > len(g.problem.Variables):
		return 0, fmt.Errorf("expected a vertex from 1 to %d, found %.40q", len(g.problem.Variables), field)
	}
	return vertex - 1, nil
}

// add gives an edge its own terms. Adding up the weights at a vertex would round them, and the objective
// would no longer be exactly the weight of the cut.
func (g *graph) add(e edge, weight float64) {
	first, seen := g.lineOf[e]
	switch {
	case !seen:
		g.lineOf[e] = g.line
	case !g.repeats:
		g.repeats = true
		files.Warn(&g.problem, g.line, "the edge %d %d is also on line %d: "+
			"the weights of an edge that is repeated add up", e.i+1, e.j+1, first)
	}
	cut := &g.problem.Objective
	cut.Linear = files.Append(cut.Linear, instances.Term{Var: e.i, Coef: weight})
	cut.Linear = files.Append(cut.Linear, instances.Term{Var: e.j, Coef: weight})
	cut.Products = files.Append(cut.Products, instances.Product{I: e.i, J: e.j, Coef: -2 * weight})
}
