package simplex

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

var inf = math.Inf(1)

// A program is a linear program as plain data, against which results are checked.
type program struct {
	cost, lower, upper []float64
	rows               []Row
}

func (p *program) solver() *Solver { return New(p.cost, p.lower, p.upper, p.rows) }

func (p *program) clone() *program {
	return &program{slices.Clone(p.cost), slices.Clone(p.lower), slices.Clone(p.upper), slices.Clone(p.rows)}
}

// A family describes random programs.
type family struct {
	name       string
	integral   bool    // small integer data, which makes many ties
	unbounded  float64 // the share of infinite bounds
	infeasible float64 // the share of rows that ignore the hidden point
	spread     float64 // rows and columns are scaled by up to 10^±spread
	wild       float64 // single entries are scaled by up to 10^±wild, which no scaling undoes
	zeroCost   float64 // the share of columns without cost
}

var families = []family{
	{name: "boxed"},
	{name: "degenerate", integral: true, zeroCost: 0.8, unbounded: 0.1},
	{name: "unbounded", unbounded: 0.7},
	{name: "unbounded and degenerate", integral: true, unbounded: 0.6, zeroCost: 0.5},
	{name: "infeasible", infeasible: 0.3, unbounded: 0.2},
	{name: "infeasible and degenerate", integral: true, infeasible: 0.2, unbounded: 0.2, zeroCost: 0.5},
	{name: "beyond scaling", wild: 2, zeroCost: 0.5, infeasible: 0.01},
	{name: "badly scaled", spread: 3, unbounded: 0.2, infeasible: 0.02},
}

// A generator draws programs of a family around a hidden point.
type generator struct {
	family
	*rand.Rand
	point, scale []float64
	costScale    float64
}

func newGenerator(f family, seed uint64, columns int) *generator {
	g := &generator{family: f, Rand: rand.New(rand.NewPCG(seed, 1))}
	g.costScale = g.magnitude() * g.magnitude()
	for range columns {
		g.scale = append(g.scale, g.magnitude())
		g.point = append(g.point, g.number())
	}
	return g
}

func (g *generator) number() float64 {
	if g.integral {
		return float64(g.IntN(5) - 2)
	}
	return g.NormFloat64()
}

func (g *generator) magnitude() float64 { return math.Pow(10, g.spread*(2*g.Float64()-1)) }

// around returns an interval that holds v, with each side infinite at the given chance.
func (g *generator) around(v, infinite float64) (lower, upper float64) {
	lower = v - math.Abs(g.number())
	upper = v + math.Abs(g.number())
	if g.Float64() < infinite {
		lower = -inf
	}
	if g.Float64() < infinite {
		upper = inf
	}
	return lower, upper
}

func (g *generator) bounds(j int) (lower, upper float64) {
	lower, upper = g.around(g.point[j], g.unbounded)
	return lower * g.scale[j], upper * g.scale[j]
}

func (g *generator) columnCost(j int) float64 {
	if g.Float64() < g.zeroCost {
		return 0
	}
	return g.costScale * g.number() / g.scale[j]
}

func (g *generator) row() Row {
	var row Row
	scale := g.magnitude()
	activity := 0.0
	for _, j := range g.Perm(len(g.point))[:min(len(g.point), 1+g.IntN(6))] {
		v := g.number()
		if g.wild > 0 {
			v *= math.Pow(10, g.wild*(2*g.Float64()-1))
		}
		row.Columns = append(row.Columns, int32(j))
		row.Values = append(row.Values, scale*v/g.scale[j])
		activity += v * g.point[j]
	}
	if g.Float64() < g.infeasible {
		activity += 2 * g.number()
	}
	lower, upper := g.around(activity, 0.4)
	if g.IntN(8) == 0 {
		lower, upper = activity, activity
	}
	row.Lower, row.Upper = lower*scale, upper*scale
	return row
}

func (g *generator) program(rows int) *program {
	p := &program{}
	for j := range g.point {
		lower, upper := g.bounds(j)
		p.cost = append(p.cost, g.columnCost(j))
		p.lower = append(p.lower, lower)
		p.upper = append(p.upper, upper)
	}
	for range rows {
		p.rows = append(p.rows, g.row())
	}
	return p
}

