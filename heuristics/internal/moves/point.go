package moves

import (
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
)

// A Point is a value for each variable of a model, with the quantities that depend on it.
// Callers read its fields and change them through Reset and Move alone.
type Point struct {
	*Model
	X         []float64
	Objective float64
	Activity  []float64
	// Gain[j] is the coefficient of x[j] in the objective while all other variables keep their
	// values. It leaves out the square.
	Gain []float64
	// Slope[e] is the same for the variable of entry e in its row.
	Slope []float64
	// Work counts ticks. Callers add their own.
	Work int64
}

// NewPoint returns a point of m, to be placed by Reset.
func NewPoint(m *Model) *Point {
	return &Point{
		Model:    m,
		X:        make([]float64, len(m.Lower)),
		Activity: make([]float64, len(m.RowLower)),
		Gain:     make([]float64, len(m.Lower)),
		Slope:    make([]float64, len(m.Entries)),
	}
}

// Reset places the point at x, free of the rounding errors of earlier moves. x must not be p.X.
func (p *Point) Reset(x []float64) {
	clear(p.X)
	clear(p.Activity)
	p.Objective = p.constant
	copy(p.Gain, p.Linear)
	for e := range p.Entries {
		p.Slope[e] = p.Entries[e].Linear
	}
	p.Work += int64(len(x) + len(p.Entries))
	for j, value := range x {
		p.Move(j, value)
	}
}

// Move sets variable j to value.
func (p *Point) Move(j int, value float64) {
	step := value - p.X[j]
	sum := value + p.X[j]
	if step == 0 {
		return
	}
	p.X[j] = value
	p.Objective += step * (p.Gain[j] + p.Square[j]*sum)
	ticks := 10
	if p.dense != nil {
		n := len(p.X)
		kernel.Axpy(step, p.dense[j*n:(j+1)*n], p.Gain)
		ticks += n / 6
	} else {
		for _, other := range p.neighbours[j] {
			p.Gain[other.index] += step * other.coef
		}
		ticks += len(p.neighbours[j])
	}
	for e := p.Start[j]; e < p.Start[j+1]; e++ {
		entry := &p.Entries[e]
		p.Activity[entry.Row] += step * (p.Slope[e] + entry.Square*sum)
		for _, other := range p.partners[e] {
			p.Slope[other.index] += step * other.coef
		}
		ticks += 3 + len(p.partners[e])
	}
	p.Work += int64(ticks)
}

// Change returns what Move(j, value) would add to the objective.
func (p *Point) Change(j int, value float64) float64 {
	return (value - p.X[j]) * (p.Gain[j] + p.Square[j]*(value+p.X[j]))
}

// RowChange returns what moving the variable of entry e to value would add to the entry's row.
func (p *Point) RowChange(e int, value float64) float64 {
	entry := &p.Entries[e]
	x := p.X[entry.Var]
	return (value - x) * (p.Slope[e] + entry.Square*(value+x))
}

// Holds reports whether row i is met within the feasibility tolerance.
func (p *Point) Holds(i int32) bool {
	excess := p.Excess(i, p.Activity[i])
	return math.Abs(excess) <= p.rows[i].Tolerance(p.Activity[i]-excess)
}

// Feasible reports whether every row holds.
func (p *Point) Feasible() bool {
	for i := range p.Activity {
		if !p.Holds(int32(i)) {
			return false
		}
	}
	return true
}

// Clamp returns the value in [lower, upper] that is nearest to x. It is faster than min and max,
// which mind NaN and the sign of zero.
func Clamp(x, lower, upper float64) float64 {
	if x < lower {
		return lower
	}
	if x > upper {
		return upper
	}
	return x
}
