package simplex

import (
	"math"

	"github.com/parabolic/parabolic/internal/lu"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/internal/storage"
)

const (
	// maxRefinements bounds the passes of iterative refinement. Each gains as many digits as the
	// factors have, so more would not help.
	maxRefinements = 3
	// denseStep is how many rows can be scanned in the time it takes to track one entry.
	denseStep = 4
	// smallRightHandSide is the size to which a smaller one is magnified.
	smallRightHandSide = 1.0 / 128
)

// moveActive updates the basic values for the given changes, by slot, of the active ones.
func (s *Solver) moveActive(moves []entry) {
	if len(moves) == 0 {
		return
	}
	factor := magnify(moves)
	s.sparse = s.factors.SolveTransposed(moves, s.sparse)
	s.expandStep(s.sparse)
	s.advance(1 / factor)
}

// magnify scales a small right-hand side up, so that a solve does not take it for noise, and
// returns the factor.
func magnify(rhs []entry) float64 {
	largest := 0.0
	for _, e := range rhs {
		if size := math.Abs(e.Value); size > largest {
			largest = size
		}
	}
	if largest >= smallRightHandSide {
		return 1
	}
	factor := inversePowerOfTwo(largest / smallRightHandSide)
	for i := range rhs {
		rhs[i].Value *= factor
	}
	return factor
}

// expandStep sets s.step to the changes of the basic constraints when x changes by dx.
func (s *Solver) expandStep(dx []entry) {
	visited := 0
	for _, e := range dx {
		visited += len(s.matrix.columns[e.Index])
	}
	if visited*denseStep > len(s.byRow) {
		s.expandDenseStep(dx, visited)
		return
	}
	step := s.step[:0]
	byRow := s.byRow
	state := s.state
	s.touched = storage.AtLeast(s.touched, visited)
	touched := s.touched
	count := 0
	for _, e := range dx {
		if state[e.Index] == Basic {
			step = append(step, e)
		}
		for _, a := range s.matrix.columns[e.Index] {
			old := byRow[a.Index]
			byRow[a.Index] = old + e.Value*a.Value
			touched[count] = a.Index
			if math.Float64bits(old) == 0 { // the row is new to the list
				count++
			}
		}
	}
	for _, i := range touched[:count] {
		v := byRow[i]
		k := i + int32(s.n)
		byRow[i] = 0
		if state[k] == Basic && math.Abs(v) > roundoff.ShortSum {
			step = append(step, entry{Index: k, Value: v})
		}
	}
	s.step = step
	s.work += int64(entryTicks*visited + constraintTicks*(len(dx)+count))
}

// expandDenseStep is expandStep for a dx that moves a good share of the rows. To save a
// branch, it writes every entry, and counts only those to keep.
func (s *Solver) expandDenseStep(dx []entry, visited int) {
	step := storage.Resized(s.step, len(s.state)+1)
	count := 0
	byRow := s.byRow[:s.NumRows()]
	for _, e := range dx {
		step[count] = e
		count += int(bit(s.state[e.Index] == Basic))
		for _, a := range s.matrix.columns[e.Index] {
			byRow[a.Index] += e.Value * a.Value
		}
	}
	states := s.state[s.n:][:len(byRow)]
	for i, v := range byRow {
		step[count] = entry{Index: int32(s.n + i), Value: v}
		count += int(bit(states[i] == Basic) & bit(v*v > roundoff.ShortSum*roundoff.ShortSum))
	}
	clear(byRow)
	s.step = step[:count]
	s.work += int64(visited + constraintTicks*len(dx) + len(byRow))
}

// advance adds length·s.step to the values, and lists the constraints that this violates.
func (s *Solver) advance(length float64) {
	value := s.value
	lower, upper := s.lower, s.upper
	tolerance := s.run.primalTolerance
	for _, e := range s.step {
		k := e.Index
		v := value[k] + length*e.Value
		value[k] = v
		if v < lower[k]-tolerance || v > upper[k]+tolerance {
			s.noteViolated(k)
		}
	}
	s.run.refined = false
	s.work += int64(constraintTicks * len(s.step))
}

// computeValues computes the values from nothing.
func (s *Solver) computeValues() {
	sides := s.sparse[:0]
	for slot, k := range s.active {
		if k == none {
			continue
		}
		if side := s.side(k); side != 0 {
			sides = append(sides, entry{Index: int32(slot), Value: side})
		}
	}
	s.sparse = s.factors.SolveTransposed(sides, sides)
	clear(s.value[:s.n])
	for _, e := range s.sparse {
		s.value[e.Index] = e.Value
	}
	s.stale.values = false
	s.refineValues()
}

// refineValues recomputes the rows' values from x and corrects x until the active constraints are
// at their sides. It then lists the violated constraints anew.
func (s *Solver) refineValues() {
	for j, state := range s.state[:s.n] {
		if state != Basic {
			s.value[j] = s.side(int32(j))
		}
	}
	for range maxRefinements {
		residual, significant := s.valueResidual()
		if !significant {
			break
		}
		s.moveActive(residual)
	}
	s.listViolated()
	s.run.refined = true
}

// valueResidual recomputes the rows' values and returns, by slot, how far the active ones are from
// their sides, and whether that is worth correcting.
func (s *Solver) valueResidual() (residual []entry, significant bool) {
	residual = s.sparse[:0]
	x := s.value[:s.n]
	values := s.value[s.n:]
	for i, state := range s.state[s.n:] {
		row := s.matrix.row(i)
		values[i] = lu.Dot(row, x)
		if state == Basic {
			continue
		}
		k := int32(s.n + i)
		side := s.side(k)
		if r := side - values[i]; r != 0 {
			residual = append(residual, entry{Index: s.slot[k], Value: r})
			significant = significant || isDrift(r, row, x)
		}
		values[i] = side
	}
	s.sparse = residual
	s.work += int64(len(s.matrix.entries) + constraintTicks*len(s.state))
	return residual, significant
}

// isDrift reports whether a row's residual at x is above both driftLimit and its own rounding error.
func isDrift(residual float64, row []entry, x []float64) bool {
	return math.Abs(residual) > driftLimit && math.Abs(residual) > roundoff.ShortSum*absoluteDot(row, x)
}

// absoluteDot returns the sum of the magnitudes of an inner product's terms.
func absoluteDot(row []entry, x []float64) float64 {
	sum := 0.0
	for _, e := range row {
		sum += math.Abs(e.Value * x[e.Index])
	}
	return sum
}

// noteViolated adds k to s.violated, unless it is there.
func (s *Solver) noteViolated(k int32) {
	if !s.listed[k] {
		s.listed[k] = true
		s.violated = append(s.violated, k)
	}
}

func (s *Solver) clearViolated() {
	for _, k := range s.violated {
		s.listed[k] = false
	}
	s.violated = s.violated[:0]
}

// listViolated rebuilds s.violated.
func (s *Solver) listViolated() {
	s.clearViolated()
	violated := s.violated
	tolerance := s.run.primalTolerance
	lower := s.lower[:len(s.value)]
	upper := s.upper[:len(s.value)]
	for k, v := range s.value {
		if v < lower[k]-tolerance || v > upper[k]+tolerance {
			s.listed[k] = true
			violated = append(violated, int32(k))
		}
	}
	s.violated = violated
	s.work += int64(len(s.value))
}

// scaledObjective returns cost·x in the scaled problem.
func (s *Solver) scaledObjective() float64 {
	sum := 0.0
	x := s.value[:len(s.cost)]
	for j, c := range s.cost {
		sum += c * x[j]
	}
	s.work += int64(s.n)
	return sum
}
