package conic

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/internal/kernel"
)

// A schurComplement is what a semidefinite cone adds to the block of the variables: the entries
// ⟨Aᵢ, G·Aⱼ·G⟩, where Aⱼ is the matrix of variable j's coefficients and G = R⁻ᵀR⁻¹. If Aⱼ has k rows
// that are not zero, G·Aⱼ·G is a product of rank k, and each entry then costs the nonzeros of Aᵢ.
type schurComplement struct {
	a     *sparseRows
	first int // the cone's first row of A

	support []int         // the variables that occur in the cone
	start   []int         // where each one's coefficients start
	entries []matrixEntry // the lower triangles of the Aⱼ
	offsets []int         // where each one's entries start among the matrix's values
	place   []int         // scratch: the place of each row of Aⱼ among those that are not zero, from 1
}

// A matrixEntry stands for weight·(EᵢEⱼᵀ + EⱼEᵢᵀ)/2, so that it contributes weight·Tᵢⱼ to ⟨A, T⟩.
type matrixEntry struct {
	i, j   int32
	place  int // i·order + j
	weight float64
}

func newSchurComplement(a *sparseRows, b *block) schurComplement {
	order := triangleOrder(b.size())
	support := a.support(b.first, b.end)
	s := schurComplement{
		a:       a,
		first:   b.first,
		support: support,
		start:   []int{0},
		offsets: make([]int, len(support)),
		place:   make([]int, order),
	}
	lists := make([][]matrixEntry, len(support))
	for i := range order {
		for j := range i + 1 {
			columns, values := a.row(b.first + TriangleIndex(i, j))
			for p, variable := range columns {
				entry := matrixEntry{i: int32(i), j: int32(j), place: i*order + j, weight: values[p]}
				if i != j {
					entry.weight *= math.Sqrt2
				}
				k, _ := slices.BinarySearch(s.support, variable)
				lists[k] = append(lists[k], entry)
			}
		}
	}
	for _, list := range lists {
		s.entries = append(s.entries, list...)
		s.start = append(s.start, len(s.entries))
	}
	return s
}

// addTo writes the entries. The other matrices are scratch of the order of g.
func (s *schurComplement) addTo(m *symmetric, g, left, right, t kernel.Matrix) {
	for k := range s.support {
		rank := s.factorColumn(k, g, left, right)
		kernel.MulTransA(1, left.View(0, 0, rank, g.Cols), right.View(0, 0, rank, g.Cols), 0, t)
		out := m.values[s.offsets[k]:][:k+1]
		for other := range out {
			sum := 0.0
			for _, e := range s.entries[s.start[other]:s.start[other+1]] {
				sum += e.weight * t.Data[e.place]
			}
			out[other] = sum
		}
		out[k] *= 1 + m.regularization*relativeRegularization
	}
}

// factorColumn writes G·Aₖ·G as leftᵀ·right, with rows of G in left and rows of Aₖ·G in right,
// and returns how many rows that takes.
func (s *schurComplement) factorColumn(k int, g, left, right kernel.Matrix) (rank int) {
	clear(s.place)
	add := func(row, column int32, weight float64) {
		if s.place[row] == 0 {
			copy(left.Row(rank), g.Row(int(row)))
			clear(right.Row(rank))
			rank++
			s.place[row] = rank
		}
		kernel.Axpy(weight, g.Row(int(column)), right.Row(s.place[row]-1))
	}
	for _, e := range s.entries[s.start[k]:s.start[k+1]] {
		add(e.i, e.j, e.weight/2)
		add(e.j, e.i, e.weight/2)
	}
	return rank
}
