package conic

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
)

// A semidefiniteCone holds one matrix inequality. U∘V = (UV + VU)/2, and W maps Z to RᵀZR, for the R
// that makes RᵀZR = R⁻¹SR⁻ᵀ a diagonal matrix Λ. With Cholesky factors S = LLᵀ and Z = MMᵀ, and the
// singular value decomposition MᵀL = UΛVᵀ, it is R = LVΛ^(−½), and R⁻¹ = Λ^(−½)UᵀMᵀ.
type semidefiniteCone struct {
	schurComplement
	order        int
	eigenvalues  []float64     // the diagonal of Λ
	rTrans       kernel.Matrix // Rᵀ
	inverse      kernel.Matrix // R⁻¹
	inverseTrans kernel.Matrix // R⁻ᵀ

	// Scratch, which holds nothing from one call to the next:
	x, y, xy, gram kernel.Matrix
	packed, scaled []float64
	eigenWork      []float64
}

func newSemidefiniteCone(a *sparseRows, b *block) *semidefiniteCone {
	n := triangleOrder(b.size())
	return &semidefiniteCone{
		schurComplement: newSchurComplement(a, b),
		order:           n,
		eigenvalues:     make([]float64, n),
		rTrans:          kernel.NewMatrix(n, n),
		inverse:         kernel.NewMatrix(n, n),
		inverseTrans:    kernel.NewMatrix(n, n),
		x:               kernel.NewMatrix(n, n),
		y:               kernel.NewMatrix(n, n),
		xy:              kernel.NewMatrix(n, n),
		gram:            kernel.NewMatrix(n, n),
		packed:          make([]float64, b.size()),
		scaled:          make([]float64, b.size()),
		eigenWork:       make([]float64, kernel.EigenWork(n)),
	}
}

// unpack sets m to the symmetric matrix that v stands for.
func unpack(m kernel.Matrix, v []float64) {
	for i := range m.Rows {
		row := m.Row(i)
		for j, value := range v[:i] {
			row[j] = value * (1 / math.Sqrt2)
			m.Data[j*m.Stride+i] = row[j]
		}
		row[i] = v[i]
		v = v[i+1:]
	}
}

// pack sets v to the vector that stands for the symmetric part of m.
func pack(v []float64, m kernel.Matrix) {
	for i := range m.Rows {
		row := m.Row(i)
		for j := range v[:i] {
			v[j] = (row[j] + m.Data[j*m.Stride+i]) * (1 / math.Sqrt2)
		}
		v[i] = row[i]
		v = v[i+1:]
	}
}

func (c *semidefiniteCone) degree() int { return c.order }

func (c *semidefiniteCone) addIdentity(v []float64, factor float64) {
	for i := range c.order {
		v[TriangleIndex(i, i)] += factor
	}
}

// rescale finds V from the eigenvectors of (MᵀL)ᵀ(MᵀL). That loses nothing, as the singular values
// are all about √μ near the central path.
func (c *semidefiniteCone) rescale(lambda, s, z []float64) bool {
	l, m := c.x, c.y
	unpack(l, s)
	unpack(m, z)
	if !kernel.Cholesky(l) || !kernel.Cholesky(m) {
		return false
	}
	kernel.MulTransA(1, m, l, 0, c.xy) // MᵀL
	kernel.MulTransA(1, c.xy, c.xy, 0, c.gram)
	vectors := c.inverseTrans // holds Vᵀ until the transposition below
	if !kernel.SymmetricEigen(c.gram, c.eigenvalues, vectors, c.eigenWork) || !(c.eigenvalues[0] > 0) {
		return false
	}
	kernel.MulTransB(1, vectors, l, 0, c.rTrans)
	kernel.MulTransB(1, vectors, c.xy, 0, c.gram) // ΛUᵀ
	kernel.MulTransB(1, c.gram, m, 0, c.inverse)
	clear(lambda)
	for i, square := range c.eigenvalues {
		value := math.Sqrt(square)
		c.eigenvalues[i] = value
		lambda[TriangleIndex(i, i)] = value
		kernel.Scale(1/math.Sqrt(value), c.rTrans.Row(i))
		kernel.Scale(1/(value*math.Sqrt(value)), c.inverse.Row(i))
	}
	kernel.Transpose(c.inverse, c.inverseTrans)
	return true
}

// congruence sets out to TᵀVT.
func (c *semidefiniteCone) congruence(out []float64, t kernel.Matrix, v []float64) {
	unpack(c.x, v)
	kernel.Mul(1, c.x, t, 0, c.y)
	kernel.MulTransA(1, t, c.y, 0, c.x)
	pack(out, c.x)
}

func (c *semidefiniteCone) toSlack(s, v []float64) { c.congruence(s, c.rTrans, v) }
func (c *semidefiniteCone) toDual(z, v []float64)  { c.congruence(z, c.inverse, v) }

func (c *semidefiniteCone) product(out, u, v []float64) {
	unpack(c.x, u)
	unpack(c.y, v)
	kernel.Mul(1, c.x, c.y, 0, c.xy)
	pack(out, c.xy)
}

func (c *semidefiniteCone) divide(out, _, v []float64) {
	p := 0
	for i, a := range c.eigenvalues {
		for _, b := range c.eigenvalues[:i+1] {
			out[p] = 2 * v[p] / (a + b)
			p++
		}
	}
}

func (c *semidefiniteCone) overshoot(_, direction []float64) float64 {
	unpack(c.x, direction)
	roots := c.packed[:c.order]
	for i, value := range c.eigenvalues {
		roots[i] = 1 / math.Sqrt(value)
		row := c.x.Row(i)
		for j, root := range roots[:i+1] {
			row[j] *= roots[i] * root
		}
	}
	return max(0, -kernel.LeastEigenvalue(c.x, c.eigenWork))
}

// The cone has no unknown in the matrix: v = W⁻ᵀ(A·x − g) is eliminated.
func (*semidefiniteCone) declare(*symmetric) {}

func (c *semidefiniteCone) assemble(m *symmetric) {
	kernel.MulTransA(1, c.inverse, c.inverse, 0, c.gram)
	c.addTo(m, c.gram, c.x, c.y, c.xy)
}

func (c *semidefiniteCone) reduce(rhs, g []float64) {
	c.congruence(c.scaled, c.inverseTrans, g)
	c.toDual(c.packed, c.scaled)
	c.a.addTransposedProduct(rhs, c.first, c.packed)
}

func (c *semidefiniteCone) expand(v, solution, g []float64) {
	kernel.Axpby(-1, g, 0, c.packed)
	c.a.addProduct(c.packed, c.first, solution)
	c.congruence(v, c.inverseTrans, c.packed)
}
