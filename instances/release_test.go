package instances_test

import (
	"crypto/sha256"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/parabolic/parabolic/instances"
)

// A sample is an expression with its exact value at a point.
type sample struct {
	instances.Expr
	value *big.Rat
	// size is the value with all signs dropped, which rounding errors are relative to.
	size *big.Rat
}

func leaf(e instances.Expr, value float64) sample {
	exact := new(big.Rat).SetFloat64(value)
	return sample{e, exact, new(big.Rat).Abs(exact)}
}

// A generator makes random expressions, and knows their values at x.
type generator struct {
	*rand.Rand
	x         []float64
	variables []sample
}

func newGenerator(rng *rand.Rand, b *instances.Builder) *generator {
	g := &generator{Rand: rng, x: []float64{rng.NormFloat64(), 1.7e9 + rng.Float64(), float64(rng.IntN(4))}}
	for _, value := range g.x {
		g.variables = append(g.variables, leaf(b.Free("").Expr, value))
	}
	return g
}

func (g *generator) coefficient() float64 {
	return [...]float64{1, -1, 2, 3, 0.1, -0.3, 1.7e9, -1.7e9, 1990.25, 0}[g.IntN(10)]
}

// expression returns one of at most that degree and depth.
func (g *generator) expression(degree, depth int) sample {
	if depth == 0 && (degree == 0 || g.IntN(3) == 0) {
		value := g.coefficient()
		return leaf(instances.Const(value), value)
	}
	if depth == 0 {
		return g.variables[g.IntN(len(g.variables))]
	}
	product := func(e instances.Expr, a, b sample) sample {
		return sample{e, new(big.Rat).Mul(a.value, b.value), new(big.Rat).Mul(a.size, b.size)}
	}
	switch g.IntN(6) {
	case 0:
		a := g.expression(degree, depth-1)
		factor := g.coefficient()
		return product(a.Scale(factor), a, leaf(instances.Expr{}, factor))
	case 1:
		a := g.expression(degree/2, depth-1)
		return product(a.Squared(), a, a)
	case 2:
		first := g.IntN(degree + 1)
		a := g.expression(first, g.IntN(depth))
		b := g.expression(degree-first, depth-1)
		return product(a.Times(b.Expr), a, b)
	}
	a := g.expression(degree, g.IntN(depth))
	b := g.expression(degree, depth-1)
	return sample{a.Plus(b.Expr), new(big.Rat).Add(a.value, b.value), new(big.Rat).Add(a.size, b.size)}
}

// fuses reports whether the compiler rounds a·b + c only once, as it does on some processors.
//
//go:noinline
func fuses(a float64) bool { return a*a-1 != float64(a*a)-1 }

// The digest is that of release 0.1.0, whose checkpoints carry a fingerprint of these fields.
func TestExportedFieldsAreThoseOfTheFirstRelease(t *testing.T) {
	if fuses(1 + 0x1p-30) {
		t.Skip("the digest holds where products are rounded")
	}
	rng := rand.New(rand.NewPCG(3, 3))
	digest := sha256.New()
	for range 2000 {
		var b instances.Builder
		b.Minimize(newGenerator(rng, &b).expression(2, 7).Expr)
		if p, err := b.Build(); err == nil { // a few overflow
			fmt.Fprintln(digest, p.Objective, len(p.Variables))
		}
	}
	const want = "4c9da3b31a5e666df1320989efec5316"
	if got := fmt.Sprintf("%.16x", digest.Sum(nil)); got != want {
		t.Errorf("the digest is %s, want %s", got, want)
	}
}
