package extended

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func exact(a Number) *big.Rat {
	return new(big.Rat).Add(new(big.Rat).SetFloat64(a.Hi), new(big.Rat).SetFloat64(a.Lo))
}

func draw(random *rand.Rand) Number {
	high := math.Ldexp(random.NormFloat64(), random.IntN(80)-40)
	return Sum(high, high*0x1p-53*random.NormFloat64())
}

func TestOperationsAgreeWithFractions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 2000 {
		a := draw(random)
		b := draw(random)
		if trial%4 == 0 {
			b = Sum(-a.Hi, a.Lo*random.Float64()) // the sum then cancels
		}
		for _, c := range []struct {
			name      string
			got       Number
			want      *big.Rat
			allowance float64
		}{
			{"Sum", Sum(a.Hi, b.Hi), new(big.Rat).Add(exact(Of(a.Hi)), exact(Of(b.Hi))), 0},
			{"Product", Product(a.Hi, b.Hi), new(big.Rat).Mul(exact(Of(a.Hi)), exact(Of(b.Hi))), 0},
			{"Add", a.Add(b), new(big.Rat).Add(exact(a), exact(b)), Epsilon},
			{"Sub", a.Sub(b), new(big.Rat).Sub(exact(a), exact(b)), Epsilon},
			{"Mul", a.Mul(b), new(big.Rat).Mul(exact(a), exact(b)), Epsilon},
			{"Scale", a.Scale(b.Hi), new(big.Rat).Mul(exact(a), exact(Of(b.Hi))), Epsilon},
			{"Div", a.Div(b), new(big.Rat).Quo(exact(a), exact(b)), 2 * Epsilon},
		} {
			miss, _ := new(big.Rat).Sub(exact(c.got), c.want).Float64()
			if math.Abs(miss) > c.allowance*math.Abs(c.got.Hi) {
				t.Fatalf("%s of %v and %v is %v, which is off by %g", c.name, a, b, c.got, miss)
			}
		}
	}
}

func TestDownAndUpEncloseTheNumber(t *testing.T) {
	for _, c := range []struct {
		number   Number
		down, up float64
	}{
		{Of(1), 1, 1},
		{Sum(1, 1e-30), 1, 1 + 0x1p-52},
		{Sum(1, -1e-30), 1 - 0x1p-53, 1},
	} {
		if c.number.Down() != c.down || c.number.Up() != c.up {
			t.Errorf("%v lies in [%v, %v], want [%v, %v]", c.number, c.number.Down(), c.number.Up(), c.down, c.up)
		}
	}
}
