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

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// A Sweeper plans and runs one sweep at a time, and reuses its memory.
type Sweeper struct {
	program *sdp.Program
	random  *rand.Rand

	ellipsoid sdp.Ellipsoid
	// Costs are in units of unit, above the ellipsoid's bound. A computed cost has a square root
	// that is too large by at most rounding, and is too large by a factor of at most growth beyond that.
	unit, rounding, growth float64

	levels  []level
	order   []int // the slots
	first   []int // the first level of each slot
	lookups []kernel.Lookup

	factor       kernel.Matrix
	variance     []float64
	coefficients []float64 // for each level
	workspace
}

// A level decides one bit, which raises z[slot] from −1 by weight.
type level struct {
	slot   int
	weight float64
	// At the last bit of a slot, the cost grows by (square + offsets[bit])².
	square   linear
	offsets  [2]float32
	patterns [2][]kernel.Pattern
	checks   []check
	waiting  batch
}

// A linear function of a bit string has a lookup for each word, from Sweeper.lookups[first] on.
type linear struct{ first, words int }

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
	s.program, s.unit = p, gap
	n := float64(p.Order())
	if !(gap > 0) || !s.ellipsoid.Set(p, l, shiftShare*gap/n, stiffness*n*gap) {
		return false
	}
	s.chooseOrder()
	s.layLevels()
	if !s.setSquares() {
		return false
	}
	s.growth = 1 + singleEpsilon*float64(2*len(s.levels)+len(l.Triangles)+8)
	s.addSlacks(l)
	s.addRows()
	return true
}

// chooseOrder takes next the variable that the ones before it determine best: the one with the
// least diagonal entry in the Schur complement of the inverse Hessian. Its square is the steepest.
func (s *Sweeper) chooseOrder() {
	p, inverse := s.program, s.ellipsoid.Inverse
	n := inverse.Rows
	s.factor, s.variance, s.order = s.factor.Resized(n, n), sdp.Resized(s.variance, n), s.order[:0]
	s.coefficients = sdp.Resized(s.coefficients, n)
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
		row, above := s.factor.Row(k), s.coefficients[:k]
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
	s.levels, s.lookups, s.first = s.levels[:0], s.lookups[:0], sdp.Resized(s.first, s.program.Order())
	for _, slot := range s.order {
		s.first[slot] = len(s.levels)
		steps := s.program.Steps[slot]
		for left, size := steps, 1; left > 0; left, size = left-size, 2*size {
			s.addLevel(slot, 2*float64(min(size, left))/float64(steps))
		}
	}
	s.addLevel(0, 0) // where the leaves wait
}

func (s *Sweeper) addLevel(slot int, weight float64) {
	s.levels = sdp.Resized(s.levels[:cap(s.levels)], max(cap(s.levels), len(s.levels)+1))[:len(s.levels)+1]
	l := &s.levels[len(s.levels)-1]
	*l = level{
		slot: slot, weight: weight, waiting: l.waiting,
		patterns: [2][]kernel.Pattern{l.patterns[0][:0], l.patterns[1][:0]}, checks: l.checks[:0],
	}
}

// depth returns the number of bits.
func (s *Sweeper) depth() int { return len(s.levels) - 1 }

// setSquares factors the Hessian, in reverse order, and gives each slot's last level its square.
func (s *Sweeper) setSquares() bool {
	e, n := &s.ellipsoid, len(s.order)
	for i := range n {
		from, to := e.Hessian.Row(s.order[n-1-i]-1), s.factor.Row(i)
		for j := range i + 1 {
			to[j] = from[s.order[n-1-j]-1]
		}
	}
	s.program.Work += sdp.CholeskyCost(n) + int64(3*n*n)
	if !kernel.Cholesky(s.factor) {
		return false
	}
	scale, errors := 1/math.Sqrt(s.unit), 0.0
	for k, slot := range s.order {
		s.coefficients = s.coefficients[:0]
		offset, size := 0.0, 0.0
		for j, earlier := range s.order[:k+1] {
			c := scale * s.factor.At(n-1-j, n-1-k)
			offset -= c * (1 + e.Centre[earlier-1])
			size += 2 * math.Abs(c)
			for b := s.first[earlier]; s.levels[b].slot == earlier; b++ {
				s.coefficients = append(s.coefficients, c*s.levels[b].weight)
			}
		}
		last := s.last(slot)
		l := &s.levels[last]
		l.square = s.tabulate(s.coefficients[:last])
		l.offsets = [2]float32{float32(offset), float32(offset + s.coefficients[last])}
		bound := sumRounding(l.square, size+math.Abs(offset))
		errors += bound * bound
	}
	s.rounding = math.Sqrt(errors)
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

// singleEpsilon is the spacing of float32s at 1.
const singleEpsilon = 0x1p-23

// sumRounding bounds the error of a linear function whose terms' absolute values add up to size.
func sumRounding(f linear, size float64) float64 { return singleEpsilon * float64(4*f.words+4) * size }

func wordsFor(bits int) int { return (bits + 31) / 32 }

// tabulate returns the function that adds up the coefficients of the bits that are set.
func (s *Sweeper) tabulate(coefficients []float64) linear {
	f := linear{len(s.lookups), wordsFor(len(coefficients))}
	for range f.words {
		s.lookups = append(s.lookups, kernel.Lookup{})
	}
	for bit := 0; bit < len(coefficients); bit += 4 {
		var c [4]float32
		for k, coefficient := range coefficients[bit:min(bit+4, len(coefficients))] {
			c[k] = float32(coefficient)
		}
		t := &s.lookups[f.first+bit/32][bit%32/4]
		t[1], t[2], t[3] = c[0], c[1], c[0]+c[1]
		for k, high := range [...]float32{c[2], c[3], c[2] + c[3]} {
			t[4*k+4], t[4*k+5], t[4*k+6], t[4*k+7] = high, high+t[1], high+t[2], high+t[3]
		}
	}
	s.program.Work += int64(20*f.words + 2*len(coefficients))
	return f
}
