package simplex

import (
	"github.com/parabolic/parabolic/internal/lu"
	"github.com/parabolic/parabolic/internal/storage"
)

// Each method keeps up the weights that it prices with, and ignores the other's. A weight that is
// not known is taken to be 1. The true one comes free with a choice, which is made again if it was
// far off, so no weight is ever computed that pricing does not care about.
const (
	// minWeight keeps a weight positive when its update cancels.
	minWeight = 1e-4
	// minPrimalWeight does so for a primal edge, which is no shorter than one over the length of a
	// scaled row.
	minPrimalWeight = 0.1
	// weightError is the factor by which a weight is far off.
	weightError = 4
)

// correctWeight sets the weight of k, and reports whether the old one was far too small.
func (s *Solver) correctWeight(k int32, weight float64) bool {
	assumed := s.weight[k]
	s.weight[k] = max(weight, minWeight)
	return weight > weightError*assumed
}

// dualEdgeWeight returns the squared length of the dual edge of k in the space of the rows'
// multipliers, and leaves that part of the pivot row in s.overlap.
func (s *Solver) dualEdgeWeight(k int32) float64 {
	weight := 0.0
	part := s.overlap[:0]
	if int(k) >= s.n {
		weight = 1
	}
	for _, e := range s.pivotRow {
		if int(s.active[e.Index]) >= s.n {
			weight += e.Value * e.Value
			part = append(part, e)
		}
	}
	s.overlap = part
	s.work += int64(entryTicks * len(s.pivotRow))
	return weight
}

// updateDualWeights applies the recurrence of Forrest and Goldfarb. The edge ρᵢ of a basic constraint
// becomes ρᵢ − r·ρₖ, where r is its entry of s.step over the pivot, and ρᵢ·ρₖ = aᵢ·s.overlap.
func (s *Solver) updateDualWeights(k, q int32, pivot float64) {
	weight := s.weight[k]
	inverse := 1 / pivot
	visited := 0
	overlap := s.byColumn
	lu.Scatter(s.overlap, overlap)
	for _, e := range s.step {
		var product float64
		least := minWeight
		if i := int(e.Index) - s.n; i >= 0 {
			row := s.matrix.row(i)
			product = lu.Dot(row, overlap)
			least = 1 // a row's edge includes its own multiplier
			visited += len(row)
		} else {
			product = overlap[e.Index]
		}
		r := e.Value * inverse
		s.weight[e.Index] = max(s.weight[e.Index]+r*(r*weight-2*product), least)
	}
	lu.Unscatter(s.overlap, overlap)
	s.weight[k] = 1
	s.weight[q] = max(weight*inverse*inverse, minWeight)
	s.work += int64(visited + 2*constraintTicks*len(s.step) + entryTicks*len(s.overlap))
}

func squaredLength(vector []entry) float64 {
	sum := 0.0
	for _, e := range vector {
		sum += e.Value * e.Value
	}
	return sum
}

// updatePrimalWeights applies the same recurrence to the edges dx of the active constraints, with r
// taken from the pivot row. Their inner products with the edge of q are in s.overlap, by slot.
func (s *Solver) updatePrimalWeights(k, q int32, pivot float64) {
	s.bySlot = storage.AtLeast(s.bySlot, len(s.active))
	weight := s.weight[q]
	inverse := 1 / pivot
	overlap := s.bySlot
	lu.Scatter(s.overlap, overlap)
	for _, e := range s.pivotRow {
		p := s.active[e.Index]
		r := e.Value * inverse
		s.weight[p] = max(s.weight[p]+r*(r*weight-2*overlap[e.Index]), minPrimalWeight)
	}
	lu.Unscatter(s.overlap, overlap)
	s.weight[k] = max(weight*inverse*inverse, minPrimalWeight)
	s.weight[q] = 1
	s.work += int64(constraintTicks*len(s.pivotRow) + entryTicks*len(s.overlap))
}
