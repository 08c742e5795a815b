package testmodels

import (
	"fmt"
	"math/rand/v2"

	"github.com/parabolic/parabolic/instances"
)

// Box returns a dense nonconvex quadratic over the unit box.
func Box(n int) *instances.Problem {
	random := rand.New(rand.NewPCG(3, 1))
	p := &instances.Problem{}
	for i := range n {
		p.Variables = append(p.Variables, instances.Variable{Name: fmt.Sprint("x", i), Upper: 1})
		p.Objective.Linear = append(p.Objective.Linear, instances.Term{Var: i, Coef: float64(random.IntN(41) - 20)})
		for j := range i + 1 {
			coef := float64(random.IntN(41) - 20)
			p.Objective.Products = append(p.Objective.Products, instances.Product{I: j, J: i, Coef: 2 * coef})
			if j < i { // these centre the form, which makes it hard
				p.Objective.Linear[i].Coef -= coef
				p.Objective.Linear[j].Coef -= coef
			}
		}
	}
	return p
}

// weights returns a row of random weights on the variables, and half their sum.
func weights(random *rand.Rand, x []instances.Var) (sum instances.Expr, half float64) {
	total := 0
	for _, v := range x {
		weight := 1 + random.IntN(99)
		sum = sum.Plus(v.Scale(float64(weight)))
		total += weight
	}
	return sum, float64(total / 2)
}

func binaries(b *instances.Builder, n int) (x []instances.Var) {
	for j := range n {
		x = append(x, b.Binary(fmt.Sprint("x", j)))
	}
	return x
}

// Knapsacks returns five knapsacks on n binaries, with profits near the weights and a few products.
func Knapsacks(n int) *instances.Problem {
	var b instances.Builder
	random := rand.New(rand.NewPCG(3, 2))
	x := binaries(&b, n)
	profit, _ := weights(random, x)
	for range 5 {
		load, half := weights(random, x)
		b.Require("", load.AtMost(half))
		profit = profit.Plus(load, x[random.IntN(n)].Times(x[random.IntN(n)]).Scale(30))
	}
	b.Maximize(profit)
	return Built(&b)
}

// MarketSplit returns a problem of n variables whose points are easy, and whose tree has no end:
// split ten markets evenly, with the least total error.
func MarketSplit(n int) *instances.Problem {
	const markets = 10
	var b instances.Builder
	random := rand.New(rand.NewPCG(3, 3))
	x := binaries(&b, n-2*markets)
	var totalError instances.Expr
	for k := range markets {
		over := b.Continuous(fmt.Sprint("over", k), 0, 1e4)
		under := b.Continuous(fmt.Sprint("under", k), 0, 1e4)
		share, half := weights(random, x)
		b.Require("", share.Minus(over).Plus(under).Equals(half))
		totalError = totalError.Plus(over, under)
	}
	b.Minimize(totalError)
	return Built(&b)
}
