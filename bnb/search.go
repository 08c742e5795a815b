package bnb

import (
	"context"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/parabolic/parabolic/bnb/internal/presolve"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

// A search is the state of one solve that its workers share. Inside it, everything minimises.
type search struct {
	original *instances.Problem
	options  Options
	sense    float64 // −1 if the original maximises, else 1
	started  time.Time
	// workLimit ends a subsearch, and inNeighbourhood marks one that looks only for points.
	workLimit       int64
	inNeighbourhood bool
	// splitParts lets presolve solve independent parts apart, and partsSolved says that it did.
	splitParts, partsSolved bool

	// These are set by prepare, and then only read.
	reduction   *presolve.Reduction
	problem     *instances.Problem // presolved
	root        *node.Domain
	inProduct   []bool
	graph       func() *graph
	lattice     lattice
	propagator  *node.Propagator
	relaxations *relax.Model
	workers     []*worker

	tree      *tree
	incumbent atomic.Pointer[point]
	cutoff    atomicFloat
	unbounded atomic.Bool
	reviews

	callbacks sync.Mutex // serialises the user's callbacks, and guards history
	history   []Incumbent
	pool      *pool
	clock     stopwatch
}

func newSearch(problem *instances.Problem, options Options, started time.Time) *search {
	s := &search{original: problem, options: options, sense: 1, started: started, workLimit: math.MaxInt64}
	if problem.Maximize {
		s.sense = -1
	}
	s.cutoff.Store(math.Inf(1))
	s.pool = newPool(problem, max(options.Solutions, 1))
	s.tree = newTree(options.Threads, options.NodeLimit, &s.cutoff)
	return s
}

// prepare builds what the workers need for the presolved problem.
func (s *search) prepare(reduction *presolve.Reduction) error {
	s.reduction, s.problem = reduction, reduction.Problem
	s.root = node.NewDomain(s.problem)
	s.inProduct = variablesInProducts(s.problem)
	s.graph = sync.OnceValue(func() *graph { return graphOf(s.problem) })
	s.lattice = latticeOf(s.problem)
	s.tree.setLattice(s.lattice)
	s.propagator = node.NewPropagator(s.problem)
	s.relaxations = relax.NewModel(s.problem, relax.Options{
		Policy:       relax.Policy(s.options.Bounds),
		NoSweeps:     s.options.NoSweeps,
		SingleSplits: s.hasUserRule(),
		BasisMemory:  s.options.BasisMemory,
	})
	rules, err := fork(s.options.Brancher, s.options.Threads)
	if err != nil {
		return err
	}
	fallbacks := defaultRule.Fork(s.options.Threads)
	for id := range s.options.Threads {
		s.workers = append(s.workers, &worker{search: s, id: id, rule: rules[id], fallback: fallbacks[id]})
	}
	s.rootEffort, s.restartAfter = max(firstRootEffort, rootEffortPerTerm*int64(size(s.problem))), firstRestart
	s.scheduleReview()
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
