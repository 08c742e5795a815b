package bnb

// A userView shows a user's rule the current node in the user's own units and indices, where the search
// has those of its frame.
type userView struct{ *view }

func (v userView) Value(j int) float64 {
	j = v.w.frameIndex(j)
	return v.w.userValue(j, v.view.Value(j))
}

func (v userView) Domain(j int) (lower, upper float64) {
	j = v.w.frameIndex(j)
	lower, upper = v.view.Domain(j)
	return v.w.userValue(j, lower), v.w.userValue(j, upper)
}

func (v userView) Candidates() []Candidate {
	candidates := v.view.Candidates()
	for k, c := range candidates {
		candidates[k] = v.w.userCandidate(c)
	}
	return candidates
}

func (v userView) Probe(s Split) (down, up float64) { return v.view.Probe(v.w.frameSplit(s)) }

func (v userView) Default() Split {
	s := v.view.Default()
	if s.Product {
		s.With = v.w.userIndex(s.With)
	} else {
		s.At = v.w.userValue(s.Var, s.At)
	}
	s.Var = v.w.userIndex(s.Var)
	return s
}

// userValue returns what a value of variable j is in the user's units. With a user's rule, presolve leaves
// all variables as the frame has them.
func (s *setting) userValue(j int, value float64) float64 {
	origin, scale := s.frame.Image(s.reduction.Kept[j])
	return origin + scale*value
}

func (s *setting) userCandidate(c Candidate) Candidate {
	c.Lower, c.Upper = s.userValue(c.Var, c.Lower), s.userValue(c.Var, c.Upper)
	if c.Product {
		c.With = s.userIndex(c.With)
	} else {
		c.Value = s.userValue(c.Var, c.Value)
	}
	c.Var = s.userIndex(c.Var)
	return c
}

// frameSplit translates a user's split. One that lies in the variable's domain stays there, whatever the rounding.
func (w *worker) frameSplit(s Split) Split {
	s.Var = w.frameIndex(s.Var)
	if s.Product {
		s.With = w.frameIndex(s.With)
	}
	if s.Product || s.Var < 0 || s.Var >= len(w.problem.Variables) {
		return s
	}
	inside := s.At >= w.userValue(s.Var, w.domain.Lower[s.Var]) && s.At <= w.userValue(s.Var, w.domain.Upper[s.Var])
	origin, scale := w.frame.Image(s.Var)
	s.At = (s.At - origin) / scale
	if inside {
		s.At = w.domain.Clamp(s.Var, s.At)
	}
	return s
}

// frameIndex returns the frame's index of a variable. A user's rule finds those of the plain form right
// after the problem's own, where the frame has the helpers of the problem as written.
func (s *setting) frameIndex(j int) int {
	return rotated(j, len(s.original.Variables), s.frame.PlainVariables(), s.writtenHelpers())
}

// userIndex undoes frameIndex.
func (s *setting) userIndex(j int) int {
	return rotated(j, len(s.original.Variables), s.frame.PlainVariables(), -s.writtenHelpers())
}

func (s *setting) writtenHelpers() int { return len(s.written().Variables) - len(s.original.Variables) }

// rotated moves an index in [from, to) round within that range, and leaves any other as it is.
func rotated(j, from, to, by int) int {
	if j < from || j >= to {
		return j
	}
	length := to - from
	return from + (j-from+by+length)%length
}
