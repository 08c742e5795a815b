package sweep

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// A bowl is a Lagrangian whose quadratic is (z − centre)ᵀM(z − centre) for an M near the identity, so that
// each step away from the centre costs about 4 and the low points are easy to list.
type bowl struct {
	problem    instances.Problem
	program    sdp.Program
	lagrangian sdp.Lagrangian
	centre     []float64
}

func newBowl(random *rand.Rand, n, triangles, rows int) *bowl {
	b := &bowl{centre: []float64{1}}
	for range n {
		b.problem.Variables = append(b.problem.Variables, instances.Variable{Upper: 1, Integer: true})
		b.centre = append(b.centre, float64(2*random.IntN(2)-1))
	}
	for k := range rows {
		row := instances.Row{Lower: math.Inf(-1)}
		for _, j := range random.Perm(n)[:[]int{2, 3, n / 2}[k%3]] {
			coef := float64(1 + random.IntN(2))
			row.Body.Linear = append(row.Body.Linear, instances.Term{Var: j, Coef: coef})
			row.Upper += coef * (1 + b.centre[j+1]) / 2
		}
		if k == 2 {
			row.Lower = row.Upper
		}
		b.problem.Rows = append(b.problem.Rows, row)
	}
	b.program.Set(&b.problem, node.NewDomain(&b.problem))

	h := kernel.NewMatrix(n+1, n+1)
	for i := 1; i <= n; i++ {
		for j := 1; j < i; j++ {
			h.Set(i, j, 0.06*(random.Float64()-0.5))
		}
		h.Set(i, i, 1)
	}
	kernel.MirrorLower(h)
	kernel.MulVec(-1, h.View(1, 1, n, n), b.centre[1:], 0, h.Row(0)[1:])
	h.Data[0] = -kernel.Dot(h.Row(0)[1:], b.centre[1:])
	kernel.MirrorUpper(h)
	b.lagrangian = sdp.Lagrangian{H: h, Diagonal: make([]float64, n+1)}
	for range triangles {
		slots := random.Perm(n + 1)[:3]
		slots[0] *= random.IntN(2)
		slices.Sort(slots)
		t := sdp.Triangle{Multiplier: 0.2 * random.Float64()}
		t.Literals = [3]sdp.Literal{
			sdp.NewLiteral(slots[0], 1),
			sdp.NewLiteral(slots[1], 1),
			sdp.NewLiteral(slots[2], random.NormFloat64()),
		}
		if slots[1] > 0 && slack(t, b.centre) == 0 {
			b.lagrangian.Triangles = append(b.lagrangian.Triangles, t)
		}
	}
	return b
}

func slack(t sdp.Triangle, z []float64) float64 {
	sum := 0.0
	for _, l := range t.Literals {
		sum += l.Sign() * z[l.Slot()]
	}
	return (sum*sum - 1) / 2
}

// value returns the Lagrangian, or +Inf where a row is violated.
func (b *bowl) value(z []float64) float64 {
	if !b.problem.Feasible(b.program.Point(nil, z)) {
		return math.Inf(1)
	}
	hz := make([]float64, len(z))
	kernel.MulVec(1, b.lagrangian.H, z, 0, hz)
	value := kernel.Dot(z, hz)
	for _, t := range b.lagrangian.Triangles {
		value += t.Multiplier * slack(t, z)
	}
	return value
}

// nearby calls visit at each point within some flips of z, in slots from the first on.
func nearby(z []float64, first, flips int, visit func(z []float64)) {
	visit(z)
	for slot := first; slot < len(z) && flips > 0; slot++ {
		z[slot] = -z[slot]
		nearby(z, slot+1, flips-1, visit)
		z[slot] = -z[slot]
	}
}

type collector struct {
	target float64
	visit  func(z []float64)
}

func (c collector) Target() float64   { return c.target }
func (c collector) Visit(z []float64) { c.visit(z) }

func TestListsExactlyTheLowPoints(t *testing.T) {
	const target = 8.3  // three flips cost more
	const margin = 0.05 // covers what a sweep gives up
	s := New(rand.New(rand.NewPCG(1, 1)))
	for _, test := range []struct{ n, triangles, rows int }{
		{70, 0, 0}, {5, 3, 0}, {32, 30, 0}, {33, 30, 4}, {64, 0, 9}, {100, 150, 6},
	} {
		b := newBowl(rand.New(rand.NewPCG(uint64(test.n), 2)), test.n, test.triangles, test.rows)
		faint := func(t sdp.Triangle) bool { return t.Multiplier < margin }
		b.lagrangian.Triangles = slices.DeleteFunc(b.lagrangian.Triangles, faint)
		visits := map[string]int{}
		finished := s.Plan(&b.program, &b.lagrangian, target) && s.Run(context.Background(), collector{target, func(z []float64) {
			visits[fmt.Sprint(z)]++
			if b.value(z) > target+margin {
				t.Errorf("%+v: visited a point of value %v", test, b.value(z))
			}
		}}, math.MaxInt32)
		if !finished || len(visits) <= 1 {
			t.Fatalf("%+v: finished is %v after %d points", test, finished, len(visits))
		}
		nearby(b.centre, 1, 2, func(z []float64) {
			if b.value(z) < target && visits[fmt.Sprint(z)] != 1 {
				t.Fatalf("%+v: a point of value %v had %d visits", test, b.value(z), visits[fmt.Sprint(z)])
			}
		})
	}
}

// hardBowl has a centre that is not a vertex, so that many strings survive until late.
func hardBowl() (b *bowl, s *Sweeper, target float64) {
	const n = 40
	b = newBowl(rand.New(rand.NewPCG(3, 3)), n, 0, 0)
	s = New(rand.New(rand.NewPCG(4, 4)))
	target = 13
	kernel.Scale(0.5, b.lagrangian.H.Row(0))
	b.lagrangian.H.Data[0] /= 2
	kernel.MirrorUpper(b.lagrangian.H)
	s.Plan(&b.program, &b.lagrangian, target)
	return b, s, target
}

func TestEstimateAndBudget(t *testing.T) {
	b, s, target := hardBowl()
	estimate := s.Estimate(target, 1e9, math.Inf(1))
	ignore := collector{target, func([]float64) {}}
	before := b.program.Work
	if !s.Run(context.Background(), ignore, math.MaxInt32) {
		t.Fatal("the sweep did not finish")
	}
	actual := b.program.Work - before
	if ratio := estimate / float64(actual); ratio < 0.25 || ratio > 4 {
		t.Errorf("estimated %.3g ticks, and took %d", estimate, actual)
	}
	if !math.IsInf(s.Estimate(target, 0, estimate/100), 1) {
		t.Error("an estimate went on past enough")
	}
	if s.Run(context.Background(), ignore, actual/4) {
		t.Error("a sweep finished in a quarter of its ticks")
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if s.Run(ctx, ignore, math.MaxInt32) {
		t.Error("a cancelled sweep finished")
	}
}

func BenchmarkRun(bench *testing.B) {
	b, s, target := hardBowl()
	for bench.Loop() {
		s.Run(context.Background(), collector{target, func([]float64) {}}, math.MaxInt32)
	}
	bench.ReportMetric(float64(b.program.Work)/float64(bench.N), "ticks/op")
}
