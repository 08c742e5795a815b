package lifted

import (
	"encoding/binary"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/squares"
)

// A parabola is the convex set z² ≤ scale·s·t on columns with s, t ≥ 0. Without t it is the
// parabolic row z² ≤ scale·s. With t it is a rotated cone, or the perspective of an on/off variable.
type parabola struct {
	z, s, t int32
	scale   float64
	// defines says that column s exists for this parabola alone, and stands for z²/t.
	defines bool
	// limit, if s is defined and there is a t, is a column with s ≤ limitScale·limit.
	limit      int32
	limitScale float64
}

// convexSquares writes sign·block as a sum of squares, for a sign that makes it convex on a side
// that the function has. Single squares and blocks of binaries are better off as products.
func (b *builder) convexSquares(block []instances.Product, hasUpper, hasLower bool) (sign float64, found []squares.Square) {
	binaries := !slices.ContainsFunc(block, func(t instances.Product) bool {
		return !b.problem.Variables[t.I].IsBinary() || !b.problem.Variables[t.J].IsBinary()
	})
	k := slices.IndexFunc(block, func(t instances.Product) bool { return t.I == t.J })
	if len(block) == 1 || binaries || k < 0 {
		return 0, nil
	}
	sign = math.Copysign(1, block[k].Coef)
	if sign > 0 && !hasUpper || sign < 0 && !hasLower {
		return 0, nil
	}
	found, rest := squares.Complete(instances.Quadratic{Products: block}.Scaled(sign).Products, nil)
	if len(rest) > 0 {
		return 0, nil
	}
	return sign, found
}

// maxCentre is the largest shift of a square. A farther one would add cancellation, not remove it.
const maxCentre = 1e6

// addSquares adds sign·Σ squares to e. Where it can, it moves linear terms into the squares, so
// that a function that is small at its minimum is not the difference of large columns.
func (b *builder) addSquares(e *expression, f *function, found []squares.Square, sign float64, linear map[int]float64) {
	for _, square := range found {
		weight := sign * square.Weight
		shift := linear[square.Pivot] / (2 * weight)
		if lower, upper := b.rootRange(square.Form, shift); lower > 0 || upper < 0 || math.Abs(shift) > maxCentre {
			shift = 0
		}
		if shift != 0 {
			for _, entry := range square.Form {
				linear[entry.Var] -= 2 * weight * shift * entry.Coef
			}
			delete(linear, square.Pivot)
			e.Constant -= weight * shift * shift
		}
		k := b.squareOf(b.formOf(square.Form, shift))
		e.add(b.parabolas[k].s, weight)
		f.convex = append(f.convex, k)
	}
}

// addConvexRow adds sign·⟨block, X⟩ ≥ Σ squares, for a block that is lifted although it is convex.
func (b *builder) addConvexRow(block []instances.Product, found []squares.Square, sign float64) {
	var e expression
	for _, t := range block {
		e.add(b.columnOf(int32(t.I), int32(t.J)), sign*t.Coef)
	}
	for _, square := range found {
		k := b.squareOf(b.formOf(square.Form, 0))
		e.add(b.parabolas[k].s, -square.Weight)
	}
	b.addRow(e.row(0, math.Inf(1)), none)
}

func (b *builder) addHessian(h []instances.Product) {
	// A little more on the diagonal makes a singular form safe to factor.
	const margin = 1e-9
	h = slices.Clone(h)
	for k, t := range h {
		if t.I == t.J {
			h[k].Coef *= 1 + margin
		}
	}
	if found, rest := squares.Complete(h, nil); len(rest) == 0 {
		b.addProducts(&expression{}, &function{}, h)
		b.addConvexRow(h, found, 1)
	}
}

// formOf returns a column that stands for Σ entries + constant.
func (b *builder) formOf(entries []squares.Entry, constant float64) int32 {
	if len(entries) == 1 && entries[0].Coef == 1 && constant == 0 {
		return int32(entries[0].Var)
	}
	key := binary.LittleEndian.AppendUint64(nil, math.Float64bits(constant))
	for _, entry := range entries {
		key = binary.LittleEndian.AppendUint64(key, uint64(entry.Var))
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(entry.Coef))
	}
	if column, known := b.formAt[string(key)]; known {
		return column
	}
	column := b.addColumn()
	b.formAt[string(key)] = column
	b.forms = append(b.forms, form{column, constant, entries})
	e := expression{instances.Quadratic{Constant: constant}}
	for _, entry := range entries {
		e.add(int32(entry.Var), entry.Coef)
	}
	e.add(column, -1)
	b.addRow(e.row(0, 0), none)
	return column
}

// squareOf returns the parabola whose column s stands for the square of column z.
func (b *builder) squareOf(z int32) int32 {
	k, known := b.squareAt[z]
	if !known {
		k, b.squareAt[z] = int32(len(b.parabolas)), int32(len(b.parabolas))
		b.parabolas = append(b.parabolas, parabola{z: z, s: b.addColumn(), t: none, scale: 1, defines: true})
	}
	return k
}

// addSquareParabolas adds X[i,i] ≥ x[i]² for each lifted square, and its perspective if a
// binary switches x[i] off.
func (b *builder) addSquareParabolas() {
	for _, p := range b.products {
		if p.i == p.j {
			b.parabolas = append(b.parabolas, parabola{z: p.i, s: p.column, t: b.switchOf(int(p.i)), scale: 1})
		}
	}
}

// switchOf returns a binary such that a row says 0 ≤ x[j] ≤ c·binary, or none.
func (b *builder) switchOf(j int) int32 {
	for _, r := range b.pairRows[j] {
		x, on := r.Body.Linear[0], r.Body.Linear[1]
		if x.Var != j {
			x, on = on, x
		}
		off := x.Coef > 0 && r.Upper == 0 || x.Coef < 0 && r.Lower == 0
		if off && b.problem.Variables[j].Lower == 0 && b.problem.Variables[on.Var].IsBinary() {
			return int32(on.Var)
		}
	}
	return none
}

// rootRange returns the range of Σ entries + constant within the problem's bounds.
func (m *Model) rootRange(entries []squares.Entry, constant float64) (lower, upper float64) {
	lower, upper = constant, constant
	for _, e := range entries {
		v := m.problem.Variables[e.Var]
		lower += min(e.Coef*v.Lower, e.Coef*v.Upper)
		upper += max(e.Coef*v.Lower, e.Coef*v.Upper)
	}
	return lower, upper
}

func sortedKeys(m map[int]float64) iter.Seq[int] {
	return slices.Values(slices.Sorted(maps.Keys(m)))
}
