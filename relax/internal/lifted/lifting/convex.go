package lifting

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/squares"
)

const (
	// maxShift is the largest shift of a square. A farther one would add cancellation, not remove it.
	maxShift = 1e6
	// hessianMargin is the share by which a Hessian's diagonal is raised, so that a singular one is safe to factor.
	hessianMargin = 1e-9
)

func isSquare(t instances.Product) bool { return t.I == t.J }

// convexSquares writes sign·block as a sum of squares, for a sign that makes it convex on a side
// that the function has. Single squares and blocks of binaries are better off as products.
func (b *builder) convexSquares(f *Function, block []instances.Product) (sign float64, found []squares.Square) {
	binaries := !slices.ContainsFunc(block, func(t instances.Product) bool {
		return !b.Problem.Variables[t.I].IsBinary() || !b.Problem.Variables[t.J].IsBinary()
	})
	k := slices.IndexFunc(block, isSquare)
	if len(block) == 1 || binaries || k < 0 {
		return 0, nil
	}
	sign = math.Copysign(1, block[k].Coef)
	if sign > 0 && !f.hasUpper() || sign < 0 && !f.hasLower() {
		return 0, nil
	}
	found, rest := squares.Complete(scaled(block, sign), nil)
	if len(rest) > 0 {
		return 0, nil
	}
	return sign, found
}

// addSquares adds sign·Σ squares to e. Where it can, it moves linear terms into the squares, so
// that a function that is small at its minimum is not the difference of large columns.
func (b *builder) addSquares(e *expression, found []squares.Square, sign float64, linear map[int]float64) {
	for _, square := range found {
		weight := sign * square.Weight
		shift := linear[square.Pivot] / (2 * weight)
		if lower, upper := b.rootRange(affine{square.Form, shift}); lower > 0 || upper < 0 || math.Abs(shift) > maxShift {
			shift = 0
		}
		if shift != 0 {
			for _, entry := range square.Form {
				linear[entry.Var] -= 2 * weight * shift * entry.Coef
			}
			delete(linear, square.Pivot)
			e.Constant -= weight * shift * shift
		}
		e.add(b.liftSquare(affine{square.Form, shift}), weight)
	}
}

// addConvexRow adds sign·⟨block, X⟩ ≥ Σ squares, for a block that is lifted although it is convex.
func (b *builder) addConvexRow(block []instances.Product, found []squares.Square, sign float64) {
	var e expression
	for _, t := range block {
		e.add(b.ColumnOf(int32(t.I), int32(t.J)), sign*t.Coef)
	}
	for _, square := range found {
		e.add(b.liftSquare(affine{entries: square.Form}), -square.Weight)
	}
	b.addRow(e, 0, math.Inf(1), None)
}

// addHessian adds ⟨H, X⟩ ≥ xᵀHx, if H is convex.
func (b *builder) addHessian(h []instances.Product) {
	h = slices.Clone(h)
	for k, t := range h {
		if isSquare(t) {
			h[k].Coef *= 1 + hessianMargin
		}
	}
	if found, rest := squares.Complete(h, nil); len(rest) == 0 {
		// As terms of an equality, the products are held from both sides.
		b.addProducts(&expression{}, &Function{Row: &instances.Row{}}, h)
		b.addConvexRow(h, found, 1)
	}
}

// liftSquare returns a column that stands for the square of a function. A new one comes with its parabola.
func (b *builder) liftSquare(a affine) int32 {
	z := b.liftAffine(a)
	if _, known := b.squareAt[z]; !known {
		b.squareAt[z] = b.addColumn()
		b.Parabolas = append(b.Parabolas, Parabola{Z: z, S: b.squareAt[z], T: None, Scale: 1, definesS: true})
	}
	return b.squareAt[z]
}
