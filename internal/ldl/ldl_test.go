package ldl

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"
)

type matrix struct {
	start, rows []int
	values      []float64
	signs       []int8
}

// quasiDefinite returns a diagonally dominant matrix with random signs, whose column j has entries
// in the rows above(j).
func quasiDefinite(rng *rand.Rand, n int, above func(j int) []int) matrix {
	m := matrix{start: []int{0}}
	sums := make([]float64, n)
	for j := range n {
		for _, i := range above(j) {
			value := rng.NormFloat64()
			m.rows = append(m.rows, i)
			m.values = append(m.values, value)
			sums[i] += math.Abs(value)
			sums[j] += math.Abs(value)
		}
		m.rows = append(m.rows, j)
		m.values = append(m.values, 0)
		m.start = append(m.start, len(m.rows))
		m.signs = append(m.signs, int8(2*rng.IntN(2)-1))
	}
	for j, sum := range sums {
		m.values[m.start[j+1]-1] = float64(m.signs[j]) * (1 + sum)
	}
	return m
}

// random may repeat an entry.
func random(rng *rand.Rand, n, perColumn int) matrix {
	return quasiDefinite(rng, n, func(j int) (rows []int) {
		for range min(j, perColumn) {
			rows = append(rows, rng.IntN(j))
		}
		return rows
	})
}

func grid(rng *rand.Rand, side int) matrix {
	return quasiDefinite(rng, side*side, func(j int) (rows []int) {
		if j%side > 0 {
			rows = append(rows, j-1)
		}
		if j >= side {
			rows = append(rows, j-side)
		}
		return rows
	})
}

// arrow has a dense first row, and fills completely in its natural order.
func arrow(rng *rand.Rand, n int) matrix {
	return quasiDefinite(rng, n, func(j int) []int { return make([]int, min(j, 1)) })
}

func (m matrix) times(x []float64) []float64 {
	y := make([]float64, len(x))
	for j := range x {
		for p := m.start[j]; p < m.start[j+1]; p++ {
			i := m.rows[p]
			y[i] += m.values[p] * x[j]
			if i != j {
				y[j] += m.values[p] * x[i]
			}
		}
	}
	return y
}

func checkSolves(t *testing.T, rng *rand.Rand, m matrix, signs []int8) {
	t.Helper()
	f := New(Analyze(m.start, m.rows))
	var want Inertia
	x := make([]float64, len(m.signs))
	for j, sign := range m.signs {
		x[j] = rng.NormFloat64()
		want.Positive += int(1+sign) / 2
		want.Negative += int(1-sign) / 2
	}
	for range 2 {
		if got, err := f.Factor(t.Context(), m.values, signs); got != want || err != nil {
			t.Fatalf("inertia %+v, error %v, want %+v", got, err, want)
		}
		b := m.times(x)
		f.Solve(b)
		for j := range x {
			if !(math.Abs(b[j]-x[j]) < 1e-10) {
				t.Fatalf("n = %d: x[%d] = %g, want %g", len(x), j, b[j], x[j])
			}
		}
	}
}

func TestSolveRecoversSolutionAndInertia(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	matrices := []matrix{grid(rng, 30), arrow(rng, 500)}
	for _, n := range []int{0, 1, 2, 7, maxWidth, maxWidth + 1, 100, 300} {
		for _, perColumn := range []int{0, 1, 2, 5, 200} {
			matrices = append(matrices, random(rng, n, perColumn))
		}
	}
	for _, m := range matrices {
		checkSolves(t, rng, m, m.signs)
		checkSolves(t, rng, m, nil)
	}
}

func TestOrderingLimitsFill(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for name, test := range map[string]struct {
		matrix matrix
		most   int64
	}{
		"arrow": {arrow(rng, 50_000), 2*50_000 - 1},
		"tree":  {random(rng, 5000, 1), 2*5000 - 1},
		"grid":  {grid(rng, 100), 230_000}, // a million in the natural order
	} {
		if got := Analyze(test.matrix.start, test.matrix.rows).Nonzeros(); got > test.most {
			t.Errorf("%s: %d nonzeros, want at most %d", name, got, test.most)
		}
	}
}

func TestBadPivotsAreReplaced(t *testing.T) {
	f := New(Analyze([]int{0, 1, 2, 2}, []int{0, 1})) // diag(2, −3, 0)
	for _, test := range []struct {
		signs []int8
		want  Inertia
	}{
		{nil, Inertia{1, 1, 1}},
		{[]int8{1, 1, -1}, Inertia{1, 0, 2}},
	} {
		if got, _ := f.Factor(t.Context(), []float64{2, -3}, test.signs); got != test.want {
			t.Errorf("signs %v: inertia %+v, want %+v", test.signs, got, test.want)
		}
	}
}

func TestRefactoringDoesNotAllocate(t *testing.T) {
	m := random(rand.New(rand.NewPCG(3, 1)), 300, 4)
	f := New(Analyze(m.start, m.rows))
	b := make([]float64, 300)
	factorAndSolve := func() {
		_, _ = f.Factor(t.Context(), m.values, m.signs)
		f.Solve(b)
	}
	if n := testing.AllocsPerRun(3, factorAndSolve); n > 0 {
		t.Errorf("%g allocations", n)
	}
}

func TestFactorStopsWithItsContext(t *testing.T) {
	m := random(rand.New(rand.NewPCG(4, 1)), 600, 100)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New(Analyze(m.start, m.rows)).Factor(ctx, m.values, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v, want that of the context", err)
	}
}

func BenchmarkPhases(b *testing.B) {
	rng := rand.New(rand.NewPCG(5, 1))
	for name, m := range map[string]matrix{
		"grid100000": grid(rng, 316),
		"tree10000":  random(rng, 10_000, 1),
		"random2000": random(rng, 2000, 3),
		"dense500":   random(rng, 500, 500),
	} {
		s := Analyze(m.start, m.rows)
		f := New(s)
		x := make([]float64, len(m.signs))
		b.Run(name+"/analyze", func(b *testing.B) {
			for b.Loop() {
				New(Analyze(m.start, m.rows))
			}
		})
		b.Run(name+"/factor", func(b *testing.B) {
			for b.Loop() {
				if _, err := f.Factor(b.Context(), m.values, m.signs); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(s.FactorTicks()), "ticks/op")
		})
		b.Run(name+"/solve", func(b *testing.B) {
			for b.Loop() {
				f.Solve(x)
			}
			b.ReportMetric(float64(s.SolveTicks()), "ticks/op")
		})
	}
}
