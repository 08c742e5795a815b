// Package checkpoint holds the state of a search in terms of the user's model, and its file format.
//
// The state promises that the optimum is at least Floor, and that an optimum which is below Dropped
// lies in an open node. A reader with another presolve, frame or relaxation can go on from it.
package checkpoint

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
)

// A State is a search at one moment. Values are minimised. It never changes.
type State struct {
	// Model is the fingerprint of the problem.
	Model Fingerprint
	// Plain is that of its plain form, whose variables the regions speak of.
	Plain Fingerprint
	// Frame is that of the problem in its frame, which may have further variables. It is zero if unknown.
	Frame Fingerprint
	// Tolerance is the one by which points have been judged. Its Share is positive.
	Tolerance instances.Tolerance
	// Gap and AbsGap are the tolerances within which nodes have been dropped.
	Gap, AbsGap float64
	// Points are feasible.
	Points [][]float64
	// Floor is a lower bound on the optimum.
	Floor float64
	// Dropped is the value below which an optimum has to lie in an open node.
	Dropped float64
	// Stall says why the node behind Dropped was given up, if it was.
	Stall string
	// Nodes is the number of nodes that have been searched.
	Nodes int64

	// Regions form a tree, in which a parent comes before its children. The first is the whole model.
	Regions []Region
	// Changes has those of all regions, in the order of the regions.
	Changes []node.Change
	// Ends has the two values of each variable in a link, where they are not 0 and 1.
	Ends []Ends
	// Open has the nodes that are left to search.
	Open []Node

	Hints
}

// Hints only make a resumed search faster.
type Hints struct {
	Pseudocosts []Pseudocost
	// Work is the number of ticks that the search has taken.
	Work int64
	// RestartAfter is the work at which a restart is next considered.
	RestartAfter int64
	// Choice is the [relax.Choice] of relaxation that the search has settled on.
	Choice uint8
	// Part says that others search the rest of the tree.
	Part bool
	// NoComponents says that independent parts of the model must not be solved apart.
	NoComponents bool
}

// A Region is its parent with further changes: those from the end of the region before it up to End.
type Region struct{ Parent, End int32 }

// Ends are the values that a link means: both variables Low or both High, or one of each if it is opposite.
type Ends struct {
	Variable  int32
	Low, High float64
}

// A Node is an open region.
type Node struct {
	Region, Depth int32
	Bound         float64
}

// A Pseudocost has what splits of a variable have gained: down and up as an integer, and down and up
// in space. Each has the sum of the gains, the sum of the violations, and the count.
type Pseudocost struct {
	Variable int32
	Sums     [4][3]float64
}

// ChangesOf returns the changes that a region adds.
func (s *State) ChangesOf(region int32) []node.Change {
	if region == 0 {
		return nil
	}
	return s.Changes[s.Regions[region-1].End:s.Regions[region].End]
}

// AddRegion adds a region whose changes have been appended to Changes, and returns its index.
func (s *State) AddRegion(parent int32) int32 {
	s.Regions = append(s.Regions, Region{parent, int32(len(s.Changes))})
	return int32(len(s.Regions) - 1)
}

// copyRegions adds those regions of another state that are needed, and returns the index here of each.
// The parent of a needed region has to be needed too.
func (s *State) copyRegions(from *State, needed func(region int32) bool) []int32 {
	renumbered := make([]int32, len(from.Regions))
	for k := int32(1); int(k) < len(from.Regions); k++ {
		if needed(k) {
			s.Changes = append(s.Changes, from.ChangesOf(k)...)
			renumbered[k] = s.AddRegion(renumbered[from.Regions[k].Parent])
		}
	}
	return renumbered
}

// Bound returns a value that no point of the state's part of the model lies below, unless the best one does.
func (s *State) Bound() float64 {
	bound := s.Dropped
	for _, n := range s.Open {
		bound = min(bound, n.Bound)
	}
	return max(bound, s.Floor)
}

// Restarted returns the state of the same search with no point, and with the whole model open.
func (s *State) Restarted() *State {
	return &State{
		Model:     s.Model,
		Plain:     s.Plain,
		Frame:     s.Frame,
		Tolerance: s.Tolerance,
		Gap:       s.Gap,
		AbsGap:    s.AbsGap,
		Floor:     math.Inf(-1),
		Dropped:   math.Inf(1),
		Nodes:     s.Nodes,
		Regions:   []Region{{}},
		Open:      []Node{{Bound: math.Inf(-1)}},
		Hints:     s.Hints,
	}
}

// counts returns the number of the given nodes in each region.
func (s *State) counts(open []Node) []int32 {
	counts := make([]int32, len(s.Regions))
	for _, n := range open {
		counts[n.Region]++
	}
	for k := len(counts) - 1; k > 0; k-- {
		counts[s.Regions[k].Parent] += counts[k]
	}
	return counts
}

// Hull returns the smallest region that holds all open nodes.
func (s *State) Hull() int32 {
	for k, count := range slices.Backward(s.counts(s.Open)) {
		if int(count) == len(s.Open) {
			return int32(k)
		}
	}
	return 0
}