// activity returns a row's value at x and the sum of the magnitudes of its terms.
func activity(row Row, x []float64) (value, size float64) {
	for k, j := range row.Columns {
		value += row.Values[k] * x[j]
		size += math.Abs(row.Values[k] * x[j])
	}
	return value, size
}

// bound returns the lower bound on cost·x that multipliers y prove, and the size of its terms.
// Reduced costs that cancel to within roundoff count as zero.
func (p *program) bound(cost, y []float64) (bound, size float64) {
	reduced := slices.Clone(cost)
	terms := make([]float64, len(cost))
	add := func(multiplier, lower, upper float64) {
		if multiplier != 0 {
			term := min(multiplier*lower, multiplier*upper)
			bound += term
			size += math.Abs(term)
		}
	}
	for i, row := range p.rows {
		multiplier := y[i]
		for k, j := range row.Columns {
			terms[j] += math.Abs(row.Values[k]) * (math.Abs(multiplier) + 1e-4*maxMagnitude(y)/max(1, maxMagnitude(row.Values)))
		}
		if multiplier > 0 && row.Lower == -inf || multiplier < 0 && row.Upper == inf {
			continue
		}
		add(multiplier, row.Lower, row.Upper)
		for k, j := range row.Columns {
			reduced[j] -= multiplier * row.Values[k]
		}
	}
	for j, d := range reduced {
		if math.Abs(d) > 1e-9*terms[j] {
			add(d, p.lower[j], p.upper[j])
		}
	}
	return bound, size
}

func maxMagnitude(values []float64) float64 {
	largest := 0.0
	for _, v := range values {
		largest = max(largest, math.Abs(v))
	}
	return largest
}

// verify checks the certificate that goes with a status.
func (p *program) verify(s *Solver, status Status) error {
	switch status {
	case Optimal:
		bound, size := p.bound(p.cost, s.Multipliers())
		if !(math.Abs(bound-s.Objective()) <= 1e-7*size+1e-10) || math.IsInf(bound, 0) {
			return fmt.Errorf("objective %v, but the multipliers prove %v", s.Objective(), bound)
		}
		return p.verifyPoint(s)
	case Infeasible:
		if bound, _ := p.bound(make([]float64, len(p.cost)), s.Multipliers()); !(bound > 0) {
			return fmt.Errorf("the Farkas ray proves only %v", bound)
		}
		return nil
	case Unbounded:
		if err := p.verifyRay(s.Ray()); err != nil {
			return err
		}
		return p.verifyPoint(s)
	default:
		return fmt.Errorf("status %v", status)
	}
}

func (p *program) verifyPoint(s *Solver) error {
	x := s.Values()
	for j, v := range x {
		if slack := 2 * primalTolerance * s.columnScale[j]; !(v >= p.lower[j]-slack && v <= p.upper[j]+slack) {
			return fmt.Errorf("x[%d] = %v is outside [%v, %v]", j, v, p.lower[j], p.upper[j])
		}
	}
	for i, reported := range s.Activities() {
		v, size := activity(p.rows[i], x)
		slack := 2*primalTolerance/s.rowScale[i] + 1e-13*size
		if !(v >= p.rows[i].Lower-slack && v <= p.rows[i].Upper+slack && math.Abs(v-reported) <= slack) {
			return fmt.Errorf("row %d is %v, reported as %v, for [%v, %v]", i, v, reported, p.rows[i].Lower, p.rows[i].Upper)
		}
	}
	return nil
}

func (p *program) verifyRay(ray []float64) error {
	leaves := func(rate, slack, lower, upper float64) bool {
		return rate > slack && upper < inf || rate < -slack && lower > -inf
	}
	slope := 0.0
	noise := 1e-9 * maxMagnitude(ray)
	for j, rate := range ray {
		slope += p.cost[j] * rate
		if leaves(rate, noise, p.lower[j], p.upper[j]) {
			return fmt.Errorf("the ray leaves the bounds of column %d at rate %v", j, rate)
		}
	}
	for i, row := range p.rows {
		if rate, _ := activity(row, ray); leaves(rate, noise*maxMagnitude(row.Values), row.Lower, row.Upper) {
			return fmt.Errorf("the ray leaves row %d at rate %v", i, rate)
		}
	}
	if !(slope < 0) {
		return fmt.Errorf("the cost changes by %v along the ray", slope)
	}
	return nil
}
