package lowrank

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/storage"
)

// A chart gives V in terms of the unknown u of the descent, for one iteration. Row i of V is a
// multiple of row i of u: of unit length if it is on the sphere, and otherwise by a fixed factor.
// Either way the length of a row of u evens out the curvature, and so is a preconditioner.
type chart struct {
	// onSphere tells the rows of V that are kept at unit length.
	onSphere []bool
	// factors has the multiple of each row of u that gives the row of V.
	factors []float64
	// normals has orthonormal rows, to which a step must be orthogonal to keep AV = 0.
	normals kernel.Matrix
	// gram is the Cholesky factor that made them orthonormal.
	gram kernel.Matrix
	// along has the parts of a matrix along them.
	along kernel.Matrix
	// radial has an inner product for each row: of u with itself, or of V with the gradient.
	radial []float64
	// scratch has a number for each slot, within one method.
	scratch []float64
}

// chooseChart decides which rows of V are on the sphere.
func (s *Solver) chooseChart() {
	s.chart.onSphere = storage.Resized(s.chart.onSphere, s.program.Order())
	for slot := range s.chart.onSphere {
		s.chart.onSphere[slot] = s.program.Unit(slot) && !s.pinned()
	}
}

// pinned reports whether row 0 stays where it is, which makes the equalities affine in the others.
func (s *Solver) pinned() bool { return s.program.Equalities.Rows > 0 }

// centreChart sets u to the point that stands for V, or for the nearest V that meets the equalities.
func (s *Solver) centreChart(u kernel.Matrix) {
	s.chart.factors = storage.Resized(s.chart.factors, u.Rows)
	s.chart.radial = storage.Resized(s.chart.radial, u.Rows)
	lengths := s.curvatures()
	for i, curvature := range lengths {
		lengths[i] = math.Sqrt(curvature)
		s.chart.factors[i] = 1 / lengths[i]
	}
	kernel.ScaleRows(lengths, s.Factor(), u)
	s.meetEqualities(u)
}

// meetEqualities sets the chart's normals, and moves u along them until AV = 0.
func (s *Solver) meetEqualities(u kernel.Matrix) {
	a := s.program.Equalities
	m, n := a.Rows, a.Cols
	s.chart.normals = s.chart.normals.Resized(m, n)
	s.chart.gram = s.chart.gram.Resized(m, m)
	s.chart.along = s.chart.along.Resized(m, u.Cols)
	if m == 0 {
		return
	}
	for k := range m {
		row := s.chart.normals.Row(k)
		for i, c := range a.Row(k) {
			row[i] = c * s.chart.factors[i]
		}
		row[0] = 0
	}
	kernel.Gram(s.chart.normals, s.chart.gram)
	if !kernel.Cholesky(s.chart.gram) {
		s.chart.normals.Zero()
		return
	}
	kernel.SolveLower(s.chart.gram, s.chart.normals)
	kernel.Mul(1, a, s.Factor(), 0, s.chart.along)
	kernel.SolveLower(s.chart.gram, s.chart.along)
	kernel.MulTransA(-1, s.chart.normals, s.chart.along, 1, u)
	s.program.Work += int64(500 + m*n*(2+(m+u.Cols)/20))
}

// curvatures estimates the curvature along each row of V: the diagonal of the dual slack, and the
// penalty on the constraints that the slot is in.
func (s *Solver) curvatures() []float64 {
	p := s.program
	n, extent := p.Order(), p.Extent()
	load := storage.Zeros(s.chart.scratch, extent)
	y := s.augmented.y.Data
	for k := range s.augmented.triangles {
		// The gradient along one literal is the sum of the rows of the other two.
		t := &s.augmented.triangles[k]
		l := &s.pool.Triangles[k].Literals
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
		if !s.chart.onSphere[i] {
			load[i] += diagonalLoad * s.diagonalPenalty()
		}
	}
	p.Work += 2*s.pool.Cost() + int64(10*n)
	s.chart.scratch = load[:n]
	return s.chart.scratch
}

// place sets V to the point that u stands for. It leaves the squared lengths of u's rows in s.chart.radial.
func (s *Solver) place(u kernel.Matrix) {
	kernel.RowDots(u, u, s.chart.radial)
	for i, squared := range s.chart.radial {
		if s.chart.onSphere[i] {
			s.chart.factors[i] = 1 / math.Sqrt(squared)
		}
	}
	kernel.ScaleRows(s.chart.factors, u, s.Factor())
	s.extend()
}

// pullBack sets the gradient in u from the gradient in V, which is pull plus 2yᵢ times row i of V
// for the trial multipliers y of the diagonal. On the sphere, it sets those so as to make it tangent.
func (s *Solver) pullBack(pull, gradient kernel.Matrix) {
	v := s.Factor()
	kernel.RowDots(pull, v, s.chart.radial)
	for i, r := range s.chart.radial {
		if s.chart.onSphere[i] || i == 0 {
			s.augmented.trialDiagonal[i] = -r / 2
		}
		s.chart.scratch[i] = 2 * s.augmented.trialDiagonal[i] * s.chart.factors[i]
	}
	kernel.CombineRows(s.chart.factors, pull, s.chart.scratch, v, gradient)
	if s.pinned() {
		clear(gradient.Row(0))
	}
	if m := s.chart.normals.Rows; m > 0 {
		kernel.Mul(1, s.chart.normals, gradient, 0, s.chart.along)
		kernel.MulTransA(-1, s.chart.normals, s.chart.along, 1, gradient)
		s.program.Work += int64(100 + (m+4)*v.Rows*v.Cols/20)
	}
}
