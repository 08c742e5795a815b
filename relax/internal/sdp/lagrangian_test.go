package sdp

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/node"
)

// problemAround returns a random problem with rows of every kind, and a point that is feasible.
func problemAround(random *rand.Rand) (p *instances.Problem, x []float64) {
	const n = 12
	p = &instances.Problem{}
	for j := range n {
		v := []instances.Variable{{Upper: 1, Integer: true}, {Lower: -2, Upper: 3, Integer: true}, {Lower: 4, Upper: 12}}[j%3]
		p.Variables = append(p.Variables, v)
		x = append(x, v.Lower+float64(random.IntN(int(v.Upper-v.Lower)+1)))
	}
	draw := func(terms, products int) (q instances.Quadratic) {
		for _, j := range random.Perm(n)[:terms] {
			q.Linear = append(q.Linear, instances.Term{Var: j, Coef: float64(random.IntN(9) - 4)})
		}
		for range products {
			term := instances.Product{I: random.IntN(n), J: random.IntN(n), Coef: float64(random.IntN(9) - 4)}
			q.Products = append(q.Products, term)
		}
		return q
	}
	p.Objective = draw(n, 60)
	for k, size := range [][2]int{{n, 0}, {3, 0}, {2, 2}, {n, 0}, {3, 0}, {n, 40}} {
		row := instances.Row{Body: draw(size[0], size[1])}
		row.Lower, row.Upper = row.Body.Value(x), row.Body.Value(x)
		if k >= 3 {
			row.Lower, row.Upper = row.Lower-1, row.Upper+float64(random.IntN(2))
		}
		p.Rows = append(p.Rows, row)
	}
	return p.Normalized(), x
}

// at returns the Lagrangian with all of its terms, in the problem's units.
func (l *Lagrangian) at(p *Program, x []float64) float64 {
	z := []float64{1}
	hz := make([]float64, p.Order())
	for _, j := range p.Variables[1:] {
		z = append(z, (x[j]-p.Images[j].Offset)/p.Images[j].Gain)
	}
	kernel.MulVec(1, l.H, z, 0, hz)
	value := l.Bound + kernel.Dot(z, hz)
	for slot, y := range l.Diagonal {
		value += y * (1 - z[slot]*z[slot])
	}
	for _, t := range l.Triangles {
		var v [3]float64
		for k, literal := range t.Literals {
			v[k] = literal.Sign() * z[literal.Slot()]
		}
		value += t.Multiplier * (1 + v[0]*v[1] + v[0]*v[2] + v[1]*v[2])
	}
	return p.Unscaled(value)
}

// arbitraryMultipliers fills a pool with cuts of every family, and gives them random multipliers.
// Without slack, only equalities and the terms that a Lagrangian keeps get any.
func arbitraryMultipliers(random *rand.Rand, pool *Pool, slack bool) (diagonal []float64) {
	y := kernel.NewMatrix(pool.program.Extent(), pool.program.Extent())
	for k := range y.Data {
		y.Data[k] = 2*random.Float64() - 1
	}
	kernel.MirrorLower(y)
	pool.Separate(context.Background(), y, 0)
	for k := range pool.Triangles {
		pool.Triangles[k].Multiplier = random.Float64()
	}
	for k := range pool.Cuts {
		if cut := &pool.Cuts[k]; cut.Equality {
			cut.Multiplier = random.NormFloat64()
		} else if slack && random.IntN(len(pool.Cuts)) < 2 {
			cut.Multiplier = random.Float64()
		}
	}
	for range pool.program.Order() {
		diagonal = append(diagonal, random.NormFloat64())
	}
	return diagonal
}

