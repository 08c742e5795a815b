package ldl

import (
	"math"
	"slices"
)

// The cost model behind FactorTicks and SolveTicks.
const (
	operationsPerTick    = 20  // multiply-adds inside supernodes
	factorTicksPerEntry  = 9   // clearing, scattering and scaling an entry of L
	factorTicksPerColumn = 20  // list handling
	solveTicksPerEntry   = 0.6 // using an entry of L forwards and backwards
	solveTicksPerColumn  = 12  // permuting, dividing and starting a column's loops
)

// A Symbolic is the analysis of a pattern. It is read-only, so factorisations may share it.
// Its size is that of the pattern, however much fill there is.
type Symbolic struct {
	start, rows []int   // the pattern, as given to Analyze
	order       []int32 // the original index of each permuted column
	position    []int32 // the inverse of order
	parent      []int32 // the elimination tree, in postorder
	counts      []int32 // the entries in each column of L, the diagonal included

	nonzeros   float64 // the entries of L
	operations float64 // the multiply-adds of one factorisation
}

// Analyze orders the symmetric matrix whose upper triangle has, in column j, the row indices
// rows[start[j]:start[j+1]]. Indices may come in any order, repeated entries are added up, and
// diagonal entries may be missing. The result keeps both slices, which must not change.
func Analyze(start, rows []int) *Symbolic {
	s := &Symbolic{start: start, rows: rows}
	s.setOrder(minimumDegree(adjacency(start, rows)))
	graph := adjacency(start, rows)
	s.postorder(s.eliminationTree(graph))
	s.countColumns(graph)
	for _, count := range s.counts {
		c := float64(count)
		s.nonzeros += c
		s.operations += c * (c - 1) / 2
	}
	return s
}

// Nonzeros returns the number of entries of L, the diagonal included.
func (s *Symbolic) Nonzeros() int64 { return int64(s.nonzeros) }

// FactorTicks returns the work of one [Factorization.Factor]. A tick is about a nanosecond.
func (s *Symbolic) FactorTicks() int64 {
	return saturated(s.operations/operationsPerTick + factorTicksPerEntry*s.nonzeros +
		factorTicksPerColumn*float64(len(s.order)))
}

// SolveTicks returns the work of one [Factorization.Solve].
func (s *Symbolic) SolveTicks() int64 {
	return saturated(solveTicksPerEntry*s.nonzeros + solveTicksPerColumn*float64(len(s.order)))
}

// saturated converts a count, leaving callers room to multiply it by a number of iterations.
func saturated(count float64) int64 { return int64(min(count, math.MaxInt64>>12)) }

// adjacency lists each vertex's neighbours, once each.
func adjacency(start, rows []int) [][]int32 {
	n := max(len(start)-1, 0)
	degree := make([]int, n)
	for j := range n {
		for _, i := range rows[start[j]:start[j+1]] {
			degree[i]++
			degree[j]++
		}
	}
	graph := make([][]int32, n)
	spare := make([]int32, 2*len(rows))
	for j, d := range degree {
		graph[j] = spare[:0:d]
		spare = spare[d:]
	}
	seenIn := slices.Repeat([]int32{none}, n)
	for j := range int32(n) {
		seenIn[j] = j
		for _, i := range rows[start[j]:start[j+1]] {
			if seenIn[i] != j {
				seenIn[i] = j
				graph[i] = append(graph[i], j)
				graph[j] = append(graph[j], int32(i))
			}
		}
	}
	return graph
}

func (s *Symbolic) setOrder(order []int32) {
	s.order = order
	s.position = make([]int32, len(order))
	for k, j := range order {
		s.position[j] = int32(k)
	}
}

// eliminationTree returns, for each column of L, the first row below the diagonal that holds an entry.
func (s *Symbolic) eliminationTree(graph [][]int32) []int32 {
	parent := slices.Repeat([]int32{none}, len(graph))
	shortcut := slices.Clone(parent) // the highest ancestor known so far
	for k := range int32(len(graph)) {
		for _, neighbour := range graph[s.order[k]] {
			for i := s.position[neighbour]; i != none && i < k; {
				next := shortcut[i]
				shortcut[i] = k
				if next == none {
					parent[i] = k
				}
				i = next
			}
		}
	}
	return parent
}

// postorder renumbers the columns so that every subtree is an interval. This leaves the fill as it
// is, and makes the columns of a supernode consecutive.
func (s *Symbolic) postorder(parent []int32) {
	n := len(parent)
	size := slices.Repeat([]int32{1}, n)
	for j, p := range parent {
		if p != none {
			size[p] += size[j]
		}
	}
	// Places are dealt out from the end, to each subtree from the end of its parent's interval.
	place := make([]int32, n)
	free := make([]int32, n) // where the unused part of each column's interval ends
	freeForRoots := int32(n)
	order := make([]int32, n)
	s.parent = slices.Repeat([]int32{none}, n)
	for j := n - 1; j >= 0; j-- {
		end := &freeForRoots
		if p := parent[j]; p != none {
			end = &free[p]
			s.parent[*end-1] = place[p]
		}
		place[j] = *end - 1
		free[j] = place[j]
		*end -= size[j]
		order[place[j]] = s.order[j]
	}
	s.setOrder(order)
}

// countColumns finds the column counts in nearly linear time, after Gilbert, Ng and Peyton.
// Row i of L is a subtree with root i. Put +1 on each entry of row i of A, −1 on the common
// ancestor of consecutive ones and −1 on i's parent: the sum over the descendants of j is then 1 if
// j is in that subtree, and 0 if not.
func (s *Symbolic) countColumns(graph [][]int32) {
	n := len(graph)
	s.counts = make([]int32, n)
	last := slices.Repeat([]int32{none}, n) // by row: the column of its latest entry
	merged := slices.Clone(last)            // a union-find forest of the finished subtrees
	visit := func(i, j int32) {
		s.counts[j]++
		if last[i] != none {
			s.counts[representative(merged, last[i])]--
		}
		last[i] = j
	}
	for j := range int32(n) {
		visit(j, j)
		for _, neighbour := range graph[s.order[j]] {
			if i := s.position[neighbour]; i > j {
				visit(i, j)
			}
		}
		if p := s.parent[j]; p != none {
			merged[j] = p
			s.counts[p] += s.counts[j] - 1
		}
	}
}

// representative follows merged from j to its end, and shortens the path.
func representative(merged []int32, j int32) int32 {
	root := j
	for merged[root] != none {
		root = merged[root]
	}
	for j != root {
		next := merged[j]
		merged[j] = root
		j = next
	}
	return root
}
