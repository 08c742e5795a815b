package node_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
)

var inf = math.Inf(1)

type (
	terms    = []instances.Term
	products = []instances.Product
)

func free(n int) []instances.Variable {
	variables := make([]instances.Variable, n)
	for j := range variables {
		variables[j] = instances.Variable{Lower: -inf, Upper: inf}
	}
	return variables
}

func row(lower, upper float64, linear terms, quadratic products) []instances.Row {
	return []instances.Row{{Body: instances.Quadratic{Linear: linear, Products: quadratic}, Lower: lower, Upper: upper}}
}

func TestPropagateFindsBounds(t *testing.T) {
	ellipse := products{{I: 0, J: 0, Coef: 1}, {I: 0, J: 1, Coef: 1}, {I: 1, J: 1, Coef: 1}}
	tests := []struct {
		name         string
		problem      instances.Problem
		cutoff       float64
		lower, upper float64 // of the last variable
	}{
		{"linear row", instances.Problem{
			Variables: []instances.Variable{{Lower: 1, Upper: 5}, {Lower: 0, Upper: inf, Integer: true}},
			Rows:      row(-inf, 8, terms{{Var: 0, Coef: 1}, {Var: 1, Coef: 2}}, nil),
		}, inf, 0, 3},
		{"product", instances.Problem{
			Variables: []instances.Variable{{Lower: 0, Upper: 4}, {Lower: -inf, Upper: inf}},
			Rows:      row(2, inf, nil, products{{I: 0, J: 1, Coef: 1}}),
		}, inf, 0.5, inf},
		{"step that is small only beside a loose bound", instances.Problem{
			Variables: []instances.Variable{{Lower: 2, Upper: 3}, {Lower: 0, Upper: 1000}},
			Rows:      row(0, inf, terms{{Var: 0, Coef: -1}, {Var: 1, Coef: 1}}, nil),
		}, inf, 2, 1000},
		{"huge value", instances.Problem{Variables: free(1), Rows: row(1e20, inf, terms{{Coef: 1}}, nil)}, inf, 1e15, inf},
		{"hole", instances.Problem{
			Variables: []instances.Variable{{Lower: -1, Upper: 10}},
			Rows:      row(9, inf, nil, products{{Coef: 1}}),
		}, inf, 3, 10},
		{"convex row on free variables", instances.Problem{Variables: free(2), Rows: row(-inf, 12, nil, ellipse)}, inf, -4, 4},
		{"cutoff on free variables", instances.Problem{
			Variables: free(2),
			Objective: instances.Quadratic{Products: ellipse},
		}, 3, -2, 2},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			p := test.problem.Normalized()
			d := node.NewDomain(p)
			last := len(p.Variables) - 1
			if !node.NewPropagator(p).Propagate(d, test.cutoff) {
				t.Fatal("found infeasible")
			}
			near := func(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-9 }
			if !near(d.Lower[last], test.lower) || !near(d.Upper[last], test.upper) {
				t.Errorf("got [%g, %g], want [%g, %g]", d.Lower[last], d.Upper[last], test.lower, test.upper)
			}
		})
	}
}

// plantedProblem returns a random problem and a point that meets its rows, often with no slack.
func plantedProblem(random *rand.Rand) (*instances.Problem, []float64) {
	n := 1 + random.IntN(4)
	p := &instances.Problem{}
	x := make([]float64, n)
	margin := func() float64 { return []float64{0, 0.5, 3, 1000, inf}[random.IntN(5)] }
	for j := range x {
		x[j] = float64(random.IntN(17)-8) / 4
		p.Variables = append(p.Variables, instances.Variable{
			Lower: x[j] - margin(), Upper: x[j] + margin(), Integer: x[j] == math.Round(x[j]) && random.IntN(2) == 0,
		})
	}
	function := func() (q instances.Quadratic) {
		for range random.IntN(4) {
			q.Linear = append(q.Linear, instances.Term{Var: random.IntN(n), Coef: float64(random.IntN(9) - 4)})
		}
		for range random.IntN(6) {
			i, j := random.IntN(n), random.IntN(n)
			q.Products = append(q.Products, instances.Product{I: i, J: j, Coef: float64(random.IntN(7) - 2)})
		}
		return q
	}
	p.Objective = function()
	for range 1 + random.IntN(3) {
		body := function()
		p.Rows = append(p.Rows, instances.Row{Body: body, Lower: body.Value(x) - margin(), Upper: body.Value(x) + margin()})
	}
	return p.Normalized(), x
}

