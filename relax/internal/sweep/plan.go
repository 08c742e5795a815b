// Package sweep closes a node whose variables are all discrete, by listing the points at which
// its Lagrangian is below the cutoff.
//
// A Cholesky factor writes the Lagrangian as a bound plus a sum of squares, of which the kth
// depends on the first k variables only. Fixing variables in that order adds one square each, so
// a partial assignment is dropped as soon as its sum leaves no room. Assignments are bit strings,
// and advance a level at a time in batches, through the vector kernels.
package sweep

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/internal/storage"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// A Sweeper plans and runs one sweep at a time, and reuses its memory.
type Sweeper struct {
	program *sdp.Program
	random  *rand.Rand

	ellipsoid sdp.Ellipsoid
	// unit is that of costs, which count from the ellipsoid's bound.
	unit float64
	// roundoff is the most by which the square root of a computed cost is too large.
	roundoff float64
	// growth is the largest factor by which a computed cost is too large beyond that.
	growth float64

	// order has the slots in the order in which they are fixed.
	order []int
	// levels has one for each bit, and a last one for the complete assignments.
	levels []level
	// first has the first level of each slot.
	first []int
	// lookups is the storage of the levels' linear functions.
	lookups []kernel.Lookup

	// These are the workspace of Plan.
	factor       kernel.Matrix
	variance     []float64 // of each variable, given those that are before it
	coefficients []float64 // of each level in one linear function

	// These are the workspace of Run.
	sums     [batchSize]float32    // a linear function at each string of a batch
	children [2][batchSize]float32 // the costs of the batch's children, by their bit
	z        []float64             // a complete assignment

	sample sample
}

// A level decides one bit, which raises z[slot] from −1 by weight.
type level struct {
	slot   int
	weight float64
	// At the last bit of a slot, the cost grows by (square + offsets[bit])².
	square  linear
	offsets [2]float32
	// patterns has, for each value of the bit, the penalties that it decides.
	patterns [2][]kernel.Pattern
	// checks has the long rows that can fail here.
	checks []check
	// waiting has the strings whose next bit is this one.
	waiting batch
}

// New returns a sweeper whose estimates draw on random.
func New(random *rand.Rand) *Sweeper { return &Sweeper{random: random} }

// Applies reports whether all of a program's variables have few enough values for a sweep.
func Applies(p *sdp.Program) bool {
	for _, steps := range p.Steps {
		if steps == 0 || steps > mostSteps {
			return false
		}
	}
	return p.Order() <= mostSlots
}

// Plan prepares the sweep of a Lagrangian, where its least value lies gap below the cutoff.
// It reports false if that fails.
func (s *Sweeper) Plan(p *sdp.Program, l *sdp.Lagrangian, gap float64) bool {
	s.program = p
	s.unit = gap
	n := float64(p.Order())
	if !(gap > 0) || !s.ellipsoid.Set(p, l, shiftShare*gap/n, stiffness*n*gap) {
		return false
	}
	s.chooseOrder()
	s.layLevels()
	if !s.setSquares() {
		return false
	}
	s.growth = 1 + roundoff.Epsilon32*float64(2*len(s.levels)+len(l.Triangles)+8)
	s.addSlacks(l)
	s.addRows()
	return true
}

// chooseOrder takes next the variable that the ones before it determine best: the one with the
// least diagonal entry in the Schur complement of the inverse Hessian. Its square is the steepest.
func (s *Sweeper) chooseOrder() {
	p := s.program
	inverse := s.ellipsoid.Inverse
	n := inverse.Rows
	s.factor = s.factor.Resized(n, n)
	s.variance = storage.Resized(s.variance, n)
	s.order = s.order[:0]
	s.coefficients = storage.Resized(s.coefficients, n)
	for i := range n {
		s.variance[i] = inverse.At(i, i)
	}
	for k := range n {
		next, least := -1, math.Inf(1)
		for i, v := range s.variance {
			if score := v * float64(p.Steps[i+1]*p.Steps[i+1]); score < least {
				next, least = i, score
			}
		}
		s.order = append(s.order, next+1)
		row := s.factor.Row(k)
		above := s.coefficients[:k]
		copy(row, inverse.Row(next))
		for j := range above {
			above[j] = s.factor.At(j, next)
		}
		kernel.MulTransVec(-1, s.factor.View(0, 0, k, n), above, 1, row)
		kernel.Scale(1/math.Sqrt(max(s.variance[next], 1e-9*inverse.At(next, next))), row)
		for i, r := range row {
			s.variance[i] -= r * r
		}
		s.variance[next] = math.Inf(1)
	}
	p.Work += int64(n * n * (2 + n/40))
}

// layLevels gives each slot bits of 1, 2, 4, … steps, the last of which takes what remains.
func (s *Sweeper) layLevels() {
	s.levels = s.levels[:0]
	s.lookups = s.lookups[:0]
	s.first = storage.Resized(s.first, s.program.Order())
	for _, slot := range s.order {
		s.first[slot] = len(s.levels)
		steps := s.program.Steps[slot]
		for size := 1; size <= steps; size *= 2 {
			left := steps - (size - 1) // the bits before have size − 1 steps together
			s.addLevel(slot, 2*float64(min(size, left))/float64(steps))
		}
	}
	s.addLevel(0, 0) // where the leaves wait
}

// addLevel appends a level, with the memory that an earlier plan has left in its place.
func (s *Sweeper) addLevel(slot int, weight float64) {
	s.levels = slices.Grow(s.levels, 1)[:len(s.levels)+1]
	l := &s.levels[len(s.levels)-1]
	*l = level{
		slot:     slot,
		weight:   weight,
		patterns: [2][]kernel.Pattern{l.patterns[0][:0], l.patterns[1][:0]},
		checks:   l.checks[:0],
		waiting:  l.waiting,
	}
}

// depth returns the number of bits.
func (s *Sweeper) depth() int { return len(s.levels) - 1 }

// setSquares factors the Hessian, in reverse order, and gives each slot's last level its square.
func (s *Sweeper) setSquares() bool {
	n := len(s.order)
	for i := range n {
		from, to := s.ellipsoid.Hessian.Row(s.order[n-1-i]-1), s.factor.Row(i)
		for j := range i + 1 {
			to[j] = from[s.order[n-1-j]-1]
		}
	}
	s.program.Work += sdp.CholeskyCost(n) + int64(3*n*n)
	if !kernel.Cholesky(s.factor) {
		return false
	}
	scale := 1 / math.Sqrt(s.unit)
	errors := 0.0
	for k, slot := range s.order {
		s.coefficients = s.coefficients[:0]
		var offset, size float64
		for j, earlier := range s.order[:k+1] {
			c := scale * s.factor.At(n-1-j, n-1-k)
			offset -= c * (1 + s.ellipsoid.Centre[earlier-1])
			size += 2 * math.Abs(c)
			for b := s.first[earlier]; s.levels[b].slot == earlier; b++ {
				s.coefficients = append(s.coefficients, c*s.levels[b].weight)
			}
		}
		last := s.last(slot)
		l := &s.levels[last]
		l.square = s.tabulate(s.coefficients[:last])
		l.offsets = [2]float32{float32(offset), float32(offset + s.coefficients[last])}
		bound := sumRoundoff(l.square, size+math.Abs(offset))
		errors += bound * bound
	}
	s.roundoff = math.Sqrt(errors)
	return !math.IsNaN(errors)
}

// last returns the last level of a slot.
func (s *Sweeper) last(slot int) int {
	b := s.first[slot]
	for s.levels[b+1].slot == slot {
		b++
	}
	return b
}
