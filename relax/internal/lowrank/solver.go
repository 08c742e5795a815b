// Package lowrank solves a node's semidefinite relaxation approximately, in the form Y = VVᵀ with
// a thin V.
//
// The rows of V are kept at unit length, which settles the diagonal of Y. A slot that is not
// two-valued may put part of its length in a last column that takes no part in Y. All other
// constraints are in an augmented Lagrangian. A round takes a few quasi-Newton steps on that, and
// then updates the multipliers. Nothing here has to be accurate: package sdp makes a valid bound
// of any multipliers.
package lowrank

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// A Solver works on one program at a time, and reuses its memory.
type Solver struct {
	// Penalty weighs the squared violations of the pool's constraints.
	Penalty float64
	// Diagonal has the multipliers of the diagonal of Y after a round.
	Diagonal []float64

	program *sdp.Program
	pool    *sdp.Pool
	random  *rand.Rand

	v     kernel.Matrix // V and then the derived rows, with the spare column
	width int           // the number of columns that take part in Y
	// equalities has the multipliers of AV = 0.
	equalities kernel.Matrix

	lagrangian
	descent
}

// New returns a solver that draws its starting points from random.
func New(random *rand.Rand) *Solver { return &Solver{random: random} }

// A State is where a solver stopped, from which it can start on a subproblem.
type State struct {
	v, pull  kernel.Matrix // pull is AᵀΛ, in the problem's units
	width    int
	diagonal []float64
	penalty  float64
}

// Bytes returns the memory that the state holds.
func (s *State) Bytes() int64 { return int64(8 * (len(s.v.Data) + len(s.pull.Data) + len(s.diagonal))) }

// rank returns the number of columns for a program, a multiple of the vector width.
func rank(order int) int {
	return 8 * int(math.Ceil(min(float64(order+1), rankFactor*math.Sqrt(float64(order)), mostRank)/8))
}

func (s *Solver) reset(p *sdp.Program, pool *sdp.Pool, columns int) {
	s.program, s.pool = p, pool
	s.v, s.width = s.v.Resized(p.Extent(), columns), columns
	s.v.Zero()
	for slot := range p.Order() {
		if !p.Unit(slot) {
			s.width = columns - 1
		}
	}
	s.equalities = s.equalities.Resized(p.Equalities.Rows, s.width)
	s.equalities.Zero()
	s.Diagonal = sdp.Resized(s.Diagonal, p.Order())
	clear(s.Diagonal)
	s.Penalty = firstPenalty
}

// Start begins on a program from a random V.
func (s *Solver) Start(p *sdp.Program, pool *sdp.Pool) {
	s.reset(p, pool, rank(p.Order()))
	s.perturb(1)
}

// Resume begins on a program from the state of an outer frame, whose slots have the given images.
func (s *Solver) Resume(p *sdp.Program, pool *sdp.Pool, from *State, images []sdp.Image) {
	s.reset(p, pool, from.v.Cols)
	s.Penalty = math.Pow(from.penalty/firstPenalty, penaltyMemory) * firstPenalty
	width, one := min(s.width, from.width), from.v.Row(0)
	weights := s.Diagonal
	for i, image := range images {
		// Slots that have merged start from a mean of their rows, weighted by their multipliers.
		weight, row := math.Abs(from.diagonal[i])+1e-9, s.v.Row(image.Slot)[:width]
		switch {
		case image.Slot > 0:
			kernel.Axpy(weight/image.Gain, from.v.Row(i)[:width], row)
			kernel.Axpy(-weight*image.Offset/image.Gain, one[:width], row)
		case math.Abs(image.Offset) == 1:
			kernel.Axpy(weight*image.Offset, from.v.Row(i)[:width], row)
		default:
			continue
		}
		weights[image.Slot] += weight
		if from.pull.Rows > 0 {
			s.inheritPull(from.pull.Row(i)[:width], image)
		}
	}
	for slot, weight := range weights {
		row := s.v.Row(slot)
		kernel.Scale(1/weight, row)
		if !p.Unit(slot) {
			row[s.width] = math.Sqrt(max(0, 1-kernel.Dot(row, row)))
		}
	}
	clear(s.Diagonal)
	s.perturb(warmNoise)
}

