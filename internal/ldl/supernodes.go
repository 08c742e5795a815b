package ldl

import (
	"slices"

	"github.com/parabolic/parabolic/internal/kernel"
)

// maxWidth caps a supernode, so that most of a dense block's work is in products between panels
// and little is inside them.
const maxWidth = 32

// A supernode is a run of columns of L that share their pattern below the diagonal block.
type supernode struct {
	first int       // its first column
	width int       // its number of columns
	rows  []int32   // ascending, starting with the supernode's own columns
	panel []float64 // column after column, each len(rows) long

	// While factorising:
	done    int   // rows[done] is the next column that this supernode updates
	waiting int32 // the first in the list of supernodes that update this one
	next    int32 // the next in the list that this supernode is on
}

// column returns column k of the panel.
func (s *supernode) column(k int) []float64 {
	return s.panel[k*len(s.rows) : (k+1)*len(s.rows)]
}

// transposed returns the panel as a matrix with one row for each of its columns.
func (s *supernode) transposed() kernel.Matrix {
	return kernel.Matrix{Rows: s.width, Cols: len(s.rows), Stride: len(s.rows), Data: s.panel}
}

// partition groups the columns into supernodes and gives each its memory.
func (f *Factorization) partition() {
	s := f.symbolic
	rows := 0
	entries := 0
	for j, count := range s.counts {
		last := len(f.supernodes) - 1
		samePattern := j > 0 && int(s.parent[j-1]) == j && s.counts[j-1] == count+1
		if samePattern && f.supernodes[last].width < maxWidth {
			f.supernodes[last].width++
		} else {
			f.supernodes = append(f.supernodes, supernode{first: j, width: 1})
			last++
			rows += int(count)
		}
		f.owner[j] = int32(last)
		entries += int(s.counts[f.supernodes[last].first])
	}
	f.entries = make([]float64, entries)
	spareRows := make([]int32, rows)
	spareEntries := f.entries
	for k := range f.supernodes {
		node := &f.supernodes[k]
		height := int(s.counts[node.first])
		node.rows = spareRows[:0:height]
		spareRows = spareRows[height:]
		node.panel = spareEntries[:height*node.width]
		spareEntries = spareEntries[height*node.width:]
	}
}

// findRows fills in the supernodes' rows: row i reaches every supernode on the tree paths from the
// entries of row i of A up to i.
func (f *Factorization) findRows() {
	s := f.symbolic
	for i, neighbours := range s.permutedRows() {
		row := int32(i)
		own := &f.supernodes[f.owner[i]]
		own.rows = append(own.rows, row)
		for _, j := range neighbours {
			for {
				node := &f.supernodes[f.owner[j]]
				if node.rows[len(node.rows)-1] == row {
					break
				}
				node.rows = append(node.rows, row)
				j = s.parent[node.first+node.width-1]
			}
		}
	}
}

// permutedRows lists the columns left of the diagonal in each row of the permuted matrix.
func (s *Symbolic) permutedRows() [][]int32 {
	lists := make([][]int32, len(s.order))
	for original, neighbours := range adjacency(s.start, s.rows) {
		i := s.position[original]
		lists[i] = neighbours[:0]
		for _, neighbour := range neighbours {
			if j := s.position[neighbour]; j < i {
				lists[i] = append(lists[i], j)
			}
		}
	}
	return lists
}

// locateEntries finds the place in the panels of each entry of the pattern.
func (f *Factorization) locateEntries() {
	s := f.symbolic
	offset := make([]int, len(f.supernodes)+1)
	for k, node := range f.supernodes {
		offset[k+1] = offset[k] + len(node.panel)
	}
	f.places = make([]int, len(s.rows))
	for j, b := range s.position {
		for p := s.start[j]; p < s.start[j+1]; p++ {
			a := s.position[s.rows[p]]
			row, column := max(a, b), min(a, b)
			node := &f.supernodes[f.owner[column]]
			at := int(row) - node.first // right if the rows up to it are consecutive, as in a dense block
			if at >= len(node.rows) || node.rows[at] != row {
				at, _ = slices.BinarySearch(node.rows, row)
			}
			f.places[p] = offset[f.owner[column]] + (int(column)-node.first)*len(node.rows) + at
		}
	}
}
