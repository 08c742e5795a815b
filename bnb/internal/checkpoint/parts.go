package checkpoint

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/parabolic/parabolic/node"
)

// Split deals the open nodes, best first, to at most that many states.
func (s *State) Split(parts int) []*State {
	open := slices.SortedStableFunc(slices.Values(s.Open), func(a, b Node) int { return cmp.Compare(a.Bound, b.Bound) })
	hands := make([][]Node, min(parts, len(open)))
	for k, n := range open {
		hands[k%len(hands)] = append(hands[k%len(hands)], n)
	}
	states := make([]*State, len(hands))
	for k, hand := range hands {
		states[k] = s.with(hand)
	}
	return states
}

// with returns the part of s that has the given nodes, which it takes over.
func (s *State) with(open []Node) *State {
	part := *s
	part.Part, part.Nodes, part.Open, part.Regions, part.Changes = true, 0, open, []Region{{}}, nil
	renumbered := s.counts(open)
	renumbered[0] = 0
	for k := int32(1); int(k) < len(s.Regions); k++ {
		if renumbered[k] > 0 {
			part.Changes = append(part.Changes, s.ChangesOf(k)...)
			renumbered[k] = part.AddRegion(renumbered[s.Regions[k].Parent])
		}
	}
	for k := range open {
		open[k].Region = renumbered[open[k].Region]
	}
	return &part
}

// Join returns a state with the nodes and points of all the given ones, and the hints of the first.
func Join(first *State, others ...*State) (*State, error) {
	all := &State{
		Model: first.Model, Plain: first.Plain, Frame: first.Frame, Tolerance: first.Tolerance,
		Floor: first.Floor, Dropped: math.Inf(1), Regions: []Region{{}}, Hints: first.Hints,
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
			own[c.Variable], own[int32(c.Value)] = Ends{c.Variable, 0, 1}, Ends{int32(c.Value), 0, 1}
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

func (s *State) add(part *State) {
	if dropped := max(part.Dropped, part.Floor); dropped < s.Dropped {
		s.Dropped, s.Stall = dropped, part.Stall
	}
	s.Floor, s.Gap, s.AbsGap = min(s.Floor, part.Floor), max(s.Gap, part.Gap), max(s.AbsGap, part.AbsGap)
	s.Nodes, s.Together, s.Points = s.Nodes+part.Nodes, s.Together || part.Together, append(s.Points, part.Points...)
	renumbered := make([]int32, len(part.Regions))
	for k := int32(1); int(k) < len(part.Regions); k++ {
		s.Changes = append(s.Changes, part.ChangesOf(k)...)
		renumbered[k] = s.AddRegion(renumbered[part.Regions[k].Parent])
	}
	for _, n := range part.Open {
		s.Open = append(s.Open, Node{renumbered[n.Region], n.Depth, max(n.Bound, part.Floor)})
	}
}
