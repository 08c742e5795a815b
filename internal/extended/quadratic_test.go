package extended

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestQuadraticAgreesWithFractions(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	for trial := range 500 {
		x := []Number{draw(random), draw(random), draw(random), {}}
		var linear []term
		var products []product
		want := new(big.Rat)
		size := 0.0
		add := func(coef float64, a, b Number) {
			value := exact(Of(coef))
			want.Add(want, value.Mul(value, exact(a)).Mul(value, exact(b)))
			size += math.Abs(coef * a.Hi * b.Hi)
		}
		for range random.IntN(6) {
			l := term{random.IntN(len(x)), draw(random).Hi}
			p := product{random.IntN(len(x)), random.IntN(len(x)), draw(random).Hi}
			linear = append(linear, l)
			products = append(products, p)
			add(l.Coef, x[l.Var], Of(1))
			add(p.Coef, x[p.I], x[p.J])
		}
		// The constant cancels all that float64 could have computed.
		nearest, _ := want.Float64()
		add(-nearest, Of(1), Of(1))
		miss, _ := want.Sub(want, exact(Quadratic(-nearest, linear, products, x))).Float64()
		if most := float64(3+2*len(linear)) * Epsilon * size; math.Abs(miss) > most {
			t.Fatalf("trial %d: the error is %g, and may be %g", trial, miss, most)
		}
	}
}

func TestQuadraticKeepsWhatIsNotFinite(t *testing.T) {
	for _, value := range []float64{1e200, math.Inf(1), math.NaN()} {
		if got := Quadratic(1, []term{}, []product{{0, 0, 1}}, []Number{Of(value)}).Hi; math.Abs(got) <= math.MaxFloat64 {
			t.Errorf("1 + %v² is %v", value, got)
		}
	}
}
