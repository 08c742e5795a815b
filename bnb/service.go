package bnb

import (
	"context"
	"math"
)

// A service is the search as a worker's bounder sees it, for the length of one request.
type service struct {
	w   *worker
	ctx context.Context
}

func (s service) Cutoff() float64 { return s.w.useCutoff() }

func (s service) Offer(x []float64) {
	sink{s.w}.Offer(x, "relaxation")
	s.w.useCutoff() // the bounder may now leave x out of its bound
}

func (s service) Starving() bool { return s.w.tree.waiting.Load() > 0 }

func (s service) Suggest(x []float64) {
	defer s.w.clock.turnTo(s.w.clock.turnTo(findingPoints))
	s.w.point = append(s.w.point[:0], x...)
	s.w.finder.Improve(s.ctx, x)
}

func (s service) Raise(bound float64) {
	if s.w.diving || s.w.heirs > 0 {
		return
	}
	bound = min(bound, s.w.lowestCutoff)
	if s.w.trial {
		s.w.tree.raiseAll(bound)
	} else {
		s.w.tree.raise(s.w.id, bound)
	}
	s.w.searchMeanwhile(s.ctx)
}

// A sink is the search as a worker's heuristics see it.
type sink struct{ w *worker }

func (s sink) Offer(x []float64, source string) bool {
	s.w.offered = append(s.w.offered[:0], x...)
	return s.w.offer(s.w.offered, source)
}

func (s sink) Incumbent() (x []float64, objective float64) {
	if best := s.w.incumbent.Load(); best != nil {
		return best.reduced, best.objective
	}
	return nil, math.Inf(1)
}
