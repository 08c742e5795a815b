package lowrank

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// A chart gives V in terms of the unknown u of the descent, for one round. Row i of V is a
// multiple of row i of u: of unit length if it is on the sphere, and otherwise by a fixed factor.
// Either way the length of a row of u evens out the curvature, and so is a preconditioner.
type chart struct {
	onSphere []bool
	factors  []float64
	// normals has orthonormal rows, to which a step must be orthogonal to keep AV = 0.
	normals, gram, along kernel.Matrix

	radial, scratch []float64
}

func (s *Solver) chooseChart() {
	p := s.program
	s.onSphere = s.onSphere[:0]
	for slot := range p.Order() {
		s.onSphere = append(s.onSphere, p.Unit(slot) && !s.pinned())
	}
}

// pinned reports whether row 0 stays where it is, which makes the equalities affine in the others.
func (s *Solver) pinned() bool { return s.program.Equalities.Rows > 0 }

// centreChart sets u to the point that stands for V, or for the nearest V that meets the equalities.
func (s *Solver) centreChart(u kernel.Matrix) {
	n := u.Rows
	s.factors, s.radial = sdp.Resized(s.factors, n), sdp.Resized(s.radial, n)
	lengths := s.curvatures()
	for i, curvature := range lengths {
		lengths[i] = math.Sqrt(curvature)
		s.factors[i] = 1 / lengths[i]
	}
	kernel.ScaleRows(lengths, s.Factor(), u)

	a := s.program.Equalities
	m := a.Rows
	s.normals, s.gram, s.along = s.normals.Resized(m, n), s.gram.Resized(m, m), s.along.Resized(m, u.Cols)
	if m == 0 {
		return
	}
	for k := range m {
		row := s.normals.Row(k)
		for i, c := range a.Row(k) {
			row[i] = c * s.factors[i]
		}
		row[0] = 0
	}
	kernel.Gram(s.normals, s.gram)
	if !kernel.Cholesky(s.gram) {
		s.normals.Zero()
		return
	}
	kernel.SolveLower(s.gram, s.normals)
	kernel.Mul(1, a, s.Factor(), 0, s.along)
	kernel.SolveLower(s.gram, s.along)
	kernel.MulTransA(-1, s.normals, s.along, 1, u)
	s.program.Work += int64(500 + m*n*(2+(m+u.Cols)/20))
}

// curvatures estimates the curvature along each row of V: the diagonal of the dual slack, and the
// penalty on the constraints that the slot is in.
func (s *Solver) curvatures() []float64 {
	p, n, extent := s.program, s.program.Order(), s.program.Extent()
	s.scratch = sdp.Resized(s.scratch, extent)
	load := s.scratch
	clear(load)
	for k := range s.triangles {
		// The gradient along one literal is the sum of the rows of the other two.
		t, l, y := &s.triangles[k], &s.pool.Triangles[k].Literals, s.y.Data
		load[l[0].Slot()] += 1 + t.b*t.c*y[t.bc]
		load[l[1].Slot()] += 1 + t.c*y[t.ac]
		load[l[2].Slot()] += 1 + t.b*y[t.ab]
	}
	for k := range s.pool.Cuts {
		for _, cell := range s.pool.Cuts[k].Cells {
			i, j := uint32(cell.At)/uint32(extent), uint32(cell.At)%uint32(extent)
			load[i] += cell.Coef * cell.Coef / 2
			load[j] += cell.Coef * cell.Coef / 2
		}
	}
	for i := range n {
		load[i] = leastCurvature*math.Sqrt(float64(n)) + 2*math.Abs(s.Diagonal[i]) + loadWeight*s.Penalty*max(load[i], 0)
		if !s.onSphere[i] {
			load[i] += diagonalLoad * s.diagonalPenalty()
		}
	}
	p.Work += 2*s.pool.Cost() + int64(10*n)
	s.scratch = load[:n]
	return s.scratch
}

// place sets V to the point that u stands for. It leaves the squared lengths of u's rows in s.radial.
func (s *Solver) place(u kernel.Matrix) {
	kernel.RowDots(u, u, s.radial)
	for i, squared := range s.radial {
		if s.onSphere[i] {
			s.factors[i] = 1 / math.Sqrt(squared)
		}
	}
	kernel.ScaleRows(s.factors, u, s.Factor())
	s.extend()
}

// pullBack sets the gradient in u from the gradient in V, which is pull plus 2yᵢ times row i of V
// for the trial multipliers y of the diagonal. On the sphere, it sets those so as to make it tangent.
func (s *Solver) pullBack(pull, gradient kernel.Matrix) {
	v := s.Factor()
	kernel.RowDots(pull, v, s.radial)
	for i, r := range s.radial {
		if s.onSphere[i] || i == 0 {
			s.trialDiagonal[i] = -r / 2
		}
		s.scratch[i] = 2 * s.trialDiagonal[i] * s.factors[i]
	}
	kernel.CombineRows(s.factors, pull, s.scratch, v, gradient)
	if s.pinned() {
		clear(gradient.Row(0))
	}
	if m := s.normals.Rows; m > 0 {
		kernel.Mul(1, s.normals, gradient, 0, s.along)
		kernel.MulTransA(-1, s.normals, s.along, 1, gradient)
		s.program.Work += int64(100 + (m+4)*v.Rows*v.Cols/20)
	}
}