// shrunk returns a random part of a domain that holds x, with two binaries linked.
func shrunk(random *rand.Rand, d *node.Domain, x []float64) *node.Domain {
	d = d.Clone()
	for j := range x {
		if random.IntN(3) == 0 {
			d.Lower[j] = max(d.Lower[j], x[j]-float64(random.IntN(3)))
			d.Upper[j] = min(d.Upper[j], x[j]+float64(random.IntN(3)))
		}
	}
	a, b := 3*random.IntN(4), 3*random.IntN(4)
	d.Links = append(d.Links, node.Link{A: a, B: b, Opposite: x[a] != x[b]})
	return d
}

func TestAnyMultipliersUnderestimate(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 1))
		slack := seed%2 == 0
		problem, x := problemAround(random)
		objective := problem.Objective.Value(x)
		domain := shrunk(random, node.NewDomain(problem), x)
		var outer, inner Program
		var pool Pool
		var l, restricted Lagrangian
		if !outer.Set(problem, domain) || !inner.Set(problem, shrunk(random, domain, x)) {
			t.Fatalf("seed %d: a feasible domain was rejected", seed)
		}
		pool.Reset(&outer)
		new(Certifier).Certify(context.Background(), &pool, arbitraryMultipliers(random, &pool, slack), 0, &l)
		value := l.at(&outer, x)
		if !(outer.Unscaled(l.Bound) <= value && value <= objective) || !slack && value < objective-1e-4 {
			t.Fatalf("seed %d: bound %v, Lagrangian %v, objective %v", seed, outer.Unscaled(l.Bound), value, objective)
		}
		images, within := inner.Within(&outer.Frame, nil)
		if !within {
			t.Fatalf("seed %d: a part of a domain is not within it", seed)
		}
		restricted.Restrict(&inner, &l, outer.Unscaled(l.Bound), outer.Scale, images)
		if got := restricted.at(&inner, x); !(got <= objective) {
			t.Fatalf("seed %d: restricted Lagrangian %v, objective %v", seed, got, objective)
		}
	}
}

func TestFrames(t *testing.T) {
	binary := instances.Variable{Upper: 1, Integer: true}
	problem := &instances.Problem{Variables: []instances.Variable{binary, binary, binary}}
	frame := func(upper float64, links ...node.Link) *Frame {
		d := node.NewDomain(problem)
		f := new(Frame)
		d.Upper[2] = upper
		d.Links = links
		if !f.Set(problem.Variables, d) {
			return nil
		}
		return f
	}
	equal, opposite := node.Link{A: 0, B: 2}, node.Link{A: 2, B: 0, Opposite: true}
	if frame(1, equal, opposite) != nil {
		t.Error("contradictory links were accepted")
	}
	if x := frame(0, opposite).Point(nil, []float64{1, -1}); x[0] != 1 || x[1] != 0 || x[2] != 0 {
		t.Errorf("a link to a fixed variable gave the point %v", x)
	}
	for name, test := range map[string]struct {
		inner, outer *Frame
		want         bool
	}{
		"linked in free":     {frame(1, equal), frame(1), true},
		"fixed in linked":    {frame(0, opposite), frame(1, opposite), true},
		"free in linked":     {frame(1), frame(1, equal), false},
		"free in fixed":      {frame(1), frame(0), false},
		"opposite in linked": {frame(1, opposite), frame(1, equal), false},
	} {
		if _, got := test.inner.Within(test.outer, nil); got != test.want {
			t.Errorf("%s: Within is %v", name, got)
		}
	}
}

func TestBrokenMultipliersGiveNoBound(t *testing.T) {
	for _, broken := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		problem, _ := problemAround(rand.New(rand.NewPCG(1, 2)))
		var p Program
		var pool Pool
		var l Lagrangian
		p.Set(problem, node.NewDomain(problem))
		pool.Reset(&p)
		diagonal := make([]float64, p.Order())
		diagonal[1] = broken
		new(Certifier).Certify(context.Background(), &pool, diagonal, 0, &l)
		if !math.IsInf(l.Bound, -1) {
			t.Errorf("the multiplier %v gave the bound %v", broken, l.Bound)
		}
	}
}
