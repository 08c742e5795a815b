package ldl

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
)

const (
	// defaultTinyPivot is about the roundoff in a pivot of a matrix whose entries are scaled to about 1.
	defaultTinyPivot = 1e-13
	// defaultReplacement is large enough to divide by, and small enough for refinement to undo.
	defaultReplacement = 1e-7

	// checkInterval is the number of multiply-adds between looks at the context: a few milliseconds.
	checkInterval = 1 << 22

	// Below this many multiply-adds a call to a vector kernel costs more than it saves.
	minKernelOperations = 128
)

// A Factorization holds L and D. It belongs to one goroutine.
type Factorization struct {
	// TinyPivot is the largest bad pivot, in size or, where signs are given, in its given direction.
	// New sets it to a default.
	TinyPivot float64
	// Replacement is the size of the pivot that takes the place of a bad one. New sets it to a default.
	Replacement float64

	symbolic   *Symbolic
	supernodes []supernode
	owner      []int32   // the supernode of each column
	entries    []float64 // all panels
	places     []int     // where in entries each given value goes
	pivots     []float64 // the diagonal of D

	// Scratch:
	relative []int32   // the place of each row in the supernode being factorised
	weights  []float64 // a few rows of L·D
	update   []float64 // one supernode's update of another, or its rows of a right-hand side
	permuted []float64 // the right-hand side in the order of elimination
}

// An Inertia counts pivots by their sign.
type Inertia struct {
	Positive, Negative int
	// Replaced counts the bad pivots, which are in neither of the other counts.
	Replaced int
}

// New allocates a factorisation for the analysed pattern: about 8 bytes for each of s.Nonzeros().
func New(s *Symbolic) *Factorization {
	n := len(s.order)
	height := 0
	for _, count := range s.counts {
		height = max(height, int(count))
	}
	width := min(maxWidth, height)
	f := &Factorization{
		TinyPivot:   defaultTinyPivot,
		Replacement: defaultReplacement,
		symbolic:    s,
		owner:       make([]int32, n),
		pivots:      make([]float64, n),
		relative:    make([]int32, n),
		weights:     make([]float64, width*width),
		update:      make([]float64, width*height),
		permuted:    make([]float64, n),
	}
	f.partition()
	f.findRows()
	f.locateEntries()
	return f
}

// Factor factorises the matrix with the given values, one for each entry of the pattern.
// If signs is not nil, the pivot of column j is forced to have the sign of signs[j], +1 or −1.
// If it is nil, pivots keep their signs, and the result is the inertia of the matrix unless a
// pivot was replaced. The only error is that of ctx, after which Solve must not be used.
func (f *Factorization) Factor(ctx context.Context, values []float64, signs []int8) (Inertia, error) {
	clear(f.entries)
	for p, place := range f.places {
		f.entries[place] += values[p]
	}
	for k := range f.supernodes {
		f.supernodes[k].waiting = none
	}
	var inertia Inertia
	unchecked := 0
	for k := range f.supernodes {
		node := &f.supernodes[k]
		unchecked += f.applyUpdates(node)
		f.factorPanel(node, signs, &inertia)
		node.done = node.width
		f.enqueue(int32(k))
		if unchecked > checkInterval {
			if err := ctx.Err(); err != nil {
				return inertia, err
			}
			unchecked = 0
		}
	}
	return inertia, nil
}

// enqueue puts supernode k on the list of the next supernode that it updates.
func (f *Factorization) enqueue(k int32) {
	if node := &f.supernodes[k]; node.done < len(node.rows) {
		target := &f.supernodes[f.owner[node.rows[node.done]]]
		node.next = target.waiting
		target.waiting = k
	}
}

// applyUpdates subtracts from target the terms L·D·Lᵀ of all earlier supernodes, and returns the
// number of multiply-adds.
func (f *Factorization) applyUpdates(target *supernode) (operations int) {
	if target.waiting == none {
		return 0
	}
	for place, row := range target.rows {
		f.relative[row] = int32(place)
	}
	end := int32(target.first + target.width)
	for k := target.waiting; k != none; {
		source := &f.supernodes[k]
		rows := source.rows[source.done:]
		columns := 1
		for columns < len(rows) && rows[columns] < end {
			columns++
		}
		count := columns * len(rows) * source.width
		if source.width == 1 || count < minKernelOperations {
			f.updateByColumns(target, source, columns)
		} else {
			f.updateByPanel(target, source, columns)
		}
		operations += count
		source.done += columns
		next := source.next
		f.enqueue(k)
		k = next
	}
	return operations
}

