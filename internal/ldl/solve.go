package ldl

import "github.com/parabolic/parabolic/internal/kernel"

const (
	// minWideColumns is the least number of columns that repays gathering a supernode's rows.
	minWideColumns = 3
	// minWideRows is the least length of a column that repays the call of a vector kernel.
	minWideRows = 32
)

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
		rows := s.rows[c+1:]
		value := x[s.first+c]
		column := s.panel[c*len(s.rows)+c+1:][:len(rows)]
		for p, row := range rows {
			x[row] -= column[p] * value
		}
	}
}

// backward does the supernode's part of x ← L⁻ᵀ·x.
func (s *supernode) backward(x []float64) {
	for c := s.width - 1; c >= 0; c-- {
		rows := s.rows[c+1:]
		sum := 0.0
		column := s.panel[c*len(s.rows)+c+1:][:len(rows)]
		for p, row := range rows {
			sum += column[p] * x[row]
		}
		x[s.first+c] -= sum
	}
}

// wide reports whether it pays to gather the supernode's rows of x and use vector kernels.
func (s *supernode) wide() bool { return s.width >= minWideColumns && len(s.rows) >= minWideRows }

// gather copies the supernode's rows of x.
func (s *supernode) gather(x, gathered []float64) {
	for p, row := range s.rows {
		gathered[p] = x[row]
	}
}

// forwardDense is forward for a wide supernode, with scratch for its rows.
func (s *supernode) forwardDense(x, gathered []float64) {
	s.gather(x, gathered)
	for c := range s.width {
		kernel.Axpy(-gathered[c], s.column(c)[c+1:], gathered[c+1:])
	}
	for p, row := range s.rows {
		x[row] = gathered[p]
	}
}

// backwardDense is backward for a wide supernode, with scratch for its rows.
func (s *supernode) backwardDense(x, gathered []float64) {
	s.gather(x, gathered)
	for c := s.width - 1; c >= 0; c-- {
		gathered[c] -= kernel.Dot(s.column(c)[c+1:], gathered[c+1:])
	}
	copy(x[s.first:], gathered[:s.width])
}
