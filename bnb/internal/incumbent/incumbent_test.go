package incumbent

import (
	"slices"
	"testing"

	"github.com/parabolic/parabolic/bnb/internal/model"
	"github.com/parabolic/parabolic/instances"
)

// newStore returns a store for the least x in [0, 100], with the list to which it announces sources.
func newStore(solutions int) (s *Store, announced *[]string) {
	problem := &instances.Problem{
		Variables: []instances.Variable{{Upper: 100}},
		Objective: instances.Quadratic{Linear: []instances.Term{{Var: 0, Coef: 1}}},
	}
	s = New(model.New(problem, instances.Tolerance{}), model.Gap{Absolute: 0.5}, solutions)
	announced = new([]string)
	s.Announce = func(_ *model.Point, source string) { *announced = append(*announced, source) }
	return s, announced
}

func offer(s *Store, source string, values ...float64) {
	for _, x := range values {
		s.OfferOriginal([]float64{x}, source)
	}
}

func checkPoints(t *testing.T, s *Store, want ...float64) {
	t.Helper()
	var got []float64
	for _, p := range s.Points() {
		got = append(got, p.Objective)
	}
	if !slices.Equal(got, want) {
		t.Errorf("the store has the points %v, want %v", got, want)
	}
	if gap := want[0] - s.Cutoff(); gap < 0.49 || gap > 0.5 {
		t.Errorf("the cutoff is %g, want it just within the gap of %g", s.Cutoff(), want[0])
	}
}

func TestOnlyABetterFeasiblePointIsAnnounced(t *testing.T) {
	s, announced := newStore(1)
	offer(s, "first", 50)
	offer(s, "worse", 60, 50)
	offer(s, "infeasible", -1)
	offer(s, "better", 40)
	checkPoints(t, s, 40)
	if want := []string{"first", "better"}; !slices.Equal(*announced, want) {
		t.Errorf("%q were announced, want %q", *announced, want)
	}
}

func TestPoolKeepsTheBestDistinctPoints(t *testing.T) {
	s, _ := newStore(3)
	offer(s, "", 50, 70, 60, 80)
	checkPoints(t, s, 50, 60, 70)
	offer(s, "", 50.001, 59.999)
	checkPoints(t, s, 50, 59.999, 70)
	offer(s, "", 10)
	checkPoints(t, s, 10, 50, 59.999)
}

func TestForksSeeNothingOfEachOtherUntilMerged(t *testing.T) {
	s, announced := newStore(4)
	offer(s, "start", 50)
	forks := []*Fork{s.Fork(), s.Fork()}
	offer(forks[0].Store, "first", 30, 60)
	offer(forks[1].Store, "second", 40, 20)
	forks[0].SetUnbounded()
	checkPoints(t, s, 50)
	checkPoints(t, forks[0].Store, 30, 60)
	for _, fork := range forks {
		s.Merge(fork)
	}
	checkPoints(t, s, 20, 30, 40, 50)
	if want := []string{"start", "first", "second"}; !slices.Equal(*announced, want) || !s.Unbounded() {
		t.Errorf("%q were announced, want %q; the ray is known: %v", *announced, want, s.Unbounded())
	}
}
