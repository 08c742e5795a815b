package local

import (
	"context"

	"github.com/parabolic/parabolic/internal/ldl"
)

// tinyPivot lets every pivot through that can be divided by: the variables are not scaled, so a
// pivot's size says nothing.
const tinyPivot = 1e-100

// A sparseSystem factorises the whole Newton matrix as LDLᵀ and reads the inertia from D.
// Each column of its upper triangle starts with the diagonal entry, which is followed by one entry
// for each product or derivative.
type sparseSystem struct {
	*program
	symbolic *ldl.Symbolic
	numeric  *ldl.Factorization
	start    []int // of each column in values
	places   []int // of the products in values
	values   []float64
}

func newSparseSystem(p *program) *sparseSystem {
	n, m := len(p.original), len(p.functions)-1
	start := make([]int, n+m+1)
	for _, t := range p.products {
		start[t.j+1]++
	}
	for k, f := range p.functions[:m] {
		start[n+k+1] = f.last - f.first
	}
	for j := range n + m {
		start[j+1] += start[j] + 1
	}
	rows := make([]int, start[n+m])
	used := make([]int, n) // the products placed in each column
	places := make([]int, len(p.products))
	for j := range n + m {
		rows[start[j]] = j
	}
	for q, t := range p.products {
		used[t.j]++
		places[q] = start[t.j] + used[t.j]
		rows[places[q]] = int(t.i)
	}
	for k, f := range p.functions[:m] {
		for e, j := range p.columns[f.first:f.last] {
			rows[start[n+k]+1+e] = int(j)
		}
	}
	return &sparseSystem{program: p, symbolic: ldl.Analyze(start, rows), start: start, places: places}
}

func (s *sparseSystem) ticks() (factor, rest int64) {
	return s.symbolic.FactorTicks(), s.symbolic.SolveTicks() + int64(2*len(s.products)+5*len(s.functions))
}

func (s *sparseSystem) load(multipliers, jacobian, dual []float64) {
	if s.numeric == nil {
		s.numeric = ldl.New(s.symbolic)
		s.values = make([]float64, s.start[len(s.start)-1])
		s.numeric.TinyPivot = tinyPivot
	}
	for k := range s.functions {
		f := &s.functions[k]
		for q := f.firstProduct; q < f.lastProduct; q++ {
			t := &s.products[q]
			value := multipliers[k] * t.coef
			if t.i == t.j {
				value *= 2
			}
			s.values[s.places[q]] = value
		}
	}
	for k, value := range dual {
		f := &s.functions[k]
		column := s.values[s.start[len(s.original)+k]:]
		column[0] = -value
		copy(column[1:], jacobian[f.first:f.last])
	}
}

func (s *sparseSystem) factor(ctx context.Context, primal []float64) bool {
	for j, value := range primal {
		s.values[s.start[j]] = value
	}
	inertia, err := s.numeric.Factor(ctx, s.values, nil)
	return err == nil && inertia.Replaced == 0 && inertia.Positive == len(primal)
}

func (s *sparseSystem) solve(b []float64) { s.numeric.Solve(b) }
