package search

import (
	"context"
	"math"
	"sync"

	"github.com/parabolic/parabolic/bnb/internal/branching"
	"github.com/parabolic/parabolic/bnb/internal/checkpoint"
	"github.com/parabolic/parabolic/bnb/internal/frame"
	"github.com/parabolic/parabolic/bnb/internal/model"
	"github.com/parabolic/parabolic/bnb/internal/presolve"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

// setUp presolves the problem, and makes the search ready unless that settles it or ctx ends.
func (s *search) setUp(ctx context.Context) error {
	if err := s.prepare(ctx); err != nil || s.workers == nil || ctx.Err() != nil {
		return err
	}
	s.completeStart(ctx)
	if s.config.Resume != nil {
		s.resume(ctx, s.config.Resume)
	}
	s.planPause()
	s.ready.Store(true)
	return nil
}

// prepare builds the presolved problem, its relaxations and the workers, as far as it gets before ctx ends.
func (s *search) prepare(ctx context.Context) error {
	s.clock.enter(presolving)
	defer s.clock.leave()
	s.incumbents.OfferOriginal(s.config.Start, fromStart)
	p := s.presolve(ctx)
	if p == nil {
		return nil
	}
	s.frameFingerprint = sync.OnceValue(func() checkpoint.Fingerprint { return checkpoint.FingerprintOf(s.frame.Problem) })
	s.tree.SetLattice(p.Lattice)
	s.incumbents.SetPresolved(p)
	propagator := node.NewPropagator(p.Problem)
	if ctx.Err() != nil {
		return nil
	}
	s.common = &common{
		config:     &s.config,
		presolved:  p,
		propagator: propagator,
		relaxations: relax.NewModel(p.Problem, relax.Options{
			Policy:      s.config.Bounds,
			NoSweeps:    s.config.NoSweeps,
			BasisMemory: s.config.BasisMemory,
			Off:         s.config.Off,
		}),
		restarts:   newRestarts(p),
		priorities: p.Priorities(s.config.Priorities),
	}
	return s.addWorkers()
}

// presolve returns the problem that is to be searched, or nil if there is none or ctx has ended.
func (s *search) presolve(ctx context.Context) *model.Presolved {
	if ctx.Err() != nil {
		return nil
	}
	s.frame = s.chooseFrame(ctx)
	if ctx.Err() != nil {
		return nil
	}
	if dog := s.incumbents.Watchdog; dog != nil {
		dog.X = s.frame.Project(dog.X)
	}
	var solvePart presolve.Solver
	if s.config.partsApart {
		solvePart = func(part *instances.Problem) ([]float64, float64, bool) { return s.solvePart(ctx, part) }
	}
	reduction, feasible := presolve.Run(ctx, s.frame.Problem.Normalized(), s.config.keepsVariables(), solvePart)
	if !feasible {
		s.tree.Replace(nil, math.Inf(1), "")
		s.refuted.Store(true)
	}
	if !feasible || ctx.Err() != nil {
		return nil
	}
	return model.NewPresolved(s.model, s.frame, reduction)
}

func (s *search) chooseFrame(ctx context.Context) *frame.Frame {
	options := frame.Options{Around: s.config.around}
	if s.config.keepsVariables() {
		options.Keep = len(s.model.Problem.Variables)
	}
	return s.model.ChooseFrame(ctx, options)
}

// addWorkers makes the workers. Those of a team share their pseudocosts, and whatever the instances of a user's
// rule share. In epochs, each worker is a team of its own.
func (s *search) addWorkers() (err error) {
	team := s.config.Threads
	if s.config.inEpochs() {
		team = 1
	}
	for len(s.workers) < s.config.Threads {
		userRules := make([]branching.UserRule, team)
		if s.config.UserRules != nil {
			userRules, err = s.config.UserRules(s.common.presolved, team)
		}
		if err != nil {
			return err
		}
		costs := &branching.Pseudocosts{KeepsRecent: s.config.inEpochs()}
		for _, userRule := range userRules {
			s.workers = append(s.workers, &worker{
				id:         len(s.workers),
				common:     s.common,
				tree:       s.tree,
				incumbents: s.incumbents,
				costs:      costs,
				userRule:   userRule,
				finished:   s.tree.State().Nodes,
			})
		}
	}
	return nil
}
