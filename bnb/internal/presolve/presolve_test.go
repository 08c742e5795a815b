package presolve_test

import (
	"math"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/bnb/internal/presolve"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

const saddle = "Minimize; [ 2 x * y + 2 x^2 + 2 y^2 ] / 2 - 3 x - y"

var reductions = []struct {
	name, model     string
	variables, rows int
	// point is feasible in the presolved problem, and recovered is what it stands for.
	point, recovered []float64
}{
	{
		"fixed variable", saddle + "; Subject To; 2 y = 3",
		1, 0, []float64{4}, []float64{4, 1.5},
	},
	{
		"doubleton", saddle + "; Subject To; x + 2 y = 8",
		1, 0, []float64{3}, []float64{2, 3},
	},
	{
		"redundant row", saddle + "; Subject To; x + y <= 9; Bounds; x <= 4; y <= 5",
		2, 0, []float64{1, 2}, []float64{1, 2},
	},
	{
		"parallel rows", saddle + "; Subject To; x - y <= 1; - x + y <= 2",
		2, 1, []float64{1, 2}, []float64{1, 2},
	},
	{
		"idle variable", saddle + " + z; Subject To; x - y + z <= 1; Bounds; z >= -2",
		2, 1, []float64{1, 2}, []float64{1, 2, -2},
	},
	{
		"hidden objective", "Minimize; t; Subject To; 2 t + [ - 2 x^2 - 2 x * y - 2 y^2 ] >= 4; Bounds; t free",
		2, 0, []float64{1, 2}, []float64{9, 1, 2},
	},
	{
		"concave variable", "Minimize; [ - 2 x^2 + 2 x * y + 2 y^2 ] / 2; Bounds; -3 <= x <= 5",
		2, 0, []float64{1, 2}, []float64{5, 2},
	},
	{
		"implied integer in quarters", saddle + "; Subject To; 4 x - j - 3 k = 0; General; j k",
		4, 1, []float64{7, 2, 1, 2}, []float64{1.75, 2, 1, 2},
	},
	{
		"square that is at most zero", saddle + "; Subject To; [ x^2 - 4 x * y + 4 y^2 ] <= 0",
		1, 0, []float64{3}, []float64{6, 3},
	},
	{
		"probing", saddle + " + b; Subject To; x - 9 b <= 0; y - 9 b <= 0; x + y >= 1; Binary; b",
		2, 1, []float64{1, 2}, []float64{1, 2, 1},
	},
}

func TestReductions(t *testing.T) {
	for _, test := range reductions {
		t.Run(test.name, func(t *testing.T) {
			p := testmodels.Parse(t, test.model)
			r, feasible := presolve.Run(t.Context(), p.Normalized(), false, nil)
			if !feasible || len(r.Problem.Variables) != test.variables || len(r.Problem.Rows) != test.rows {
				t.Fatalf("got %+v, want %d variables and %d rows", r, test.variables, test.rows)
			}
			x := r.Recover(test.point)
			if !slices.Equal(x, test.recovered) || !r.Problem.Feasible(test.point) || !p.Feasible(x) {
				t.Errorf("recovered %v, want the feasible point %v", x, test.recovered)
			}
			if got, want := r.Problem.Objective.Value(test.point), p.Objective.Value(x); got != want {
				t.Errorf("objective %g, want %g", got, want)
			}
			if got := r.Project(x); !slices.Equal(got, test.point) {
				t.Errorf("projected to %v, want %v", got, test.point)
			}
		})
	}
}

func TestKeepVariables(t *testing.T) {
	for _, test := range reductions {
		p := testmodels.Parse(t, test.model)
		r, _ := presolve.Run(t.Context(), p.Normalized(), true, nil)
		x := test.recovered
		if len(r.Problem.Variables) != len(p.Variables) || !r.Problem.Feasible(x) || !slices.Equal(r.Recover(x), x) {
			t.Errorf("%s: the variables changed their meaning: %+v", test.name, r.Problem)
		}
	}
}

func TestBigMShrinks(t *testing.T) {
	p := testmodels.Parse(t, saddle+" + b; Subject To; x + y - 1e9 b <= 1; Bounds; x <= 3; y <= 4; Binary; b")
	r, _ := presolve.Run(t.Context(), p, false, nil)
	if terms := r.Problem.Rows[0].Body.Linear; terms[2].Coef != -6 || r.Problem.Rows[0].Upper != 1 {
		t.Errorf("got the row %+v, want x + y − 6 b ≤ 1", r.Problem.Rows[0])
	}
}

func TestIndependentParts(t *testing.T) {
	p := testmodels.Parse(t, saddle+" + u; Subject To; x + y + z >= 1; [ u * v ] >= 4; Bounds; v <= 2; z <= 0.5")
	solve := func(part *instances.Problem) ([]float64, float64, bool) {
		if !part.Feasible([]float64{2, 2}) || len(part.Rows) != 1 {
			t.Errorf("got the part %+v, want that of u and v", part)
		}
		return []float64{2, 2}, 1.75, true
	}
	p.Objective.Linear = append(p.Objective.Linear, instances.Term{Var: 3, Coef: 1})
	p.Objective.Products = append(p.Objective.Products, instances.Product{I: 3, J: 3, Coef: 1})
	r, _ := presolve.Run(t.Context(), p.Normalized(), false, solve)
	if x := r.Recover([]float64{1, 0, 0}); r.Problem.Objective.Constant != 1.75 || !slices.Equal(x, []float64{1, 0, 2, 0, 2}) {
		t.Errorf("recovered %v from %+v", x, r.Problem)
	}
	refute := func(*instances.Problem) ([]float64, float64, bool) { return nil, math.Inf(1), true }
	if _, feasible := presolve.Run(t.Context(), p.Normalized(), false, refute); feasible {
		t.Error("an infeasible part went unnoticed")
	}
}
