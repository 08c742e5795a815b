package bnb

import (
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
)

// subsearch returns a search of a related problem, on one thread and for a limited amount of work.
func (s *search) subsearch(m model, workLimit int64, change func(*Options)) *search {
	options := Options{
		Threads: 1, Gap: s.options.Gap, AbsGap: s.options.AbsGap, Seed: s.options.Seed,
		Bounds: s.options.Bounds, NoSweeps: s.options.NoSweeps, BasisMemory: s.options.BasisMemory,
	}
	change(&options)
	sub := newSearch(m, options, s.started)
	sub.workLimit = workLimit
	return sub
}

// finish solves a subsearch. Only a user's rule causes errors, and it has none.
func (s *search) finish(ctx context.Context) Result {
	result, _ := s.run(ctx)
	return result
}

const (
	// componentWork is the work after which an independent part is left to the common tree.
	componentWork = 1e9
	// componentGap is the share of the gap tolerance that an independent part may use up.
	componentGap = 1e-3
)

func (s *search) solveComponent(ctx context.Context, part *instances.Problem) (x []float64, bound float64, ok bool) {
	r := s.subsearch(framedModel(part), componentWork, func(o *Options) {
		o.Gap, o.AbsGap = componentGap*o.Gap, componentGap*o.AbsGap
	}).finish(ctx)
	s.partsSolved = s.partsSolved || r.Status == Optimal
	return r.X, r.Bound, r.Status == Optimal || r.Status == Infeasible
}

// startWork limits each search for a point that agrees with the user's start.
const startWork = 3e8

// completeStart searches, if the user's start is not feasible, for a point that has its values, and
// failing that for one that has its integer values.
func (s *search) completeStart(ctx context.Context) {
	start := slices.Clone(s.options.Start)
	if start == nil {
		return
	}
	s.judge.Snap(start)
	if s.judge.Feasible(start) {
		return
	}
	for _, integersOnly := range []bool{false, true} {
		p, fixed := *s.original, 0
		p.Variables = slices.Clone(p.Variables)
		for j, value := range start {
			if v := &p.Variables[j]; !math.IsNaN(value) && v.Definition == nil && (v.Integer || !integersOnly) {
				if v.Integer {
					value = math.Round(value)
				}
				if !v.Semi || value != 0 {
					value = min(max(value, v.Lower), v.Upper)
				}
				v.Lower, v.Upper, v.Semi = value, value, false
				fixed++
			}
		}
		if fixed == 0 {
			continue
		}
		sub := s.subsearch(userModel(&p, s.feasibility), startWork, func(*Options) {})
		if s.offerOriginal(sub.finish(ctx).X, "start") {
			return
		}
	}
	w := s.workers[0]
	w.start()
	w.finder.Improve(ctx, s.project(start))
}
