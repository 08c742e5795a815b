package conic

import (
	"math"
	"slices"
)

// Up to this dimension a second-order cone enters the matrix as dense rotated rows, which is the more
// accurate form. Beyond it, the sparse form is smaller.
const maxSmallDimension = 4

// A secondOrderScaling is the algebra of the cone v₀ ≥ ‖v₁‖. With det v = v₀² − ‖v₁‖²,
//
//	u∘v = (uᵀv, u₀v₁ + v₀u₁)   and   W = η·[w₀, w₁ᵀ; w₁, I + w₁w₁ᵀ/(1 + w₀)],   where det w = 1.
//
// W is symmetric, and its inverse has 1/η and −w₁ in place of η and w₁.
type secondOrderScaling struct {
	eta float64
	w   []float64
}

// tailDot returns u₁ᵀv₁.
func tailDot(u, v []float64) float64 {
	sum := 0.0
	for i := 1; i < len(u); i++ {
		sum += u[i] * v[i]
	}
	return sum
}

// tailNorm returns ‖v₁‖.
func tailNorm(v []float64) float64 { return math.Sqrt(tailDot(v, v)) }

// rootDeterminant returns √det v, which is positive only inside the cone.
func rootDeterminant(v []float64) float64 {
	norm := tailNorm(v)
	if v[0] <= norm {
		return 0
	}
	return math.Sqrt((v[0] - norm) * (v[0] + norm))
}

func (*secondOrderScaling) degree() int                             { return 1 }
func (*secondOrderScaling) addIdentity(v []float64, factor float64) { v[0] += factor }

func (c *secondOrderScaling) rescale(lambda, s, z []float64) bool {
	rootS := rootDeterminant(s)
	rootZ := rootDeterminant(z)
	if !(rootS > 0 && rootZ > 0) {
		return false
	}
	// With s and z scaled to determinant 1, w is (s₀ + z₀, s₁ − z₁)/2γ.
	perS, perZ := 1/rootS, 1/rootZ
	s0, z0 := s[0]*perS, z[0]*perZ
	gamma := math.Sqrt((1 + max(1, s0*z0+tailDot(s, z)*perS*perZ)) / 2)
	size := math.Sqrt(rootS * rootZ)
	half := 1 / (2 * gamma)
	share := size / (s0 + z0 + 2*gamma)
	lambda[0] = size * gamma
	for i := 1; i < len(s); i++ {
		si, zi := s[i]*perS, z[i]*perZ
		c.w[i] = (si - zi) * half
		lambda[i] = share * ((gamma+z0)*si + (gamma+s0)*zi)
	}
	c.w[0] = math.Sqrt(1 + tailDot(c.w, c.w))
	c.eta = size * perZ
	return true
}

func (c *secondOrderScaling) toSlack(s, v []float64) { c.rotate(s, v, c.eta, 1) }
func (c *secondOrderScaling) toDual(z, v []float64)  { c.rotate(z, v, 1/c.eta, -1) }

// rotate applies W with factor in place of η and sign·w₁ in place of w₁.
func (c *secondOrderScaling) rotate(out, v []float64, factor, sign float64) {
	w := c.w
	along := tailDot(w, v)
	shift := sign*v[0] + along/(1+w[0])
	out[0] = factor * (w[0]*v[0] + sign*along)
	for i := 1; i < len(w); i++ {
		out[i] = factor * (v[i] + shift*w[i])
	}
}

func (*secondOrderScaling) product(out, u, v []float64) {
	out[0] = u[0]*v[0] + tailDot(u, v)
	for i := 1; i < len(u); i++ {
		out[i] = u[0]*v[i] + v[0]*u[i]
	}
}

func (*secondOrderScaling) divide(out, lambda, v []float64) {
	out[0] = (lambda[0]*v[0] - tailDot(lambda, v)) / (lambda[0]*lambda[0] - tailDot(lambda, lambda))
	for i := 1; i < len(v); i++ {
		out[i] = (v[i] - out[0]*lambda[i]) / lambda[0]
	}
}

// overshoot maps λ to e, and takes the least eigenvalue ρ₀ − ‖ρ₁‖ of the direction's image ρ.
func (*secondOrderScaling) overshoot(lambda, direction []float64) float64 {
	perRoot := 1 / rootDeterminant(lambda)
	head := (lambda[0]*direction[0] - tailDot(lambda, direction)) * perRoot
	shift := perRoot * (head + direction[0]) / (lambda[0]*perRoot + 1)
	squares := 0.0
	for i := 1; i < len(lambda); i++ {
		entry := direction[i] - shift*lambda[i]
		squares += entry * entry
	}
	return max(0, (math.Sqrt(squares)-head)*perRoot)
}

// A smallSecondOrderCone turns its rows into the eigenvectors Q of W, so that its block of the matrix
// is diagonal. Near a solution the condition number of W² passes 1/ε, and only a diagonal keeps its
// small eigenvalue. The unknowns are Qᵀz.
type smallSecondOrderCone struct {
	secondOrderScaling
	support []int     // the variables that occur in the cone
	entries []float64 // A on the support, column after column
	unknown int       // the first of the cone's unknowns

	values  [maxSmallDimension]float64                    // the eigenvalues of W
	vectors [maxSmallDimension][maxSmallDimension]float64 // its eigenvectors, one a row
}

