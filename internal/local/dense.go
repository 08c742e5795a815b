package local

import (
	"context"

	"github.com/parabolic/parabolic/internal/kernel"
)

// A denseSystem eliminates Δy and factorises what is left, H + diag(primal) + Jᵀ·diag(dual)⁻¹·J,
// as a dense matrix.
type denseSystem struct {
	*program
	matrix   kernel.Matrix // its lower triangle, without the primal diagonal
	cholesky kernel.Matrix
	jacobian []float64 // as last loaded
	dual     []float64 // as last loaded
}

func (d *denseSystem) allocate() {
	n := len(d.original)
	d.matrix = d.matrix.Resized(n, n)
	d.cholesky = d.cholesky.Resized(n, n)
}

func (d *denseSystem) ticks() (factor, rest int64) {
	n := int64(len(d.original))
	for _, f := range d.functions[:len(d.functions)-1] {
		length := int64(f.last - f.first)
		rest += length * (length + 12) / 2
	}
	return n * (n*n/60 + n + 30), rest + n*(n+20) + 2*int64(len(d.products))
}

func (d *denseSystem) load(multipliers, jacobian, dual []float64) {
	d.jacobian = jacobian
	d.dual = dual
	d.matrix.Zero()
	lower := d.matrix.Data
	stride := d.matrix.Stride
	for k := range d.functions {
		f := &d.functions[k]
		multiplier := multipliers[k]
		for _, t := range d.products[f.firstProduct:f.lastProduct] {
			lower[int(t.j)*stride+int(t.i)] += multiplier * t.coef
		}
	}
	for j := range d.original {
		lower[j*stride+j] *= 2
	}
	for k := range dual {
		f := &d.functions[k]
		columns, values := d.columns[f.first:f.last], jacobian[f.first:f.last]
		for a, i := range columns {
			scaled := values[a] / dual[k]
			for b, j := range columns[:a+1] {
				lower[int(max(i, j))*stride+int(min(i, j))] += scaled * values[b]
			}
		}
	}
}

func (d *denseSystem) factor(_ context.Context, primal []float64) bool {
	d.cholesky.CopyFrom(d.matrix)
	for j, value := range primal {
		d.cholesky.Data[j*d.cholesky.Stride+j] += value
	}
	return kernel.Cholesky(d.cholesky)
}

func (d *denseSystem) solve(b []float64) {
	x, y := b[:len(d.original)], b[len(d.original):]
	for k := range y {
		f := &d.functions[k]
		scaled := y[k] / d.dual[k]
		for e := f.first; e < f.last; e++ {
			x[d.columns[e]] += scaled * d.jacobian[e]
		}
	}
	kernel.SolveLowerVec(d.cholesky, x)
	kernel.SolveLowerTransVec(d.cholesky, x)
	for k := range y {
		f := &d.functions[k]
		sum := -y[k]
		for e := f.first; e < f.last; e++ {
			sum += d.jacobian[e] * x[d.columns[e]]
		}
		y[k] = sum / d.dual[k]
	}
}
