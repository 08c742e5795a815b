// Package planted generates normalized problems with known optima, for the tests of the heuristics.
package planted

import (
	"math"
	"math/rand/v2"

	"github.com/parabolic/parabolic/instances"
)

// A Case is a problem and its optimal value.
type Case struct {
	*instances.Problem
	Optimum float64
}

// Reached reports whether x is feasible and within a relative 1e-6 of the optimum.
func (c Case) Reached(x []float64) bool {
	return c.Feasible(x) && math.Abs(c.Objective.Value(x)-c.Optimum) <= 1e-6*max(1, math.Abs(c.Optimum))
}

// A builder holds a problem that is being written down.
type builder struct{ instances.Problem }

// withVariables returns a builder that starts with count variables.
func withVariables(count int, lower, upper float64, integer bool) *builder {
	b := &builder{}
	b.variables(count, lower, upper, integer)
	return b
}

// variables adds count variables, and returns the index of the first.
func (b *builder) variables(count int, lower, upper float64, integer bool) int {
	for range count {
		b.Variables = append(b.Variables, instances.Variable{Lower: lower, Upper: upper, Integer: integer})
	}
	return len(b.Variables) - count
}

// continuous adds one variable, and returns its index.
func (b *builder) continuous(lower, upper float64) int { return b.variables(1, lower, upper, false) }

func (b *builder) row(lower float64, body sum, upper float64) {
	b.Rows = append(b.Rows, instances.Row{Body: instances.Quadratic(body), Lower: lower, Upper: upper})
}

func (b *builder) minimize(objective sum, optimum float64) Case {
	b.Objective = instances.Quadratic(objective)
	return Case{b.Normalized(), optimum}
}

// A sum is a function that is written down term by term.
type sum instances.Quadratic

// plus adds coef times one variable or the product of two.
func (q sum) plus(coef float64, factors ...int) sum {
	if len(factors) == 1 {
		q.Linear = append(q.Linear, instances.Term{Var: factors[0], Coef: coef})
	} else {
		q.Products = append(q.Products, instances.Product{I: factors[0], J: factors[1], Coef: coef})
	}
	return q
}

var inf = math.Inf(1)

// Cut is a weighted max-cut on n nodes with the given share of all edges. Positive edges cross a
// hidden cut and negative ones do not, so that cut is the best.
func Cut(n int, density float64, integer bool) Case {
	random := rand.New(rand.NewPCG(1, 1))
	b := withVariables(n, 0, 1, integer)
	side := random.Perm(n)
	optimum := 0.0
	var objective sum
	for i := range n {
		for j := range i {
			if random.Float64() >= density {
				continue
			}
			weight := float64(1 + random.IntN(9))
			if side[i]%2 == side[j]%2 {
				weight = -weight
			} else {
				optimum -= weight
			}
			objective = objective.plus(-weight, i).plus(-weight, j).plus(2*weight, i, j)
		}
	}
	return b.minimize(objective, optimum)
}

// Clique chooses k of n binaries. Pairs cost at least 1, except within a hidden set of k.
func Clique(n, k int) Case {
	random := rand.New(rand.NewPCG(2, 2))
	b := withVariables(n, 0, 1, true)
	rank := random.Perm(n)
	var objective, count sum
	for i := range n {
		count = count.plus(1, i)
		for j := range i {
			if rank[i] >= k || rank[j] >= k {
				objective = objective.plus(float64(1+random.IntN(9)), i, j)
			}
		}
	}
	b.row(float64(k), count, float64(k))
	return b.minimize(objective, 0)
}

// Path is a quadratic assignment problem: it lays a path of n nodes out on a line, with length n−1.
func Path(n int) Case {
	order := rand.New(rand.NewPCG(3, 3)).Perm(n)
	b := withVariables(n*n, 0, 1, true)
	var objective sum
	for a := range n {
		var nodeOnce, placeOnce sum
		for p := range n {
			nodeOnce = nodeOnce.plus(1, a*n+p)
			placeOnce = placeOnce.plus(1, p*n+a)
			for q := 0; a > 0 && q < n; q++ {
				objective = objective.plus(math.Abs(float64(p-q)), order[a-1]*n+p, order[a]*n+q)
			}
		}
		b.row(1, nodeOnce, 1)
		b.row(1, placeOnce, 1)
	}
	return b.minimize(objective, float64(n-1))
}

