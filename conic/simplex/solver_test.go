package simplex

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/conic"
)

// denseRow returns a row with the given coefficient for each column.
func denseRow(lower, upper float64, values ...float64) Row {
	return Row{allColumns(len(values)), values, lower, upper}
}

func TestSmallPrograms(t *testing.T) {
	type v = []float64
	wedge := []Row{denseRow(2, inf, 2, 1), denseRow(2, inf, 1, 3)}
	tests := []struct {
		name string
		program
		status    Status
		objective float64
	}{
		{"nothing", program{}, Optimal, 0},
		{"no rows", program{v{1, -2, 0}, v{1, 0, -inf}, v{2, 3, inf}, nil}, Optimal, -5},
		{"no rows, no bound", program{v{1}, v{-inf}, v{2}, nil}, Unbounded, 0},
		{"empty row", program{v{1}, v{0}, v{1}, []Row{denseRow(1, 2, 0)}}, Infeasible, 0},
		{"free columns", program{v{1, 1}, v{-inf, -inf}, v{inf, inf}, wedge}, Optimal, 1.2},
		{"huge bounds", program{v{1, 1}, v{-1e15, -1e15}, v{1e15, 1e15}, wedge}, Optimal, 1.2},
		{"optimum at a huge bound", program{v{1e-12}, v{-1e12}, v{1e12}, nil}, Optimal, -1},
		{"small cost on a wide column", program{v{1, -1e-10}, v{0, 0}, v{1, 1e7}, nil}, Optimal, -1e-3},
		{"repeated equality", program{v{1, 2}, v{0, 0}, v{5, 5}, []Row{denseRow(3, 3, 1, 1), denseRow(6, 6, 2, 2)}}, Optimal, 3},
		{"big M", program{v{-1, 1e3}, v{0, 0}, v{5, 1}, []Row{denseRow(-inf, 0, 1, -1e7)}}, Optimal, -5 + 5e-4},
		{"Beale's cycle", program{v{-0.75, 150, -0.02, 6}, v{0, 0, 0, 0}, v{inf, inf, 1, inf}, []Row{
			denseRow(-inf, 0, 0.25, -60, -0.04, 9), denseRow(-inf, 0, 0.5, -90, -0.02, 3),
		}}, Optimal, -0.05},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s := test.solver()
			status := s.Solve(t.Context(), Limits{})
			if status != test.status || status == Optimal && !near(s.Objective(), test.objective) {
				t.Fatalf("%v at %v, want %v at %v", status, s.Objective(), test.status, test.objective)
			}
			if err := test.verify(s, status); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestCrossedBoundsAreInfeasible(t *testing.T) {
	s := New([]float64{1}, []float64{2}, []float64{1}, nil)
	if status := s.Solve(t.Context(), Limits{}); status != Infeasible {
		t.Errorf("status %v with crossed bounds", status)
	}
	s.SetBounds(0, 2, 3)
	if status := s.Solve(t.Context(), Limits{}); status != Optimal || s.Objective() != 2 {
		t.Errorf("%v at %v after mending them", status, s.Objective())
	}
}

func TestMalformedInputFails(t *testing.T) {
	tests := map[string]func(*Solver){
		"bound of no column":   func(s *Solver) { s.SetBounds(2, 0, 1) },
		"NaN bound":            func(s *Solver) { s.SetBounds(0, math.NaN(), 1) },
		"infinite cost":        func(s *Solver) { s.SetCost(0, inf) },
		"row with no column":   func(s *Solver) { s.AddRows(denseRow(0, 1, 1, 1, 1)) },
		"column twice":         func(s *Solver) { s.AddRows(Row{[]int32{0, 0}, []float64{1, 1}, 0, 1}) },
		"too few values":       func(s *Solver) { s.AddRows(Row{[]int32{0, 1}, []float64{1}, 0, 1}) },
		"infinite coefficient": func(s *Solver) { s.ReplaceRow(0, denseRow(0, 1, inf)) },
		"replacing no row":     func(s *Solver) { s.ReplaceRow(1, denseRow(0, 1, 1)) },
		"wrong length of drop": func(s *Solver) { s.DeleteRows(nil) },
		"too few bounds":       func(s *Solver) { *s = *New([]float64{1}, nil, nil, nil) },
	}
	for name, misuse := range tests {
		s := New([]float64{1, 1}, []float64{0, 0}, []float64{1, 1}, []Row{denseRow(1, 2, 1, 1)})
		misuse(s)
		if status := s.Solve(t.Context(), Limits{}); status != Failed {
			t.Errorf("%s: status %v", name, status)
		}
	}
}

// solvedProgram returns a boxed program and a solver at its optimum.
func solvedProgram(t *testing.T, seed uint64) (*program, *Solver) {
	t.Helper()
	p := newGenerator(families[0], seed, 60).program(80)
	s := p.solver()
	if status := s.Solve(t.Context(), Limits{}); status != Optimal {
		t.Fatalf("seed %d: status %v", seed, status)
	}
	return p, s
}

func TestLimitsLeaveValidMultipliers(t *testing.T) {
	for seed := range uint64(20) {
		p, solved := solvedProgram(t, seed)
		optimum := solved.Objective()

		s := p.solver()
		status := s.Solve(t.Context(), Limits{Iterations: 5})
		bound, _ := p.bound(p.cost, s.Multipliers())
		if status != IterationLimit || s.Iterations() != 5 || !near(bound, s.Objective()) || bound > optimum {
			t.Errorf("seed %d: %v after %d iterations, with bound %v and objective %v",
				seed, status, s.Iterations(), bound, s.Objective())
		}

		cutoff := (bound + optimum) / 2
		status = s.Solve(t.Context(), Limits{Cutoff: cutoff, UseCutoff: true})
		bound, _ = p.bound(p.cost, s.Multipliers())
		if status != Cutoff || bound < cutoff || bound > optimum {
			t.Errorf("seed %d: %v with bound %v for cutoff %v", seed, status, bound, cutoff)
		}

		status = s.Solve(t.Context(), Limits{Cutoff: optimum + 1e-6, UseCutoff: true})
		if status != Optimal {
			t.Errorf("seed %d: %v for a cutoff above the optimum", seed, status)
		}
	}
}

func TestInterruptedSolveCanGoOn(t *testing.T) {
	p, solved := solvedProgram(t, 1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := p.solver()
	if status := s.Solve(ctx, Limits{}); status != Interrupted {
		t.Errorf("status %v with a cancelled context", status)
	}
	if status := s.Solve(t.Context(), Limits{}); status != Optimal || !near(s.Objective(), solved.Objective()) {
		t.Errorf("%v at %v, want %v", status, s.Objective(), solved.Objective())
	}
}

func TestOptimalBasisNeedsNoPivot(t *testing.T) {
	p, s := solvedProgram(t, 2)
	optimum := s.Objective()
	check := func(s *Solver, how string) {
		before := s.Iterations()
		status := s.Solve(t.Context(), Limits{})
		if status != Optimal || s.Iterations() != before || !near(s.Objective(), optimum) {
			t.Errorf("after %s: %v at %v in %d iterations, want %v in none",
				how, status, s.Objective(), s.Iterations()-before, optimum)
		}
	}
	other := p.solver()
	other.SetBasis(s.Basis(nil))
	check(other, "SetBasis")

	s.Save()
	for j := range 10 {
		s.SetBounds(j, p.upper[j], p.upper[j])
		s.AddRows(denseRow(optimum+1, inf, p.cost...))
		s.ReplaceRow(j, denseRow(0, 1, 1, 2, 3, 4, 5, 6, 7))
		s.Solve(t.Context(), Limits{})
		s.Restore()
		check(s, "Restore")
	}
}

func TestBasisRow(t *testing.T) {
	p := newGenerator(family{spread: 2}, 3, 40).program(50)
	s := p.solver()
	s.Solve(t.Context(), Limits{})
	states := s.Basis(nil)
	n := len(p.cost)
	if !slices.Contains(states[:n], Basic) {
		t.Fatal("no column is basic")
	}
	for column := range n {
		combination := make([]float64, n)
		for i, u := range s.BasisRow(column, nil) {
			if u != 0 && states[n+i] == Basic {
				t.Errorf("column %d has multiplier %v at basic row %d", column, u, i)
			}
			for k, j := range p.rows[i].Columns {
				combination[j] += u * p.rows[i].Values[k]
			}
		}
		combination[column]--
		for j, v := range combination {
			if states[j] == Basic && math.Abs(v) > 1e-8 {
				t.Errorf("the row of column %d is off by %v at column %d", column, v, j)
			}
		}
	}
}

func TestSteepestEdgeWeightsStayExact(t *testing.T) {
	p := newGenerator(families[0], 4, 60).program(80)
	s := p.solver()
	s.Solve(t.Context(), Limits{Iterations: 25})
	for k, state := range s.state {
		if state == Basic {
			s.pivotRow = s.factors.Solve(s.normal(int32(k)), s.pivotRow)
			if want := s.dualEdgeWeight(int32(k)); !near(s.weight[k], want) {
				t.Errorf("constraint %d has weight %v, want %v", k, s.weight[k], want)
			}
		}
	}
}

// conicForm returns the program with one nonnegative row for each finite side.
func (p *program) conicForm() *conic.Problem {
	rows := slices.Clone(p.rows)
	for j := range p.cost {
		rows = append(rows, Row{[]int32{int32(j)}, []float64{1}, p.lower[j], p.upper[j]})
	}
	sides := conic.Constraint{Cone: conic.Nonnegative}
	add := func(row Row, side, sign float64) {
		if math.IsInf(side, 0) {
			return
		}
		affine := conic.Affine{Constant: -sign * side}
		for k, j := range row.Columns {
			affine.Terms = append(affine.Terms, conic.Term{Var: int(j), Coef: sign * row.Values[k]})
		}
		sides.Rows = append(sides.Rows, affine)
	}
	for _, row := range rows {
		add(row, row.Lower, 1)
		add(row, row.Upper, -1)
	}
	return &conic.Problem{Cost: p.cost, Constraints: []conic.Constraint{sides}}
}

func TestAgreesWithInteriorPointSolver(t *testing.T) {
	statuses := map[conic.Status]Status{conic.Optimal: Optimal, conic.Infeasible: Infeasible, conic.Unbounded: Unbounded}
	for _, f := range families {
		compared := 0
		for seed := range uint64(30) {
			p := newGenerator(f, seed, 20).program(25)
			reference, err := conic.Solve(t.Context(), p.conicForm(), conic.Options{})
			if err != nil {
				t.Fatal(err)
			}
			s := p.solver()
			status := s.Solve(t.Context(), Limits{})
			want, decided := statuses[reference.Status]
			if !decided || want == Unbounded && status == Infeasible { // an infeasible program may have a ray too
				continue
			}
			compared++
			if status != want || want == Optimal && !near(s.Objective(), reference.Objective) {
				t.Errorf("%s, seed %d: %v at %v, want %v at %v", f.name, seed, status, s.Objective(), want, reference.Objective)
			}
		}
		if compared < 20 {
			t.Errorf("%s: only %d of 30 programs could be compared", f.name, compared)
		}
	}
}
