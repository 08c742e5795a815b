package simplex

import (
	"math"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/internal/scalar"
)

func TestRandomProgramsEndWithCertificates(t *testing.T) {
	seen := map[Status]int{}
	for _, f := range families {
		t.Run(f.name, func(t *testing.T) {
			for seed := range uint64(300) {
				size := []int{3, 10, 30, 100}[seed%4]
				g := newGenerator(f, seed, 1+int(seed)%size+size/2)
				p := g.program(g.IntN(2 * size))
				s := p.solver()
				status := s.Solve(t.Context(), Limits{})
				if err := p.verify(s, status); err != nil {
					t.Errorf("seed %d: %v", seed, err)
				}
				seen[status]++
			}
		})
	}
	for _, status := range []Status{Optimal, Infeasible, Unbounded} {
		if seen[status] < 100 {
			t.Errorf("only %d programs were %v", seen[status], status)
		}
	}
}

// An editor applies the same random changes to a solver and to a plain copy of its program.
type editor struct {
	*generator
	s        *Solver
	p, saved *program
	basis    []State
}

func (e *editor) change() {
	j := e.IntN(len(e.point))
	rows := len(e.p.rows)
	switch e.IntN(10) {
	case 0, 1:
		e.p.lower[j], e.p.upper[j] = e.bounds(j)
		e.s.SetBounds(j, e.p.lower[j], e.p.upper[j])
	case 2:
		e.p.cost[j] = e.columnCost(j)
		e.s.SetCost(j, e.p.cost[j])
	case 3:
		e.p.rows = append(e.p.rows, e.row(), e.row())
		e.s.AddRows(e.p.rows[rows:]...)
	case 4:
		if rows > 0 {
			i := e.IntN(rows)
			e.p.rows[i] = e.row()
			e.s.ReplaceRow(i, e.p.rows[i])
		}
	case 5:
		e.deleteRows()
	case 6:
		e.s.Save()
		e.saved = e.p.clone()
	case 7:
		e.s.Restore()
		if e.saved != nil {
			e.saved.cost = e.p.cost
			e.p = e.saved.clone()
		}
	case 8:
		e.basis = e.s.Basis(e.basis)
	case 9:
		if len(e.basis) > 0 {
			e.basis[e.IntN(len(e.basis))] = State(e.IntN(4))
		}
		e.s.SetBasis(e.basis)
	}
}

func (e *editor) deleteRows() {
	drop := make([]bool, len(e.p.rows))
	first := e.IntN(len(e.p.rows) + 1)
	var kept []Row
	for i, row := range e.p.rows {
		drop[i] = i >= first && e.IntN(8) == 0
		if !drop[i] {
			kept = append(kept, row)
		}
	}
	if e.saved != nil && slices.Contains(drop[:len(e.saved.rows)], true) {
		e.saved = nil
	}
	e.p.rows = kept
	e.s.DeleteRows(drop)
}

func TestRandomChangesAgreeWithColdSolves(t *testing.T) {
	for _, f := range families {
		t.Run(f.name, func(t *testing.T) {
			for seed := range uint64(20) {
				g := newGenerator(f, seed, 2+3*int(seed))
				p := g.program(g.IntN(2 * len(g.point)))
				e := &editor{generator: g, s: p.solver(), p: p}
				for step := range 60 {
					for range 1 + g.IntN(4) {
						e.change()
					}
					if g.IntN(4) == 0 {
						e.s.Solve(t.Context(), Limits{Iterations: 2, Cutoff: g.number(), UseCutoff: true})
						continue
					}
					status := e.s.Solve(t.Context(), Limits{})
					cold := e.p.solver()
					if err := e.p.verify(e.s, status); err != nil {
						t.Fatalf("seed %d, step %d: %v", seed, step, err)
					}
					want := cold.Solve(t.Context(), Limits{})
					if status != want || want == Optimal && !near(e.s.Objective(), cold.Objective()) {
						t.Fatalf("seed %d, step %d: %v at %v, but %v at %v from cold",
							seed, step, status, e.s.Objective(), want, cold.Objective())
					}
				}
			}
		})
	}
}

func TestSurvivesOverflowingData(t *testing.T) {
	for seed := range uint64(30) {
		g := newGenerator(family{spread: 100, wild: 10, unbounded: 0.3}, seed, 5+int(seed))
		p := g.program(g.IntN(100))
		e := &editor{generator: g, s: p.solver(), p: p}
		for step := range 40 {
			e.change()
			if status := e.s.Solve(t.Context(), Limits{}); status == Optimal && !scalar.Finite(maxMagnitude(e.s.Values())) {
				t.Errorf("seed %d, step %d: the optimum is not finite", seed, step)
			}
		}
	}
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6*(1+math.Abs(b)) }
