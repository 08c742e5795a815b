package squares

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
)

// gram returns the products of a sum of random squares, each with the given sign.
func gram(random *rand.Rand, n int, signs []float64) (products []product) {
	forms := make([][]float64, len(signs))
	for k := range forms {
		for range n {
			forms[k] = append(forms[k], float64(random.IntN(7)-3))
		}
	}
	for i := range n {
		for j := i; j < n; j++ {
			p := product{I: i, J: j}
			for k, form := range forms {
				p.Coef += signs[k] * form[i] * form[j]
			}
			if i != j {
				p.Coef *= 2
			}
			if p.Coef != 0 {
				products = append(products, p)
			}
		}
	}
	return products
}

func valueOf(products []product, squares []Square, x []float64) (sum float64) {
	for _, p := range products {
		sum += p.Coef * x[p.I] * x[p.J]
	}
	for _, s := range squares {
		form := 0.0
		for _, e := range s.Form {
			form += e.Coef * x[e.Var]
		}
		sum += s.Weight * form * form
	}
	return sum
}

func TestCompleteKeepsTheValueAndFindsConvexity(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 500 {
		n := 1 + random.IntN(8)
		signs := []float64{1, 1, 1, float64(1 - 2*(trial%2))}
		products := gram(random, n, signs)
		found, rest := Complete(products, nil)
		if trial%2 == 0 && (len(rest) > 0 || len(found) > len(signs)) {
			t.Fatalf("trial %d: a convex form of rank 4 gave %d squares and the rest %v", trial, len(found), rest)
		}
		x := make([]float64, n)
		for j := range x {
			x[j] = random.NormFloat64()
		}
		if got, want := valueOf(rest, found, x), valueOf(products, nil, x); math.Abs(got-want) > 1e-9 {
			t.Fatalf("trial %d: value %g, want %g", trial, got, want)
		}
	}
}

func TestCompleteLeavesSlightNonconvexity(t *testing.T) {
	if _, rest := Complete([]product{{0, 0, 1}, {0, 1, 2 + 1e-10}, {1, 1, 1}}, nil); len(rest) != 1 || rest[0].Coef >= 0 {
		t.Errorf("rest is %v, want one negative square", rest)
	}
}

func TestBlocks(t *testing.T) {
	got := Blocks([]product{{7, 9, 1}, {2, 2, 2}, {4, 5, 3}, {5, 9, 4}})
	if want := [][]product{{{7, 9, 1}, {4, 5, 3}, {5, 9, 4}}, {{2, 2, 2}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
