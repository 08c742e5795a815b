package frame

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/squares"
)

const (
	// leastValue is the size of an objective below which the default absolute gap takes over from the relative one.
	leastValue = 1e-2
	// nearlyConvex is the share of the diagonal that completing the squares may leave over in a convex block.
	nearlyConvex = 1e-6
)

// A curvedFunction is one that is convex or concave in some blocks of its variables.
type curvedFunction struct {
	body    polynomial
	blocks  []convexBlock
	centres []centre
	// residual is how far the function, at the centre of all its blocks, is from zero or from the row's side.
	residual float64
}

// A convexBlock is a set of variables in which a function, times sign, is convex, and that are in no product
// with others.
type convexBlock struct {
	sign      float64
	variables []int
	// diagonal has the coefficient of each variable's square, times sign.
	diagonal map[int]float64
	// squares add up to the function's terms in those variables, times sign.
	squares []squares.Square
}

// A centre is the value of a variable at which a convex block is least.
type centre struct {
	variable int
	value    float64
	// reach is the distance within which the function changes by its residual.
	reach float64
}

// curvedFunctions returns those among the objective, the rows, and the sums of squares that show whether
// columns are nearly parallel.
func (b *builder) curvedFunctions() (all []curvedFunction) {
	y := make([]float64, len(b.axes))
	for j, a := range b.axes {
		y[j] = a.likely.clamp(0)
	}
	add := func(body polynomial, residualOf func(value float64) float64) {
		f := curvedFunction{body: body, blocks: b.convexBlocks(body)}
		if len(f.blocks) > 0 {
			f.findCentres(b.axes, y, residualOf)
			all = append(all, f)
		}
	}
	add(b.objective, func(value float64) float64 { return max(math.Abs(value), leastValue) })
	for _, r := range b.rows {
		add(r.body, func(value float64) float64 { return min(math.Abs(value-r.lower), math.Abs(value-r.upper)) })
	}
	for _, sum := range b.sumsOfSquares() {
		add(sum, math.Abs)
	}
	return all
}

// findCentres fills in the centres and the residual. y is the point of the box nearest to the origin, and stays so.
func (f *curvedFunction) findCentres(axes axes, y []float64, residualOf func(value float64) float64) {
	// No terms cancel in a variable that its interval holds far beyond the minimiser, so it has no centre.
	heldOff := map[int]bool{}
	for _, block := range f.blocks {
		for _, s := range slices.Backward(block.squares) {
			y[s.Pivot] = 0
			minimiser := -formAt(s.Form, func(j int) float64 { return factorAt(y, int32(j)) })
			y[s.Pivot] = axes[s.Pivot].likely.clamp(minimiser)
			if math.Abs(y[s.Pivot]) > 2*math.Abs(minimiser) {
				heldOff[s.Pivot] = true
			}
		}
	}
	f.residual = residualOf(f.body.valueAt(y))
	for _, block := range f.blocks {
		for _, s := range block.squares {
			j := s.Pivot
			if !heldOff[j] {
				reach := math.Sqrt(f.residual / block.diagonal[j])
				f.centres = append(f.centres, centre{variable: j, value: y[j], reach: reach})
			}
			y[j] = axes[j].likely.clamp(0)
		}
	}
}

func formAt(form []squares.Entry, value func(j int) float64) (sum float64) {
	for _, e := range form {
		sum += e.Coef * value(e.Var)
	}
	return sum
}

func (b *builder) convexBlocks(function polynomial) (blocks []convexBlock) {
	isCurved := func(t term) bool { return t.i == t.j && !b.axes[t.i].IsBinary() }
	if !slices.ContainsFunc(function.products(), isCurved) {
		return nil
	}
	products := make([]instances.Product, len(function.products()))
	for k, t := range function.products() {
		products[k] = instances.Product{I: int(t.i), J: int(t.j), Coef: t.Hi}
	}
	for _, connected := range squares.Blocks(products) {
		if block, ok := completeSquares(function, connected); ok {
			blocks = append(blocks, block)
		}
	}
	return blocks
}

// completeSquares returns the block of some connected products of a function, if that is convex or concave.
func completeSquares(function polynomial, products []instances.Product) (block convexBlock, ok bool) {
	block = convexBlock{sign: math.Copysign(1, products[0].Coef), diagonal: map[int]float64{}}
	for _, t := range products {
		if t.I == t.J {
			block.variables = append(block.variables, t.I)
			block.diagonal[t.I] = block.sign * t.Coef
		}
	}
	if slices.ContainsFunc(products, block.isSaddle) {
		return block, false
	}
	terms := instances.Quadratic{Products: products}.Scaled(block.sign).Products
	for _, j := range block.variables {
		if slope := function.slope(j); slope != 0 {
			terms = append(terms, instances.Product{I: one, J: j, Coef: block.sign * slope})
		}
	}
	var rest []instances.Product
	block.squares, rest = squares.Complete(terms, nil)
	return block, !slices.ContainsFunc(rest, func(t instances.Product) bool {
		return t.I != one && math.Abs(t.Coef) > nearlyConvex*block.meanDiagonal(t)
	})
}

// isSaddle reports whether the minor of order two that holds a product is not convex. That settles most blocks quickly.
func (c *convexBlock) isSaddle(t instances.Product) bool {
	hasSquares := c.diagonal[t.I] > 0 && c.diagonal[t.J] > 0
	return !hasSquares || math.Abs(t.Coef) > (2+nearlyConvex)*c.meanDiagonal(t)
}

// meanDiagonal returns the geometric mean of the diagonal's entries for the two factors of a product.
func (c *convexBlock) meanDiagonal(t instances.Product) float64 {
	return math.Sqrt(c.diagonal[t.I]) * math.Sqrt(c.diagonal[t.J])
}
