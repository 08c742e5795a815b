package ldl

import "github.com/parabolic/parabolic/internal/kernel"

// Solve overwrites b with the solution of A·x = b, for the matrix that was last factorised.
func (f *Factorization) Solve(b []float64) {
	x := f.permuted
	for k, j := range f.symbolic.order {
		x[k] = b[j]
	}
	for k := range f.supernodes {
		if node := &f.supernodes[k]; node.wide() {
			node.forwardDense(x, f.update[:len(node.rows)])
		} else {
			node.forward(x)
		}
	}
	for j, pivot := range f.pivots {
		x[j] /= pivot
	}
	for k := len(f.supernodes) - 1; k >= 0; k-- {
		if node := &f.supernodes[k]; node.wide() {
			node.backwardDense(x, f.update[:len(node.rows)])
		} else {
			node.backward(x)
		}
	}
	for k, j := range f.symbolic.order {
		b[j] = x[k]
	}
}

// forward does the supernode's part of x ← L⁻¹·x.
func (s *supernode) forward(x []float64) {
	for c := range s.width {
		rows, value := s.rows[c+1:], x[s.first+c]
		column := s.panel[c*len(s.rows)+c+1:][:len(rows)]
		for p, row := range rows {
			x[row] -= column[p] * value
		}
	}
}

// backward does the supernode's part of x ← L⁻ᵀ·x.
func (s *supernode) backward(x []float64) {
	for c := s.width - 1; c >= 0; c-- {
		rows, sum := s.rows[c+1:], 0.0
		column := s.panel[c*len(s.rows)+c+1:][:len(rows)]
		for p, row := range rows {
			sum += column[p] * x[row]
		}
		x[s.first+c] -= sum
	}
}

// wide reports whether it pays to gather the supernode's rows of x and use vector kernels.
func (s *supernode) wide() bool { return s.width >= 3 && len(s.rows) >= 32 }

func (s *supernode) forwardDense(x, gathered []float64) {
	for p, row := range s.rows {
		gathered[p] = x[row]
	}
	for c := range s.width {
		kernel.Axpy(-gathered[c], s.column(c)[c+1:], gathered[c+1:])
	}
	for p, row := range s.rows {
		x[row] = gathered[p]
	}
}

func (s *supernode) backwardDense(x, gathered []float64) {
	for p, row := range s.rows {
		gathered[p] = x[row]
	}
	for c := s.width - 1; c >= 0; c-- {
		gathered[c] -= kernel.Dot(s.column(c)[c+1:], gathered[c+1:])
	}
	copy(x[s.first:], gathered[:s.width])
}
