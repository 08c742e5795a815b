// Package lowrank solves a node's semidefinite relaxation approximately, in the form Y = VVᵀ with
// a thin V.
//
// Linear equalities hold exactly, by projection. Without them, the rows of V for two-valued slots
// are kept at unit length. All other constraints are in an augmented Lagrangian. An iteration takes
// a few quasi-Newton steps on that, and then updates the multipliers. Nothing here has to be
// accurate: package sdp makes a valid bound of any multipliers.
package lowrank

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/storage"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// A Solver works on one program at a time, and reuses its memory.
type Solver struct {
	// Penalty weighs the squared violations of the pool's constraints.
	Penalty float64
	// Diagonal has the multipliers of the diagonal of Y after an iteration.
	Diagonal []float64

	program *sdp.Program
	pool    *sdp.Pool
	random  *rand.Rand

	v kernel.Matrix // V, and then the derived rows
	// noise is how hard the next iteration perturbs V, so that it can follow the multipliers.
	noise float64

	// weights is the workspace of Resume.
	weights []float64

	chart     chart
	augmented augmented
	descent   descent
}

// New returns a solver that draws its starting points from random.
func New(random *rand.Rand) *Solver { return &Solver{random: random} }

// A State is where a solver stopped, from which it can start on a subproblem.
type State struct {
	v        kernel.Matrix
	diagonal []float64 // in the problem's units
	penalty  float64
}

// Bytes returns the memory that the state holds.
func (s *State) Bytes() int64 { return int64(8 * (len(s.v.Data) + len(s.diagonal))) }

// rank returns the number of columns for a program, a multiple of the vector width.
func rank(p *sdp.Program, cuts bool) int {
	order := float64(p.Order())
	factor := plainRank
	if cuts {
		factor = cutRank
	}
	return 8 * int(math.Ceil(min(order, factor*math.Sqrt(order), mostRank)/8))
}

func (s *Solver) reset(p *sdp.Program, pool *sdp.Pool, columns int) {
	s.program = p
	s.pool = pool
	s.v = sdp.ZeroMatrix(s.v, p.Extent(), columns)
	s.Diagonal = storage.Zeros(s.Diagonal, p.Order())
	s.Penalty = firstPenalty
	s.noise = 0
	s.chooseChart()
}

// Start begins on a program from a random V, which is wide enough for cuts if they are to come.
func (s *Solver) Start(p *sdp.Program, pool *sdp.Pool, cuts bool) {
	s.reset(p, pool, rank(p, cuts))
	s.Perturb(1)
}

// Resume begins on a program from the state of an outer frame, whose slots have the given images.
func (s *Solver) Resume(p *sdp.Program, pool *sdp.Pool, from *State, images []sdp.Image, cuts bool) {
	s.reset(p, pool, max(from.v.Cols, rank(p, cuts)))
	s.Penalty = math.Pow(from.penalty/firstPenalty, penaltyMemory) * firstPenalty
	s.weights = storage.Zeros(s.weights, p.Order())
	for i, image := range images {
		// Slots that have merged start from a mean of their rows, weighted by their multipliers.
		weight := math.Abs(from.diagonal[i])/p.Scale + 1e-9
		row := s.v.Row(image.Slot)[:from.v.Cols]
		switch {
		case image.Slot > 0:
			kernel.Axpy(weight/image.Gain, from.v.Row(i), row)
			kernel.Axpy(-weight*image.Offset/image.Gain, from.v.Row(0), row)
		case i == 0 || math.Abs(image.Offset) == 1 && !s.pinned():
			kernel.Axpy(weight*image.Offset, from.v.Row(i), row)
		default:
			continue
		}
		s.weights[image.Slot] += weight
		s.Diagonal[image.Slot] += from.diagonal[i] / p.Scale * image.Gain * image.Gain
	}
	for slot, weight := range s.weights {
		row := s.v.Row(slot)
		kernel.Scale(1/max(weight, math.Sqrt(kernel.Dot(row, row))), row)
	}
	s.Perturb(warmNoise)
}

// Perturb adds noise of about the given length to each row of V. That lets V leave a subspace in
// which it has settled, where the gradient has no part that leads out.
func (s *Solver) Perturb(length float64) {
	amplitude := length * math.Sqrt(12/float64(s.v.Cols))
	for slot := range s.program.Order() {
		row := s.v.Row(slot)
		for k := range row {
			row[k] += amplitude * (s.random.Float64() - 0.5)
		}
		if slot == 0 || s.chart.onSphere[slot] {
			kernel.Scale(1/math.Sqrt(kernel.Dot(row, row)), row)
		}
	}
	s.program.Work += int64(3 * s.program.Order() * s.v.Cols)
}

// Save returns a copy of the solver's state.
func (s *Solver) Save() *State {
	state := &State{v: sdp.Copied(kernel.Matrix{}, s.Factor()), diagonal: slices.Clone(s.Diagonal), penalty: s.Penalty}
	kernel.Scale(s.program.Scale, state.diagonal)
	return state
}

// Factor returns V, which is valid until the solver goes on.
func (s *Solver) Factor() kernel.Matrix { return s.v.View(0, 0, s.program.Order(), s.v.Cols) }

// extend computes the derived rows.
func (s *Solver) extend() {
	if derived := s.program.Derived; derived.Rows > 0 {
		kernel.Mul(1, derived, s.Factor(), 0, s.v.View(derived.Cols, 0, derived.Rows, s.v.Cols))
	}
}

// Moments returns the extended Y, with both triangles. It is valid until the solver goes on.
func (s *Solver) Moments() kernel.Matrix {
	s.augmented.y = s.augmented.y.Resized(s.v.Rows, s.v.Rows)
	s.extend()
	kernel.Gram(s.v, s.augmented.y)
	kernel.MirrorLower(s.augmented.y)
	s.program.Work += s.productCost()
	return s.augmented.y
}

// Progress describes the end of an iteration.
type Progress struct {
	// Value is the Lagrangian at V, for the new multipliers. If V minimised it, that would be their bound.
	Value float64
	// Gain is the part of Value that the iteration's change of multipliers brought.
	Gain float64
}

// Iterate takes some steps on the augmented Lagrangian, and then updates the multipliers.
func (s *Solver) Iterate(ctx context.Context, steps int) Progress {
	if s.noise > 0 {
		s.Perturb(s.noise)
	}
	s.load()
	s.descent.reset(s.program.Order(), s.v.Cols)
	s.centreChart(s.descent.current.u)
	s.descent.minimize(ctx, s.evaluate, steps, &s.program.Work)
	return s.update()
}

// Adopt replaces V by the leading factor of a Y from another solver, which it overwrites.
// It reports whether Y could be factored.
func (s *Solver) Adopt(y kernel.Matrix) bool {
	n := y.Rows
	values := make([]float64, n)
	if !kernel.SymmetricEigen(y, values, y, make([]float64, kernel.EigenWork(n))) {
		return false
	}
	s.v.Zero()
	for slot := range n {
		row := s.v.Row(slot)
		for k := range min(n, len(row)) {
			row[k] = math.Sqrt(max(0, values[n-1-k])) * y.At(n-1-k, slot)
		}
	}
	s.Perturb(1e-9) // no row may vanish
	s.program.Work += 30 * sdp.CholeskyCost(n)
	return true
}
