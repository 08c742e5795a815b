package localsearch

import (
	"context"
	"math"
)

const (
	// firstCoolHeat is the temperature at which Cool starts, as a multiple of the mean change of the
	// objective in one move away from a local minimum.
	firstCoolHeat = 0.5
	// lastCoolHeat is that at which it ends, where hardly a move goes uphill.
	lastCoolHeat = 0.02
	// frozen is the cost, in temperatures, from which a move is refused without drawing a number.
	frozen = 8
)

// Cool anneals for about effort ticks, in passes over the variables that move from end to end.
// A pass costs as little as a few tabu steps, and turns over whole clusters of a sparse problem,
// which tabu search is slow to do.
func (t *Tabu) Cool(ctx context.Context, effort int64) {
	t.descend(ctx)
	t.classify()
	scale := 0.0
	for j, step := range t.step {
		if step != 0 {
			scale += math.Abs(step*t.Gain[j]+t.bend[j]) / float64(len(t.X))
		}
	}
	for start := t.Work; t.Work-start < effort && ctx.Err() == nil; {
		progress := float64(t.Work-start) / float64(effort)
		temperature := scale * firstCoolHeat * math.Pow(lastCoolHeat/firstCoolHeat, progress)
		for j, step := range t.step {
			if change := step*t.Gain[j] + t.bend[j]; change < frozen*temperature {
				t.Work += 15
				if change < temperature*t.random.ExpFloat64() {
					t.move(j, t.otherEnd(j))
				}
			}
		}
		for _, j := range t.general {
			t.Move(j, t.bestValue(j))
		}
		t.Work += int64(50 + 3*len(t.X) + 6*len(t.general))
	}
}
