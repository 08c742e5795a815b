package mps

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// A triangles compares what a section lists above the diagonal with what it lists below.
type triangles struct {
	above, below int
	// imbalance sums a hash of the entries above, less that of the mirrored entries below.
	imbalance uint64
}

func (t *triangles) add(i, j int, value float64) {
	const spread = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio
	hash := ((uint64(min(i, j))*spread+uint64(max(i, j)))*spread + math.Float64bits(value)) * spread
	hash = (hash ^ hash>>32) * spread
	if i < j {
		t.above++
		t.imbalance += hash
	} else if i > j {
		t.below++
		t.imbalance -= hash
	}
}

// startProducts starts a section of quadratic terms. QUADOBJ and QSECTION list one triangle of Q in
// ½xᵀQx, QMATRIX both, and QCMATRIX both of Q in xᵀQx.
func (r *reader) startProducts(keyword, row string) (err error) {
	i := objective
	if row != "" || keyword == "QCMATRIX" {
		if i, err = r.rowNamed(row); err != nil {
			return err
		}
	}
	factors := map[string][2]float64{"QUADOBJ": {0.5, 1}, "QSECTION": {0.5, 1}, "QMATRIX": {0.5, 0.5}, "QCMATRIX": {1, 1}}[keyword]
	body, start := r.body(i), r.line
	if len(body.Products) > 0 {
		return fmt.Errorf("%s is a second section of products for the same row", keyword)
	}
	var listed triangles
	r.record = func(fields []string) error {
		column, pairs := r.columnAndPairs(fields, &r.columnAt)
		if len(pairs) != 2 && len(pairs) != 4 {
			return errors.New("expected a column, and one or two pairs of a column and a value")
		}
		for ; len(pairs) > 0; pairs = pairs[2:] {
			t, err := r.readProduct(column, pairs[0], pairs[1])
			if err != nil {
				return err
			}
			listed.add(t.I, t.J, t.Coef)
			if t.I == t.J {
				t.Coef *= factors[0]
			} else {
				t.Coef *= factors[1]
			}
			body.Products = files.Append(body.Products, t)
		}
		return nil
	}
	r.finish = func() error {
		if bothTriangles := factors[0] == factors[1]; bothTriangles && listed.imbalance != 0 {
			files.Warn(&r.Problem, start, "%s is not symmetric: its entries are taken as they are, and not mirrored", keyword)
		} else if !bothTriangles && listed.above > 0 && listed.below > 0 && listsTwice(body.Products) {
			r.line = start
			return fmt.Errorf("%s lists an entry and its mirror image, which would count twice: list one triangle, or use QMATRIX", keyword)
		}
		return nil
	}
	return nil
}

func (r *reader) readProduct(first, second, value string) (t instances.Product, err error) {
	if t.I, err = r.declareLate(first); err != nil {
		return t, err
	}
	if t.J, err = r.declareLate(second); err != nil {
		return t, err
	}
	r.columns[t.I].inProduct, r.columns[t.J].inProduct = true, true
	t.Coef, err = text.Finite(value)
	return t, err
}

func listsTwice(products []instances.Product) bool {
	pairs := make([]uint64, len(products))
	for k, t := range products {
		pairs[k] = uint64(min(t.I, t.J))<<32 | uint64(max(t.I, t.J))
	}
	slices.Sort(pairs)
	return len(slices.Compact(pairs)) < len(products)
}
