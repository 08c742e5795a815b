package lifting

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/squares"
)

// An affine is the function Σ entries + constant of x.
type affine struct {
	entries  []squares.Entry
	constant float64
}

func (a affine) times(factor float64) affine {
	product := affine{slices.Clone(a.entries), factor * a.constant}
	for k := range product.entries {
		product.entries[k].Coef *= factor
	}
	return product
}

func (a affine) plus(other affine) affine {
	var sum instances.Quadratic
	for _, e := range slices.Concat(a.entries, other.entries) {
		sum.Linear = append(sum.Linear, instances.Term(e))
	}
	result := affine{constant: a.constant + other.constant}
	for _, t := range sum.Simplified().Linear {
		result.entries = append(result.entries, squares.Entry(t))
	}
	return result
}

// rootRange returns the range of a function within the problem's bounds.
func (b *builder) rootRange(a affine) (lower, upper float64) {
	lower, upper = a.constant, a.constant
	for _, e := range a.entries {
		v := b.Problem.Variables[e.Var]
		lower += min(e.Coef*v.Lower, e.Coef*v.Upper)
		upper += max(e.Coef*v.Lower, e.Coef*v.Upper)
	}
	return lower, upper
}

// liftAffine returns a column that stands for a function. A new one is tied to x by an equality.
func (b *builder) liftAffine(a affine) int32 {
	if len(a.entries) == 1 && a.entries[0].Coef == 1 && a.constant == 0 {
		return int32(a.entries[0].Var)
	}
	key := binary.LittleEndian.AppendUint64(nil, math.Float64bits(a.constant))
	for _, entry := range a.entries {
		key = binary.LittleEndian.AppendUint64(key, uint64(entry.Var))
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(entry.Coef))
	}
	if column, known := b.formAt[string(key)]; known {
		return column
	}
	column := b.addColumn()
	b.formAt[string(key)] = column
	b.forms = append(b.forms, form{a, column})
	e := expression{instances.Quadratic{Constant: a.constant}}
	for _, entry := range a.entries {
		e.add(int32(entry.Var), entry.Coef)
	}
	e.add(column, -1)
	b.addRow(e, 0, 0, None)
	return column
}
