package conic

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/parabolic/parabolic/internal/kernel"
)

// A shape is a cone and its number of rows.
type shape struct {
	cone Cone
	rows int
}

func matrixOfOrder(n int) shape { return shape{Semidefinite, TriangleIndex(n, 0)} }

func normals(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// complementary returns s in the cone and z in its dual, with ⟨s, z⟩ = 0.
func (c shape) complementary(rng *rand.Rand) (s, z []float64) {
	s = make([]float64, c.rows)
	z = normals(rng, c.rows)
	switch c.cone {
	case Nonnegative:
		for i, value := range z {
			s[i], z[i] = max(0, -value), max(0, value)
		}
	case SecondOrder:
		z[0] = tailNorm(z)
		for i := range s {
			s[i] = -z[i]
		}
		s[0] = z[0]
	case Semidefinite:
		n := triangleOrder(c.rows)
		var qr mat.QR
		var q mat.Dense
		qr.Factorize(mat.NewDense(n, n, normals(rng, n*n)))
		qr.QTo(&q)
		clear(z)
		for k := range n {
			side := s
			weight := 0.1 + rng.Float64()
			if k%4 == 0 {
				side = z
			}
			for i := range n {
				for j := range i + 1 {
					side[TriangleIndex(i, j)] += weight * q.At(i, k) * q.At(j, k)
				}
			}
		}
	}
	return s, z
}

// pairing returns the weight of a row in the cone's inner product.
func pairing(c Cone, row int) float64 { return c.weight(row) * c.weight(row) }

// A planted problem was built around the optimal x and z.
type planted struct {
	*Problem
	x       []float64
	z       [][]float64
	optimum float64
}

// plant returns a problem in which each variable occurs in up to perCone rows of each cone.
func plant(rng *rand.Rand, variables, perCone int, shapes []shape) planted {
	p := planted{Problem: &Problem{Cost: make([]float64, variables)}, x: normals(rng, variables)}
	for _, c := range shapes {
		s, z := c.complementary(rng)
		rows := make([]Affine, c.rows)
		for i := range rows {
			rows[i].Constant = s[i]
		}
		for j, value := range p.x {
			for range min(perCone, c.rows) {
				i := rng.IntN(c.rows)
				coef := rng.NormFloat64()
				rows[i].Terms = append(rows[i].Terms, Term{j, coef})
				rows[i].Constant -= coef * value
				p.Cost[j] += coef * z[i] * pairing(c.cone, i)
				p.optimum += coef * z[i] * pairing(c.cone, i) * value
			}
		}
		p.Constraints = append(p.Constraints, Constraint{c.cone, rows})
		p.z = append(p.z, z)
	}
	return p
}

// distort changes the units of the variables and constraints by up to 10^decades either way.
func (p planted) distort(rng *rand.Rand, decades float64) {
	factor := func() float64 { return math.Pow(10, decades*(2*rng.Float64()-1)) }
	units := make([]float64, len(p.Cost))
	for j := range units {
		units[j] = factor()
		p.Cost[j] *= units[j]
	}
	for _, c := range p.Constraints {
		scale := factor()
		for i := range c.Rows {
			c.Rows[i].Constant *= scale
			for k, t := range c.Rows[i].Terms {
				c.Rows[i].Terms[k].Coef *= scale * units[t.Var]
			}
		}
	}
}

// outside returns how far v lies outside the cone.
func outside(c Cone, v []float64) float64 {
	distance := 0.0
	switch c {
	case Zero:
		return kernel.MaxNorm(v)
	case Nonnegative:
		for _, value := range v {
			distance = max(distance, -value)
		}
	case SecondOrder:
		distance = tailNorm(v) - v[0]
	case Semidefinite:
		n := triangleOrder(len(v))
		m := mat.NewSymDense(n, nil)
		for i := range n {
			for j := range i + 1 {
				m.SetSym(i, j, v[TriangleIndex(i, j)])
			}
		}
		var eigen mat.EigenSym
		eigen.Factorize(m, false)
		distance = -eigen.Values(nil)[0]
	}
	return distance
}

// primalViolation returns how far Ax + weight·b lies outside the cones.
func primalViolation(p *Problem, x []float64, weight float64) (worst float64) {
	for _, c := range p.Constraints {
		values := make([]float64, len(c.Rows))
		for i, row := range c.Rows {
			values[i] = weight * row.Constant
			for _, t := range row.Terms {
				values[i] += t.Coef * x[t.Var]
			}
		}
		worst = max(worst, outside(c.Cone, values))
	}
	return worst
}

// dualViolation returns how far z is from the dual cones and Aᵀz from weight·c, and −⟨b, z⟩.
func dualViolation(p *Problem, z [][]float64, weight float64) (worst, objective float64) {
	residual := make([]float64, len(p.Cost))
	for j, cost := range p.Cost {
		residual[j] = -weight * cost
	}
	for k, c := range p.Constraints {
		if c.Cone != Zero {
			worst = max(worst, outside(c.Cone, z[k]))
		}
		for i, row := range c.Rows {
			objective -= row.Constant * z[k][i] * pairing(c.Cone, i)
			for _, t := range row.Terms {
				residual[t.Var] += t.Coef * z[k][i] * pairing(c.Cone, i)
			}
		}
	}
	return max(worst, kernel.MaxNorm(residual)), objective
}
