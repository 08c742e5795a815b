package quadratic

import (
	"slices"
	"testing"

	"github.com/parabolic/parabolic/instances"
)

// example returns 9 + 2·x₂ − 5·x₀·x₁ + 3·x₁².
func example() instances.Quadratic {
	return instances.Quadratic{
		Constant: 9,
		Linear:   []instances.Term{{Var: 2, Coef: 2}},
		Products: []instances.Product{{I: 0, J: 1, Coef: -5}, {I: 1, J: 1, Coef: 3}},
	}
}

func TestTermsComeInOrder(t *testing.T) {
	q := example()
	if got := slices.Collect(Variables(q)); !slices.Equal(got, []int{2, 0, 1, 1, 1}) {
		t.Errorf("the variables are %v", got)
	}
	if got := slices.Collect(Coefficients(q)); !slices.Equal(got, []float64{2, -5, 3}) {
		t.Errorf("the coefficients are %v", got)
	}
	if got := LargestCoefficient(q); got != 5 {
		t.Errorf("the largest coefficient is %v", got)
	}
	for j, want := range []bool{true, true, true, false} {
		if HasVariable(q, func(k int) bool { return k == j }) != want {
			t.Errorf("HasVariable is not %v for variable %d", want, j)
		}
	}
}

func TestSlopesAddUpToTheGradient(t *testing.T) {
	gradient := make([]float64, 3)
	ForEachSlope(example(), []float64{1, 2, 3}, func(j int, slope float64) { gradient[j] += slope })
	if !slices.Equal(gradient, []float64{-10, 7, 2}) {
		t.Errorf("the gradient is %v", gradient)
	}
}

func TestRenumberedLeavesTheOriginal(t *testing.T) {
	q := example()
	renumbered := Renumbered(q, []int{2, 0, 1})
	if renumbered.Value([]float64{2, 3, 1}) != q.Value([]float64{1, 2, 3}) || !slices.Equal(q.Products, example().Products) {
		t.Errorf("%v has become %v", q, renumbered)
	}
}

func TestInProductsSeesObjectiveAndRows(t *testing.T) {
	p := &instances.Problem{
		Variables: make([]instances.Variable, 4),
		Objective: example(),
		Rows:      []instances.Row{{Body: instances.Quadratic{Products: []instances.Product{{I: 3, J: 3, Coef: 1}}}}},
	}
	if got := InProducts(p); !slices.Equal(got, []bool{true, true, false, true}) {
		t.Errorf("the factors are %v", got)
	}
}
