package simplex

import (
	"math"

	"github.com/parabolic/parabolic/internal/roundoff"
)

const (
	// noiseFloor is the size of the multipliers whose rounding error is expected in any case.
	noiseFloor = 10
	// cleanupLoss is the most that a wrong sign may cost the bound. Even one within dualTolerance
	// can cost more, if the other side is far away, and then calls for a cleanup.
	cleanupLoss = 1e-8
	// cleanupTolerance replaces dualTolerance in a cleanup. It is just above the noise in the duals.
	cleanupTolerance = 2e-12
	// cleanupPivots is the most that a cleanup takes, since the solution is optimal without it.
	cleanupPivots = 10
)

// refineDuals makes the duals those of the true cost, which undoes all shifts and perturbations.
func (s *Solver) refineDuals() {
	if s.stale.duals {
		clear(s.dual)
		s.stale.duals = false
	}
	s.refineCombination(s.cost, s.dual)
	s.run.wrongSigns = true
}

// refineCombination corrects the multipliers y of the active constraints until Σ yₖ·aₖ = target.
func (s *Solver) refineCombination(target, y []float64) {
	noise := s.dropNoise(y)
	for range maxRefinements {
		residual, largest := s.combinationResidual(target, y, noise)
		if len(residual) == 0 {
			return
		}
		shrink := 1 / magnify(residual)
		s.sparse = s.factors.Solve(residual, residual)
		for _, e := range s.sparse {
			y[s.active[e.Index]] += shrink * e.Value
		}
		noise = s.dropNoise(y)
		if largest < driftLimit {
			return
		}
	}
}

// dropNoise zeroes the rows' multipliers that are no more than the rounding error of the largest,
// and returns that level. Left in, they would give an unbounded column a reduced cost that the
// caller cannot tell from a true one.
func (s *Solver) dropNoise(y []float64) (noise float64) {
	rows := y[s.n:]
	largest := uint64(0)
	for _, v := range rows {
		largest = max(largest, magnitudeBits(v))
	}
	noise = roundoff.ShortSum * (noiseFloor + min(math.Float64frombits(largest), maxScaledCost))
	for i, v := range rows {
		// The subtraction wraps around for 0, which is common and needs no store.
		if magnitudeBits(v)-1 < magnitudeBits(noise) {
			rows[i] = 0
		}
	}
	s.work += int64(len(rows))
	return noise
}

// magnitudeBits returns an integer that is ordered as |v| is.
func magnitudeBits(v float64) uint64 { return math.Float64bits(v) &^ (1 << 63) }

// combinationResidual sets the multipliers of the active columns to suit those of the rows. It
// returns what is left of target − Σ yₖ·aₖ at the basic columns, beyond roundoff, and its norm.
func (s *Solver) combinationResidual(target, y []float64, noise float64) (residual []entry, largest float64) {
	left := s.byColumn
	visited := 0
	copy(left, target)
	for i, multiplier := range y[s.n:] {
		if multiplier == 0 {
			continue
		}
		row := s.matrix.row(i)
		for _, e := range row {
			left[e.Index] -= multiplier * e.Value
		}
		visited += len(row)
	}
	residual = s.sparse[:0]
	for j, r := range left {
		if math.Abs(r) <= noise {
			r = 0
		}
		if s.state[j] != Basic {
			y[j] = r
		} else if r != 0 {
			residual = append(residual, entry{Index: int32(j), Value: r})
			largest = max(largest, math.Abs(r))
		}
	}
	clear(left)
	s.sparse = residual
	s.work += int64(entryTicks*visited + constraintTicks*len(y)/2)
	return residual, largest
}

// dualFeasible reports whether all duals have the right sign, and notes whether a cleanup is due.
func (s *Solver) dualFeasible() bool {
	if !s.run.wrongSigns {
		return true
	}
	s.work += int64(constraintTicks * s.n / 2)
	s.run.cleanupDue = false
	for _, k := range s.active {
		if k == none || !s.hasWrongSign(k, cleanupTolerance) {
			continue
		}
		size := math.Abs(s.dual[k])
		if size > s.run.dualTolerance {
			return false
		}
		s.run.cleanupDue = s.run.cleanupDue || size*(s.upper[k]-s.lower[k]) > cleanupLoss
	}
	return true
}
