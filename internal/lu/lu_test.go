package lu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A model is a Basis next to the columns that its slots should hold.
type model struct {
	*Basis
	columns [][]Entry // by slot; nil if retired
	random  *rand.Rand
}

func newModel(n int, seed uint64) *model {
	return &model{Basis: New(n), random: rand.New(rand.NewPCG(seed, 2))}
}

func (m *model) randomColumn(length int) []Entry {
	var column []Entry
	for _, i := range m.random.Perm(m.n)[:min(m.n, 1+m.random.IntN(length))] {
		column = append(column, Entry{int32(i), m.random.NormFloat64()})
	}
	return column
}

// randomMatrix returns about a quarter of the unit columns, and count sparse ones.
func (m *model) randomMatrix(count, length int) (units []int32, columns [][]Entry) {
	for i := range int32(m.n) {
		if m.random.IntN(4) == 0 {
			units = append(units, i)
		}
	}
	for range count {
		columns = append(columns, m.randomColumn(length))
	}
	return units, columns
}

func (m *model) factor(units []int32, columns [][]Entry) []int32 {
	sources := m.Factor(units, columns)
	m.columns = nil
	for _, source := range sources {
		if int(source) < m.n {
			m.columns = append(m.columns, []Entry{{source, 1}})
		} else {
			m.columns = append(m.columns, columns[int(source)-m.n])
		}
	}
	return sources
}

// exchange brings in a random column at its largest pivot.
func (m *model) exchange() bool {
	column := m.randomColumn(5)
	pivot := slices.MaxFunc(m.SolveEntering(column, nil), func(a, b Entry) int {
		return int(math.Copysign(1, math.Abs(a.Value)-math.Abs(b.Value)))
	})
	m.SolveLeaving(pivot.Index, nil)
	if !m.Update(pivot.Value) {
		return false
	}
	m.columns[pivot.Index] = nil
	m.columns = append(m.columns, column)
	return true
}

// check solves with the matrix and with its transpose, and tests the residuals.
func (m *model) check(t *testing.T) {
	t.Helper()
	rhs := m.randomColumn(4)
	residual := make([]float64, m.n)
	size := 1.0
	for _, e := range rhs {
		residual[e.Index] = e.Value
	}
	for _, x := range m.Solve(rhs, nil) {
		size = max(size, math.Abs(x.Value))
		for _, e := range m.columns[x.Index] {
			residual[e.Index] -= x.Value * e.Value
		}
	}
	if worst := max(slices.Max(residual), -slices.Min(residual)); !(worst < 1e-8*size) {
		t.Fatalf("Solve leaves a residual of %v after %d updates", worst, m.Updates())
	}

	want := make([]float64, len(m.columns))
	y := make([]float64, m.n)
	rhs = rhs[:0]
	for slot, column := range m.columns {
		if column != nil && m.random.IntN(5) == 0 {
			want[slot] = m.random.NormFloat64()
			rhs = append(rhs, Entry{int32(slot), want[slot]})
		}
	}
	for _, e := range m.SolveTransposed(rhs, rhs) {
		y[e.Index] = e.Value
		size = max(size, math.Abs(e.Value))
	}
	for slot, column := range m.columns {
		if got := Dot(column, y); !(math.Abs(got-want[slot]) < 1e-8*size) {
			t.Fatalf("SolveTransposed gives %v for %v in slot %d after %d updates", got, want[slot], slot, m.Updates())
		}
	}
}

func TestSolvesAfterFactorAndUpdates(t *testing.T) {
	for _, n := range []int{1, 2, 10, 63, 64, 65, 200} {
		for seed := range uint64(12) {
			m := newModel(n, seed)
			m.factor(m.randomMatrix(m.random.IntN(2*n), 2+int(seed)))
			m.check(t)
			for range 30 {
				if m.exchange() {
					m.check(t)
				}
			}
			if m.Updates() < 25 {
				t.Errorf("n = %d, seed %d: only %d of 30 updates were accepted", n, seed, m.Updates())
			}
		}
	}
}

func TestFactorRepairs(t *testing.T) {
	a := []Entry{{0, 1}, {1, 2}}
	b := []Entry{{0, 3}, {1, 1}}
	tests := []struct {
		name    string
		units   []int32
		columns [][]Entry
		sparse  int // how many of the columns are kept
	}{
		{"regular", []int32{2}, [][]Entry{a, b}, 2},
		{"nothing given", nil, nil, 0},
		{"empty column", []int32{2}, [][]Entry{a, {}}, 1},
		{"parallel columns", []int32{2}, [][]Entry{a, {{0, -2}, {1, -4 + 1e-13}}}, 1},
		{"too many", []int32{0, 2}, [][]Entry{a, b, a}, 1},
		{"tiny singleton", []int32{0, 1}, [][]Entry{{{0, 1}, {2, 1e-14}}}, 0},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			m := newModel(3, 1)
			sources := slices.Clone(m.factor(test.units, test.columns))
			if kept := len(slices.DeleteFunc(sources, func(k int32) bool { return k < 3 })); kept != test.sparse {
				t.Errorf("%d columns were kept, want %d", kept, test.sparse)
			}
			m.check(t)
		})
	}
}

func TestUpdateRefusals(t *testing.T) {
	m := newModel(20, 3)
	m.factor(nil, nil)
	m.SolveEntering([]Entry{{4, 2}}, nil)
	m.SolveLeaving(4, nil)
	if m.Update(2.001) {
		t.Error("a wrong pivot was accepted")
	}
	for range maxUpdates(m.n) + 5 {
		m.exchange()
	}
	if m.Updates() != maxUpdates(m.n) || m.Wear() < 1 {
		t.Errorf("%d updates and a wear of %v, want %d and at least 1", m.Updates(), m.Wear(), maxUpdates(m.n))
	}
	m.check(t)
}

func TestRestoreUndoesUpdatesAndFactorisations(t *testing.T) {
	m := newModel(50, 4)
	m.factor(m.randomMatrix(50, 5))
	m.exchange()
	m.Save()
	saved := slices.Clone(m.columns)
	for _, factorisations := range []int{0, 1, 0, 2, 1} {
		m.exchange()
		for range factorisations {
			m.factor(m.randomMatrix(50, 5))
		}
		m.exchange()
		m.exchange()
		m.Restore()
		m.columns = slices.Clone(saved)
		m.check(t)
	}
}

func BenchmarkFactor(b *testing.B) {
	m := newModel(500, 5)
	units, columns := m.randomMatrix(375, 6)
	for b.Loop() {
		m.Factor(units, columns)
	}
	b.ReportMetric(float64(m.Work())/float64(b.N), "ticks/op")
}