func newSmallSecondOrderCone(a *sparseRows, b *block) *smallSecondOrderCone {
	n := b.size()
	support := a.support(b.first, b.end)
	c := &smallSecondOrderCone{
		secondOrderScaling: secondOrderScaling{w: make([]float64, n)},
		support:            support,
		entries:            make([]float64, n*len(support)),
	}
	for i := range n {
		columns, values := a.row(b.first + i)
		for p, j := range columns {
			k, _ := slices.BinarySearch(c.support, j)
			c.entries[k*n+i] = values[p]
		}
	}
	return c
}

func (c *smallSecondOrderCone) declare(m *symmetric) {
	c.unknown = m.size()
	for range c.w {
		m.addUnknown(-1, c.support)
	}
}

// decompose finds the eigenvalues η·a and η/a, for a = w₀ + ‖w₁‖, with the vectors (1, ±u)/√2 for
// u = w₁/‖w₁‖. The others are η, with the columns after the first of the reflection that maps u to ±e₁.
func (c *smallSecondOrderCone) decompose() {
	n := len(c.w)
	norm := tailNorm(c.w)
	u := [maxSmallDimension]float64{1: 1}
	for i := 1; i < n && norm > 0; i++ {
		u[i] = c.w[i] / norm
	}
	c.values[0] = c.eta * (c.w[0] + norm)
	c.values[1] = c.eta / (c.w[0] + norm)
	c.vectors[0][0], c.vectors[1][0] = 1/math.Sqrt2, 1/math.Sqrt2
	for i := 1; i < n; i++ {
		c.vectors[0][i] = u[i] * (1 / math.Sqrt2)
		c.vectors[1][i] = -u[i] * (1 / math.Sqrt2)
	}
	u[1] += math.Copysign(1, u[1])
	for k := 2; k < n; k++ {
		factor := u[k] / math.Abs(u[1])
		for i := 1; i < n; i++ {
			c.vectors[k][i] = -factor * u[i]
		}
		c.vectors[k][k]++
		c.values[k] = c.eta
	}
}

// along returns the component of v along eigenvector k.
func (c *smallSecondOrderCone) along(k int, v []float64) float64 {
	sum := 0.0
	for i, entry := range c.vectors[k][:len(v)] {
		sum += entry * v[i]
	}
	return sum
}

func (c *smallSecondOrderCone) assemble(m *symmetric) {
	c.decompose()
	n := len(c.w)
	for k, value := range c.values[:n] {
		column := m.column(c.unknown + k)
		for p := range c.support {
			column[p] = c.along(k, c.entries[p*n:(p+1)*n])
		}
		column[len(c.support)] = -value*value - m.regularization
	}
}

func (c *smallSecondOrderCone) reduce(rhs, g []float64) {
	for k := range g {
		rhs[c.unknown+k] = c.along(k, g)
	}
}

func (c *smallSecondOrderCone) expand(v, solution, _ []float64) {
	clear(v)
	for k := range v {
		weight := c.values[k] * solution[c.unknown+k]
		for i, entry := range c.vectors[k][:len(v)] {
			v[i] += weight * entry
		}
	}
}

// A largeSecondOrderCone has z as its unknowns, and two more that keep the block W² sparse:
//
//	W² = η²(I + (a² − 1)ppᵀ − (1 − a⁻²)qqᵀ),   a = w₀ + ‖w₁‖,   p, q = (1, ±w₁/‖w₁‖)/√2.
type largeSecondOrderCone struct {
	secondOrderScaling
	plainRows
}

func (c *largeSecondOrderCone) declare(m *symmetric) {
	c.plainRows.declare(m)
	own := make([]int, len(c.w))
	for i := range own {
		own[i] = c.unknown + i
	}
	m.addUnknown(+1, own)
	m.addUnknown(-1, own)
}

func (c *largeSecondOrderCone) assemble(m *symmetric) {
	n := len(c.w)
	norm := tailNorm(c.w)
	for i := range n {
		*m.diagonal(c.unknown + i) = -c.eta*c.eta - m.regularization
	}
	a := c.w[0] + norm // a² − 1 = 2a‖w₁‖
	p := m.column(c.unknown + n)
	q := m.column(c.unknown + n + 1)
	p[0] = c.eta * math.Sqrt(a*norm)
	q[0] = c.eta * math.Sqrt(norm/a)
	for i := 1; i < n; i++ {
		unit := c.w[i] / max(norm, math.SmallestNonzeroFloat64)
		p[i], q[i] = p[0]*unit, -q[0]*unit
	}
	p[n], q[n] = 1, -1
}

func (c *largeSecondOrderCone) expand(v, solution, _ []float64) { c.toSlack(v, solution[c.unknown:]) }
