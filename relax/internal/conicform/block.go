package conicform

import (
	"math"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/roundoff"
)

// A Block is a connected part of the Hessian of a Lagrangian.
type Block struct {
	Variables []int // ascending
	// H is symmetric and, with rounding error allowed for, positive semidefinite, so ⟨H, X⟩ ≥ xᵀHx is a
	// valid convex row. Off its diagonal it is zero but for the products that occur in the problem.
	H kernel.Matrix
}

// Products returns the terms of xᵀHx.
func (b Block) Products() (products []instances.Product) {
	for a, i := range b.Variables {
		products = append(products, instances.Product{I: i, J: i, Coef: b.H.At(a, a)})
		for c := a + 1; c < len(b.Variables); c++ {
			if entry := b.H.At(a, c); entry != 0 {
				products = append(products, instances.Product{I: i, J: b.Variables[c], Coef: 2 * entry})
			}
		}
	}
	return products
}

// InducedBasis returns the eigenvectors of H, as it acts on x[j]/units[j], by ascending eigenvalue.
// The eigenvalues are its weights. Units may be nil. The parabolic relaxation in this basis is at least
// as strong as the multipliers that gave H. It reports false if the decomposition fails.
func (b Block) InducedBasis(units []float64) (Basis, bool) {
	n := len(b.Variables)
	basis := Basis{b.Variables, kernel.NewMatrix(n, n), make([]float64, n)}
	ok := kernel.SymmetricEigen(b.scaled(units), basis.Weights, basis.Vectors, make([]float64, kernel.EigenWork(n)))
	return basis, ok
}

// scaled returns a copy of H for the variables x[j]/units[j].
func (b Block) scaled(units []float64) kernel.Matrix {
	h := kernel.NewMatrix(b.H.Rows, b.H.Rows)
	h.CopyFrom(b.H)
	if units != nil {
		for a, i := range b.Variables {
			for c, j := range b.Variables {
				h.Row(a)[c] *= units[i] * units[j]
			}
		}
	}
	return h
}

// hessianBlocks returns the Hessian on each block, shifted by its least eigenvalue if that is not
// safely positive. A block whose entries overflowed is left out.
func (l *lagrangian) hessianBlocks(blocks [][]int) (result []Block) {
	for _, variables := range blocks {
		n := len(variables)
		b := Block{variables, kernel.NewMatrix(n, n)}
		for a, i := range variables {
			b.H.Set(a, a, l.hessian[l.productColumn(i, i)-l.unfixed].sum)
			for c, j := range variables[:a] {
				if column := l.productColumn(i, j); column != none {
					b.H.Set(a, c, l.hessian[column-l.unfixed].sum/2)
				}
			}
		}
		kernel.MirrorLower(b.H)
		h := b.scaled(l.scale)
		allowance := 8 * float64(n) * roundoff.Epsilon * math.Sqrt(kernel.Dot(h.Data, h.Data))
		shift := max(0, allowance-kernel.LeastEigenvalue(h, make([]float64, kernel.EigenWork(n))))
		for a, j := range variables {
			b.H.Row(a)[a] += shift / (l.scale[j] * l.scale[j])
		}
		if shift < math.Inf(1) {
			result = append(result, b)
		}
	}
	return result
}