// inheritPull adds the force that the equalities put on a slot of the outer frame to their multipliers.
func (s *Solver) inheritPull(pull []float64, image sdp.Image) {
	a := s.program.Equalities
	for k := range a.Rows {
		along := a.At(k, 0)*image.Offset + a.At(k, image.Slot)*image.Gain
		kernel.Axpy(along/s.program.Scale, pull, s.equalities.Row(k)[:len(pull)])
	}
	s.program.Work += int64(8 * a.Rows)
}

// perturb adds noise of about the given length to each row of V, and normalises it.
func (s *Solver) perturb(length float64) {
	amplitude := length * math.Sqrt(12/float64(s.width))
	for slot := range s.program.Order() {
		row := s.v.Row(slot)
		for k := range s.width {
			row[k] += amplitude * (s.random.Float64() - 0.5)
		}
		if !s.program.Unit(slot) {
			row[s.width] += length / 2
		}
		kernel.Scale(1/math.Sqrt(kernel.Dot(row, row)), row)
	}
	s.program.Work += int64(4 * s.program.Order() * s.width)
}

// Save returns a copy of the solver's state.
func (s *Solver) Save() *State {
	p, n := s.program, s.program.Order()
	state := &State{v: kernel.NewMatrix(n, s.v.Cols), width: s.width, penalty: s.Penalty}
	state.v.CopyFrom(s.v.View(0, 0, n, s.v.Cols))
	state.diagonal = append(state.diagonal, s.Diagonal...)
	if p.Equalities.Rows > 0 {
		state.pull = kernel.NewMatrix(n, s.width)
		kernel.MulTransA(p.Scale, p.Equalities, s.equalities, 0, state.pull)
	}
	return state
}

// Factor returns V, which is valid until the solver goes on.
func (s *Solver) Factor() kernel.Matrix { return s.v.View(0, 0, s.program.Order(), s.width) }

// extend computes the derived rows, and returns V with them.
func (s *Solver) extend() kernel.Matrix {
	if derived := s.program.Derived; derived.Rows > 0 {
		kernel.Mul(1, derived, s.Factor(), 0, s.v.View(derived.Cols, 0, derived.Rows, s.width))
	}
	return s.v.View(0, 0, s.v.Rows, s.width)
}

// Moments returns the extended Y, with both triangles. It is valid until the solver goes on.
func (s *Solver) Moments() kernel.Matrix {
	s.y = s.y.Resized(s.v.Rows, s.v.Rows)
	kernel.Gram(s.extend(), s.y)
	kernel.MirrorLower(s.y)
	s.program.Work += s.productCost()
	return s.y
}

// Progress describes the end of a round.
type Progress struct {
	// Value is the Lagrangian at V, for the new multipliers. If V minimised it, that would be their bound.
	Value float64
	// Gain is the part of Value that the round's change of multipliers brought.
	Gain float64
}

// Round takes some steps on the augmented Lagrangian, and then updates the multipliers.
func (s *Solver) Round(ctx context.Context, steps int) Progress {
	s.load()
	s.minimize(ctx, steps)
	return s.update()
}

// Adopt replaces V by the leading factor of a Y from another solver, which it overwrites, and
// takes over the diagonal multipliers. It reports whether Y could be factored.
func (s *Solver) Adopt(y kernel.Matrix, diagonal []float64) bool {
	p, n := s.program, y.Rows
	values := make([]float64, n)
	if !kernel.SymmetricEigen(y, values, y, make([]float64, kernel.EigenWork(n))) {
		return false
	}
	s.v.Zero()
	for slot := range n {
		row := s.v.Row(slot)
		for k := range min(n, s.width) {
			row[k] = math.Sqrt(max(0, values[n-1-k])) * y.At(n-1-k, slot)
		}
		if !p.Unit(slot) {
			row[s.width] = math.Sqrt(max(0, 1-kernel.Dot(row, row)))
		}
	}
	s.perturb(1e-9) // no row may vanish
	copy(s.Diagonal, diagonal)
	p.Work += 30 * sdp.CholeskyCost(n)
	return true
}
