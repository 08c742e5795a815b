package bnb

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/parabolic/parabolic/bnb/internal/checkpoint"
	"github.com/parabolic/parabolic/bnb/internal/frame"
	"github.com/parabolic/parabolic/bnb/internal/presolve"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/watchdog"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

// A search is the state of one solve that its workers share. Inside it, everything minimises.
type search struct {
	*setting

	tree      *tree
	incumbent atomic.Pointer[point]
	cutoff    atomicFloat
	unbounded atomic.Bool

	callbacks   sync.Mutex // serialises the user's callbacks, and guards history and pool
	onIncumbent func(Incumbent)
	history     []Incumbent
	pool        *pool
	// found has the incumbents of a lane, with their points.
	found []Incumbent
}

// A setting is the part of a search that workers only read, except at the root.
type setting struct {
	model
	options      Options
	sense        float64 // −1 if the original maximises, else 1
	started      time.Time
	fingerprints func() fingerprints
	watchdog     *watchdog.Watchdog
	clock        stopwatch
	// workLimit ends a subsearch, and inNeighbourhood marks one that looks only for points.
	workLimit       int64
	inNeighbourhood bool
	// splitParts lets presolve solve independent parts apart, and partsSolved says that it did.
	splitParts, partsSolved bool

	// refuted says that presolve has proved the problem infeasible.
	refuted atomic.Bool

	// Other goroutines may read the fields below once ready is set.
	ready            atomic.Bool
	frame            *frame.Frame
	checks           frameChecks
	frameFingerprint func() checkpoint.Fingerprint
	reduction        *presolve.Reduction
	problem          *instances.Problem // presolved
	presolvedJudge   *instances.Judge
	discrete         bool // all variables of the presolved problem are integers
	root             *node.Domain
	inProduct        []bool
	graph            func() *graph
	lattice          lattice
	propagator       *node.Propagator
	relaxations      *relax.Model
	workers          []*worker
	reviews
}

func newSearch(m model, options Options, started time.Time) *search {
	s := &search{
		setting:     &setting{model: m, options: options, sense: 1, started: started, workLimit: math.MaxInt64},
		onIncumbent: options.OnIncumbent, pool: newPool(m.original, max(options.Solutions, 1)),
	}
	if m.original.Maximize {
		s.sense = -1
	}
	s.fingerprints = sync.OnceValue(s.computeFingerprints)
	s.cutoff.Store(math.Inf(1))
	s.tree = newTree(options.Threads, options.NodeLimit, &s.cutoff)
	if options.MemoryLimit > 0 {
		s.tree.budget = max(1, min(s.tree.budget, options.MemoryLimit/8))
	}
	return s
}

// inRounds reports whether the workers have to be kept in step.
func (s *search) inRounds() bool { return s.options.Deterministic && s.options.Threads > 1 }

// prepare builds what the workers need for the presolved problem, unless ctx ends.
func (s *search) prepare(ctx context.Context, reduction *presolve.Reduction) error {
	s.reduction, s.problem = reduction, reduction.Problem
	s.presolvedJudge = instances.NewJudge(s.problem, s.feasibility)
	s.checks = newFrameChecks(s.frame, s.feasibility)
	s.discrete = !slices.ContainsFunc(s.problem.Variables, func(v instances.Variable) bool { return !v.Integer })
	s.frameFingerprint = sync.OnceValue(func() checkpoint.Fingerprint { return checkpoint.FingerprintOf(s.frame.Problem) })
	s.root = node.NewDomain(s.problem)
	s.inProduct = variablesInProducts(s.problem)
	s.graph = sync.OnceValue(func() *graph { return graphOf(s.problem) })
	s.lattice = latticeOf(s.problem)
	s.tree.setLattice(s.lattice)
	s.propagator = node.NewPropagator(s.problem)
	if ended(ctx) {
		return nil
	}
	s.relaxations = relax.NewModel(s.problem, relax.Options{
		Policy:       relax.Policy(s.options.Bounds),
		NoSweeps:     s.options.NoSweeps,
		SingleSplits: s.hasUserRule(),
		BasisMemory:  s.options.BasisMemory,
	})
	if err := s.hireWorkers(); err != nil {
		return err
	}
	if best := s.incumbent.Load(); best != nil {
		s.incumbent.Store(&point{s.project(best.original), best.original, best.objective})
		s.cutoff.Store(s.cutoffFor(best.objective))
	}
	s.rootEffort, s.restartAfter = max(firstRootEffort, rootEffortPerTerm*int64(size(s.problem))), firstRestart
	return nil
}

// hireWorkers gives each worker its rules. In rounds, no two share any state.
func (s *search) hireWorkers() error {
	team := s.options.Threads
	if s.inRounds() {
		team = 1
	}
	for len(s.workers) < s.options.Threads {
		rules, err := fork(s.options.Brancher, team)
		if err != nil {
			return err
		}
		for k, fallback := range defaultRule.Fork(team) {
			w := &worker{search: s, id: len(s.workers), rule: rules[k], fallback: fallback}
			w.costs().keepsNews, s.workers = s.inRounds(), append(s.workers, w)
		}
	}
	return nil
}

func variablesInProducts(p *instances.Problem) []bool {
	in := make([]bool, len(p.Variables))
	mark := func(q instances.Quadratic) {
		for _, t := range q.Products {
			in[t.I], in[t.J] = true, true
		}
	}
	mark(p.Objective)
	for _, r := range p.Rows {
		mark(r.Body)
	}
	return in
}

// runWorkers works on the tree until it is empty, a limit is reached, or a review is due.
func (s *search) runWorkers(ctx context.Context) error {
	if s.inRounds() {
		return s.runRounds(ctx)
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, w := range s.workers {
		group.Go(func() error {
			defer s.tree.halt()
			return w.run(ctx)
		})
	}
	return group.Wait()
}

// paused reports whether the workers stopped for a review, and for no other reason.
func (s *search) paused(ctx context.Context) bool {
	return ctx.Err() == nil && !s.unbounded.Load() && s.tree.workDone() < s.workLimit && s.tree.unfinished()
}

// An atomicFloat is a float64 that goroutines can share.
type atomicFloat struct{ bits atomic.Uint64 }

func (f *atomicFloat) Load() float64   { return math.Float64frombits(f.bits.Load()) }
func (f *atomicFloat) Store(v float64) { f.bits.Store(math.Float64bits(v)) }
