package induced

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
)

// A shape says what a random problem is made of.
type shape struct {
	name                           string
	binaries, integers, continuous int
	// The rows: linear equalities, linear inequalities, those with three terms, and quadratic rows.
	equalities, inequalities, short, quadratic int
	// loose rows are not drawn through a common point, so that the problem may be infeasible.
	loose bool
	// far boxes are tiny or huge, and far from the origin, so that terms cancel.
	far bool
}

var shapes = []shape{
	{name: "qubo", binaries: 12},
	{name: "equalities", binaries: 12, equalities: 2},
	{name: "knapsacks", binaries: 12, inequalities: 2},
	{name: "clauses", binaries: 12, short: 10},
	{name: "quadratic rows", binaries: 11, quadratic: 3},
	{name: "integers", integers: 5},
	{name: "integers with rows", binaries: 4, integers: 4, equalities: 1, inequalities: 1, short: 2, quadratic: 1},
	{name: "box", continuous: 5},
	{name: "continuous with rows", continuous: 5, equalities: 1, inequalities: 1, quadratic: 2},
	{name: "mixed", binaries: 5, integers: 1, continuous: 3, equalities: 1, inequalities: 1, short: 2, quadratic: 1},
	{name: "far boxes", binaries: 2, integers: 1, continuous: 4, equalities: 1, inequalities: 1, quadratic: 1, far: true},
	{name: "often infeasible", binaries: 8, integers: 1, equalities: 2, inequalities: 1, quadratic: 2, loose: true},
}

// values lists the values of a variable that brute force tries: all of an integer's, and five of another's.
func values(v instances.Variable) (all []float64) {
	step := (v.Upper - v.Lower) / 4
	if v.Integer {
		step = 1
	}
	for x := v.Lower; x <= v.Upper; x += step {
		all = append(all, x)
	}
	return all
}

// draw returns a normalized problem. Its rows are exact in floating point at the points of brute force.
func (s shape) draw(random *rand.Rand) *instances.Problem {
	p := &instances.Problem{}
	var inside []float64
	for j := range s.binaries + s.integers + s.continuous {
		v := instances.Variable{Upper: 1, Integer: j < s.binaries+s.integers}
		if j >= s.binaries {
			v.Lower = float64(random.IntN(7) - 4)
			v.Upper = v.Lower + float64(1+random.IntN(4+4*(j%2)))
		}
		if s.far && j >= s.binaries {
			shift := math.Ldexp(1, random.IntN(14))
			width := v.Upper - v.Lower
			if !v.Integer {
				width = math.Ldexp(width, random.IntN(17)-8)
			}
			v.Lower, v.Upper = v.Lower+shift, v.Lower+shift+width
		}
		p.Variables = append(p.Variables, v)
		inside = append(inside, values(v)[random.IntN(len(values(v)))])
	}
	n := len(inside)
	p.Objective = randomQuadratic(random, n, n, 0.8).Scaled(math.Pow(10, 6*random.Float64()-3))
	p.Objective.Constant = random.NormFloat64()
	addRows := func(count, terms int, density float64, equality func() bool) {
		for range count {
			body := randomQuadratic(random, n, terms, density)
			side := body.Value(inside)
			if s.loose {
				side += float64(random.IntN(9) - 4)
			}
			row := instances.Row{Body: body, Lower: side, Upper: side}
			if !equality() {
				row.Lower = side - []float64{0, 3, math.Inf(1)}[random.IntN(3)]
				row.Upper = side + []float64{1, math.Inf(1)}[random.IntN(2)]
			}
			p.Rows = append(p.Rows, row)
		}
	}
	addRows(s.equalities, n, 0, func() bool { return true })
	addRows(s.inequalities, n, 0, func() bool { return false })
	addRows(s.short, 3, 0, func() bool { return random.IntN(8) == 0 })
	addRows(s.quadratic, n/2, random.Float64()*random.Float64(), func() bool { return random.IntN(4) == 0 })
	return p.Normalized()
}

func randomQuadratic(random *rand.Rand, n, terms int, density float64) (q instances.Quadratic) {
	for _, j := range random.Perm(n)[:terms] {
		q.Linear = append(q.Linear, instances.Term{Var: j, Coef: float64(random.IntN(9) - 4)})
	}
	for i := range n {
		for j := range i + 1 {
			if random.Float64() < density {
				q.Products = append(q.Products, instances.Product{I: i, J: j, Coef: float64(random.IntN(11) - 5)})
			}
		}
	}
	return q
}

// A witness is a feasible point with its objective.
type witness struct {
	x     []float64
	value float64
}

// bruteForce returns the exactly feasible points among all combinations of values.
func bruteForce(p *instances.Problem, x []float64) (found []witness) {
	if len(x) < len(p.Variables) {
		for _, value := range values(p.Variables[len(x)]) {
			found = append(found, bruteForce(p, append(x, value))...)
		}
	} else if !slices.ContainsFunc(p.Rows, func(r instances.Row) bool { return r.Violation(x) > 0 }) {
		found = append(found, witness{slices.Clone(x), p.Objective.Value(x)})
	}
	return found
}

func contains(d *node.Domain, x []float64) bool {
	for j, value := range x {
		if d.Clamp(j, value) != value {
			return false
		}
	}
	return !slices.ContainsFunc(d.Links, func(l node.Link) bool { return (x[l.A] != x[l.B]) != l.Opposite })
}

// A search has no heuristics: it knows only the points that it is offered.
type search struct {
	problem  *instances.Problem
	cutoff   float64
	best     float64
	raised   float64
	starving bool
}

func newSearch(p *instances.Problem) *search {
	return &search{problem: p, cutoff: math.Inf(1), best: math.Inf(1), raised: math.Inf(-1)}
}

func (s *search) Cutoff() float64     { return s.cutoff }
func (s *search) Suggest([]float64)   {}
func (s *search) Raise(bound float64) { s.raised = max(s.raised, bound) }
func (s *search) Starving() bool      { return s.starving }

func (s *search) Offer(x []float64) {
	if s.problem.Feasible(x) {
		s.best = min(s.best, s.problem.Objective.Value(x))
		s.cutoff = min(s.cutoff, s.best)
	}
}
