package search

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/parabolic/parabolic/bnb/internal/branching"
	"github.com/parabolic/parabolic/bnb/internal/incumbent"
	"github.com/parabolic/parabolic/bnb/internal/tree"
)

// A deterministic search runs in epochs. Each worker is lent some nodes, and works on them for a set number of
// ticks with a tree and an incumbent of its own. Then these are merged in the order of the workers.
const (
	// leastEpochWork is the shortest epoch. Longer ones waste less in waiting for the slowest worker,
	// and share incumbents and nodes later.
	leastEpochWork = 1.5e7
	// nodesPerEpoch is the number of mean nodes that an epoch lasts at least.
	nodesPerEpoch = 4
	// leastLoan is the number of nodes that a worker is lent beyond those that it is expected to need.
	leastLoan = 4
)

// runEpochs is [search.runWorkers] with an outcome that does not depend on timing.
func (s *search) runEpochs(ctx context.Context) (err error) {
	for err == nil && s.goesOn(ctx) {
		state := s.tree.State()
		if state.Work >= state.Plan.WorkLimit {
			break
		}
		s.common.relaxations.Cache().EndRound()
		if state.OpenNodes == 1 { // alone, a worker can report as it goes
			err = s.tree.Alone(func() error { return s.workers[0].runOne(ctx) })
			continue
		}
		perNode := 1 + state.Work/(1+state.Nodes)
		work := max(leastEpochWork, nodesPerEpoch*perNode)
		if state.OpenNodes < int64(len(s.workers)) {
			work = 1 // one node, to get work for the others
		}
		err = s.runEpoch(ctx, work, leastLoan+int(work/perNode))
	}
	return err
}

// runOne processes one node.
func (w *worker) runOne(ctx context.Context) error {
	n, found := w.tree.Select(w.id)
	if !found {
		return nil
	}
	report, err := w.process(ctx, n)
	if err == nil {
		w.finish(ctx, n, report, false)
	}
	return err
}

// runEpoch lends each worker up to loan nodes, lets it do that much work, and merges what all have found.
func (s *search) runEpoch(ctx context.Context, work int64, loan int) error {
	forks := make([]*incumbent.Fork, len(s.workers))
	subtrees := make([]*tree.Tree, len(s.workers))
	costs := make([]*branching.Pseudocosts, len(s.workers))
	for id, w := range s.workers {
		forks[id] = s.incumbents.Fork()
		subtrees[id] = tree.New(len(s.workers), 0, 0, forks[id].Cutoff)
		costs[id] = w.costs
	}
	used := s.tree.Lend(subtrees, loan, work)
	group, ctx := errgroup.WithContext(ctx)
	for id, w := range s.workers[:used] {
		group.Go(func() error {
			w.use(subtrees[id], forks[id].Store)
			defer w.use(s.tree, s.incumbents)
			return w.run(ctx)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for _, fork := range forks[:used] {
		s.incumbents.Merge(fork)
	}
	s.tree.TakeBack(subtrees[:used])
	branching.Exchange(costs)
	return nil
}

// use gives the worker another tree and other incumbents.
func (w *worker) use(t *tree.Tree, incumbents *incumbent.Store) {
	w.tree = t
	w.incumbents = incumbents
}
