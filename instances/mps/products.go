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
	// above and below count the entries on each side.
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

// A convention has the factors that turn the entries of a section into terms.
type convention struct{ diagonal, offDiagonal float64 }

// conventions has each section of products. QUADOBJ and QSECTION list one triangle of Q in ½xᵀQx,
// QMATRIX both, and QCMATRIX both of Q in xᵀQx.
var conventions = map[string]convention{
	"QUADOBJ":  {0.5, 1},
	"QSECTION": {0.5, 1},
	"QMATRIX":  {0.5, 0.5},
	"QCMATRIX": {1, 1},
}

func (c convention) listsBothTriangles() bool { return c.diagonal == c.offDiagonal }

// A productSection is a section of products that is being read.
type productSection struct {
	convention
	keyword string
	// line is that of the keyword.
	line int
	// function is the one that gets the products.
	function *instances.Quadratic
	listed   triangles
}

// startProducts starts a section of quadratic terms.
func (r *reader) startProducts(keyword, row string) (err error) {
	i := files.Objective
	if row != "" || keyword == "QCMATRIX" {
		if i, err = lookUp(&r.rowAt, "row", row); err != nil {
			return err
		}
	}
	s := &productSection{
		convention: conventions[keyword],
		keyword:    keyword,
		line:       r.line,
		function:   files.Function(&r.problem, i),
	}
	if len(s.function.Products) > 0 {
		return fmt.Errorf("%s is a second section of products for the same row", keyword)
	}
	r.section = section{
		record: func(fields []string) error { return r.readProducts(s, fields) },
		finish: func() error { return r.checkTriangles(s) },
	}
	return nil
}

func (r *reader) readProducts(s *productSection, fields []string) error {
	column, pairs := r.columnAndPairs(fields, &r.columnAt)
	if len(pairs) != 2 && len(pairs) != 4 {
		return errors.New("expected a column, and one or two pairs of a column and a value")
	}
	for ; len(pairs) > 0; pairs = pairs[2:] {
		t, err := r.readProduct(column, pairs[0], pairs[1])
		if err != nil {
			return err
		}
		s.listed.add(t.I, t.J, t.Coef)
		if t.I == t.J {
			t.Coef *= s.diagonal
		} else {
			t.Coef *= s.offDiagonal
		}
		s.function.Products = files.Append(s.function.Products, t)
	}
	return nil
}

// checkTriangles looks for signs that a section was written to another convention than its own.
func (r *reader) checkTriangles(s *productSection) error {
	switch {
	case s.listsBothTriangles():
		if s.listed.imbalance != 0 {
			files.Warn(&r.problem, s.line, "%s is not symmetric: its entries are taken as they are, and not mirrored", s.keyword)
		}
	case s.listed.above > 0 && s.listed.below > 0 && listsTwice(s.function.Products):
		r.line = s.line
		return fmt.Errorf("%s lists an entry and its mirror image, which would count twice: "+
			"list one triangle, or use QMATRIX", s.keyword)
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
