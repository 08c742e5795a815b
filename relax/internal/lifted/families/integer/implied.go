package integer

import (
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

const (
	// probingWork limits the ticks of the search for implied bounds.
	probingWork = 3e7
	// leastImplication is the share of an interval that a binary's value must remove.
	leastImplication = 0.05
)

// A variableBound is slope·x[binary] + constant. If binary is [lifting.None], it is a plain bound.
type variableBound struct {
	binary   int32
	slope    float64
	constant float64
}

func plainBound(value float64) variableBound {
	return variableBound{binary: lifting.None, constant: value}
}

// impliedBound returns the bound that is implied if a binary has a value, and otherwise if it has the other.
func impliedBound(binary int, value, implied, otherwise float64) variableBound {
	slope := (otherwise - implied) * (1 - 2*value)
	return variableBound{int32(binary), slope, implied - slope*value}
}

func (v variableBound) at(x []float64) float64 {
	if v.binary == lifting.None {
		return v.constant
	}
	return v.slope*x[v.binary] + v.constant
}

// probeBinaries propagates both values of each binary, and keeps the bounds that they imply.
func (s *separator) probeBinaries() {
	d := s.root.Domain
	work := func() int64 { return s.host.Work + s.root.Propagator.Work() }
	limit := work() + probingWork
	child := d.Clone()
	for j, v := range s.family.variables {
		for _, value := range [2]float64{0, 1} {
			if !v.IsBinary() || d.Fixed(j) || work() >= limit {
				break
			}
			child.Set(d)
			child.Lower[j], child.Upper[j] = value, value
			s.host.Work += int64(4 * len(d.Lower))
			if s.root.Propagator.PropagateFrom(child, s.root.Cutoff, j) {
				s.keepImplications(j, value, child)
			}
		}
	}
}

// keepImplications keeps the bounds in which a child, where a binary has a value, is much narrower than the root.
func (s *separator) keepImplications(binary int, value float64, child *node.Domain) {
	d := s.root.Domain
	for k := range d.Lower {
		least := leastImplication * (d.Upper[k] - d.Lower[k])
		if k == binary || least >= maxSpread {
			continue
		}
		if child.Lower[k] > d.Lower[k]+least {
			s.lowers[k] = append(s.lowers[k], impliedBound(binary, value, child.Lower[k], d.Lower[k]))
		}
		if child.Upper[k] < d.Upper[k]-least {
			s.uppers[k] = append(s.uppers[k], impliedBound(binary, value, child.Upper[k], d.Upper[k]))
		}
	}
}

// tightestBound returns the lower or upper bound of a column that is tightest at x.
func (s *separator) tightestBound(j int32, upper bool) variableBound {
	implied, sign := s.lowers[j], 1.0
	if upper {
		implied, sign = s.uppers[j], -1
	}
	best := plainBound(s.host.Box.End(j, upper))
	for _, v := range implied {
		if sign*v.at(s.x) > sign*best.at(s.x)+cut.LeastViolation {
			best = v
		}
	}
	s.host.Work += int64(5 + 4*len(implied))
	return best
}

// findImpliedBoundCuts finds the implied bounds that x violates.
func (s *separator) findImpliedBoundCuts() {
	for j := range int32(len(s.family.variables)) {
		for _, sign := range [2]float64{1, -1} {
			if v := s.tightestBound(j, sign > 0); v.binary != lifting.None && sign*(s.x[j]-v.at(s.x)) > leastEfficacy {
				s.sum.reset()
				s.sum.add(j, sign)
				s.sum.add(v.binary, -sign*v.slope)
				s.keepSum(sign*v.constant, 0)
			}
		}
	}
}
