package bnb_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

// A fit is a table of regressors, with the observed value at the end of each line.
type fit [][]float64

// polynomialFit observes a noisy trend at evenly spaced times.
func polynomialFit(start, spacing float64, degree int, level float64) (f fit) {
	random := rand.New(rand.NewPCG(uint64(start), uint64(degree)))
	for k := range 12 {
		line := []float64{1}
		for range degree {
			line = append(line, line[len(line)-1]*(start+spacing*float64(k)))
		}
		f = append(f, append(line, level*(1+float64(k)/100)+math.Round(20*random.NormFloat64())/10))
	}
	return f
}

// leastSquares returns the least sum of squares, by elimination in fractions on the table's Gram matrix.
func (f fit) leastSquares() float64 {
	n := len(f[0])
	gram := make([][]big.Rat, n)
	for i := range gram {
		gram[i] = make([]big.Rat, n)
		for j := range n {
			for _, line := range f {
				term := new(big.Rat).SetFloat64(line[i])
				gram[i][j].Add(&gram[i][j], term.Mul(term, new(big.Rat).SetFloat64(line[j])))
			}
		}
	}
	for pivot := range n - 1 {
		for i := pivot + 1; i < n; i++ {
			factor := new(big.Rat).Quo(&gram[i][pivot], &gram[pivot][pivot])
			for j := range n {
				gram[i][j].Sub(&gram[i][j], new(big.Rat).Mul(factor, &gram[pivot][j]))
			}
		}
	}
	least, _ := gram[n-1][n-1].Float64()
	return least
}

// residuals adds a free coefficient for each regressor, and returns the residuals.
func (f fit) residuals(b *instances.Builder) (residuals []instances.Expr) {
	var coefficients []instances.Var
	for range len(f[0]) - 1 {
		coefficients = append(coefficients, b.Free(""))
	}
	for _, line := range f {
		terms := []instances.Expr{instances.Const(-line[len(line)-1])}
		for j, c := range coefficients {
			terms = append(terms, c.Scale(line[j]))
		}
		residuals = append(residuals, instances.Sum(terms...))
	}
	return residuals
}

func sumOfSquares(terms []instances.Expr) (sum instances.Expr) {
	for _, term := range terms {
		sum = sum.Plus(term.Squared())
	}
	return sum
}

// waysToFit are those in which people write least squares.
var waysToFit = map[string]func(b *instances.Builder, residuals []instances.Expr){
	"objective": func(b *instances.Builder, residuals []instances.Expr) { b.Minimize(sumOfSquares(residuals)) },
	"row": func(b *instances.Builder, residuals []instances.Expr) {
		total := b.Free("")
		b.Require("", sumOfSquares(residuals).Minus(total).AtMost(0))
		b.Minimize(total)
	},
	"variables": func(b *instances.Builder, residuals []instances.Expr) {
		for k, residual := range residuals {
			residuals[k] = b.Free("").Expr
			b.Require("", residual.Minus(residuals[k]).Equals(0))
		}
		b.Minimize(sumOfSquares(residuals))
	},
}

func TestFitsFarFromTheOrigin(t *testing.T) {
	for name, f := range map[string]fit{
		"line in Unix time":        polynomialFit(1.6e9, 1, 1, 20),
		"line in milliseconds":     polynomialFit(1.6e12, 1000, 1, 0),
		"parabola in Unix time":    polynomialFit(1.6e9, 3600, 2, 20),
		"parabola in date numbers": polynomialFit(20230101, 1, 2, 7e6),
		"large counts over years":  polynomialFit(1995, 1, 1, 6e7),
		"quartic in years":         polynomialFit(1980, 3, 4, 0),
		"line in Julian days":      polynomialFit(2459000.5, 0.25, 1, 5e6),
	} {
		for way, write := range waysToFit {
			t.Run(name+" as "+way, func(t *testing.T) {
				var b instances.Builder
				write(&b, f.residuals(&b))
				checkOptimum(t, testmodels.Built(&b), bnb.Options{}, f.leastSquares())
			})
		}
	}
}

// BenchmarkLeastSquares proves a dense fit of 100 coefficients to 10,000 observations.
func BenchmarkLeastSquares(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	f := make(fit, 10_000)
	for k := range f {
		f[k] = slices.Grow(f[k], 101)
		for range 101 {
			f[k] = append(f[k], random.NormFloat64())
		}
	}
	var builder instances.Builder
	builder.Minimize(sumOfSquares(f.residuals(&builder)))
	p := testmodels.Built(&builder)
	for b.Loop() {
		if r, err := bnb.Solve(b.Context(), p, bnb.Options{Threads: 1}); err != nil || r.Status != bnb.Optimal {
			b.Fatal(r.Status, err)
		}
	}
}