func TestPropagateKeepsFeasiblePoints(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	narrowed := 0
	for trial := range 20000 {
		p, x := plantedProblem(random)
		d := node.NewDomain(p)
		if !node.NewPropagator(p).Propagate(d, p.Objective.Value(x)) {
			t.Fatalf("trial %d: found infeasible, but %v is a point of %+v", trial, x, p)
		}
		for j := range x {
			if d.Clamp(j, x[j]) != x[j] {
				t.Fatalf("trial %d: domain %+v lost the point %v of %+v", trial, d, x, p)
			}
		}
		if !reflect.DeepEqual(d, node.NewDomain(p)) {
			narrowed++
		}
	}
	if narrowed < 5000 {
		t.Errorf("only %d domains were narrowed", narrowed)
	}
}

func TestPropagateFollowsLinks(t *testing.T) {
	binary := instances.Variable{Upper: 1, Integer: true}
	p := &instances.Problem{Variables: []instances.Variable{binary, binary, binary}}
	propagator := node.NewPropagator(p)
	d := node.NewDomain(p)
	d.Links = []node.Link{{A: 1, B: 2}, {A: 1, B: 0, Opposite: true}}
	d.Upper[0] = 0
	if !propagator.PropagateFrom(d, inf, 0) || d.Lower[1] != 1 || d.Lower[2] != 1 {
		t.Errorf("got %+v, want the last two variables at 1", d)
	}
	d.Links = append(d.Links, node.Link{A: 0, B: 2})
	if propagator.PropagateFrom(d, inf) {
		t.Error("contradictory links went unnoticed")
	}
}

func TestDropDominated(t *testing.T) {
	// x² − 2xy + 3y: y rises in cost for all x in [0, 1], and x then follows it.
	p := &instances.Problem{
		Variables: []instances.Variable{{Upper: 1}, {Lower: 0.25, Upper: 1}},
		Objective: instances.Quadratic{Linear: terms{{Var: 1, Coef: 3}}, Products: products{{Coef: 1}, {J: 1, Coef: -2}}},
	}
	d := node.NewDomain(p)
	feasible := node.NewPropagator(p).DropDominated(d, inf)
	if !feasible || d.Upper[1] != 0.25 || d.Upper[0]-d.Lower[0] > 1e-9 || d.Clamp(0, 0.25) != 0.25 {
		t.Errorf("got %+v, want both variables at 0.25", d)
	}
}

func TestTrailRestoresDomain(t *testing.T) {
	root := &node.Domain{Lower: []float64{0, 0, -inf}, Upper: []float64{1, 1, inf}}
	child := &node.Domain{Lower: []float64{0, 0, 2}, Upper: []float64{1, 1, inf}, Links: []node.Link{{A: 0, B: 1}}}
	grandchild := &node.Domain{
		Lower: []float64{0, 0, 3},
		Upper: []float64{1, 0, 7},
		Links: []node.Link{{A: 0, B: 1}, {A: 1, B: 2, Opposite: true}},
	}
	got := root.Clone()
	(*node.Trail)(nil).Extend(root, child).Extend(child, grandchild).Narrow(got)
	if !reflect.DeepEqual(got, grandchild) {
		t.Errorf("got %+v, want %+v", got, grandchild)
	}
}