// updateByColumns applies source's update to that many columns of target, one column of source at a time.
func (f *Factorization) updateByColumns(target, source *supernode, columns int) {
	rows := source.rows[source.done:]
	for k := range source.width {
		values := source.column(k)[source.done:]
		pivot := f.pivots[source.first+k]
		for c := range columns {
			f.scatter(target, rows[c:], values[c:], values[c]*pivot)
		}
	}
}

// updateByPanel forms the update as one matrix product. Where its rows are consecutive in target,
// as in a dense block, the product goes straight there, and spills into the unused upper triangle.
func (f *Factorization) updateByPanel(target, source *supernode, columns int) {
	rows := source.rows[source.done:]
	below := source.transposed().View(0, source.done, source.width, len(rows))
	weights := kernel.Matrix{Rows: source.width, Cols: columns, Stride: columns, Data: f.weights}
	kernel.ScaleRows(f.pivots[source.first:][:source.width], below.View(0, 0, source.width, columns), weights)
	top := int(f.relative[rows[0]])
	bottom := int(f.relative[rows[len(rows)-1]])
	if bottom-top+1 == len(rows) {
		kernel.MulTransA(-1, weights, below, 1, target.transposed().View(top, top, columns, len(rows)))
		return
	}
	update := kernel.Matrix{Rows: columns, Cols: len(rows), Stride: len(rows), Data: f.update}
	kernel.MulTransA(1, weights, below, 0, update)
	for c := range columns {
		f.scatter(target, rows[c:], update.Row(c)[c:], 1)
	}
}

// scatter subtracts scale·values from the given rows of column rows[0], which lies in target.
func (f *Factorization) scatter(target *supernode, rows []int32, values []float64, scale float64) {
	column := target.column(int(rows[0]) - target.first)
	relative := f.relative
	values = values[:len(rows)]
	for p, row := range rows {
		column[relative[row]] -= scale * values[p]
	}
}

// factorPanel finishes the columns of a supernode that has had all its updates.
func (f *Factorization) factorPanel(node *supernode, signs []int8, inertia *Inertia) {
	for c := range node.width {
		column := node.column(c)[c:]
		if c > 0 {
			f.updateWithinPanel(node, c)
		}
		pivot := f.acceptPivot(node.first+c, column[0], signs, inertia)
		f.pivots[node.first+c] = pivot
		inverse := 1 / pivot
		for i := range column {
			column[i] *= inverse
		}
	}
}

// updateWithinPanel subtracts from column c the terms of the panel's earlier columns.
func (f *Factorization) updateWithinPanel(node *supernode, c int) {
	column := node.column(c)[c:]
	weights := f.weights[:c]
	for k := range weights {
		weights[k] = node.panel[k*len(node.rows)+c] * f.pivots[node.first+k]
	}
	if c*len(column) >= minKernelOperations {
		kernel.MulTransVec(-1, node.transposed().View(0, c, c, len(column)), weights, 1, column)
		return
	}
	for k, weight := range weights {
		for i, value := range node.column(k)[c:] {
			column[i] -= weight * value
		}
	}
}

// acceptPivot counts the pivot of column j in the inertia, and returns it or its replacement.
func (f *Factorization) acceptPivot(j int, pivot float64, signs []int8, inertia *Inertia) float64 {
	sign := math.Copysign(1, pivot)
	if signs != nil {
		sign = float64(signs[f.symbolic.order[j]])
	}
	switch size := sign * pivot; {
	case size > f.TinyPivot && sign > 0:
		inertia.Positive++
	case size > f.TinyPivot:
		inertia.Negative++
	default:
		inertia.Replaced++
		return sign * f.Replacement
	}
	return pivot
}
