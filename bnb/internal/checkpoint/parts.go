package checkpoint

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/parabolic/parabolic/node"
)

// Split distributes the open nodes in turn, best first, among at most that many states.
func (s *State) Split(parts int) []*State {
	open := slices.SortedStableFunc(slices.Values(s.Open), func(a, b Node) int { return cmp.Compare(a.Bound, b.Bound) })
	shares := make([][]Node, min(parts, len(open)))
	for k, n := range open {
		shares[k%len(shares)] = append(shares[k%len(shares)], n)
	}
	states := make([]*State, len(shares))
	for k, share := range shares {
		states[k] = s.partWith(share)
	}
	return states
}

// partWith returns the part of s that has the given nodes, which it takes over.
func (s *State) partWith(open []Node) *State {
	part := *s
	part.Part = true
	part.Nodes = 0
	part.Open = open
	part.Regions = []Region{{}}
	part.Changes = nil
	counts := s.counts(open)
	renumbered := part.copyRegions(s, func(region int32) bool { return counts[region] > 0 })
	for k := range open {
		open[k].Region = renumbered[open[k].Region]
	}
	return &part
}

// Join returns a state with the nodes and points of all the given ones, and the hints of the first.
func Join(first *State, others ...*State) (*State, error) {
	all := &State{
		Model:     first.Model,
		Plain:     first.Plain,
		Frame:     first.Frame,
		Tolerance: first.Tolerance,
		Floor:     first.Floor,
		Dropped:   math.Inf(1),
		Regions:   []Region{{}},
		Hints:     first.Hints,
	}
	ends := map[int32]Ends{}
	for _, s := range append([]*State{first}, others...) {
		if s.Model != all.Model || s.Plain != all.Plain || s.Tolerance != all.Tolerance || !s.noteEnds(ends) {
			return nil, errors.New("the checkpoints are not parts of one search")
		}
		if s.Frame != all.Frame {
			all.Frame = Fingerprint{}
		}
		all.add(s)
	}
	for _, j := range slices.Sorted(maps.Keys(ends)) {
		if e := ends[j]; e.Low != 0 || e.High != 1 {
			all.Ends = append(all.Ends, e)
		}
	}
	return all, nil
}

// noteEnds adds what the state's links mean to ends, and reports whether that agrees with what was there.
func (s *State) noteEnds(ends map[int32]Ends) bool {
	own := map[int32]Ends{}
	for _, c := range s.Changes {
		if c.Kind == node.LinkEqual || c.Kind == node.LinkOpposite {
			own[c.Variable] = Ends{Variable: c.Variable, High: 1}
			own[int32(c.Value)] = Ends{Variable: int32(c.Value), High: 1}
		}
	}
	for _, e := range s.Ends {
		own[e.Variable] = e
	}
	for j, e := range own {
		if earlier, found := ends[j]; found && earlier != e {
			return false
		}
		ends[j] = e
	}
	return true
}

// add merges a part of the same search into s.
func (s *State) add(part *State) {
	if dropped := max(part.Dropped, part.Floor); dropped < s.Dropped {
		s.Dropped = dropped
		s.Stall = part.Stall
	}
	s.Floor = min(s.Floor, part.Floor)
	s.Gap = max(s.Gap, part.Gap)
	s.AbsGap = max(s.AbsGap, part.AbsGap)
	s.Nodes += part.Nodes
	s.NoComponents = s.NoComponents || part.NoComponents
	s.Points = append(s.Points, part.Points...)
	renumbered := s.copyRegions(part, func(int32) bool { return true })
	for _, n := range part.Open {
		s.Open = append(s.Open, Node{Region: renumbered[n.Region], Depth: n.Depth, Bound: max(n.Bound, part.Floor)})
	}
}
