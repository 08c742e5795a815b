package bnb

import (
	"context"

	"golang.org/x/sync/errgroup"
)

// A deterministic search runs in rounds. Each worker is lent some nodes, and works on them for a set
// number of ticks in a lane: a search of its own, which sees nothing that the others find. Then the
// lanes are merged in the order of the workers.
const (
	// A round lasts leastRoundWork, or nodesPerRound mean nodes if that is more. Longer rounds waste
	// less in waiting for the slowest, and share incumbents and nodes later.
	leastRoundWork, nodesPerRound = 1.5e7, 4
	// leastLoan is the number of nodes that a worker is lent beyond those that it is expected to need.
	leastLoan = 4
)

// runRounds is [search.runWorkers] with an outcome that does not depend on timing.
func (s *search) runRounds(ctx context.Context) error {
	for ctx.Err() == nil && !s.unbounded.Load() && s.tree.unfinished() && !s.tree.due() {
		s.relaxations.Cache().EndRound()
		nodes, open := s.tree.counts()
		if open == 1 { // alone, a worker can report as it goes
			if err := s.workers[0].runOne(ctx); err != nil {
				return err
			}
			continue
		}
		perNode := 1 + s.tree.workDone()/(1+nodes)
		work := max(leastRoundWork, nodesPerRound*perNode)
		if open < int64(len(s.workers)) {
			work = 1 // one node, to get work for the others
		}
		if err := s.runRound(ctx, work, leastLoan+int(work/perNode)); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) runRound(ctx context.Context, work int64, loan int) error {
	var lanes []*search
	for range s.workers {
		lanes = append(lanes, s.newLane())
	}
	lanes = lanes[:s.tree.lend(treesOf(lanes), loan, work)]
	group, inGroup := errgroup.WithContext(ctx)
	for id, lane := range lanes {
		group.Go(func() error {
			w := s.workers[id]
			w.search = lane
			defer func() { w.search = s }()
			return w.run(inGroup)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for _, lane := range lanes {
		s.merge(lane)
	}
	s.tree.takeBack(treesOf(lanes))
	s.exchangePseudocosts()
	return nil
}

func treesOf(lanes []*search) (trees []*tree) {
	for _, lane := range lanes {
		trees = append(trees, lane.tree)
	}
	return trees
}

func (s *search) newLane() *search {
	lane := &search{setting: s.setting, pool: newPool(s.original, s.pool.size)}
	lane.incumbent.Store(s.incumbent.Load())
	lane.cutoff.Store(s.cutoff.Load())
	lane.tree = newTree(len(s.workers), 0, &lane.cutoff)
	lane.onIncumbent = func(found Incumbent) { lane.found = append(lane.found, found) }
	return lane
}

// merge takes over the points that a lane has found.
func (s *search) merge(lane *search) {
	for _, found := range lane.found {
		reduced := s.project(found.X)
		if best := lane.incumbent.Load(); best.objective == s.sense*found.Objective {
			reduced = best.reduced
		}
		s.accept(reduced, found.X, found.Source)
	}
	s.callbacks.Lock()
	defer s.callbacks.Unlock()
	for _, p := range lane.pool.points {
		s.pool.add(p)
	}
	s.cutoff.Store(min(s.cutoff.Load(), lane.cutoff.Load()))
	s.unbounded.Store(s.unbounded.Load() || lane.unbounded.Load())
}

// exchangePseudocosts tells each worker what the others have seen since the last call.
func (s *search) exchangePseudocosts() {
	news := make([][]Outcome, len(s.workers))
	for id, w := range s.workers {
		news[id] = w.costs().takeNews()
	}
	for id, w := range s.workers {
		for other, outcomes := range news {
			if other != id {
				w.costs().learn(outcomes)
			}
		}
	}
}
