package missingbounds

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/lp"
)

func TestFind(t *testing.T) {
	none := math.Inf(1)
	for _, c := range []struct {
		name, model string
		objective   float64
		want        []Variable
	}{
		{"a product", "min\n z + [ -2 x * y ] / 2\nbounds\n x free", none, []Variable{{"x", true, true}, {"y", false, true}}},
		{"one factor is bounded", "min\n [ -2 x * y ] / 2\nbounds\n x <= 1", none, []Variable{{"y", false, true}}},
		{"one factor is fixed", "min\n [ -2 x * y ] / 2\nbounds\n x = 1", none, nil},
		{"a row implies the bounds", "min\n [ -2 x * y ] / 2\nst\n x + y <= 4", none, nil},
		{
			"two rows imply one", "min\n [ -2 x * y ] / 2\nst\n x + z <= 1\n x - z <= 1\nbounds\n z free",
			none, []Variable{{"y", false, true}},
		},
		{"the best point implies them", "min\n x + y\nst\n [ x * y ] >= 4", 4, nil},
		{"so it does when maximising", "max\n - x - y\nst\n [ x * y ] >= 4", -4, nil},
		{"a convex objective", "min\n [ 2 x^2 - 2 x * y + 2 y^2 ] / 2", none, nil},
		{"it is maximised", "max\n [ 2 x^2 ] / 2", -none, []Variable{{"x", false, true}}},
		{"a convex row", "min\n x\nst\n [ x^2 ] - y <= 0\nbounds\n x free", none, nil},
		{"its other side", "min\n x\nst\n [ x^2 ] - y >= 0\nbounds\n x free", none, []Variable{{"x", true, true}}},
		{"convex in the free variable", "min\n [ 2 x^2 + 8 x * y - 2 y^2 ] / 2\nbounds\n x free\n y <= 1", none, nil},
	} {
		p, err := lp.Read(strings.NewReader(c.model + "\nend"))
		if err != nil {
			t.Fatal(c.name, err)
		}
		if got := Find(p, c.objective); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestAHelperIsReportedByItsVariables(t *testing.T) {
	free := math.Inf(1)
	sum := instances.Quadratic{Linear: []instances.Term{{Var: 0, Coef: 1}, {Var: 1, Coef: 1}}}
	p := &instances.Problem{
		Objective: instances.Quadratic{Products: []instances.Product{{I: 2, J: 2, Coef: -1}}},
		Variables: []instances.Variable{
			{Name: "x", Upper: 1},
			{Name: "y", Lower: -free},
			{Name: "helper", Lower: -free, Upper: free, Definition: &sum},
		},
	}
	if got, want := Find(p, free), []Variable{{"y", true, false}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
