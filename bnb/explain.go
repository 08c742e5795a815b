package bnb

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/parabolic/parabolic/instances"
)

// A Conflict is a part of a problem that has no feasible point on its own. Variables keep their
// integrality and definitions in it, and binaries their bounds of 0 and 1.
type Conflict struct {
	Members []Member
	// Minimal says that without any one member there is a feasible point. It is false if a proof of
	// that took too long.
	Minimal bool
}

// A Member is one requirement of a problem.
type Member struct {
	// Kind is "row", "set", "lower bound" or "upper bound".
	Kind string
	// Index is its place in the problem's Rows, Sets or Variables.
	Index int
}

// The kinds of member.
const rowMember, setMember, lowerMember, upperMember = "row", "set", "lower bound", "upper bound"

// A trial may take leastTrialWork, or trialFactor times the proof for the whole problem.
const leastTrialWork, trialFactor = 1e8, 4

// Explain finds a small conflict in an infeasible problem. It leaves out one block of requirements
// after another, for good if the rest is still proved infeasible, and halves the blocks down to single ones.
//
// If ctx ends it returns the conflict so far. The error is for a problem that it does not prove infeasible.
func Explain(ctx context.Context, problem *instances.Problem) (Conflict, error) {
	if err := problem.Validate(); err != nil {
		return Conflict{}, err
	}
	problem = problem.AsWritten()
	members := membersOf(problem)
	status, work := tryMembers(ctx, problem, members, math.MaxInt64)
	if status != Infeasible {
		return Conflict{}, errors.Join(errors.New("the problem is not proved infeasible"), ctx.Err())
	}
	conflict := Conflict{Members: members}
	for block := len(members); !conflict.Minimal && block > 0 && ctx.Err() == nil; block /= 2 {
		conflict.Minimal = block == 1
		for start := 0; start < len(conflict.Members); {
			rest := slices.Delete(slices.Clone(conflict.Members), start, min(start+block, len(conflict.Members)))
			switch status, _ := tryMembers(ctx, problem, rest, max(leastTrialWork, trialFactor*work)); status {
			case Infeasible:
				conflict.Members = rest
			case Optimal:
				start += block
			default:
				start, conflict.Minimal = start+block, false
			}
		}
	}
	return conflict, nil
}

// membersOf lists rows first, so that they go first: bounds keep the trials easy.
func membersOf(p *instances.Problem) (members []Member) {
	for i := range p.Rows {
		members = append(members, Member{rowMember, i})
	}
	for k := range p.Sets {
		members = append(members, Member{setMember, k})
	}
	for j, v := range p.Variables {
		lower, upper := looseBounds(v)
		if v.Lower > lower {
			members = append(members, Member{lowerMember, j})
		}
		if v.Upper < upper {
			members = append(members, Member{upperMember, j})
		}
	}
	return members
}

func looseBounds(v instances.Variable) (lower, upper float64) {
	if v.IsBinary() {
		return 0, 1
	}
	return math.Inf(-1), math.Inf(1)
}

// tryMembers searches for any point that meets the members. It returns the work that this took.
func tryMembers(ctx context.Context, p *instances.Problem, members []Member, workLimit int64) (Status, int64) {
	if ended(ctx) {
		return Interrupted, 0
	}
	part := &instances.Problem{Variables: slices.Clone(p.Variables)}
	for j, v := range p.Variables {
		part.Variables[j].Lower, part.Variables[j].Upper = looseBounds(v)
	}
	for _, m := range members {
		switch m.Kind {
		case rowMember:
			part.Rows = append(part.Rows, p.Rows[m.Index])
		case setMember:
			part.Sets = append(part.Sets, p.Sets[m.Index])
		case lowerMember:
			part.Variables[m.Index].Lower = p.Variables[m.Index].Lower
		default:
			part.Variables[m.Index].Upper = p.Variables[m.Index].Upper
		}
	}
	options, _ := Options{Threads: 1}.withDefaults() // these are valid
	s := newSearch(userModel(part, options.tolerance()), options, time.Now())
	s.workLimit = workLimit
	result := s.finish(ctx)
	if result.X != nil {
		result.Status = Optimal
	}
	return result.Status, s.tree.workDone()
}