// Factors finds the two integers with the least sum whose product is at least 391.
func Factors() Case {
	b := withVariables(2, 1, 400, true)
	b.row(391, sum{}.plus(1, 0, 1), inf)
	return b.minimize(sum{}.plus(1, 0).plus(1, 1), 40)
}

// Pools is a row of copies of Haverly's pooling problem, with local minima of −400, −100 and 0
// each, and flows multiplied by scale.
func Pools(copies int, scale float64) Case {
	b := &builder{}
	var cost sum
	for range copies {
		crudeA := b.continuous(0, 300*scale)
		crudeB := b.continuous(0, 300*scale)
		poolX := b.continuous(0, 300*scale)
		poolY := b.continuous(0, 300*scale)
		directX := b.continuous(0, 300*scale)
		directY := b.continuous(0, 300*scale)
		sulphur := b.continuous(1, 3)
		cost = cost.plus(6, crudeA).plus(16, crudeB).plus(-9, poolX).plus(-15, poolY).plus(1, directX).plus(-5, directY)
		b.row(0, sum{}.plus(1, crudeA).plus(1, crudeB).plus(-1, poolX).plus(-1, poolY), 0)
		b.row(0, sum{}.plus(3, crudeA).plus(1, crudeB).plus(-1, sulphur, poolX).plus(-1, sulphur, poolY), 0)
		b.row(-inf, sum{}.plus(1, sulphur, poolX).plus(-2.5, poolX).plus(-0.5, directX), 0)
		b.row(-inf, sum{}.plus(1, sulphur, poolY).plus(-1.5, poolY).plus(0.5, directY), 0)
		b.row(-inf, sum{}.plus(1, poolX).plus(1, directX), 100*scale)
		b.row(-inf, sum{}.plus(1, poolY).plus(1, directY), 200*scale)
	}
	return b.minimize(cost, -400*scale*float64(copies))
}

// Spread places five points in the unit square so that the least squared distance, ½, is largest.
func Spread() Case {
	b := withVariables(10, 0, 1, false)
	least := b.continuous(-inf, inf)
	for i := 0; i < least; i += 2 {
		for j := 0; j < i; j += 2 {
			distance := sum{}.plus(-1, least)
			for axis := range 2 {
				distance = distance.plus(1, i+axis, i+axis).plus(-2, i+axis, j+axis).plus(1, j+axis, j+axis)
			}
			b.row(0, distance, inf)
		}
	}
	return b.minimize(sum{}.plus(-1, least), -0.5)
}

// Sphere minimises Σ xⱼ over n free variables with ‖x‖² = n. The row is stated the given number of
// times, so that the rows are dependent.
func Sphere(n, repeats int) Case {
	b := withVariables(n, -inf, inf, false)
	var objective, norm sum
	for j := range n {
		objective = objective.plus(1, j)
		norm = norm.plus(1, j, j)
	}
	for range repeats {
		b.row(float64(n), norm, float64(n))
	}
	return b.minimize(objective, -float64(n))
}

// Complementary minimises Σ (xⱼ − 2)² + (yⱼ − 1)² over pairs x, y ≥ 0 with xⱼ·yⱼ = 0, which have
// no interior.
func Complementary(pairs int) Case {
	b := &builder{}
	objective := sum{Constant: 5 * float64(pairs)}
	for range pairs {
		x := b.variables(2, 0, inf, false)
		objective = objective.plus(1, x, x).plus(-4, x).plus(1, x+1, x+1).plus(-2, x+1)
		b.row(0, sum{}.plus(1, x, x+1), 0)
	}
	return b.minimize(objective, float64(pairs))
}

// Portfolio spreads one unit over at most k of n assets with variances 1 to n, each switched on by
// a binary. The best are the first k, weighted by their inverse variances.
func Portfolio(n, k int) Case {
	b := withVariables(n, 0, inf, false)
	on := b.variables(n, 0, 1, true)
	var risk, total, count sum
	precision := 0.0
	for j := range n {
		risk = risk.plus(float64(j+1), j, j)
		total = total.plus(1, j)
		count = count.plus(1, on+j)
		b.row(-inf, sum{}.plus(1, j).plus(-1, on+j), 0)
		if j < k {
			precision += 1 / float64(j+1)
		}
	}
	b.row(1, total, 1)
	b.row(1, count, float64(k))
	return b.minimize(risk, 1/precision)
}
